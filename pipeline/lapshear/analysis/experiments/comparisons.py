"""Series set against each other, on stress, where their coupons are of nearly the same size."""

import pandas as pd

from lapshear.analysis.reduction.sizes import size_note
from lapshear.analysis.results.reduced import Comparison, Difference
from lapshear.analysis.statistics import compare_groups
from lapshear.campaign import Campaign


def compare_series(campaign: Campaign, confidence: float) -> tuple[Comparison, ...]:
    table = campaign.specimens
    if campaign.description.provenance == "reconstructed":
        return ()
    order = {name: i for i, name in enumerate(table["series"].unique())}
    single = table[table["included"] & ~table["is_mean"] & ~table["held_out"]]
    return tuple(
        _compare(rows, order, confidence)
        for _, rows in single.groupby("geometry")
        if (rows["series"].value_counts() > 1).sum() > 1
    )


def _compare(rows: pd.DataFrame, order: dict[str, int], confidence: float) -> Comparison:
    members = rows.groupby("series").indices
    names = sorted(map(str, members), key=order.__getitem__)
    tau, force = (
        {name: values[members[name]] for name in names}
        for values in (rows["tau_MPa"].to_numpy(), rows["force_N"].to_numpy())
    )
    found = compare_groups(tau, confidence, "MPa")
    in_force = compare_groups({name: force[name] for name in found.names}, confidence).pairs
    spans = {(pair.first, pair.second): (pair.low, pair.high) for pair in in_force}
    means = {name: float(values.mean()) for name, values in force.items()}
    differences = []
    for pair in found.pairs:
        low, high = spans.get((pair.first, pair.second), (None, None))
        in_newtons = (means[pair.first] - means[pair.second], low, high)
        in_stress = (pair.difference, pair.low, pair.high)
        differences.append(
            Difference(pair.first, pair.second, *in_newtons, pair.differs, *in_stress)
        )
    overlaps, widths = rows["nominal_overlap_mm"], rows["nominal_width_mm"]
    return Comparison(
        geometry=int(rows["geometry"].iloc[0]),
        overlap_mm=float(overlaps.mode().iloc[0]),
        width_mm=float(widths.mode().iloc[0]),
        welch_f=found.f_statistic,
        welch_p=found.p_value,
        sentence=f"{found.sentence} {size_note(overlaps, widths)}".strip(),
        differences=tuple(differences),
    )
