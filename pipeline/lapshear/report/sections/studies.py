"""Acceptance, conditions, effects and comparisons on the page."""

from functools import partial
from typing import Any

from lapshear.analysis.results.reduced import ConditionStudy, Effects
from lapshear.report.album import Album, Picture, first_of
from lapshear.report.answer import MOST_LINES, comparison_lines, curve_lines
from lapshear.report.figures import studies as figures
from lapshear.report.grids import acceptance as rules
from lapshear.report.grids import studies as grids
from lapshear.report.headline import Results

_MOST_PAIRS, _MOST_CURVES_TOLD = 15, 40


def condition_figure(study: ConditionStudy, confidence: float, album: Album, name: str) -> Picture:
    retained = any(curve.baseline_tau_MPa for curve in study.curves)
    caption = (
        f"Mean strength{' and retention' * retained} against {study.factor}; bars are "
        f"{100 * confidence:g} % intervals. The lines only join what was tested."
    )
    caption += first_of(figures.MOST_CURVES, len(study.curves), "curves")
    return album.add(name, partial(figures.conditions, study), caption)


def interaction_figure(found: Effects, album: Album, name: str) -> Picture:
    counts = [len({cell.labels[i] for cell in found.cells}) for i in range(len(found.factors))]
    drawn = 3 if len(counts) > 2 and counts[2] <= figures.MOST_PANELS else 2
    caption = "Interaction plot: where the lines are not parallel, one effect depends on another."
    rest = ", ".join(found.factors[drawn:])
    caption += f" Points are means over {rest}." if rest else " Bars are ± 1 SD."
    caption += first_of(figures.MOST_LINES, min(counts[:2]), "lines")
    return album.add(name, partial(figures.interaction, found), caption)


def acceptance(results: Results, most: int) -> dict[str, Any] | None:
    if (found := results.acceptance) is None:
        return None
    several = len(results.fits.series) > 1
    return {
        "table": rules.by_sample(found.judgements, most),
        "unjudged": [
            f"{one.series}: " * several + f"{one.analysis} {one.reason}." for one in found.unjudged
        ],
        "baseline": ", ".join(found.baseline_batches),
        "notes": rules.notes(found),
    }


def conditions(results: Results, album: Album, most: int) -> list[dict[str, Any]]:
    """The first screen has the leading study's figure and sentences already."""
    parts, confidence = [], results.reduced.confidence
    for i, study in enumerate(results.reduced.conditions):
        leads, lines = i == 0 and results.question == "conditions", curve_lines(study)
        told = (len(lines) if len(lines) <= MOST_LINES else MOST_LINES - 1) * leads
        part = {
            "lines": lines[told:_MOST_CURVES_TOLD],
            "untold": max(len(lines) - _MOST_CURVES_TOLD, 0),
            "figure": None if leads else condition_figure(study, confidence, album, study.factor),
            "tables": grids.retention(study, most),
            "notes": study.notes,
        }
        parts += [part | {"factor": study.factor}] * any(part.values())
    return parts


def effects(results: Results, album: Album) -> dict[str, Any] | None:
    """With two factors, a first figure of one against the other is their interaction plot."""
    if (found := results.reduced.effects) is None:
        return None
    question = results.question
    shown = question == "effects" or (
        len(found.factors) == 2 and question in ("conditions", "overlap")
    )
    return {
        "sentence": found.sentence,
        "figure": None if shown else interaction_figure(found, album, "interaction"),
        "table": grids.effects(found),
        "notes": found.notes,
    }


def comparisons(results: Results, most: int) -> dict[str, Any] | None:
    """Beside a study of the factors, the pairs are left to comparisons.csv."""
    reduced = results.reduced
    if not reduced.comparisons or reduced.conditions or reduced.effects:
        return None
    lines = comparison_lines(results)
    told = results.question == "comparison" and len(lines) <= MOST_LINES
    table = grids.differences(reduced.comparisons, most)
    # Of one pair at several sizes, the table says all.
    in_words = not 1 < len(lines) == len(table.rows)
    return {
        "lines": [] if told else lines,
        "in_words": in_words or told,
        "table": table,
        "folded": len(table.rows) > _MOST_PAIRS,
    }
