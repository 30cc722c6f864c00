"""A campaign's summary, for the index and the metrics."""

from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.report import wording
from lapshear.report.answer import answer, headline_level
from lapshear.report.cautions import warnings
from lapshear.report.headline import Results
from lapshear.report.summary import JointSummary, SeriesSummary, Summary
from lapshear.wording.grammar import count


def summarise(results: Results) -> Summary:
    campaign, found = results.reduced.campaign, results.acceptance
    return Summary(
        name=campaign.name,
        title=campaign.description.title,
        provenance=campaign.description.provenance,
        specimens=len(campaign.specimens),
        warnings=tuple(warnings(results)),
        series=tuple(_series(results, fit) for fit in results.fits.series),
        joints=tuple(
            JointSummary(
                name=one.name,
                model=one.model,
                capacity_N=one.capacity.load_N if one.capacity else None,
                governed_by=one.capacity.governed_by if one.capacity else "",
                caveats=one.capacity.caveats if one.capacity else "",
                failure_load_N=one.failure.load_N if one.failure else None,
            )
            for one in results.predicted.joints
        ),
        question=results.question,
        answer=answer(results),
        acceptance=found.verdict if found else "",
        acceptance_sentence=found.sentence if found else "",
    )


def _known(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)


def _series(results: Results, fit: SeriesFit) -> SeriesSummary:
    found, levels = fit.recommendation, results.of(results.reduced.levels, fit.series)
    level, studied = headline_level(levels, fit), fit.series in results.overlap_studies
    rows = results.of(results.predictions, fit.series)
    rows = rows[rows["model"] == "recommended"]
    points = levels[["overlap_mm", "width_mm", "role", "mean_force_N"]].assign(
        predicted_N=rows["predicted_N"].to_numpy() if len(rows) else None
    )
    return SeriesSummary(
        series=fit.series,
        status=found.status,
        verdict=wording.verdict(found) if studied else "",
        interval=wording.interval(found),
        optimum_overlap_mm=found.overlap_mm,
        limit=wording.limit(found) if studied else "",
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
