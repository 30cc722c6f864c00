"""Allowables and their diagnostics."""

from lapshear.wording import Words
from lapshear.wording.grammar import batch_names, count, listing, p_text
from lapshear.wording.quantities import Shown

_DISTRIBUTIONS = {"normal": "normal", "weibull": "Weibull", "lognormal": "lognormal"}
_WAYS_OF_FAILING = {
    "substrate": "in the substrate",
    "cohesive": "cohesively",
    "interface": "at the interface",
}


def _row_noun(of_specimens: bool) -> str:
    """A published mean or a reconstructed point is no specimen."""
    return "specimen" if of_specimens else "row"


def _check_overridden(result: str, reason: str) -> str:
    """The user's reason stands within the sentence, and so loses its own full stop."""
    return f"{result} (overridden: {reason.strip().rstrip('.') or 'no reason given'})."


def _outliers_flagged(forces: tuple[Shown, ...]) -> str:
    return (
        f"The maximum normed residual test flags {count(len(forces), 'specimen')} "
        f"({listing([f'{force:.6g}' for force in forces])}), kept in every calculation"
    )


def _batches_differ(batches: int, evidence: str, pooled: bool) -> str:
    text = f"The {batches} batches differ ({evidence})"
    if pooled:
        return f"{text} but are pooled"
    return f"{text}, so the basis values and the mean's interval allow for scatter between batches"


def _fit_significance(osl: tuple[tuple[str, float], ...], alpha: float) -> str:
    levels = ", ".join(
        f"{_DISTRIBUTIONS[name]} {'below 0.001' if level < 0.001 else f'{level:.3f}'}"
        for name, level in osl
    )
    return f"Anderson-Darling significance: {levels}; a fit needs {alpha}"


def _scatter_of_batches(
    batches: int, differs: bool, f: float, p_value: float, left_out: int, fewest: int
) -> str:
    text = (
        f"The scatter of the {batches} batches {'differs' if differs else 'cannot be told apart'} "
        f"(Levene's F = {f:.2f}, {p_text(p_value)})"
    )
    if left_out:
        text += f", leaving out {count(left_out, 'batch')} of under {fewest} specimens"
    return text


def _several_failure_modes(shares_pct: tuple[tuple[str, float], ...], of_specimens: bool) -> str:
    shares = listing([f"{share:.0f} % {_WAYS_OF_FAILING[way]}" for way, share in shares_pct])
    return (
        f"The {_row_noun(of_specimens)}s failed in different ways ({shares}), "
        "so they may not be one population"
    )


def _forces_past_yield(past: int, n: int, limit: Shown, of_specimens: bool) -> str:
    subject = f"{past} of {count(n, _row_noun(of_specimens))}"
    if n == 1 and not of_specimens:
        subject = "The load"
    return (
        f"{subject} went past the adherend's yield force of {limit:.0f}, "
        "so the result reflects the adherend as well as the bond"
    )


def _sampling_shortfall(
    required: tuple[tuple[str, int, int], ...],
    by_anova: bool,
    specimens: int,
    batches: int,
    token_batches: int,
    unlabelled: int,
) -> str:
    asked = [f"{n} specimens from {k} batches for {basis}-basis" for basis, n, k in required]
    tested = []
    if batches:
        too_small = f", {token_batches} of them too small to count" if token_batches else ""
        tested.append(f"{count(specimens, 'specimen')} from {count(batches, 'batch')}{too_small}")
    if unlabelled:
        tested.append(f"{count(unlabelled, 'specimen')} with no batch recorded")
    where = "where batches differ, " if by_anova else ""
    return f"{where}the handbook asks for {listing(asked)}; this level has {listing(tested)}"


SENTENCES: dict[str, Words] = {
    # How a diagnostic ends. The phrases under each diagnostic's name are its `needs` and `result`.
    "check-passed": "{result}.",
    "check-failed": "{result}.",
    "check-overridden": _check_overridden,
    "check-not-run": "Needs {needs}.",
    "unequal-forces": "at least {fewest} specimens whose forces are not all equal",
    "specimens-not-means": "the forces of single specimens, and these rows are published means",
    "specimens-not-points": (
        "the forces of single specimens, and these rows are reconstructed points"
    ),
    # outliers
    "no-outliers": "The maximum normed residual test flags no specimen",
    "outliers-flagged": _outliers_flagged,
    "outliers-near-median": lambda forces, within_pct: (
        f"{_outliers_flagged(forces)} and within {within_pct:g} % of the median"
    ),
    # batch-equivalence
    "two-batches": "specimens labelled with at least two batches",
    "batch-of-two-specimens": "a batch of two or more specimens, and each batch has only one",
    "unequal-labelled-forces": (
        "at least {fewest} labelled specimens whose forces are not all equal"
    ),
    "larger-batches": (
        "larger batches: these are too small to show any difference, so they are pooled"
    ),
    "batches-alike": "The {batches} batches cannot be told apart ({evidence})",
    "batches-differ": _batches_differ,
    "k-sample-test": "k-sample Anderson-Darling {statistic:.2f}, limit {limit:.2f}",
    "weakest-batch-test": "t-test of the weakest against the others",
    "weak-batch": "batch {batch} is {shortfall_pct:.0f} % weaker than the others",
    "batches-of-one-specimen": "the test learns little from {batches:count batch} of one specimen",
    "specimens-without-batch": "it leaves out {specimens:count specimen} without a batch",
    # goodness-of-fit
    "loaded-specimens": "specimens that all carried a load",
    "poolable-batches": (
        "batches that can be pooled; the ANOVA method assumes normal scatter without a test"
    ),
    "distribution-fits": lambda distribution, evidence: (
        f"The {_DISTRIBUTIONS[distribution]} distribution is not rejected ({evidence})"
    ),
    "normal-distribution-rejected": "The normal distribution is used but rejected ({evidence})",
    "no-distribution-fits": (
        "No distribution fits, which leaves the non-parametric methods ({evidence})"
    ),
    "fit-significance": _fit_significance,
    # equal-variance
    "batches-for-levene": "two batches of at least {fewest} specimens, one with more",
    "distinct-forces-in-batches": "more distinct forces within the batches",
    "scatter-of-batches": _scatter_of_batches,
    # sample-size
    "sample-large-enough": "The level has {n:count specimen}, which meets the minimum of {fewest}",
    "sample-too-small": "The level has {n:count specimen}, fewer than the minimum of {fewest}",
    # mixed-failure-modes
    "recorded-failure-modes": lambda of_specimens: f"the {_row_noun(of_specimens)}s' failure modes",
    "one-failure-mode": lambda minority_pct, of_specimens: (
        f"Under {minority_pct:g} % of the {_row_noun(of_specimens)}s "
        "failed in another way than the rest"
    ),
    "several-failure-modes": _several_failure_modes,
    # adherend-yield
    "yield-strength-and-thickness": "the adherend's yield strength and thickness",
    "forces-below-yield": lambda limit, of_specimens: (
        f"No {_row_noun(of_specimens)} went past the adherend's yield force of {limit:.0f}"
    ),
    "forces-past-yield": _forces_past_yield,
    # Why a level has no allowable
    "no-allowable-without-specimens": "Needs {needs}.",
    "no-allowable-too-few": "No allowable: that takes {fewest} specimens.",
    "no-allowable-fell-apart": (
        "No allowable: {fallen} of {n:count specimen} fell apart without load."
    ),
    "no-allowable-equal-forces": (
        "No usable allowable: the forces are all equal, so their scatter is unknown."
    ),
    "no-allowable-tied-forces": (
        "No usable allowable: no distribution fits, and the {tied} lowest forces are equal, "
        "which leaves the non-parametric method no scatter to work from."
    ),
    "no-allowable-above-zero": (
        "No usable allowable: the {method} bound is at or below zero, as {cause}."
    ),
    "no-a-basis-above-zero": "No usable A-basis allowable: it is at or below zero, as {cause}.",
    "scatter-too-large-for-specimens": "the scatter is too large for so few specimens",
    "scatter-too-large-for-batches": (
        "the batches differ, and the scatter is too large for {batches} of them"
    ),
    # Why an allowable is an estimate
    "estimate-by-failed-checks": "Estimate only: {doubts:list}.",
    "doubt-mixed-modes": "the specimens failed in different ways",
    "doubt-outlier": "an outlier is unexplained",
    "doubt-unequal-variance": (
        "the ANOVA method needs batches that scatter alike, which these do not"
    ),
    "doubt-pooled-batches": "batches that differ are pooled",
    "doubt-rejected-normal": "the normal distribution is used though rejected",
    "estimate-only": lambda shortfall, follows: (
        f"{'Besides,' if follows else 'Estimate only:'} {shortfall}."
    ),
    "a-basis-estimate": "A-basis is an estimate: {shortfall}.",
    "sampling-shortfall": _sampling_shortfall,
    # What an allowable rests on
    "allowable-from-baseline": lambda specimens, held_out: (
        f"From the baseline's {count(specimens, 'specimen')}, without {batch_names(held_out)}."
    ),
    "normal-distribution-assumed": (
        "The normal distribution is assumed, as there are too few specimens to test it."
    ),
    "a-basis-by-hanson-koopmans": "A-basis uses Hanson-Koopmans: too few specimens for ranks.",
    "unlabelled-specimens-in-anova": (
        "Specimens without a batch are left out or taken as one more batch, "
        "whichever gives the lower value."
    ),
    "weak-batch-counts": (
        "All batches count, though {weakest}; "
        "name the qualified ones as `baseline` in campaign.yaml to keep the rest out."
    ),
    # B-basis values with the scatter pooled over conditions
    "pooled-over-conditions": "The {method} is pooled over {conditions} conditions.",
    "pooled-bound-not-above-zero": "The bound is at or below zero.",
    "pooled-estimate": "Estimate only: {doubts:list 6}.",
    "pooled-scatter-untested": (
        "the conditions have too few distinct forces to compare their scatter"
    ),
    "pooled-scatter-differs": (
        "the conditions scatter differently (Levene's test, {p_value:p-value})"
    ),
    "pooled-scatter-not-normal": "the pooled scatter is not normal",
    "pooled-modes-differ": "the conditions fail in different ways",
    "pooled-batches-differ": "the batches of a condition differ",
    "pooled-level-fails-check": "a check of this level fails",
    "pooled-level-too-small": "this level has too few specimens or batches",
}
