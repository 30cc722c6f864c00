"""Sizes for a load: from the tests, from coupons' law, or from the materials alone."""

from lapshear.wording import Words
from lapshear.wording.quantities import Shown

_DIFFERENCES = {"kind": "kind of joint"}


def _adherend_too_narrow(width: Shown, limits: tuple[str, ...]) -> str:
    return f"On {width:g} width the adherend {' and '.join(limits)}."


def _bond_good_for(width: Shown, force: Shown, from_tests: bool) -> str:
    subject = "the tested overlaps are" if from_tests else "the bond is"
    return f"On {width:g} width {subject} good for {force}."


def _shorter_not_judged(from_tests: bool) -> str:
    known = "tested" if from_tests else "calculated"
    return f"This is the shortest {known} overlap; shorter ones are not judged."


def _basis_cohesive(from_coupons: bool, with_allowable: bool) -> str:
    source = "the coupons" if from_coupons else "the given toughness"
    basis = f"cohesive model's lower bound for 90 % of joints, from {source}"
    return f"{basis}, and on the allowable stress" if with_allowable else basis


def _basis_elastic(model: str, surface_may_yield: bool) -> str:
    limit = "the bond" if surface_may_yield else "the bond or an adherend's surface"
    return f"load at which {limit} first reaches its strength, by {model}"


def _part_unlike_coupons(differences: tuple[str, ...]) -> str:
    names = ", ".join(_DIFFERENCES.get(one, one) for one in differences)
    return f"Not as in the coupons: {names}. The bound is lowered for that."


SENTENCES: dict[str, Words] = {
    # The last check
    "breaks-at": "breaks at {force}",
    "yields-at": "yields at {force}",
    "reaches-allowable-at": "reaches its allowable stress at {force}",
    "adherend-limit-exceeded": "the adherend {limit}",
    "test-broke-under-load": "a test {width:g} wide with {overlap:g} overlap broke at {force}",
    # Why no overlap carries the load
    "no-design-load": "The data give no load to design with: {reason}.",
    "scatter-too-large": "the scatter is too large",
    "adherend-too-narrow": _adherend_too_narrow,
    "tests-contradict-size": "The tests speak against it: {reason}.",
    "bond-good-for": _bond_good_for,
    # What to bear in mind about a size
    "overlap-extrapolated": (
        "Extrapolated past the longest tested overlap, {longest:g}, by {model}. Test it."
    ),
    "width-extrapolated": (
        "Extrapolated in width: the nearest tested is {nearest:g}. Test this width."
    ),
    "size-outside-model-range": "Here {model} is outside its range: {reason}.",
    "shorter-not-judged": _shorter_not_judged,
    "keep-overlap-under": "Keep the overlap under {longest:g}: longer joints are weaker.",
    "size-not-checked-for-yield": (
        "Adherend yield is not checked: that needs thickness and yield_strength."
    ),
    "yields-unless-wider": "The adherend yields under this load, unless it is {width:g} wide.",
    "surface-yields-under-load": (
        "Bending yields the adherend's surface beside the overlap from {force}. The section holds, "
        "but the joint may keep a set."
    ),
    # A part's calculated curve
    "basis-cohesive": _basis_cohesive,
    "basis-elastic": _basis_elastic,
    "calculated-up-to": "Overlaps up to {longest:g} were calculated.",
    "part-clamped": "The ends are clamped.",
    "part-pinned": "The ends are pinned; say `clamped: true` if they cannot turn.",
    # A part from its materials
    "size-untested": (
        "No test stands behind this size. Test coupons, and size the part from them with --for."
    ),
    "size-is-elastic-estimate": (
        "This is an elastic estimate, often far too cautious. Give toughness_1 for a closer one."
    ),
    # A part from coupons
    "no-law-for-part": "the campaign has no cohesive law to size a part with: {reason}",
    "law-too-poor-for-part": (
        "the cohesive model misses the coupons by over {limit_pct:g} %. Check the materials, or "
        "test joints like the part and size it from those, without --for"
    ),
    "bondline-from-coupons": "The bondline is the coupons', {bondline:.2g}.",
    "adherend-from-coupons": "The adherend is the coupons', {name}.",
    "part-adhesive-replaced": (
        "This holds for {adhesive}, as tested. The joint's adhesive differs from it in "
        "{properties:commas}; those values are not used."
    ),
    "part-unlike-coupons": _part_unlike_coupons,
    "part-held-under-substrate-failure": (
        "The longest coupons broke in the substrate, which the model does not foresee. The size is "
        "held under their load, scaled for thickness."
    ),
    "coupons-load-falls": (
        "The coupons' load falls by {loss_pct:.0f} % at long overlaps, which the model does not "
        "follow."
    ),
    "series-left-out-of-law": (
        "Specimens of this adhesive fell apart, and are not in this law: {series:semicolons}."
    ),
}
