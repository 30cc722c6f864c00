"""How a group of specimens failed, from the `mode` column ("CF=0.8 AF=0.2")."""

from collections import Counter

import pandas as pd

COHESIVE = ("CF", "SCF")
MAINLY = 0.7  # of a specimen's bond; a more even mix belongs to neither way of failing


def _parsed(mode: str) -> dict[str, float]:
    return {code: float(share) for code, share in (part.split("=") for part in mode.split())}


def mode_shares(modes: pd.Series) -> dict[str, float]:
    """Mean shares over the specimens whose mode is recorded, largest first."""
    totals: dict[str, float] = {}
    recorded = Counter(mode for mode in modes.tolist() if mode)
    for mode, count in recorded.items():
        for code, share in _parsed(mode).items():
            totals[code] = totals.get(code, 0) + share * count / recorded.total()
    return dict(sorted(totals.items(), key=lambda item: -item[1]))


def cohesive_share(shares: dict[str, float]) -> float:
    return sum(shares.get(code, 0) for code in COHESIVE)


def ways_of_failing(rows: pd.DataFrame) -> dict[str, float]:
    """The share of the specimens that failed mainly in each way; empty where none is recorded."""
    pairs = zip(rows["mode"].tolist(), rows["substrate"].tolist(), strict=True)
    recorded = Counter(pair for pair in pairs if pair[0])
    ways = dict.fromkeys(("in the substrate", "cohesively", "at the interface"), 0.0)
    for (mode, substrate), count in recorded.items():
        shares = _parsed(mode)
        mainly = (substrate, cohesive_share(shares) >= MAINLY, shares.get("AF", 0) >= MAINLY)
        for way, holds in zip(ways, mainly, strict=True):
            ways[way] += holds * count / recorded.total()
    return ways if recorded else {}
