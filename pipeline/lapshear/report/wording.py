"""A recommendation in sentences. Standard library only, like the recommendation itself."""

from lapshear.analysis.recommendation import Recommendation, Sizing, paper_sizing
from lapshear.text import digits

ALLOWABLE_CAUTION = (
    "A lap-shear strength or allowable belongs to the tested joint, not to the adhesive: it does "
    "not carry over to other adherends, thicknesses or overlaps."
)
_PAPER_CAUTION = "The paper tested one width; scaling by load per width is the sounder guide."


def verdict(found: Recommendation) -> str:
    if found.status == "still-rising":
        return "No optimum: the load is still rising at the longest overlap"
    if found.status == "too-few-overlaps":
        return "No optimum: it needs tests at three or more overlaps"
    return f"{found.overlap_mm:g} mm (λp = {found.lambda_p:.3g})"


def limit(found: Recommendation) -> str:
    if found.limited_by == "adherend yield":
        return f"Limited by adherend yield, from {found.yield_overlap_mm:.1f} mm"
    return "Limited by the plateau" if found.limited_by else ""


def interval(found: Recommendation) -> str:
    if found.interval_low_mm is None or found.confidence is None:
        return ""
    high = found.interval_high_mm
    end = "beyond the tested range" if high is None else f"{high:g} mm"
    span = end if high == found.interval_low_mm else f"from {found.interval_low_mm:g} mm to {end}"
    return f"{100 * found.confidence:g} % bootstrap interval: {span}"


def details(
    found: Recommendation, width: float | None = None, load: float | None = None
) -> list[str]:
    """What stands behind the verdict, with forces scaled to `width`."""
    lines, width = [], width or found.width_mm
    scale = width / found.width_mm
    if found.force_N is not None:
        lines.append(
            f"Mean load there: {digits(found.force_N * scale)} N on {width:g} mm width "
            f"(τ = {digits(found.tau_MPa)} MPa). {limit(found)}."
        )
    if found.yield_force_N is not None:
        start = found.yield_overlap_mm
        reached = (
            "which the mean load does not reach" if start is None else f"reached at {start:.1f} mm"
        )
        lines.append(f"Adherend yield force: {digits(found.yield_force_N * scale)} N, {reached}.")
    lines += found.notes
    if found.next_overlaps_mm:
        lines.append(f"Test next: {', '.join(f'{x:g}' for x in found.next_overlaps_mm)} mm.")
    return lines + _paper_lines(found, width, load)


def _paper_lines(found: Recommendation, width: float, load: float | None) -> list[str]:
    parts = []
    if paper := paper_sizing(found, load):
        parts.append(
            f"Müller and Herák's Eqs. 33 and 34 size a bond for {digits(paper.force_N)} N as "
            f"{digits(paper.width_mm)} mm wide by {digits(paper.overlap_mm)} mm long."
        )
    if found.lambda_p is not None and width != found.width_mm:
        parts.append(f"Keeping λp at this width would give {digits(found.lambda_p * width)} mm.")
    return [" ".join([*parts, _PAPER_CAUTION])] if parts else []


def sizing_lines(sizing: Sizing) -> list[str]:
    duty = f"For {digits(sizing.design_load_N)} N on {sizing.design_width_mm:g} mm width"
    if sizing.required_overlap_mm is not None:
        mark = " (EXTRAPOLATION)" if sizing.extrapolated else ""
        answer = f"{duty}: an overlap of {sizing.required_overlap_mm:.4g} mm{mark}."
    elif sizing.required_width_mm is not None:
        answer = (
            f"{duty}: no overlap carries it. A width of {sizing.required_width_mm:g} mm would, "
            f"at {sizing.at_overlap_mm:g} mm overlap."
        )
    else:
        answer = f"{duty}: no answer."
    return [answer, *([f"Sized on the {sizing.basis}."] if sizing.basis else []), *sizing.warnings]
