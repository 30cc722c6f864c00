"""Series set against each other where their joints have the same shape."""

from lapshear.analysis.results.reduced import Comparison, Difference
from lapshear.analysis.statistics import compare_groups
from lapshear.inputs import Campaign


def compare_series(campaign: Campaign, confidence: float) -> tuple[Comparison, ...]:
    table = campaign.specimens
    if not len(table) or campaign.description.provenance == "reconstructed":
        return ()
    comparisons, names = [], table["series"].unique()
    for geometry, rows in table[table["included"] & ~table["is_mean"]].groupby("geometry"):
        by_series = rows.groupby("series")["force_N"]
        groups = {n: by_series.get_group(n).to_numpy() for n in names if n in by_series.groups}
        if sum(len(forces) > 1 for forces in groups.values()) < 2:
            continue
        found = compare_groups(groups, confidence)
        comparisons.append(
            Comparison(
                geometry=int(geometry),
                overlap_mm=float(rows["nominal_overlap_mm"].mode().iloc[0]),
                width_mm=float(rows["nominal_width_mm"].mode().iloc[0]),
                welch_f=found.f_statistic,
                welch_p=found.p_value,
                sentence=found.sentence,
                differences=tuple(
                    Difference(p.first, p.second, p.difference, p.low, p.high, p.differs)
                    for p in found.pairs
                ),
            )
        )
    return tuple(comparisons)
