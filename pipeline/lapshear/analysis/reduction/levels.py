"""The table of levels, with a row of statistics for each, and the table of their diagnostics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from lapshear.analysis.reduction.failure_modes import mean_shares, ways_of_failing
from lapshear.analysis.reduction.pooled_basis import BasisSpecimens, pooled_basis_values
from lapshear.analysis.reduction.specimens import forces, stresses
from lapshear.analysis.series import each_series, joints_of
from lapshear.analysis.statistics import Diagnostic, LevelStatistics, level_statistics
from lapshear.analysis.statistics.diagnostics import check_modes, check_yield, not_run
from lapshear.campaign import DIAGNOSTICS, Campaign
from lapshear.findings import NOTHING, Finding, assumption, decisive, phrase, sentences
from lapshear.mechanics.adherend import known_section_load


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
    basis_note: Finding = NOTHING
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
    pooled_note: Finding = NOTHING
    level: int


@dataclass(frozen=True)
class _CheckedLevel:
    level: Level
    checks: tuple[Diagnostic, ...]
    outliers: list[int]  # rows of the specimen table
    specimens: BasisSpecimens | None  # None where the rows are no single specimens


def summarise_levels(
    campaign: Campaign, confidence: float
) -> tuple[pd.DataFrame, pd.DataFrame, list[int]]:
    """The table of levels, the table of their diagnostics, and the rows flagged as outliers."""
    checked = []
    for rows, yield_force in _each_level(campaign):
        level = _described(rows, yield_force, campaign)
        if level.is_mean or level.provenance == "reconstructed":
            checked.append(_without_allowables(level, rows, campaign))
        else:
            checked.append(_with_allowables(level, rows, campaign, confidence))

    levels = pd.DataFrame(
        map(vars, _with_pooled_basis(campaign, checked)),
        columns=[field.name for field in fields(Level)],
    )
    levels = levels.astype({f.name: float for f in fields(Level) if f.type == float | None})
    outliers = [row for one in checked for row in one.outliers]
    return levels, _diagnostics_table(checked), outliers


def _each_level(campaign: Campaign) -> Iterator[tuple[pd.DataFrame, float | None]]:
    """Its rows, and the force at which its adherend yields, where that is known."""
    for _, series in each_series(campaign):
        joints = joints_of(series, campaign.description.materials, by="level")
        per_width = known_section_load(joints, "yield_strength")
        for i, (_, rows) in enumerate(series.groupby("level")):
            yield rows, None if per_width is None else float(per_width[i] * joints.width[i])


def _described(rows: pd.DataFrame, yield_force: float | None, campaign: Campaign) -> Level:
    """The level without its interval and allowables."""
    first = rows.iloc[0]
    force, tau = forces(rows), stresses(rows)
    sd = force.sd
    modes = mean_shares(rows, campaign.mode_shares)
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
        # In the notation that failure modes are typed in: "80% CF, 20% AF".
        failure_modes=", ".join(f"{100 * share:.0f}% {code}" for code, share in modes.items()),
        substrate_failures=int(rows["substrate"].sum()),
        yield_force_N=yield_force,
        is_mean=bool(force.is_mean.any()),
        provenance=campaign.description.provenance,
        area_mm2=float(rows["area_mm2"].to_numpy().mean()),
        fell_apart=int(force.counts[force.values == 0].sum()),
        level=int(first["level"]),
    )


def _with_allowables(
    level: Level, rows: pd.DataFrame, campaign: Campaign, confidence: float
) -> _CheckedLevel:
    """Specimens that are held out count in the mean's interval, and in nothing else."""

    def statistics_of(part: pd.DataFrame, ways: dict[str, float]) -> LevelStatistics:
        return level_statistics(
            part["force_N"].to_numpy(),
            batch=part["batch"].tolist(),
            modes=ways,
            yield_force=level.yield_force_N,
            overrides=campaign.description.overrides,
            confidence=confidence,
        )

    held_out = rows["held_out"].to_numpy()
    kept = rows[~held_out] if held_out.any() else rows
    ways = ways_of_failing(kept, campaign.mode_shares)
    of_kept = statistics_of(kept, ways)
    of_all = of_kept
    baseline_note = NOTHING
    if held_out.any():
        of_all = statistics_of(rows, {})
        others = rows["batch"][held_out].unique()
        baseline_note = assumption("allowable-from-baseline", specimens=len(kept), held_out=others)

    area = float(kept["area_mm2"].to_numpy().mean())
    level = replace(
        level,
        mean_low_N=of_all.mean_low,
        mean_high_N=of_all.mean_high,
        b_basis_N=of_kept.b_basis,
        a_basis_N=of_kept.a_basis,
        b_basis_MPa=_stress(of_kept.b_basis, area),
        basis_method=of_kept.basis_method,
        b_is_estimate=of_kept.b_is_estimate and of_kept.b_basis is not None,
        a_is_estimate=of_kept.a_is_estimate and of_kept.a_basis is not None,
        basis_note=sentences([baseline_note, of_kept.basis_note]),
        basis_n=len(kept),
        b_basis_modified_cv_N=of_kept.b_modified_cv,
        b_basis_modified_cv_MPa=_stress(of_kept.b_modified_cv, area),
    )
    specimens = BasisSpecimens(
        series=level.series,
        geometry=int(rows["geometry"].iloc[0]),
        force=kept["force_N"].to_numpy(),
        area=area,
        ways_of_failing=ways,
        statistics=of_kept,
    )
    outliers = list(kept.index[list(of_kept.outliers)])
    return _CheckedLevel(level, of_kept.diagnostics, outliers, specimens)


def _stress(force: float | None, area: float) -> float | None:
    return None if force is None else force / area


def _without_allowables(level: Level, rows: pd.DataFrame, campaign: Campaign) -> _CheckedLevel:
    """Published means and reconstructed points can be checked only for failure modes and yield."""
    needs = phrase("specimens-not-means") if level.is_mean else phrase("specimens-not-points")
    kept = rows[~rows["held_out"]]
    overrides = campaign.description.overrides
    checks = {name: not_run(name, needs) for name in DIAGNOSTICS}
    for check in (
        check_modes(ways_of_failing(kept, campaign.mode_shares), overrides, of_specimens=False),
        check_yield(kept["force_N"].to_numpy(), level.yield_force_N, overrides, of_specimens=False),
    ):
        checks[check.name] = check
    level = replace(level, basis_note=decisive("no-allowable-without-specimens", needs=needs))
    return _CheckedLevel(level, tuple(checks.values()), outliers=[], specimens=None)


def _with_pooled_basis(campaign: Campaign, checked: Sequence[_CheckedLevel]) -> list[Level]:
    levels = [one.level for one in checked]
    specimens = {i: one.specimens for i, one in enumerate(checked) if one.specimens}
    for i, pooled in pooled_basis_values(campaign, specimens).items():
        levels[i] = replace(
            levels[i],
            b_basis_pooled_N=pooled.b_basis_N,
            b_basis_pooled_MPa=pooled.b_basis_MPa,
            pooled_is_estimate=pooled.is_estimate,
            pooled_note=pooled.note,
        )
    return levels


def _diagnostics_table(checked: Sequence[_CheckedLevel]) -> pd.DataFrame:
    rows = []
    for one in checked:
        place = (one.level.series, one.level.overlap_mm, one.level.width_mm, one.level.role)
        rows += [(*place, check.name, check.status, check.detail) for check in one.checks]
    columns = ["series", "overlap_mm", "width_mm", "role", "diagnostic", "status", "detail"]
    return pd.DataFrame(rows, columns=columns)
