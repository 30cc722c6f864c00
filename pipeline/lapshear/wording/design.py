"""The design check, and the sizes that pass it."""

from lapshear.wording import Words
from lapshear.wording.grammar import listing
from lapshear.wording.quantities import Shown

_DIFFERENCES = {"kind": "kind of joint"}


def _mark(extrapolated: bool) -> str:
    return " (an extrapolation)" if extrapolated else ""


def _adherend_too_narrow(width: Shown, limits: tuple[str, ...]) -> str:
    return f"On {width:g} width the adherend {' and '.join(limits)}."


def _bond_good_for(width: Shown, force: Shown, from_tests: bool, limit: str) -> str:
    subject = "the tested overlaps are" if from_tests else "the joint is"
    because = f" at most (governed by: {limit})" if limit else ""
    return f"On {width:g} width {subject} good for {force}{because}."


def _shorter_not_judged(from_tests: bool) -> str:
    known = "tested" if from_tests else "calculated"
    return f"This is the shortest {known} overlap; shorter ones are not proposed."


def _overlap_extrapolated(longest: Shown, model: str) -> str:
    how = f"by {model}" if model else "at that overlap's load"
    return f"Extrapolated past the longest tested overlap, {longest:g}, {how}. Test it."


def _overlap_would_pass(overlap: Shown, extrapolated: bool) -> str:
    return f"An overlap of {overlap:.4g} would pass{_mark(extrapolated)}."


def _width_would_pass(width: Shown, overlap: Shown, extrapolated: bool) -> str:
    size = f"A width of {width:g} would, at {overlap:.4g} overlap"
    return f"No overlap passes at this width. {size}{_mark(extrapolated)}."


def _loads_not_covered(sustained: bool, cyclic: bool) -> str:
    if sustained and cyclic:
        return "Sustained and cyclic load are not covered: this is for a short, static load."
    return f"{'Sustained' if sustained else 'Cyclic'} load is not covered by any of the reductions."


def _unlike_coupons(differences: tuple[str, ...]) -> str:
    return f"Unlike the coupons: {', '.join(_DIFFERENCES.get(one, one) for one in differences)}"


def _no_test_at_change(change: Shown, warmer: bool) -> str:
    if warmer:
        return (
            f"No test was made {change:g} warmer, and adhesives weaken with heat. This holds at "
            "the tests' temperature only: test warm coupons, and name them in `service`."
        )
    return (
        f"No test was made {change:g} colder. This holds if that is the cooling from the cure; "
        "for cold service, test cold coupons and name them in `service`."
    )


def _service_not_tested(name: str, text: str, choices: tuple[str, ...]) -> str:
    columns = f" The campaign's conditions are {listing(choices)}." if choices else ""
    return f"No test was made at {name} {text}. Test coupons there, in a column {name}.{columns}"


def _label_not_tested(name: str, text: str, choices: tuple[str, ...]) -> str:
    tested = f", only at {listing(choices, 8)}" if choices else ""
    return f"No test was made at {name} {text}{tested}. Test coupons there."


def _service_outside_tests(name: str, text: str, ends: tuple[Shown, ...]) -> str:
    tested = f"from {ends[0]:g} to {ends[1]:g}" if len(ends) > 1 else f"at {ends[0]:g} alone"
    return f"No test was made at {name} {text}: the tests are {tested}. Test coupons at {text}."


def _service_by_tests(tested: str, of: int) -> str:
    if of == 1:
        return f"Service: as tested ({tested})."
    return f"Service: between tested conditions, of which the weakest counts: {tested}."


def _data_sheet_coupon(
    overlap: Shown, thickness: Shown, bondline: Shown, adherend: str, assumed: tuple[str, ...]
) -> str:
    text = (
        f"The data sheet's coupon is a single lap of {thickness:g} {adherend}, with {overlap:g} "
        f"overlap and a {bondline:.2g} bondline."
    )
    if assumed:
        text += f" Assumed as usual: {', '.join(assumed)}."
    if "adherend" in assumed:
        text += " Of aluminium and steel, this gives the lower resistance."
    return text


SENTENCES: dict[str, Words] = {
    # The lines of the chain
    "step-mean-of-tests": "Mean failure load at {overlap:.4g} overlap, from the tests",
    "step-tolerance-bound": "Lower bound for 90 % of joints, at 95 % confidence",
    "step-shorter-than-tested": "Shorter than tested, in proportion",
    "step-longer-than-tested": "Longer than tested, by the model",
    "step-as-drawn": "As drawn, against the tested joint",
    "step-nearly-tested": "Towards the tests of a nearly like joint",
    "step-meets-tests": "Lowered to meet the tests of this joint",
    "step-weak-tests": "Tests that broke under the expected load",
    "step-mean-by-model": "Mean failure load by the cohesive model",
    "step-uncertain-law": "Uncertainty of the adhesive's law",
    "step-model-error": "The model's own error",
    "step-unlike-coupons": _unlike_coupons,
    "step-scatter": "Scatter of single joints (CV {cv_pct:.2g} %)",
    "step-between-bondlines": "Between two tested bondlines",
    "step-doubted-strength": "A shear_strength near the coupons' mean shear",
    "step-mismatch-across": "Thermal mismatch across the overlap, on a weak bond",
    "step-mismatch-along": "Thermal mismatch along the seam",
    "step-substrate": "Substrate failure as in the coupons, with its margin",
    "step-retention": "Retention ({condition}): lower bound (mean {mean_pct:.0f} %)",
    "step-more-scatter": "More scatter in that condition",
    "step-own-reduction": "Reduction for {name}",
    "test-broke-under-load": "a test {width:g} wide with {overlap:g} overlap broke at {force}",
    "limit-breaks": "The adherend breaks",
    "limit-yields": "The adherend's whole section yields",
    "limit-allowable": "The adherend reaches its allowable stress",
    "basis-law": "cohesive model's lower bound for 90 % of joints ({evidence})",
    # Why there is no resistance
    "no-design-load": "The data give no load to design with: {reason}.",
    "scatter-too-large": "the scatter is too large",
    "no-failure-load": "The model gives no failure load: {reason}.",
    "no-mean-load": "The model gives no failure load at any overlap.",
    "mismatch-without-peak": "no peak was found under the thermal mismatch",
    "campaign-without-law": "the campaign has no cohesive law to size a part with: {reason}",
    "no-law-for-part": "The part is unlike the coupons, and they give no cohesive law: {reason}.",
    "law-too-poor-for-part": (
        "The cohesive model misses the coupons by over {limit_pct:g} %. Check the materials, or "
        "test joints like the part."
    ),
    "data-sheet-breaks-coupon": (
        "The lap_shear_strength would break a coupon of {adherend}. Check it, or describe the "
        "data sheet's lap_shear_coupon."
    ),
    "past-falling-tests": (
        "The tests' load falls as the overlap grows, and they end at {longest:g}. Test this "
        "overlap."
    ),
    "seam-longer-than-tested": (
        "The thermal mismatch grows with the seam, and the widest test is {widest:g}. Test this "
        "width, or check the joint with --for."
    ),
    "mismatch-breaks-bond": (
        "The thermal mismatch alone may break the bond. Use a tougher adhesive, a thicker and "
        "softer bondline, or adherends that expand alike."
    ),
    "mismatch-breaks-seam": (
        "The thermal mismatch alone may debond the {width:g} seam. Shorten the seam, or use a "
        "tougher adhesive or a thicker and softer bondline."
    ),
    "service-not-tested": _service_not_tested,
    "service-label-not-tested": _label_not_tested,
    "service-outside-tests": _service_outside_tests,
    # Why no overlap carries the load, and what would
    "breaks-at": "breaks at {force}",
    "yields-at": "yields at {force}",
    "reaches-allowable-at": "reaches its allowable stress at {force}",
    "adherend-limit-exceeded": "the adherend {limit}",
    "adherend-too-narrow": _adherend_too_narrow,
    "tests-contradict-size": "The tests speak against it: {reason}.",
    "bond-good-for": _bond_good_for,
    "substrate-limits-part": (
        "The substrate limits it: coupons {width:g} wide broke in that adherend at {force}."
    ),
    "overlap-would-pass": _overlap_would_pass,
    "width-would-pass": _width_would_pass,
    # What to bear in mind
    "no-test-at-temperature-change": _no_test_at_change,
    "properties-at-temperature-change": (
        "The adhesive's properties must be those at {change:g} warmer, as adhesives weaken with "
        "heat."
    ),
    "overlap-extrapolated": _overlap_extrapolated,
    "overlap-under-tested": "Shorter than the shortest tested overlap, {shortest:g}. Test it.",
    "width-extrapolated": (
        "Extrapolated in width: the nearest tested is {nearest:g}. Test this width."
    ),
    "size-outside-model-range": "Here the cohesive model is outside its range: {reason}.",
    "shorter-not-judged": _shorter_not_judged,
    "keep-overlap-under": "Keep the overlap under {longest:g}: longer joints are weaker.",
    "weaker-past-overlap": "A longer overlap is weaker, from about {best:.3g} on.",
    "resistance-is-a-mean": (
        "There are too few replicates for a bound, so half of all joints fall short of this."
    ),
    "size-not-checked-for-yield": (
        "Adherend yield is not checked: that needs thickness and yield_strength."
    ),
    "yields-unless-wider": "The adherend yields under this load, unless it is {width:g} wide.",
    "surface-yields-under-load": (
        "Bending yields the adherend's surface beside the overlap from {force}. The section holds, "
        "but the joint may keep a set."
    ),
    "loads-not-covered": _loads_not_covered,
    "keys-for-joint-command": "Only `lapshear joint` uses {keys:list}.",
    "size-untested": "No test stands behind this. Test coupons, and check the part against them.",
    "size-from-data-sheet": (
        "A data sheet holds for the maker's surfaces and cure. Test coupons made as the part will "
        "be."
    ),
    "toughness-assumed": (
        "With no test or toughness given, G_Ic is taken as {toughness:.2g}, which is low for this "
        "stiffness. Give the data sheet's lap_shear_strength, or test coupons."
    ),
    "law-stronger-than-data-sheet": (
        "The given toughness and strength make a lap-shear strength of {by_law}, but the data "
        "sheet has {stated}. Check them, or leave the toughness out."
    ),
    "shear-strength-like-lap-shear": (
        "The shear_strength, {given}, is near the coupons' mean shear, {mean_shear}, so it may be "
        "a lap-shear strength and is not relied on. Remove it, or test a longer overlap."
    ),
    "part-adhesive-replaced": (
        "This holds for {adhesive}, as tested. The joint's adhesive differs from it in "
        "{properties:commas}; those values are not used."
    ),
    "coupons-load-falls": (
        "The coupons' load falls by {loss_pct:.0f} % at long overlaps, which the model does not "
        "follow."
    ),
    "series-left-out-of-law": (
        "Specimens of this adhesive fell apart, and are not in this law: {series:semicolons}."
    ),
    # What is assumed
    "as-assumption": "{note}",
    "part-clamped": "The ends are clamped.",
    "part-pinned": "The ends are pinned; say `clamped: true` if they cannot turn.",
    "taken-from-coupons": "Taken from the coupons: {names:commas}.",
    "toughness-ratio-may-differ": "The bound allows for any G_IIc / G_Ic from {low:g} to {high:g}.",
    "data-sheet-coupon": _data_sheet_coupon,
    "lap-shear-strength-not-used": "The lap_shear_strength is not used: there is better evidence.",
    "seam-as-two-bars": (
        "Along the seam, each adherend has the same modulus and expansion as across it."
    ),
    "stress-free-at-room-temperature": (
        "The joint is free of stress at room temperature, so its temperature changes by {change:g}."
    ),
    "evidence-at-room-temperature": "The adhesive's tests or data are for room temperature.",
    "service-by-tests": _service_by_tests,
    "retention-holds-for-part": (
        "The part keeps the same share of its reference load ({reference}) as the coupons did."
    ),
}
