"""Acceptance, comparisons, retention and effects."""

from collections.abc import Sequence

from lapshear.wording import Words
from lapshear.wording.grammar import batch_names, capitalised, change, listing, p_text, told_apart
from lapshear.wording.life import WAYS
from lapshear.wording.quantities import Shown

Range = tuple[Shown, Shown] | None
Shares = Sequence[tuple[str, float]]  # each factor's name, and its per cent of the variance

# Coupons and factors


def _sizes_differ(overlap: Range, width: Range) -> str:
    ranges = []
    for name, ends in (("overlap", overlap), ("width", width)):
        if ends:
            ranges.append(f"{name} {ends[0].number:g} to {ends[1]:g}")
    return f"Stresses are compared across coupons that differ a little ({', '.join(ranges)})"


def _duration(value: Shown) -> str:
    """'1 day' and '2 days'. A short unit, such as s or hrs, is a symbol and has no singular."""
    if len(value.unit) <= 3:
        return f"{value:.10g}"
    unit = value.unit.lower() if value.unit.endswith("s") else value.unit
    return f"1 {unit.removesuffix('s')}" if value.value == 1 else f"{value.number:.10g} {unit}"


def _groups_are_random(groups: Sequence[str], sds: Sequence[Shown]) -> str:
    verb = "counts" if len(groups) == 1 else "count"
    text = (
        f"{listing(groups, 6)} {verb} as random, so each difference is tested against its own "
        "error. The degrees of freedom are Satterthwaite's: exact in a balanced design, and else "
        "approximate."
    )
    sizes = [
        f"{name} {sd:rounded 2}" for name, sd in zip([*groups, "specimens"], sds, strict=False)
    ]
    return f"{text} Standard deviations: {', '.join(sizes)}." if sds else text


# Acceptance

_RULE_SUBJECTS = {
    "mean_strength": "mean",
    "min_strength": "lowest",
    "max_cv": "CV",
    "cohesive_share": "cohesive share",
    "equivalence_mean": "mean",
    "equivalence_minimum": "lowest",
}
_MOST_NAMED = 3  # of more samples that pass, only the number is given


def _judged_sample(batch: str, place: Sequence[str]) -> str:
    if not batch:
        return " at ".join(place) or "the sample"
    return f"batch {batch} ({', '.join(place)})" if place else f"batch {batch}"


def _limit_missed(rule: str, value: Shown, limit: Shown) -> str:
    """The digits are chosen in the units that are shown, so a limit in psi reads as typed."""
    value_text, limit_text = told_apart(value.value, limit.value)
    side = "over" if value.value > limit.value else "under"
    return f"{_RULE_SUBJECTS[rule]} {value_text} {value.unit} {side} {limit_text} {limit.unit}"


def _sample_fails(sample: str, specification: Sequence[str], equivalence: Sequence[str]) -> str:
    faults = []
    if specification:
        faults.append(f"misses the specification ({', '.join(specification)})")
    if equivalence:
        faults.append(f"is not equivalent to the baseline ({', '.join(equivalence)})")
    return f"{sample} {' and '.join(faults)}"


def _many_fail(failing: Sequence[str], samples: int) -> str:
    how_many = "all" if len(failing) == samples else f"{len(failing)} of the"
    return f"Fail: {how_many} {samples} samples, namely {listing(failing)}."


def _verdict_pass(meeting: Sequence[str], equivalent: Sequence[str], samples: int) -> str:
    def subject(names: Sequence[str]) -> str:
        if len(names) <= _MOST_NAMED:
            return listing(names)
        return f"all {samples} samples" if len(names) == samples else f"{len(names)} samples"

    clauses = []
    if meeting:
        verb = "meets" if len(meeting) == 1 else "meet"
        clauses.append(f"{subject(meeting)} {verb} the specification")
    if equivalent:
        verb = "is" if len(equivalent) == 1 else "are"
        clauses.append(f"{subject(equivalent)} {verb} equivalent to the baseline")
    return f"Pass: {', and '.join(clauses)}."


# Retention


def _strength_highest(at: str, strength: Shown, within_scatter: Sequence[str]) -> str:
    text = f"Strength is highest at {at} ({strength})"
    if within_scatter:
        text += f", with {listing(within_scatter)} within the scatter of that"
    return f"{text}."


def _crossing_place(low: str, high: str, near: str | None) -> str:
    text = f"between {low} and {high}"
    return text if near is None else f"{text} (near {near})"


def _falls_through_marks(falls: Sequence[tuple[Sequence[float], str]]) -> str:
    return " and ".join(
        f"through {listing([f'{mark:g} %' for mark in marks])} {place}" for marks, place in falls
    )


def _lowest_of_all_curves(
    curves: int,
    curve: str,
    at: str,
    share_pct: float,
    low_pct: float | None,
    high_pct: float | None,
    first: str,
) -> str:
    span = "" if low_pct is None else f" ({low_pct:.0f} to {high_pct:.0f} %)"
    against = f"their strength at {first}" if first else "their strength"
    return (
        f"Of the {curves} curves, {curve} is lowest: at {at} the joints keep {share_pct:.0f} % of "
        f"{against}{span}."
    )


# Effects


def _size_of_effect(
    factor: str,
    between: str,
    size: Shown,
    low: Shown,
    high: Shown,
    p_value: float,
    on_average: bool,
) -> str:
    amount = change(size, low, high, "on average" if on_average else "", f"; {p_text(p_value)}")
    return f"{factor}: {between.replace(f' {factor} ', ' ')}, the strength {amount}."


def _best_setting(
    values: Sequence[str],
    strength: Shown,
    low: Shown,
    high: Shown,
    averaged_over: Sequence[str],
    is_tested: bool,
    is_at_edge: bool,
    misfit: bool,
) -> str:
    average = f" on average over {listing(averaged_over)}" if averaged_over else ""
    text = (
        f"Best setting: {listing(values, 12)}, with a predicted {strength}{average} "
        f"({low.number} to {high.number})."
    )
    if is_at_edge:
        text += " It lies at the edge of the tested region, so a better one may lie beyond."
    if misfit:
        text += " The surface misses the tests, so this is rough."
    return text if is_tested else f"{text} Confirm it by a test."


def _share(pct: float) -> str:
    return "under 1 %" if pct < 1 else f"{pct:.0f} %"


def _lesser_factors(shares_pct: Shares) -> str:
    if not shares_pct:
        return ""
    return f", then {listing([f'{name} ({_share(pct)})' for name, pct in shares_pct], 6)}"


def _factors_matter(shares_pct: Shares, leads: bool) -> str:
    """The first factor `leads` unless an interaction has a larger share."""
    name, pct = shares_pct[0]
    verb = "matters most" if leads else "matters"
    return f"{name} {verb} ({_share(pct)} of the variance){_lesser_factors(shares_pct[1:])}"


def _factors_matter_equally(shares_pct: Shares) -> str:
    (first, first_pct), (second, second_pct) = shares_pct[:2]
    return (
        f"{first} ({_share(first_pct)} of the variance) and {second} ({_share(second_pct)}) "
        f"matter about equally{_lesser_factors(shares_pct[2:])}"
    )


def _factors_interact(factors: Sequence[str], share_pct: float, is_first_share: bool) -> str:
    share = f"{_share(share_pct)} of the variance" if is_first_share else _share(share_pct)
    return f"the effect of {factors[0]} depends on {listing(factors[1:])} ({share})"


def _effects_of_factors(clauses: Sequence[str]) -> str:
    """It may begin with a name that has capitals of its own, such as pH, and keeps those."""
    text = "; ".join(clauses)
    if text.split()[0].islower():
        text = capitalised(text)
    return f"{text}."


def _interactions_as_scatter(order: int, lacks_replicates: bool) -> str:
    which = "Interactions" if order == 1 else f"Interactions of over {order} factors"
    why = ", for want of replicates" if lacks_replicates else ""
    return f"{which} count as scatter{why}."


SENTENCES: dict[str, Words] = {
    # The values of factors
    "factor-quantity": "{value:.10g}",
    "factor-duration": _duration,
    "factor-cycles": lambda value: "1 cycle" if value == 1 else f"{value:.10g} cycles",
    "factor-degrees": "{value:.10g}°",
    "factor-number": "{name} {value:.10g}",
    "factor-category": "{name} {label}",
    "factor-dimension": lambda name, value: f"{name.lower()} {value}",
    "factor-not-given": "not given",
    "coupon-dimension": "{size:g}",
    "analyses-of-sizes": "stresses from forces, trends, predicted loads and design",
    # Notes that several studies share
    "coupon-sizes-differ": lambda overlap, width: f"{_sizes_differ(overlap, width)}.",
    "coupon-overlaps-differ": lambda overlap, width, by_pct: (
        f"{_sizes_differ(overlap, width)}; "
        f"the shorter overlap alone may raise the stress by up to {by_pct:.0f} %."
    ),
    "dimension-changes-too": lambda name, low, high: (
        f"The {name.lower()} changes with the series too, from {low.number:g} to {high:g}, "
        "and may explain some of it."
    ),
    "batches-held-out": lambda batches: (
        f"Leaves out {batch_names(batches)}, as not of the baseline."
    ),
    # The model of random groups
    "group-confounded-with-series": (
        "Each series is one {group} of its own, so a difference between those passes for an effect."
    ),
    "groups-are-random": _groups_are_random,
    "group-within": "{group} within {within}",
    "each-series": "each series",
    "groups-as-single-values": (
        "With so many groups of {groups:list}, each one's mean counts as a single value."
    ),
    "means-adjusted-for-groups": (
        "The groups are unbalanced, so the means are the model's and not plain averages."
    ),
    "means-as-single-values": "Published means without a deviation count as one value each.",
    "mode-shift": lambda first, second, before, after, before_pct, after_pct: (
        f"The failure turns from {WAYS[before]} to {WAYS[after]}: {before_pct:.0f} % "
        f"{WAYS[before]} for {first}, but {after_pct:.0f} % {WAYS[after]} for {second}."
    ),
    # Acceptance: the verdict
    "verdict-pass": _verdict_pass,
    "verdict-fail": "Fail: {failures:semicolons}.",
    "verdict-many-fail": _many_fail,
    "verdict-incomplete": lambda any_judged: (
        "No verdict, though no rule fails." if any_judged else "No verdict."
    ),
    "other-samples-pass": lambda samples: (
        "The other sample passes." if samples == 1 else f"The other {samples} samples pass."
    ),
    "judged-sample": _judged_sample,
    "sample-fails": _sample_fails,
    "limit-missed": _limit_missed,
    # Acceptance: rules that cannot be judged
    "rules-not-judged": "Not judged: {rules:list 3}.",
    "rule-of-batch": "{rule} of batch {batch}",
    "rule-needs-specimens": "needs the forces of single specimens, not means",
    "rule-needs-sizes": "needs the specimens' overlap and width",
    "rule-needs-scatter": "needs two specimens, one of which carried a load",
    "rule-needs-failure-modes": "needs the specimens' failure modes",
    "rule-needs-like-baseline": (
        "needs baseline specimens of the same materials, size and condition"
    ),
    "rule-needs-intact-baseline": "needs a baseline in which no specimen fell apart",
    "rule-needs-baseline-scatter": (
        "needs {fewest} baseline specimens whose strengths are not all equal"
    ),
    # Acceptance: notes
    "specimens-without-mode-left-out": (
        "Leaves out {specimens:count specimen} without a failure mode."
    ),
    "substrate-is-not-cohesive": "Failure of the substrate does not count as cohesive.",
    "unstated-share-is-not-cohesive": "A mode that states no cohesive share counts as having none.",
    "baseline-of-other-series": "Set against {series:list}.",
    "false-rejection-rate": (
        "Equivalence is tested at α = {alpha_pct:g} %, which takes the baseline as exact. "
        "Against {baseline_n:count specimen}, a sound batch of {n} fails about {rate_pct:.0f} % "
        "of the time, and more often if sound batches differ."
    ),
    "equivalent-by-modified-cv": lambda batches: (
        "With the handbook's modified CV, which allows for the wider scatter of production, "
        f"{batch_names(batches)} would be equivalent."
    ),
    # Comparisons
    "no-comparison": "No comparison: that takes two groups with scatter.",
    "series-alike": (
        "At {confidence_pct:g} % confidence {series:list} cannot be told apart ({test}), "
        "which does not show that they are equal."
    ),
    "no-pair-differs": (
        "At {confidence_pct:g} % confidence the groups are not all alike ({test}), "
        "but no pair can be told apart."
    ),
    "two-series-differ": (
        "At {confidence_pct:g} % confidence {stronger} is stronger than {weaker}, "
        "by {low.number:digits 2} to {high:digits 2} ({test})."
    ),
    "series-differ": "At {confidence_pct:g} % confidence {pairs:semicolons} ({test}).",
    "pairs-told-apart": (
        "{differing} of the {pairs} pairs can be told apart, and {highest} has the highest mean"
    ),
    "series-stronger-than": "{series} is stronger than {others:list}",
    "series-alike-to": "{series} cannot be told apart from {others:list}",
    "mixed-anova": "mixed model, {p_value:p-value} on {df} and {error_df:.3g} df",
    "welch-anova": "Welch's ANOVA, {p_value:p-value}",
    "no-overall-difference": "{test}, finds no overall difference, so the evidence is weak",
    "difference-may-be-chance": (
        "With so few specimens for this many groups, a narrow difference may be chance."
    ),
    "series-not-compared": "Left out for having {reason}: {series:list}.",
    "having-no-specimens": "no specimens",
    "having-one-specimen": "one specimen",
    "having-no-scatter": "no scatter",
    "having-fallen-apart": "fallen apart",
    # Conditions: the names of curves, and notes on a study
    "curve-name": lambda parts: " / ".join(parts),
    "baseline-of-several": "{names:list}",
    "temperature-taken-as-celsius": "{header} has no unit, and is taken to be in °C.",
    "label-taken-as": "{label} is taken as {value}.",
    "factor-changes-with-axis": "{factor} changes together with {axis}.",
    "series-on-no-curve": "On no curve, for want of a like series at another value: {series:list}.",
    # Conditions: the strength along a curve
    "strength-highest": _strength_highest,
    "strength-within-scatter": (
        "Strength is highest at {at} ({strength}), but the differences are within the scatter."
    ),
    "strength-falls-from-best": lambda branches: f"From there it falls {', and '.join(branches)}.",
    "strength-rises-to-best": "It rises to that {marks}.",
    "strength-lowest-against-first": (
        "At {at} it is down to {strength}, or {share_pct:.0f} % of that at {first}."
    ),
    "lowest-of-all-curves": _lowest_of_all_curves,
    "mode-shifts-on-curves": "The failure mode changes for {curves:list}.",
    "curves-cover-a-part": "This speaks for {used} of the {series} series; no curve has the rest.",
    "strength-lowest": "It is lowest at {at} ({strength}).",
    "curve-fell-apart": "All specimens fell apart.",
    # Conditions: retention
    "retention-needs-baseline": (
        "Retention needs like specimens at zero, or a `baseline` in campaign.yaml."
    ),
    "baseline-fell-apart": "There is no retention, as the baseline ({baseline}) fell apart.",
    "retention-by-condition": "Compared with {baseline} ({strength}), {conditions:list 6}.",
    "retention-of-condition": "{condition} has {retention}",
    "retention-falls": "{start} is {end}. It falls {falls}.",
    "retention-starts-low": "{start} is {end}.",
    "retention-holds": "{start} is {end}. It {stays}.",
    "retention-holds-after-dip": (
        "{start} {stays} as far as {last}, where the tests end; its lowest is {lowest} at {at}."
    ),
    "against-baseline": "Compared with {baseline} ({strength}), the strength",
    "towards-lower-values": "Towards lower values it",
    "falls-through-marks": _falls_through_marks,
    "crossing-place": _crossing_place,
    "stays-above-mark": lambda mark_pct, intervals_too: (
        f"stays above {mark_pct:g} %{'' if intervals_too else ' on average'}"
    ),
    "retention-at-end": "{retention} at {at}, where the tests end",
    "retention": "{pct:.0f} %",
    "retention-with-interval": "{pct:.0f} % ({low_pct:.0f} to {high_pct:.0f} %)",
    # Effects: which factors matter
    "effects-of-factors": _effects_of_factors,
    "no-factor-matters": lambda factors: (
        f"No effect of {' or '.join(factors)} can be told from the scatter."
    ),
    "factors-matter": _factors_matter,
    "factors-matter-equally": _factors_matter_equally,
    "factors-interact": _factors_interact,
    "factors-without-effect": lambda factors: (
        f"{listing(factors, 6)} {'shows' if len(factors) == 1 else 'show'} no clear effect"
    ),
    "no-interaction": "no interaction shows",
    "strength-curves": lambda factors: (
        f"the strength is curved in {listing(factors, 6) if factors else 'at least one factor'}"
    ),
    "groups-allowed-for": "the scatter from {groups:list} is allowed for",
    "among-aged": "Among the aged specimens: {summary}",
    "term": lambda factors: " × ".join(factors),
    "term-aliased": "The design cannot tell {term} from {rivals:list}.",
    # Effects: their sizes, and the best setting
    "size-of-effect": _size_of_effect,
    "effect-from-to": "from {low} to {high}",
    "effect-of-curvature": "the mean at {low} and {high}, less that midway",
    "effect-of-interaction": "half of how much one effect changes with the other factor",
    "best-setting": _best_setting,
    "factor-at": lambda name, label: (
        label if label.casefold().startswith(name.casefold()) else f"{name} {label}"
    ),
    "surface-misfit": "A quadratic surface misses the means ({p_value:p-value}).",
    # Effects: why they are not run
    "effects-analysis": "effects of the factors",
    "effects-need-specimens": "needs the forces of single specimens",
    "effects-need-crossed-factors": "needs factors that are crossed, but {confounded:list}",
    "effects-need-separable-factors": "needs factors that are crossed, but these change together",
    "effects-need-replicates": (
        "needs replicates that scatter, and at most a few hundred values of the factors"
    ),
    # Effects: notes on the design
    "factors-confounded": "Not told apart, as {confounded}.",
    "factor-determined": "each {by} has only one {factor}",
    "factor-has-own-values": "each {by} has its own values of {factor}",
    "main-effects-partly-aliased": (
        "Each main effect is partly aliased with interactions, which this design cannot estimate."
    ),
    "model-is-quadratic": "The numeric settings enter as a polynomial of the second degree.",
    "scatter-by-lenth": (
        "Without replicates, the scatter is judged from the smaller effects, by Lenth's method."
    ),
    "combinations-missing": "{tested} of the {possible} combinations were tested.",
    "terms-not-separable": lambda terms: (
        f"The tested combinations cannot tell {listing([':'.join(term) for term in terms])} "
        "from the other terms."
    ),
    "interactions-as-scatter": _interactions_as_scatter,
    "design-unbalanced": (
        "The design is unbalanced, so each share is what a term adds to the others; "
        "with the scatter they come to {total_pct:.0f} %."
    ),
    "combinations-scatter-differently": (
        "The combinations scatter differently, so the p-values are approximate."
    ),
}
