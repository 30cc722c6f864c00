"""One row of statistics for each level."""

from collections import Counter
from dataclasses import asdict, dataclass, fields, replace

import numpy as np
import pandas as pd

from lapshear.analysis.series import each_series, joints_of
from lapshear.analysis.statistics import Diagnostic, level_statistics
from lapshear.inputs import Campaign, Description
from lapshear.mechanics.adherend import known_section_load


@dataclass(frozen=True, kw_only=True)
class Level:
    """A row of levels.csv. `overlap_mm` and `width_mm` are nominal."""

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
    level: int


def summarise_levels(
    campaign: Campaign, confidence: float
) -> tuple[pd.DataFrame, pd.DataFrame, list[int]]:
    """The table of levels, the table of their diagnostics, and the rows flagged as outliers."""
    levels, diagnostics, outliers = [], [], []
    for _, series in each_series(campaign):
        joints = joints_of(series, campaign.description.materials, by="level")
        limit = known_section_load(joints, "yield_strength")
        for i, (_, rows) in enumerate(series.groupby("level")):
            yield_force = None if limit is None else float(limit[i] * joints.width[i])
            level, checks, flagged = _summarise(rows, yield_force, campaign.description, confidence)
            levels.append(asdict(level))
            place = (level.series, level.overlap_mm, level.width_mm, level.role)
            diagnostics += [(*place, check.name, check.status, check.detail) for check in checks]
            outliers += flagged
    table = pd.DataFrame(levels, columns=[field.name for field in fields(Level)])
    table = table.astype({f.name: float for f in fields(Level) if f.type == float | None})
    columns = ["series", "overlap_mm", "width_mm", "role", "diagnostic", "status", "detail"]
    return table, pd.DataFrame(diagnostics, columns=columns), outliers


def _summarise(
    rows: pd.DataFrame, yield_force: float | None, description: Description, confidence: float
) -> tuple[Level, tuple[Diagnostic, ...], list[int]]:
    force, tau = rows["force_N"].to_numpy(), rows["tau_MPa"].to_numpy()
    first, is_mean = rows.iloc[0], bool(rows["is_mean"].any())
    counts = np.nan_to_num(rows["n"].to_numpy(), nan=1.0)
    mean, sd = float(np.average(force, weights=counts)), _deviation(rows, force, counts)
    area = float(np.mean(force / tau))
    modes = _mode_shares(rows["mode"])
    found = level_statistics(
        force,
        batch=rows["batch"].tolist(),
        modes=modes,
        yield_force=yield_force,
        overrides=description.overrides,
        confidence=confidence,
    )
    checks, flagged = found.diagnostics, list(rows.index[list(found.outliers)])
    allowables: dict = {
        "mean_low_N": found.mean_low,
        "mean_high_N": found.mean_high,
        "b_basis_N": found.b_basis,
        "a_basis_N": found.a_basis,
        "b_basis_MPa": found.b_basis and found.b_basis / area,
        "basis_method": found.basis_method,
        "b_is_estimate": found.b_is_estimate and found.b_basis is not None,
        "a_is_estimate": found.a_is_estimate and found.a_basis is not None,
        "basis_note": found.basis_note,
    }
    if is_mean or description.provenance == "reconstructed":
        what = "published means" if is_mean else "reconstructed points"
        needs = f"Needs the forces of single specimens, and these rows are {what}."
        allowables, flagged = {"basis_note": needs}, []
        kept = ("mixed-failure-modes", "adherend-yield")
        checks = tuple(replace(c, detail=c.detail.replace("specimen", "row")) for c in checks)
        checks = tuple(
            c if c.name in kept else Diagnostic(c.name, "not run", needs) for c in checks
        )
    level = Level(
        series=first["series"],
        overlap_mm=float(first["nominal_overlap_mm"]),
        width_mm=float(first["nominal_width_mm"]),
        role=first["role"],
        n=int(counts.sum()),
        mean_force_N=mean,
        sd_force_N=sd,
        cv_pct=sd and 100 * sd / mean,
        mean_tau_MPa=float(np.average(tau, weights=counts)),
        sd_tau_MPa=sd and (sd / area if is_mean else float(tau.std(ddof=1))),
        mean_tau_red_MPa=float(np.average(rows["tau_red_MPa"], weights=counts)),
        k=float(np.average(rows["k"], weights=counts)),
        lambda_p=float(first["nominal_overlap_mm"] / first["nominal_width_mm"]),
        failure_modes=", ".join(f"{100 * share:.0f}% {code}" for code, share in modes.items()),
        substrate_failures=int(rows["substrate"].sum()),
        yield_force_N=yield_force,
        is_mean=is_mean,
        provenance=description.provenance,
        level=int(first["level"]),
        **allowables,
    )
    return level, checks, flagged


def _deviation(rows: pd.DataFrame, force: np.ndarray, counts: np.ndarray) -> float | None:
    """Of the single specimens, including those that stand behind published means."""
    stated, means = rows["force_sd_N"].to_numpy(), rows["is_mean"].to_numpy()
    if len(rows) == 1:
        return None if np.isnan(stated[0]) else float(stated[0])
    if (means & (np.isnan(stated) | (counts == 1))).any():
        return None
    within = (counts - 1) * np.nan_to_num(stated) ** 2
    between = counts * (force - np.average(force, weights=counts)) ** 2
    return float(np.sqrt((within + between).sum() / (counts.sum() - 1)))


def _mode_shares(modes: pd.Series) -> dict[str, float]:
    """Mean shares over the specimens whose mode is recorded, largest first."""
    totals: dict[str, float] = {}
    recorded = Counter(mode for mode in modes.tolist() if mode)
    for mode, count in recorded.items():
        for code, share in (part.split("=") for part in mode.split()):
            totals[code] = totals.get(code, 0) + float(share) * count / recorded.total()
    return dict(sorted(totals.items(), key=lambda item: -item[1]))
