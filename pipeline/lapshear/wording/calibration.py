"""Cohesive laws that are fitted to coupons, or set against them."""

from lapshear.wording import Words
from lapshear.wording.quantities import Shown

_UNDETERMINED = "The tests do not determine the shear strength, so it is assumed to be "


def _toughness_lower_bound(settling_overlap: Shown | None) -> str:
    if settling_overlap is None:
        remedy = "No overlap would settle it with these adherends: test thicker or stronger ones."
    else:
        remedy = f"A test at {settling_overlap:g} overlap would settle it, or raise the bound."
    return f"The tests bound the toughness only from below. {remedy}"


def _law_misses_tests(limit_pct: float, toughness_is_given: bool) -> str:
    verdict = f"The cohesive model misses the tests by over {limit_pct:g} %: do not rely on it."
    if toughness_is_given:
        return f"{verdict} Leave the toughness out to have it fitted."
    return verdict


SENTENCES: dict[str, Words] = {
    # A law's name, or why there is no law
    "law-bondline": "bondline {size:.2g}",
    "law-needs-toughness-or-tests": (
        "needs the adhesive's toughness, or tests of two geometries to fit it to"
    ),
    "coupons-without-peak": "the solver found no peak for some of these joints",
    # The parameters
    "law-toughness-1-assumed": "G_Ic = G_IIc / {ratio:g} is assumed.",
    "law-toughness-2-assumed": "G_IIc = {ratio:g}·G_Ic is assumed.",
    "law-shear-strength-assumed": "The shear strength is assumed from the tensile one.",
    "law-tensile-strength-assumed": "The tensile strength is assumed to equal the shear strength.",
    "shear-strength-guessed-from-tensile": _UNDETERMINED + "{share:g} of the tensile one.",
    "shear-strength-guessed-from-tests": _UNDETERMINED + "a little over the mean shear.",
    "toughness-lower-bound": _toughness_lower_bound,
    # The law against the coupons
    "specimens-clamped": "The specimens are clamped in the grips.",
    "specimens-pinned": "The specimens are pinned at their ends.",
    "law-misses-tests": _law_misses_tests,
    "given-shear-strength-doubtful": (
        "The model misses the shortest joints by {miss_pct:+.0f} %, so the given shear_strength "
        "may not be this bond's. Leave it out to have it fitted."
    ),
}
