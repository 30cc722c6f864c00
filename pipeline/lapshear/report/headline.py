"""The answer for each series, and the campaign's summary for the index and the metrics."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.predicted import Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.report import wording
from lapshear.report.summary import JointSummary, SeriesSummary, Summary
from lapshear.text import count

_POOR_ERROR_PCT = 25


@dataclass(frozen=True)
class Results:
    reduced: Reduced
    fits: Fits
    predicted: Predicted

    def of(self, table: pd.DataFrame, series: str) -> pd.DataFrame:
        return table[table["series"] == series]


def summarise(results: Results) -> Summary:
    campaign = results.reduced.campaign
    return Summary(
        name=campaign.name,
        title=campaign.description.title,
        provenance=campaign.description.provenance,
        specimens=len(campaign.specimens),
        warnings=tuple(_warnings(results)),
        series=tuple(_series(results, fit) for fit in results.fits.series),
        joints=tuple(
            JointSummary(
                name=one.name,
                model=one.model,
                capacity_N=one.capacity.load_N if one.capacity else None,
                governed_by=one.capacity.governed_by if one.capacity else "",
                caveats=one.capacity.caveats if one.capacity else "",
            )
            for one in results.predicted.joints
        ),
    )


def _known(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)


def _series(results: Results, fit: SeriesFit) -> SeriesSummary:
    """The headline level is that at the optimum, or else the strongest that was fitted."""
    found, levels = fit.recommendation, results.of(results.reduced.levels, fit.series)
    ranked = levels.assign(
        fitted=levels["role"] == "calibration",
        best=levels["overlap_mm"] == found.overlap_mm,
        usual=levels["width_mm"] == fit.width_mm,
    )
    level = ranked.sort_values(["fitted", "best", "usual", "mean_force_N"]).iloc[-1]
    rows = results.of(results.predicted.predictions, fit.series)
    rows = rows[rows["model"] == "recommended"]
    points = levels[["overlap_mm", "width_mm", "role", "mean_force_N"]].assign(
        predicted_N=rows["predicted_N"].to_numpy() if len(rows) else None
    )
    return SeriesSummary(
        series=fit.series,
        status=found.status,
        verdict=wording.verdict(found),
        interval=wording.interval(found),
        optimum_overlap_mm=found.overlap_mm,
        limit=wording.limit(found),
        overlap_mm=float(level["overlap_mm"]),
        width_mm=float(level["width_mm"]),
        n=int(level["n"]),
        mean_force_N=float(level["mean_force_N"]),
        tau_MPa=float(level["mean_tau_MPa"]),
        b_basis_N=_known(level["b_basis_N"]),
        b_is_estimate=bool(level["b_is_estimate"]),
        points=tuple((x, b, role, f, _known(p)) for x, b, role, f, p in points.to_numpy().tolist()),
        **_prediction(results.of(results.predicted.methods, fit.series), rows),
    )


def _prediction(methods: pd.DataFrame, rows: pd.DataFrame) -> dict[str, Any]:
    """The error on validation rows where there are any; never an error of calibration."""
    if rows.empty:
        return {}
    score = methods[methods["model"] == "recommended"].iloc[0]
    if score["validation_levels"]:
        error = score["validation_mean_abs_error_pct"]
        kind = f"on {count(score['validation_levels'], 'validation level')}"
    elif score["error_kind"] == "supplied law":
        error, kind = None, "its law may have been fitted to these rows"
    else:
        error = score["mean_abs_error_pct"]
        how = "each left out in turn" if score["error_kind"] != "plain" else "nothing fitted"
        kind = f"on the {count(score['levels'], 'level')} that chose it, {how}"
        kind = kind if score["levels"] else "no bond failure to check it against"
    return {
        "method": rows["method"].iloc[0],
        "prediction_error_pct": _known(error),
        "error_kind": kind,
        "levels_out_of_range": int((~rows["in_range"]).sum()),
    }


def _warnings(results: Results) -> list[str]:
    reduced = results.reduced
    warnings = [str(one) for one in reduced.campaign.problems if one.severity == "warning"]
    failed = reduced.diagnostics[reduced.diagnostics["status"] == "failed"]
    for name, rows in failed.groupby("diagnostic", sort=False):
        levels = f"{len(rows)} of {count(len(reduced.levels), 'level')}"
        first = rows.iloc[0]
        place = f"{first['series']}, {first['overlap_mm']:g} mm"
        example = "For one, at" if len(rows) > 1 else "At"
        warnings.append(f"The check {name} fails at {levels}. {example} {place}: {first['detail']}")
    rows = results.predicted.predictions
    rows = rows[(rows["model"] == "recommended") & (rows["caveats"] != "")]
    if len(rows):
        reasons = "; ".join(dict.fromkeys("; ".join(rows["caveats"]).split("; ")))
        where = count(len(rows), "level")
        warnings.append(f"The recommended prediction is out of range at {where}: {reasons}.")
    found = [fit.recommendation for fit in results.fits.series]
    if doubtful := [one.series for one in found if one.saturating_overlap_mm != one.overlap_mm]:
        names = "; ".join(doubtful[:5]) + " and others" * (len(doubtful) > 5)
        warnings.append(f"The trend and the saturating curve disagree on the optimum of {names}.")
    scores = results.predicted.methods
    scores = scores[scores["model"] == "recommended"]
    errors = scores[["mean_abs_error_pct", "validation_mean_abs_error_pct"]].max(axis=1)
    if poor := scores["series"][errors > _POOR_ERROR_PCT].tolist():
        warnings.append(
            f"No method predicts {'; '.join(poor)} to within {_POOR_ERROR_PCT} %: "
            "size joints from the tests, not from the prediction."
        )
    return warnings + [f"{one.name}: {w}" for one in results.predicted.joints for w in one.warnings]
