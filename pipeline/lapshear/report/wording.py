"""A recommendation in sentences. Standard library only, like the recommendation itself."""

from dataclasses import replace

from lapshear.analysis.results.recommendation import (
    FALLING,
    NO_ANSWER,
    YIELD,
    Recommendation,
    Sizing,
)
from lapshear.analysis.sizing import paper_overlap, paper_sizing, width_share
from lapshear.notation.rounding import digits, rounded
from lapshear.wording import worded

ALLOWABLE_CAUTION = (
    "A lap-shear strength or allowable belongs to the tested joint, not to the adhesive: it does "
    "not carry over to other adherends, thicknesses or overlaps."
)
_PAPER_CAUTION = "That rests on the mean load and on one tested width: it is no design size."
SYMBOLS = {
    "toughness_1": "G_Ic",
    "toughness_2": "G_IIc",
    "shear_strength": "τf",
    "tensile_strength": "σf",
}


def verdict(found: Recommendation, allow_yield: bool = False) -> str:
    """The one overlap to use: where the adherend yields, if that comes before the optimum."""
    if found.status == NO_ANSWER:
        return f"No answer: {found.no_design}"
    if _yields_first(found, allow_yield):
        return f"{_yield_overlap(found)}, where the adherend starts to yield"
    if found.status == "still-rising":
        return "No optimum: the load is still rising at the longest overlap"
    if found.status == "too-few-overlaps":
        return "No optimum: it needs tests at three or more overlaps"
    return _optimum(found)


def _yields_first(found: Recommendation, allow_yield: bool) -> bool:
    """Tests at one overlap do not show where that starts."""
    one_overlap = len({test.overlap_mm for test in found.tests}) == 1
    return found.limited_by == YIELD and not allow_yield and not one_overlap


def _yield_overlap(found: Recommendation) -> str:
    return f"{digits(found.yield_overlap_mm, 2)} mm"


def _optimum(found: Recommendation) -> str:
    falls = f"; past it the load falls by about {found.fall_pct:.0f} %" if found.fall_pct else ""
    return f"{found.overlap_mm:g} mm (λp = {found.lambda_p:.3g}){falls}"


def limit(found: Recommendation) -> str:
    if found.limited_by == YIELD:
        return f"Limited by adherend yield, from {found.yield_overlap_mm:.1f} mm"
    if found.limited_by == FALLING:
        return "Limited by the falling load"
    return "Limited by the plateau" if found.limited_by else ""


def interval(found: Recommendation) -> str:
    if found.interval_low_mm is None or found.confidence is None:
        return ""
    high = found.interval_high_mm
    end = "beyond the tested range" if high is None else f"{high:g} mm"
    span = end if high == found.interval_low_mm else f"from {found.interval_low_mm:g} mm to {end}"
    of = " of the bond's own optimum" if found.limited_by == YIELD else ""
    return f"{100 * found.confidence:g} % bootstrap interval{of}: {span}"


def details(
    found: Recommendation, width: float | None = None, allow_yield: bool = False
) -> list[str]:
    """What stands behind the verdict, with forces scaled to `width`."""
    lines, width = [], width or found.width_mm
    shares = [width_share(found.design, b) if found.design else 1 for b in (width, found.width_mm)]
    scale = width / found.width_mm * shares[0] / shares[1]
    yields_first = _yields_first(found, allow_yield)
    if found.force_N is not None:
        where = f"The bond's own optimum is {_optimum(found)}. " if yields_first else ""
        lines.append(
            f"{where}{'Mean load' if _is_failure(found) else 'Capacity'} there: "
            f"{rounded(found.force_N * scale)} N on {width:g} mm width "
            f"(τ = {digits((found.tau_MPa or 0) * scale * found.width_mm / width)} MPa)."
        )
    if found.yield_force_N is not None:
        start = found.yield_overlap_mm
        reached = (
            "which the mean load does not reach" if start is None else f"reached at {start:.1f} mm"
        )
        force = digits(found.yield_force_N * width / found.width_mm)
        nothing = " Longer buys nothing for design." * yields_first
        lines.append(f"Adherend yield force: {force} N, {reached}.{nothing}")
    lines += found.notes
    if found.next_overlaps_mm and not yields_first:
        lines.append(f"Test next: {', '.join(f'{x:g} mm' for x in found.next_overlaps_mm)}.")
    return lines


def _is_failure(found: Recommendation) -> bool:
    return (
        found.design is None
        or found.design.from_tests
        or bool(found.predicted and found.predicted.low)
    )


def paper_lines(
    found: Recommendation,
    width: float | None = None,
    load: float | None = None,
    allow_yield: bool = False,
) -> list[str]:
    """The paper's sizes, for comparison. One that fails the last check is not shown."""
    parts, (paper, against) = [], worded(paper_sizing(found, load, allow_yield))
    if paper:
        parts.append(
            f"For comparison, Müller and Herák's Eqs. 33 and 34 size a bond for "
            f"{digits(paper.force_N)} N as {digits(paper.width_mm)} mm wide by "
            f"{digits(paper.overlap_mm)} mm long."
        )
    other = width and width != found.width_mm and paper_overlap(found, width, load, allow_yield)
    if other:
        parts.append(f"Keeping λp at this width, as they do, would give {digits(other)} mm.")
    if parts:
        return [" ".join([*parts, _PAPER_CAUTION])]
    refusal = (
        f"The size by Müller and Herák's Eqs. 33 and 34 is not given, as it would fail: {against}."
    )
    return [refusal] if against and load else []


def answer(
    found: Recommendation, sizing: Sizing | None, width: float | None, allow_yield: bool
) -> list[str]:
    """All that `recommend` says of one series or joint. The first line is the answer."""
    if found.design is not None and not found.design.from_tests:
        lines = sizing_lines(sizing) if sizing else _calculated_optimum(found, width, allow_yield)
        return lines + [" ".join(found.notes)] * bool(found.notes)
    if sizing is None:
        span = [f"{text}."] if (text := interval(found)) else []
        papers = paper_lines(found, width, None, allow_yield)
        return [verdict(found, allow_yield), *details(found, width, allow_yield), *span, *papers]
    lines = sizing_lines(sizing)
    if _yields_first(found, allow_yield):
        lines.append(f"The mean load reaches the yield force at {_yield_overlap(found)} overlap.")
    elif found.status == "optimum":
        lines.append(f"The load is at its best from {_optimum(found)}.")
    return lines + paper_lines(found, width, sizing.design_load_N, allow_yield)


def _calculated_optimum(found: Recommendation, width: float | None, allow_yield: bool) -> list[str]:
    assert found.design is not None
    first, longest = verdict(found, allow_yield), found.design.tested_up_to_mm
    overlap = found.yield_overlap_mm if _yields_first(found, allow_yield) else found.overlap_mm
    if overlap is not None and overlap > longest:
        first += f" (EXTRAPOLATION: the longest tested overlap is {longest:g} mm)"
    return [first, *details(replace(found, notes=()), width, allow_yield), *found.design.cautions]


def sizing_lines(sizing: Sizing) -> list[str]:
    """The answer first."""
    duty = f"For {digits(sizing.design_load_N)} N on {sizing.design_width_mm:g} mm width"
    mark = " (EXTRAPOLATION)" if sizing.extrapolated else ""
    if sizing.required_overlap_mm is not None:
        first = f"{duty}: an overlap of {sizing.required_overlap_mm:.4g} mm{mark}."
    elif sizing.required_width_mm is not None:
        first = (
            f"{duty}: no overlap carries it. A width of {sizing.required_width_mm:g} mm would, "
            f"at {sizing.at_overlap_mm:.4g} mm overlap{mark}."
        )
    else:
        first = f"{duty}: no answer."
    basis = f"Sized on the {sizing.basis}." if sizing.basis else ""
    return [line for line in (first, *sizing.warnings, basis) if line]
