"""One row of statistics for each level."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from lapshear.analysis.experiments.cells import sample_of
from lapshear.analysis.reduction.modes import mode_shares, ways_of_failing
from lapshear.analysis.reduction.pools import Member, pooled_values
from lapshear.analysis.series import each_series, joints_of
from lapshear.analysis.statistics import Diagnostic, LevelStatistics, level_statistics
from lapshear.campaign import Campaign
from lapshear.mechanics.adherend import known_section_load
from lapshear.wording.grammar import batch_names, count


@dataclass(frozen=True, kw_only=True)
class Level:
    """A row of levels.csv. `overlap_mm` and `width_mm` are nominal.

    The allowables rest on `basis_n` of the `n` specimens: all but those that are held out.
    """

    series: str
    overlap_mm: float
    width_mm: float
    role: str
    n: int
    mean_force_N: float
    sd_force_N: float | None
    cv_pct: float | None
    mean_low_N: float | None = None
    mean_high_N: float | None = None
    mean_tau_MPa: float
    sd_tau_MPa: float | None
    mean_tau_red_MPa: float
    k: float
    lambda_p: float
    b_basis_N: float | None = None
    a_basis_N: float | None = None
    b_basis_MPa: float | None = None
    basis_method: str = ""
    b_is_estimate: bool = False
    a_is_estimate: bool = False
    basis_note: str = ""
    failure_modes: str
    substrate_failures: int
    yield_force_N: float | None
    is_mean: bool
    provenance: str
    area_mm2: float
    fell_apart: int
    basis_n: int = 0
    b_basis_modified_cv_N: float | None = None
    b_basis_modified_cv_MPa: float | None = None
    b_basis_pooled_N: float | None = None
    b_basis_pooled_MPa: float | None = None
    pooled_is_estimate: bool = False
    pooled_note: str = ""
    level: int


@dataclass(frozen=True)
class _Summary:
    level: Level
    checks: tuple[Diagnostic, ...]
    outliers: list[int]  # rows of the specimen table
    member: Member | None = None  # of a pool of conditions


def summarise_levels(
    campaign: Campaign, confidence: float
) -> tuple[pd.DataFrame, pd.DataFrame, list[int]]:
    """The table of levels, the table of their diagnostics, and the rows flagged as outliers."""
    found = []
    for _, series in each_series(campaign):
        joints = joints_of(series, campaign.description.materials, by="level")
        limit = known_section_load(joints, "yield_strength")
        for i, (_, rows) in enumerate(series.groupby("level")):
            yield_force = None if limit is None else float(limit[i] * joints.width[i])
            level = _describe(rows, yield_force, campaign)
            found.append(_assess(level, rows, campaign, confidence))

    levels = [one.level for one in found]
    members = {i: one.member for i, one in enumerate(found) if one.member}
    for i, pooled in pooled_values(campaign, members).items():
        levels[i] = replace(
            levels[i],
            b_basis_pooled_N=pooled.b_basis_MPa and pooled.b_basis_MPa * members[i].area,
            b_basis_pooled_MPa=pooled.b_basis_MPa,
            pooled_is_estimate=pooled.is_estimate,
            pooled_note=pooled.note,
        )
    table = pd.DataFrame(map(vars, levels), columns=[field.name for field in fields(Level)])
    table = table.astype({f.name: float for f in fields(Level) if f.type == float | None})
    diagnostics = pd.DataFrame(
        [
            (level.series, level.overlap_mm, level.width_mm, level.role, *vars(check).values())
            for level, one in zip(levels, found, strict=True)
            for check in one.checks
        ],
        columns=["series", "overlap_mm", "width_mm", "role", "diagnostic", "status", "detail"],
    )
    return table, diagnostics, [row for one in found for row in one.outliers]


def _describe(rows: pd.DataFrame, yield_force: float | None, campaign: Campaign) -> Level:
    """The level without its interval and allowables."""
    first, areas = rows.iloc[0], rows["area_mm2"].to_numpy()
    force, tau = sample_of(rows), sample_of(rows, areas)
    sd, modes = force.sd, mode_shares(rows["mode"], campaign.mode_shares)
    return Level(
        series=first["series"],
        overlap_mm=float(first["nominal_overlap_mm"]),
        width_mm=float(first["nominal_width_mm"]),
        role=first["role"],
        n=force.n,
        mean_force_N=force.mean,
        sd_force_N=sd,
        cv_pct=100 * sd / force.mean if sd is not None and force.mean else None,
        mean_tau_MPa=tau.mean,
        sd_tau_MPa=tau.sd,
        mean_tau_red_MPa=float(np.average(rows["tau_red_MPa"], weights=force.counts)),
        k=float(np.average(rows["k"], weights=force.counts)),
        lambda_p=float(first["nominal_overlap_mm"] / first["nominal_width_mm"]),
        failure_modes=", ".join(f"{100 * share:.0f}% {code}" for code, share in modes.items()),
        substrate_failures=int(rows["substrate"].sum()),
        yield_force_N=yield_force,
        is_mean=bool(force.is_mean.any()),
        provenance=campaign.description.provenance,
        area_mm2=float(areas.mean()),
        fell_apart=int(force.counts[force.values == 0].sum()),
        level=int(first["level"]),
    )


def _assess(level: Level, rows: pd.DataFrame, campaign: Campaign, confidence: float) -> _Summary:
    description = campaign.description

    def statistics(part: pd.DataFrame, ways: dict[str, float]) -> LevelStatistics:
        return level_statistics(
            part["force_N"].to_numpy(),
            batch=part["batch"].tolist(),
            modes=ways,
            yield_force=level.yield_force_N,
            overrides=description.overrides,
            confidence=confidence,
        )

    apart = rows["held_out"].to_numpy()
    kept = rows[~apart] if apart.any() else rows
    ways = ways_of_failing(kept, campaign.mode_shares)
    found = statistics(kept, ways)
    if level.is_mean or description.provenance == "reconstructed":
        return _without_specimens(level, found.diagnostics)

    whole, note = found, found.basis_note
    if apart.any():
        whole = statistics(rows, {})
        others = batch_names(rows["batch"][apart])
        note = f"From the baseline's {count(len(kept), 'specimen')}, without {others}. {note}"
    area = float(kept["area_mm2"].to_numpy().mean())
    level = replace(
        level,
        mean_low_N=whole.mean_low,
        mean_high_N=whole.mean_high,
        b_basis_N=found.b_basis,
        a_basis_N=found.a_basis,
        b_basis_MPa=found.b_basis and found.b_basis / area,
        basis_method=found.basis_method,
        b_is_estimate=found.b_is_estimate and found.b_basis is not None,
        a_is_estimate=found.a_is_estimate and found.a_basis is not None,
        basis_note=note.strip(),
        basis_n=len(kept),
        b_basis_modified_cv_N=found.b_modified_cv,
        b_basis_modified_cv_MPa=found.b_modified_cv and found.b_modified_cv / area,
    )
    member = Member(
        series=level.series,
        geometry=int(rows["geometry"].iloc[0]),
        force=kept["force_N"].to_numpy(),
        area=area,
        ways=ways,
        statistics=found,
    )
    return _Summary(level, found.diagnostics, list(kept.index[list(found.outliers)]), member)


def _without_specimens(level: Level, checks: tuple[Diagnostic, ...]) -> _Summary:
    what = "published means" if level.is_mean else "reconstructed points"
    needs = f"Needs the forces of single specimens, and these rows are {what}."
    checks = tuple(
        replace(
            check,
            detail=check.detail.replace("1 of 1 specimen", "The load").replace("specimen", "row"),
        )
        if check.name in ("mixed-failure-modes", "adherend-yield")
        else Diagnostic(check.name, "not run", needs)
        for check in checks
    )
    return _Summary(replace(level, basis_note=needs), checks, [])
