"""Service life, and lots over time."""

from collections.abc import Sequence
from datetime import date as Date

from lapshear.notation.rounding import rounded
from lapshear.wording import Words
from lapshear.wording.grammar import change, listing
from lapshear.wording.quantities import Shown

_HOURS_IN_YEAR = 8766
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
WAYS = {"cohesive": "cohesive", "adhesion": "adhesion", "substrate": "in the substrate"}

# Service life


def _span(low: str | None, high: str | None, unit: str) -> str:
    if low is None:
        return (
            "the tests set no bounds" if high is None else f"at most {high} {unit}; no lower bound"
        )
    return f"at least {low} {unit}; no upper bound" if high is None else f"{low} to {high} {unit}"


def hours_text(hours: float) -> str:
    return f"{float(rounded(hours)):,.10g}" if hours < 1e9 else f"{hours:.0e}"


def _years(hours: float) -> str:
    years = hours / _HOURS_IN_YEAR
    return f", or {rounded(years, 2)} years" if 1 < years < 1e4 else ""


def _life_in_service(
    at: Shown, share_pct: float, value: float, low: float | None, high: float | None
) -> str:
    first, last = (None if end is None else hours_text(end) for end in (low, high))
    span = _span(first, last, "h")
    return (
        f"At {at:.4g} the mean strength falls to {share_pct:g} % after {hours_text(value)} h "
        f"({span}){_years(value)}."
    )


def _thermal_index(
    share_pct: float, hours: float, value: float, low: float | None, high: float | None
) -> str:
    first, last = (None if end is None else f"{end:.1f}" for end in (low, high))
    return (
        f"The thermal index is {value:.1f} °C ({_span(first, last, '°C')}): at that temperature, "
        f"{share_pct:g} % of the strength is left after {hours:,.0f} h."
    )


def _activation_energy(value: float, low: float | None, high: float | None) -> str:
    first, last = (None if end is None else f"{end:.2f}" for end in (low, high))
    return f"The activation energy is {value:.2f} eV ({_span(first, last, 'eV')})."


def _life_extrapolates(
    coolest: Shown,
    hottest: Shown,
    longest_h: float,
    reaches: Sequence[tuple[float, float]],
    is_far: bool,
) -> str:
    """`reaches` has the kelvin under the ovens and the multiple of the longest test, for each."""
    text = f"The tests ran at {coolest.number:.4g} to {hottest:.4g} for up to {longest_h:,.0f} h."
    for name, (kelvin, times) in zip(("life", "index")[-len(reaches) :], reaches, strict=True):
        beyond = [f"{abs(kelvin):.0f} K {'cooler' if kelvin > 0 else 'hotter'}"] * (
            abs(kelvin) >= 1
        )
        if times > 1:
            beyond.append(f"{rounded(times, 2)} times as long")
        where = f"extrapolates to {' and '.join(beyond)}" if beyond else "lies within them"
        text += f" The {name} {where}."
    if is_far:
        text += " That is far: it holds only if the same process ages the joint there."
    return text


# Lots


def _slope(slope: Shown, low: Shown, high: Shown, per_year: bool) -> str:
    return change(slope, low, high, per="a year" if per_year else "a lot")


def _drift_reaches_limit(limit: Shown, date: str, lots: float | None, is_past: bool) -> str:
    day = Date.fromisoformat(date) if date else None
    when = f"about {_MONTHS[day.month - 1]} {day.year}" if day else ""
    if is_past:
        since = f", {when}" if when else ""
        return f"The line has already fallen to the {limit} that the specification needs{since}."
    when = when or f"in about {max(lots or 0, 1):.0f} more lots"
    return f"At that rate their mean would reach the {limit} that the specification needs {when}."


def _lots_outside_limits(lots: Sequence[str]) -> str:
    if len(lots) == 1:
        return f"Lot {lots[0]} is outside the control limits."
    return f"Lots {listing(lots)} are outside the control limits."


def _ppk(ppk: float, of_means: bool, is_stable: bool) -> str:
    what = "the lots' means" if of_means else "single specimens"
    text = f"Ppk is {ppk:.2f}, for {what} against their limit"
    return f"{text}." if is_stable else f"{text}; it describes the past only."


def _control_limits(of_baseline: bool, rate_pct: float, run: int) -> str:
    whose = "the baseline lots'" if of_baseline else "the lots'"
    return (
        f"The control limits come from how {whose} means scatter; {rate_pct:.2f} % of sound lots "
        f"fall outside them. {run} lots in a row on one side of the centre are a signal too."
    )


SENTENCES: dict[str, Words] = {
    "life-in-service": _life_in_service,
    "thermal-index": _thermal_index,
    "activation-energy": _activation_energy,
    "life-extrapolates": _life_extrapolates,
    "life-share-not-reached": (
        "No test fell to {share_pct:g} %: the lowest mean is {lowest_pct:.0f} %."
    ),
    "life-two-ovens": "Two temperatures cannot check the Arrhenius law: add a third.",
    "life-without-unaged": "With no unaged specimens, the initial strength is extrapolated too.",
    "campaign-suits-life": (
        "These tests can give a service life: add `life: {{retention: 50 %}}` to campaign.yaml."
    ),
    # Why there is no life
    "life-analysis": "service life",
    "life-needs-ageing": "needs columns for the ageing temperature and the time, with their units",
    "no-life": "No life is given: {reason}.",
    "life-needs-more": (
        "it needs ageing at {temperatures} temperatures or more, and {means} combinations of "
        "temperature and time in all"
    ),
    "life-no-fall": "the strength does not clearly fall. Age for longer, or hotter",
    "life-mode-changes": lambda before, after, coolest, other: (
        f"the failure mode changes with the temperature, from {WAYS[before]} at {coolest:.4g} to "
        f"{WAYS[after]} at {other:.4g}. Leave out the ovens that age the joint in another way"
    ),
    "life-not-by-heat": "the model does not fit, as the strength falls no faster when hotter",
    "life-not-arrhenius": (
        "the model does not fit, as the ovens' rates lie on no Arrhenius line ({p_value:p-value})"
    ),
    "life-other-shape": (
        "the model does not fit, as the strength follows another curve ({p_value:p-value}). "
        "It may rise at first, or level off"
    ),
    "life-explains-little": (
        "the model does not fit, as it explains only {explained_pct:.0f} % of how the means vary"
    ),
    # Lots over time
    "lots-drift": lambda lots, per_year, slope, low, high: (
        f"The {lots} lots drift: their mean {_slope(slope, low, high, per_year)}."
    ),
    "lots-do-not-drift": lambda lots, per_year, low, high: (
        f"The {lots} lots show no drift ({low.number:rounded 2} to {high:rounded 2} "
        f"{'a year' if per_year else 'a lot'})."
    ),
    "drift-reaches-limit": _drift_reaches_limit,
    "lots-outside-limits": _lots_outside_limits,
    "lots-in-a-run": "{run} lots in a row, up to {last}, lie on one side of the centre.",
    "lots-in-control": "All are within the control limits.",
    "ppk": _ppk,
    "lots-in-order": lambda by: (
        f"The lots are in the order of {by}."
        if by
        else "The lots are in the order of their numbers."
    ),
    "control-limits": _control_limits,
}
