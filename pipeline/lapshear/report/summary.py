"""summary.json: what the index and the metrics need from a campaign."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from lapshear.analysis.results.fits import SeriesFit
from lapshear.analysis.results.joints import JointResult
from lapshear.analysis.results.recommendation import TOO_FEW_OVERLAPS
from lapshear.report import recommendation
from lapshear.report.answer import Line, answer
from lapshear.report.cautions import warnings
from lapshear.report.levels import headline_level
from lapshear.report.results import Results, of_series
from lapshear.tables.reduced import table_named
from lapshear.wording import SI, Units, say
from lapshear.wording.grammar import count


@dataclass(frozen=True, kw_only=True)
class SeriesSummary:
    """`overlap_mm` to `b_is_estimate` describe the headline level. One overlap has no `verdict`.

    `points` has each level's overlap, width, role, mean force and recommended prediction.
    """

    series: str
    status: str
    verdict: str
    interval: str
    optimum_overlap_mm: float | None
    limit: str
    overlap_mm: float
    width_mm: float
    n: int
    mean_force_N: float
    tau_MPa: float
    b_basis_N: float | None
    b_is_estimate: bool
    method: str = ""
    prediction_error_pct: float | None = None
    error_kind: str = ""
    levels_out_of_range: int = 0
    points: tuple[tuple[float | str | None, ...], ...] = ()


@dataclass(frozen=True, kw_only=True)
class JointSummary:
    name: str
    model: str
    capacity_N: float | None
    governed_by: str
    caveats: str
    failure_load_N: float | None = None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`answer` and `acceptance_sentence` are in the report's units, and all else in N, mm and MPa.

    `acceptance` is "pass", "fail", "incomplete", or "" where nothing is to be judged.
    """

    name: str
    title: str
    provenance: str
    specimens: int
    warnings: tuple[str, ...]
    series: tuple[SeriesSummary, ...]
    joints: tuple[JointSummary, ...]
    question: str = ""
    answer: tuple[Line, ...] = ()
    acceptance: str = ""
    acceptance_sentence: str = ""


def summarise(results: Results) -> Summary:
    campaign, acceptance = results.reduced.campaign, results.reduced.acceptance
    return Summary(
        name=campaign.name,
        title=campaign.description.title,
        provenance=campaign.description.provenance,
        specimens=len(campaign.specimens),
        warnings=tuple(warnings(results, Units(measured=campaign.measured))),
        series=tuple(_series(results, fit) for fit in results.fits.series)
        or tuple(_without_sizes(results)),
        joints=tuple(map(_joint, results.predicted.joints)),
        question=results.question,
        answer=answer(results),
        acceptance=acceptance.verdict if acceptance else "",
        acceptance_sentence=results.units.say(acceptance.sentence) if acceptance else "",
    )


def _joint(result: JointResult) -> JointSummary:
    capacity = result.capacity
    return JointSummary(
        name=result.name,
        model=result.model,
        capacity_N=capacity.load_N if capacity else None,
        governed_by=capacity.governed_by if capacity else "",
        caveats=say(capacity.caveats) if capacity else "",
        failure_load_N=result.failure.load_N if result.failure else None,
    )


def _series(results: Results, fit: SeriesFit) -> SeriesSummary:
    optimum, studied = fit.recommendation, fit.series in results.overlap_studies
    levels = of_series(results.reduced.levels, fit.series)
    level = headline_level(levels, fit)
    predictions = of_series(results.predictions, fit.series)
    recommended = predictions[predictions["model"] == "recommended"]
    points = levels[["overlap_mm", "width_mm", "role", "mean_force_N"]].assign(
        predicted_N=recommended["predicted_N"].to_numpy() if len(recommended) else None
    )
    return SeriesSummary(
        series=fit.series,
        status=optimum.status,
        verdict=recommendation.verdict(optimum, SI) if studied else "",
        interval=recommendation.interval(optimum, SI),
        optimum_overlap_mm=optimum.overlap_mm,
        limit=recommendation.limit(optimum, SI) if studied else "",
        overlap_mm=float(level["overlap_mm"]),
        width_mm=float(level["width_mm"]),
        n=int(level["n"]),
        mean_force_N=float(level["mean_force_N"]),
        tau_MPa=float(level["mean_tau_MPa"]),
        b_basis_N=_number(level["b_basis_N"]),
        b_is_estimate=bool(level["b_is_estimate"]),
        points=tuple((*test, _number(load)) for *test, load in points.to_numpy().tolist()),
        **_prediction(of_series(results.predicted.methods, fit.series), recommended),
    )


def _without_sizes(results: Results) -> Iterator[SeriesSummary]:
    for level in (
        table_named("levels", results.reduced).drop_duplicates("series").to_dict("records")
    ):
        yield SeriesSummary(
            series=level["series"],
            status=TOO_FEW_OVERLAPS,
            verdict="",
            interval="",
            optimum_overlap_mm=None,
            limit="",
            overlap_mm=level["overlap_mm"],
            width_mm=level["width_mm"],
            n=level["n"],
            mean_force_N=level["mean_force_N"],
            tau_MPa=level["mean_tau_MPa"],
            b_basis_N=_number(level["b_basis_N"]),
            b_is_estimate=level["b_is_estimate"],
        )


def _prediction(methods: pd.DataFrame, recommended: pd.DataFrame) -> dict[str, Any]:
    """The error on validation rows where there are any; never an error of calibration."""
    if recommended.empty:
        return {}
    score = methods[methods["model"] == "recommended"].iloc[0]
    error = score["mean_abs_error_pct"]
    if score["validation_levels"]:
        error = score["validation_mean_abs_error_pct"]
        kind = f"on {count(score['validation_levels'], 'validation level')}"
    elif score["error_kind"] == "supplied law":
        error, kind = None, "its law may have been fitted to these rows"
    elif score["levels"]:
        how = "nothing fitted" if score["error_kind"] == "plain" else "each left out in turn"
        kind = f"on the {count(score['levels'], 'level')} that chose it, {how}"
    else:
        kind = "no bond failure to check it against"
    return {
        "method": recommended["method"].iloc[0],
        "prediction_error_pct": _number(error),
        "error_kind": kind,
        "levels_out_of_range": int((~recommended["in_range"]).sum()),
    }


def _number(value: Any) -> float | None:
    return None if pd.isna(value) else float(value)
