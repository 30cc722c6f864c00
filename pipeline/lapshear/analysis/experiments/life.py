"""Service life from ageing at several temperatures, for each joint that was aged so."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lapshear.analysis.experiments.conditions import splitting_factors
from lapshear.analysis.experiments.factors import designed_factors, labels_among, series_label
from lapshear.analysis.experiments.mode_shift import mode_shift
from lapshear.analysis.experiments.model import units_of
from lapshear.analysis.experiments.samples import StudySample, series_of
from lapshear.analysis.results.life import AgeingMean, Estimate, Life, LifeCurve
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.statistics.degradation import PARAMETERS, Fit, Tests, fit_degradation
from lapshear.campaign import Campaign, Factor, LifeQuestion
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    Text,
    assumption,
    caution,
    decisive,
    phrase,
    sentences,
)

_FEWEST_TEMPERATURES, _FEWEST_MEANS = 2, PARAMETERS + 2
# Strength must fall by this share, and at this level of significance.
_LEAST_FALL, _LEVEL_OF_FALL = 0.1, 0.01
# The model does not fit if further terms show at this level and move a mean by this share of y₀,
# or if it explains less than this share of how the means vary.
_LEVEL_OF_MISFIT, _LEAST_MISFIT, _LEAST_EXPLAINED = 0.01, 0.05, 0.5
_LEAST_ENERGY = 0.05  # eV
# Further than this from the tests, an answer is called far outside them.
_FAR_KELVIN, _FAR_TIMES = 25.0, 20.0


@dataclass(frozen=True)
class _Family:
    """The samples of one joint, at each one's temperature (°C) and time (h)."""

    name: Text
    samples: list[StudySample]
    celsius: list[float]
    hours: list[float]

    @property
    def ovens(self) -> list[float]:
        return sorted({c for c, t in zip(self.celsius, self.hours, strict=True) if t})

    @property
    def tests(self) -> Tests:
        places = [
            (c, t) if t else (self.ovens[0], 0.0)
            for c, t in zip(self.celsius, self.hours, strict=True)
        ]
        distinct, cells = np.unique(places, axis=0, return_inverse=True)
        units = replace(units_of(self.samples, cells.ravel().tolist()), groups={}).merged()
        return Tests(distinct[:, 0], distinct[:, 1], units)

    @property
    def suits_a_life(self) -> bool:
        return len(self.ovens) >= _FEWEST_TEMPERATURES and len(self.tests.hours) >= _FEWEST_MEANS


def study_life(
    campaign: Campaign, samples: Sequence[StudySample], confidence: float
) -> tuple[Life, ...] | NotRun:
    """Where campaign.yaml asks for it."""
    if (question := campaign.description.life) is None:
        return ()
    if not (families := _families(campaign, samples)):
        return NotRun("", phrase("life-analysis"), decisive("life-needs-ageing"))
    return tuple(_life(family, question, campaign, confidence) for family in families)


def life_hint(campaign: Campaign, samples: Sequence[StudySample]) -> Finding:
    """For a campaign that suits a life and does not ask for one."""
    if campaign.description.life is None and any(
        one.suits_a_life for one in _families(campaign, samples)
    ):
        return assumption("campaign-suits-life")
    return NOTHING


def _families(campaign: Campaign, samples: Sequence[StudySample]) -> list[_Family]:
    """Series that differ only in their ageing. Each takes the unaged ones of its own make."""
    series = series_of(samples)
    factors, _ = designed_factors(campaign, series)
    exposures = [one for one in factors if one.acts_before_test and one.in_base_unit]
    time = next((one for one in exposures if one.kind == "time"), None)
    heat = next((one for one in exposures if one.kind == "temperature"), None)
    if time is None or heat is None or (time.is_setting and campaign.description.life is None):
        return []
    others = [one for one in splitting_factors(time, factors, series) if one is not heat]

    def hours_of(sample: StudySample) -> float | None:
        is_unexposed = any(sample.series in one.unexposed for one in factors if one.is_environment)
        return time.in_base_unit.get(sample.series, 0.0 if is_unexposed else None)

    def key(sample: StudySample, among: Sequence[Factor]) -> tuple:
        return (sample.plan, *(one.labels[sample.series] for one in among))

    aged: dict[tuple, list[StudySample]] = {}
    for sample in samples:
        if hours_of(sample) and sample.series in heat.in_base_unit:
            aged.setdefault(key(sample, others), []).append(sample)
    making = [one for one in others if not one.acts_before_test]
    firsts = [members[0] for members in aged.values()]
    naming = [one for one in others if len(labels_among(one, series_of(firsts))) > 1]
    families = []
    for first, members in zip(firsts, aged.values(), strict=True):
        controls = [s for s in samples if hours_of(s) == 0 and key(s, making) == key(first, making)]
        parts = [series_label(one, first.series) or phrase("factor-not-given") for one in naming]
        if len({one.plan for one in firsts}) > 1:
            overlap, width = Quantity(first.overlap, "mm"), Quantity(first.width, "mm")
            parts.append(phrase("coupon-size", overlap=overlap, width=width))
        own = [*controls, *members]
        celsius = [heat.in_base_unit.get(one.series, 0.0) for one in own]
        name = phrase("curve-name", parts=parts) if parts else ""
        families.append(_Family(name, own, celsius, [hours_of(one) or 0.0 for one in own]))
    return families


def _life(family: _Family, question: LifeQuestion, campaign: Campaign, confidence: float) -> Life:
    tests = family.tests
    means = zip(tests.celsius, tests.hours, tests.units.counts, tests.units.means, strict=True)
    life = Life(
        name=family.name,
        question=question,
        means=tuple(AgeingMean(float(c), float(t), int(n), float(y)) for c, t, n, y in means),
    )
    if not family.suits_a_life or not tests.units.means.any():
        lacking = decisive(
            "life-needs-more", temperatures=_FEWEST_TEMPERATURES, means=_FEWEST_MEANS
        )
        return replace(life, sentence=decisive("no-life", reason=lacking))
    fit = fit_degradation(tests, question.retention_pct / 100)
    if reason := _does_not_fall(fit) or _mode_changes(family, campaign) or _does_not_fit(fit):
        return replace(life, sentence=decisive("no-life", reason=reason))

    curve, hours, celsius = fit.curve, question.service_time_h, question.service_temperature_C
    index = curve.celsius_for(hours)
    if not np.isfinite(index):
        return replace(life, sentence=decisive("no-life", reason=phrase("life-not-by-heat")))
    life = replace(
        life,
        thermal_index_C=Estimate(index, *fit.index_interval(hours, confidence)),
        activation_energy_eV=Estimate(curve.energy, *fit.energy_interval(confidence)),
        curve=LifeCurve(curve.initial, curve.shape, curve.energy, curve.log_life, curve.celsius),
        own_lives_h=tuple(float(np.exp(fit.own_log_life(oven))) for oven in family.ovens),
        specimen_sd_MPa=fit.specimen_sd,
        shared_sd_MPa=fit.specimen_sd * fit.shared**0.5 * (fit.shared > 1e-6),
    )
    if celsius is not None:
        lasts = float(np.exp(min(curve.log_life_at(celsius), 60)))
        life = replace(life, life_h=Estimate(lasts, *fit.life_interval(celsius, confidence)))
    return replace(life, sentence=sentences(_findings(life, family, fit)))


# Why there is no life


def _does_not_fall(fit: Fit) -> Finding:
    """The fitted fall must be more than a trifle, and stand out from how the means scatter."""
    tests, means = fit.tests, fit.tests.units.means
    fitted, spare = means - fit.misses, len(means) - PARAMETERS
    if np.ptp(fitted) < _LEAST_FALL * fitted.max() or _unexplained(fit) >= 1:
        return phrase("life-no-fall")
    f = (1 / max(_unexplained(fit), 1e-12) - 1) * spare / (PARAMETERS - 1)
    is_clear = special.fdtrc(PARAMETERS - 1, spare, f) < _LEVEL_OF_FALL
    has_ample_fall = means[tests.aged].min() < (1 - 3 * _LEAST_FALL) * fitted.max()
    return NOTHING if is_clear or has_ample_fall else phrase("life-no-fall")


def _unexplained(fit: Fit) -> float:
    means = fit.tests.units.means
    return float((fit.misses**2).sum() / (len(means) * means.var()))


def _mode_changes(family: _Family, campaign: Campaign) -> Finding:
    """Between the ovens, by the specimens that each aged the longest."""
    ovens, longest = family.ovens, []
    for oven in ovens:
        at = [
            (t, s)
            for s, c, t in zip(family.samples, family.celsius, family.hours, strict=True)
            if c == oven and t
        ]
        longest.append([sample for t, sample in at if t == max(t for t, _ in at)])
    if (shift := mode_shift(longest[0], longest, campaign.mode_shares)) is None:
        return NOTHING
    coolest, other = Quantity(ovens[0], "°C"), Quantity(ovens[shift.index], "°C")
    return phrase(
        "life-mode-changes", before=shift.before, after=shift.after, coolest=coolest, other=other
    )


def _does_not_fit(fit: Fit) -> Finding:
    """Against a rate of its own for each oven, and against a curve of another shape."""
    tests, curve = fit.tests, fit.curve
    if curve.energy < _LEAST_ENERGY:
        return phrase("life-not-by-heat")
    by_rate = fit.slopes()[:, -1:] * (tests.celsius[:, None] == np.unique(tests.celsius))
    lost = 1 - (tests.units.means - fit.misses) / curve.initial
    by_shape = np.column_stack([~tests.aged, lost**2, lost**3])

    def shows(columns: np.ndarray) -> float | None:
        p_value, moved = fit.test_of_further(columns)
        return (
            p_value
            if p_value < _LEVEL_OF_MISFIT and moved > _LEAST_MISFIT * curve.initial
            else None
        )

    if (p_value := shows(by_rate)) is not None:
        return phrase("life-not-arrhenius", p_value=p_value)
    if (p_value := shows(by_shape)) is not None:
        return phrase("life-other-shape", p_value=p_value)
    if 1 - _unexplained(fit) < _LEAST_EXPLAINED:
        return phrase("life-explains-little", explained_pct=100 * (1 - _unexplained(fit)))
    return NOTHING


# What to say


def _findings(life: Life, family: _Family, fit: Fit) -> Iterator[Finding]:
    question, index, tests = life.question, life.thermal_index_C, fit.tests
    energy = life.activation_energy_eV
    assert index and energy
    celsius, share = question.service_temperature_C, question.retention_pct
    if (lasts := life.life_h) and celsius is not None:
        at = Quantity(celsius, "°C")
        yield decisive(
            "life-in-service",
            at=at,
            share_pct=share,
            value=lasts.value,
            low=lasts.low,
            high=lasts.high,
        )
    yield decisive(
        "thermal-index",
        share_pct=share,
        hours=question.service_time_h,
        value=index.value,
        low=index.low,
        high=index.high,
    )
    yield decisive("activation-energy", value=energy.value, low=energy.low, high=energy.high)

    coolest, hottest, longest = family.ovens[0], family.ovens[-1], float(tests.hours.max())
    places = [(index.value, question.service_time_h)]
    if life.life_h and celsius is not None:
        places.insert(0, (celsius, life.life_h.value))
    reaches = [(max(coolest - c, 0) - max(c - hottest, 0), t / longest) for c, t in places]
    yield caution(
        "life-extrapolates",
        coolest=Quantity(coolest, "°C"),
        hottest=Quantity(hottest, "°C"),
        longest_h=longest,
        reaches=reaches,
        is_far=any(abs(kelvin) > _FAR_KELVIN or times > _FAR_TIMES for kelvin, times in reaches),
    )
    if (lowest_pct := 100 * tests.units.means.min() / fit.curve.initial) > share:
        yield caution("life-share-not-reached", share_pct=share, lowest_pct=lowest_pct)
    if len(family.ovens) == _FEWEST_TEMPERATURES:
        yield caution("life-two-ovens")
    if tests.aged.all():
        yield caution("life-without-unaged")
