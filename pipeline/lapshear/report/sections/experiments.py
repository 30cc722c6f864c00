"""Acceptance, retention, the effects of the factors, and the comparisons of series."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lapshear.analysis.results.reduced import Comparison, ConditionStudy, Effects, Point
from lapshear.notation.rounding import rounded
from lapshear.report import acceptance as acceptance_tables
from lapshear.report.answer import MOST_LINES, Line, comparison_lines, curve_lines
from lapshear.report.figures import experiments as drawing
from lapshear.report.figures.effects import MOST_FACTORS, contours, main_effects
from lapshear.report.figures.style import Figures, Picture, first_of
from lapshear.report.results import Results
from lapshear.report.table import (
    OVERLAP,
    WIDTH,
    Column,
    Table,
    probability,
    table_of,
    text_column,
    two_digits,
    whole,
)
from lapshear.wording import Units
from lapshear.wording.grammar import listing

_MOST_PAIRS_UNFOLDED, _MOST_CURVES_DESCRIBED, _VALUES_ACROSS = 15, 40, 9


def acceptance(results: Results, most: int) -> dict[str, Any] | None:
    if (judged := results.reduced.acceptance) is None:
        return None
    units = results.units
    unjudged = []
    for one in judged.unjudged:
        text = f"{units.say(one.analysis)} {units.say(one.reason)}."
        unjudged.append(f"{units.name(one.series)}: {text}" if len(results.series) > 1 else text)
    return {
        "table": acceptance_tables.by_sample(judged.judgements, units, most),
        "unjudged": unjudged,
        "baseline": ", ".join(judged.baseline_batches),
        "notes": acceptance_tables.notes(judged, units),
    }


def conditions(results: Results, figures: Figures, most: int) -> list[dict[str, Any]]:
    """The first screen has the leading study's figure and first sentences already."""
    units, confidence = results.units, results.reduced.confidence
    sections = []
    for i, study in enumerate(results.reduced.conditions):
        if study.is_setting and results.question == "effects":
            continue  # the model of the whole design says more than its slices
        lines = curve_lines(study, units)
        if i == 0 and results.question == "conditions":
            figure = None
            room = MOST_LINES - bool(study.sentence)
            on_first_screen = len(lines) if len(lines) <= room else room - 1
        else:
            figure = condition_figure(study, confidence, figures, study.factor)
            on_first_screen = 0
        section = {
            "lines": lines[on_first_screen:_MOST_CURVES_DESCRIBED],
            "undescribed": max(len(lines) - _MOST_CURVES_DESCRIBED, 0),
            "figure": figure,
            "tables": _retention_tables(study, units, most),
            "notes": list(dict.fromkeys(map(units.say, study.notes))),
        }
        if any(section.values()):
            sections.append(section | {"factor": study.factor})
    return sections


def condition_figure(
    study: ConditionStudy, confidence: float, figures: Figures, name: str
) -> Picture:
    has_baseline = any(curve.baseline_tau_MPa for curve in study.curves)
    caption = (
        f"Mean {'strength and retention' if has_baseline else 'strength'} against {study.factor}; "
        f"bars are {100 * confidence:g} % intervals. The lines only join what was tested."
    )
    caption += first_of(drawing.MOST_CURVES, len(study.curves), "curves")
    return figures.add(name, partial(drawing.conditions, study), caption)


def _retention_tables(study: ConditionStudy, units: Units, most: int) -> list[Table]:
    """A row for each curve and a column for each value, in as many tables as that takes."""
    curves = [curve for curve in study.curves if curve.baseline_tau_MPa]
    points = sorted((p for curve in curves for p in curve.points), key=lambda p: p.value or 0)
    labels = list(dict.fromkeys(point.label for point in points))
    records: list[dict[Any, Any]] = []
    for curve in curves:
        records.append({labels.index(point.label): _retention(point) for point in curve.points})
        records[-1] |= {"name": curve.name, "baseline": curve.baseline}
    names: dict[Any, Column] = {"name": text_column(""), "baseline": text_column("Against")}
    values = [(i, Column(units.say(label))) for i, label in enumerate(labels)]
    return [
        table_of(records, {**names, **dict(values[i : i + _VALUES_ACROSS])}, units, most)
        for i in range(0, len(values), _VALUES_ACROSS)
    ]


def _retention(point: Point) -> str:
    if point.retention_pct is None:
        return ""
    text = f"{point.retention_pct:.0f} %"
    if point.retention_low_pct is None or point.is_baseline:
        return text
    return f"{text}\n{point.retention_low_pct:.0f} to {point.retention_high_pct:.0f}"


def effects(results: Results, figures: Figures) -> dict[str, Any] | None:
    """The first screen may have one of the figures, and the sizes and the best setting."""
    if (anova := results.reduced.effects) is None:
        return None
    units, leads = results.units, results.question == "effects"
    pictures, lines = [], []
    if results.has_crossed_factors:
        draws = _effect_figures(results, figures)
        # With two factors, a first figure of one against the other shows all that these would.
        is_shown = len(anova.factors) == 2 and results.question in ("conditions", "overlap", "life")
        pictures = [draw(name) for name, draw in list(draws.items())[leads:] if not is_shown]
        best = [anova.best.sentence] if anova.best else []
        summary = [anova.sentence] if results.question == "life" else []
        lines = (
            [] if leads else [Line("", units.say(one)) for one in (*summary, *anova.sizes, *best)]
        )
    return {
        "lines": lines,
        "figures": pictures,
        "table": _effects_table(anova, units),
        "notes": list(map(units.say, anova.notes)),
    }


def leading_figure(results: Results, figures: Figures) -> Picture:
    return next(iter(_effect_figures(results, figures).values()))("overview")


def _effect_figures(results: Results, figures: Figures) -> dict[str, Callable[[str], Picture]]:
    """The most telling first. An interaction plot needs an interaction that was tested."""
    anova, confidence = results.reduced.effects, f"{100 * results.reduced.confidence:g} %"
    assert anova
    draws: dict[str, Callable[[str], Picture]] = {}
    if anova.surface:
        caption = "The quadratic surface of the strength, inside the tested region."
        if len(anova.factors) > 2:
            caption += " Other factors are at their best setting, or averaged if they have none."
        draws["surface"] = partial(
            figures.add, draw=partial(contours, anova.surface), caption=caption
        )
    pairs = [term for term in anova.terms if len(set(term.factors)) > 1]
    if any(term.matters for term in pairs) and not anova.surface:
        draws["interaction"] = partial(interaction_figure, anova, figures)
    if any(anova.main_effects):
        caption = (
            "Main effects: the mean at each level, averaged over the other factors. Bars are "
            f"{confidence} intervals of each mean, not of a difference. Grey shows no clear effect."
        )
        caption += first_of(MOST_FACTORS, len(anova.factors), "factors")
        draws["main effects"] = partial(
            figures.add, draw=partial(main_effects, anova), caption=caption
        )
    if (pairs and not anova.surface) or not draws:
        draws.setdefault("interaction", partial(interaction_figure, anova, figures))
    return draws


def interaction_figure(anova: Effects, figures: Figures, name: str) -> Picture:
    anova = _about_largest_interaction(anova)
    counts = [len({cell.labels[i] for cell in anova.cells}) for i in range(len(anova.factors))]
    third_matters = any(t.matters and set(anova.factors[2:3]) & set(t.factors) for t in anova.terms)
    drawn = 3 if third_matters and counts[2] <= drawing.MOST_PANELS else 2
    caption = "Interaction plot: where the lines are not parallel, one effect depends on another."
    averaged = ", ".join(anova.factors[drawn:])
    caption += f" Points are means over {averaged}." if averaged else " Bars are ± 1 SD."
    caption += first_of(drawing.MOST_LINES, min(counts[:2]), "lines")
    return figures.add(name, partial(drawing.interaction, anova, drawn == 3), caption)


def _about_largest_interaction(anova: Effects) -> Effects:
    """With the factors of that first, if one matters."""
    leading = next((t.factors for t in anova.terms if t.matters and len(set(t.factors)) > 1), ())
    order = sorted(range(len(anova.factors)), key=lambda i: anova.factors[i] not in leading)

    def ordered(values: Sequence) -> tuple:
        return tuple(values[i] for i in order)

    cells = [replace(c, labels=ordered(c.labels), values=ordered(c.values)) for c in anova.cells]
    return replace(
        anova, factors=ordered(anova.factors), names=ordered(anova.names), cells=tuple(cells)
    )


def _effects_table(anova: Effects, units: Units) -> Table:
    names = dict(zip(anova.factors, anova.names, strict=True))
    records = [
        vars(one)
        | {
            "term": _term_name([names[header] for header in one.factors]),
            "finding": "matters" if one.matters else "not shown",
            "change": one.effect_of if len(one.factors) == 1 else "",
            "interval": (one.low_MPa, one.high_MPa),
            "aliased_with": listing(list(map(units.say, one.aliases))) if one.aliases else "",
            "df": f"{one.df}, {round(one.error_df or 0, 1):g}",
        }
        for one in anova.terms
    ]
    columns = {
        "term": text_column("Factor or interaction"),
        "change": text_column("Change"),
        "effect_MPa": Column("Effect", "MPa", _signed),
        "interval": Column("Interval", "MPa", _two_digit_interval),
        "df": Column("df"),
        "f": Column("F", show=rounded),
        "p_value": Column("p", show=probability),
        "variance_pct": Column("Variance", "%", _share),
        "finding": text_column("Finding"),
        "aliased_with": text_column("Aliased with"),
    }
    scatter = (
        [{"term": "Scatter", "variance_pct": anova.scatter_pct}] if anova.scatter_pct > 1e-6 else []
    )
    return table_of([*records, *scatter], columns, units)


def _term_name(names: Sequence[str]) -> str:
    return " × ".join(names) if len(set(names)) == len(names) else f"{names[0]}²"


def _signed(value: float) -> str:
    return f"+{two_digits(value)}" if value > 0 else two_digits(value)


def _share(value: float) -> str:
    return "< 1" if value < 1 else whole(value)


def comparisons(results: Results, most: int) -> dict[str, Any] | None:
    """Beside a study of the factors, the pairs are left to comparisons.csv."""
    reduced = results.reduced
    if not reduced.comparisons or reduced.conditions or results.has_crossed_factors:
        return None
    lines = comparison_lines(results)
    table = _differences_table(reduced.comparisons, results.units, most)
    on_first_screen = results.question == "comparison" and len(lines) <= MOST_LINES
    # Of one pair at several sizes, the table says all.
    one_pair = 1 < len(lines) == len(table.rows)
    return {
        "lines": [] if on_first_screen else lines,
        "in_words": on_first_screen or not one_pair,
        "table": table,
        "notes": []
        if reduced.effects
        else list(
            dict.fromkeys(results.units.say(n) for one in reduced.comparisons for n in one.notes)
        ),
        "folded": len(table.rows) > _MOST_PAIRS_UNFOLDED,
    }


def _differences_table(every: Sequence[Comparison], units: Units, most: int) -> Table:
    records = [
        {
            "overlap": one.overlap_mm,
            "width": one.width_mm,
            "pair": f"{units.name(pair.first)} − {units.name(pair.second)}",
            "difference": pair.difference_MPa,
            "interval": (pair.low_MPa, pair.high_MPa),
            "finding": "differ" if pair.differs else "cannot be told apart",
        }
        for one in every
        for pair in one.differences
    ]
    columns = {
        **({"overlap": OVERLAP, "width": WIDTH} if len(every) > 1 else {}),
        "pair": text_column("Pair"),
        "difference": Column("Difference", "MPa", two_digits),
        "interval": Column("Simultaneous interval", "MPa", _two_digit_interval),
        "finding": text_column("Finding"),
    }
    return table_of(records, columns, units, most)


def _two_digit_interval(ends: tuple[float, float]) -> str:
    return " to ".join(map(two_digits, ends))
