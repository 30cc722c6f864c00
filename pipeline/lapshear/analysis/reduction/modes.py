"""How a group of specimens failed, in shares of the codes of ISO 10365."""

from collections import Counter

import pandas as pd

ModeShares = dict[str, dict[str, float]]  # `Campaign.mode_shares`
COHESIVE = ("CF", "SCF")
MAINLY = 0.7  # of a specimen's bond; a more even mix belongs to neither way of failing


def mode_shares(modes: pd.Series, shares_of: ModeShares) -> dict[str, float]:
    """Mean shares over the specimens whose mode is recorded, largest first."""
    totals: dict[str, float] = {}
    recorded = Counter(mode for mode in modes.tolist() if mode)
    for mode, count in recorded.items():
        for code, share in shares_of[mode].items():
            totals[code] = totals.get(code, 0) + share * count / recorded.total()
    return dict(sorted(totals.items(), key=lambda item: -item[1]))


def cohesive_share(shares: dict[str, float]) -> float:
    return sum(shares.get(code, 0) for code in COHESIVE)


def ways_of_failing(rows: pd.DataFrame, shares_of: ModeShares) -> dict[str, float]:
    """The share of the specimens that failed mainly in each way; empty where none is recorded."""
    pairs = zip(rows["mode"].tolist(), rows["substrate"].tolist(), strict=True)
    recorded = Counter(pair for pair in pairs if pair[0])
    ways = dict.fromkeys(("in the substrate", "cohesively", "at the interface"), 0.0)
    for (mode, substrate), count in recorded.items():
        shares = shares_of[mode]
        mainly = (substrate, cohesive_share(shares) >= MAINLY, shares.get("AF", 0) >= MAINLY)
        for way, holds in zip(ways, mainly, strict=True):
            ways[way] += holds * count / recorded.total()
    return ways if recorded else {}
