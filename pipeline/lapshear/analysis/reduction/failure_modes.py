"""How a group of specimens failed, in shares of the codes of ISO 10365."""

from collections import Counter

import pandas as pd

from lapshear.campaign import SUBSTRATE_MODES

ModeShares = dict[str, dict[str, float]]  # `Campaign.mode_shares`
COHESIVE = ("CF", "SCF")
WAYS = ("cohesive", "adhesion", "substrate")
MAINLY = 0.7  # of a specimen's bond; a more even mix belongs to neither way of failing


def mean_shares(rows: pd.DataFrame, shares_of: ModeShares) -> dict[str, float]:
    """Each code's mean share over the specimens whose mode is recorded, largest first."""
    totals: dict[str, float] = {}
    recorded = Counter(mode for mode in rows["mode"].tolist() if mode)
    for mode, count in recorded.items():
        for code, share in shares_of[mode].items():
            totals[code] = totals.get(code, 0) + share * count / recorded.total()
    return dict(sorted(totals.items(), key=lambda item: -item[1]))


def cohesive_share(shares: dict[str, float]) -> float:
    return sum(shares.get(code, 0) for code in COHESIVE)


def way_shares(shares: dict[str, float]) -> tuple[float, float, float]:
    """The share of the bond that failed in each of `WAYS`. A mixed mode is half and half."""
    mixed, substrate = (
        shares.get("ACF", 0) / 2,
        sum(shares.get(code, 0) for code in SUBSTRATE_MODES),
    )
    return cohesive_share(shares) + mixed, shares.get("AF", 0) + mixed, substrate


def ways_of_failing(rows: pd.DataFrame, shares_of: ModeShares) -> dict[str, float]:
    """The share of the specimens that failed mainly in each way; empty where none is recorded."""
    pairs = zip(rows["mode"].tolist(), rows["substrate"].tolist(), strict=True)
    recorded = Counter((mode, in_substrate) for mode, in_substrate in pairs if mode)
    if not recorded:
        return {}
    ways = {"substrate": 0.0, "cohesive": 0.0, "interface": 0.0}
    for (mode, in_substrate), count in recorded.items():
        share = count / recorded.total()
        if in_substrate:
            ways["substrate"] += share
        if cohesive_share(shares_of[mode]) >= MAINLY:
            ways["cohesive"] += share
        if shares_of[mode].get("AF", 0) >= MAINLY:
            ways["interface"] += share
    return ways
