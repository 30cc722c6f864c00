"""Pass or fail for each batch, by the specification and by equivalence to the baseline batches."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.experiments.baseline import matching_series, qualified_rows
from lapshear.analysis.reduction.coupon_sizes import (
    NEARLY,
    NOMINAL_SIZE,
    THICKNESSES,
    size_difference,
    size_note,
)
from lapshear.analysis.reduction.failure_modes import ModeShares, cohesive_share, mean_shares
from lapshear.analysis.reduction.specimens import Strengths, forces, stresses
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.reduced import Acceptance, Judgement, Verdict
from lapshear.analysis.statistics import lot_acceptance
from lapshear.analysis.statistics.input_checks import differ, has_scatter
from lapshear.analysis.statistics.modified_cv import modified_sd
from lapshear.campaign import Campaign, Factor, Specification
from lapshear.findings import (
    NOTHING,
    Finding,
    Quantity,
    assumption,
    caution,
    decisive,
    phrase,
    sentences,
)

EQUIVALENCE_RULES = ("equivalence_mean", "equivalence_minimum")
_MOST_EXPLAINED = 2  # of more samples that fail, the verdict gives only the names
_NEEDS_SPECIMENS = decisive("rule-needs-specimens")
_NEEDS_SIZES = decisive("rule-needs-sizes")


@dataclass(frozen=True, eq=False, kw_only=True)
class _Batch:
    """The specimens of one batch, in one series and of one size. `name` is "" if not recorded."""

    series: str
    overlap: float
    width: float
    name: str
    rows: pd.DataFrame
    tau: Strengths

    def judged(
        self,
        rule: str,
        value: float,
        limit: float,
        unit: str,
        note: Finding = NOTHING,
        limit_modified_cv: float | None = None,
    ) -> Judgement:
        """Every limit is a least value, except that of the CV. A value on its limit passes."""
        fails = differ(limit, value) if rule == "max_cv" else differ(value, limit)
        return Judgement(
            series=self.series,
            overlap_mm=self.overlap,
            width_mm=self.width,
            batch=self.name,
            n=self.tau.n,
            rule=rule,
            value=value,
            limit=limit,
            unit=unit,
            result="fail" if fails else "pass",
            limit_modified_cv=limit_modified_cv,
            note=note,
        )

    def not_judged(self, rule: str, reason: Finding) -> NotRun:
        if not self.name:
            return NotRun(self.series, rule, reason)
        return NotRun(self.series, phrase("rule-of-batch", rule=rule, batch=self.name), reason)


def judge_batches(campaign: Campaign) -> Acceptance | None:
    """None without a specification, and without a batch to set against baseline batches."""
    specification = campaign.description.specification
    qualified = qualified_rows(campaign)
    if specification is None and qualified is None:
        return None
    table = campaign.specimens.assign(incoming=False if qualified is None else ~qualified)
    table = table[table["included"]]
    baseline_rows = table[:0] if qualified is None else table[~table["incoming"]]
    baseline = _Baseline(campaign, baseline_rows)

    outcomes: list[Judgement | NotRun] = []
    sample_sizes = set()  # of each batch that is tested for equivalence, and of its baseline
    for _, level in table.groupby(["series", *NOMINAL_SIZE], sort=False):
        first = level.iloc[0]
        if level["incoming"].any():
            baseline_tau, note = baseline.matching(first)
        for (name, incoming), rows in level.groupby(["batch", "incoming"], sort=False):
            batch = _Batch(
                series=first["series"],
                overlap=float(first["nominal_overlap_mm"]),
                width=float(first["nominal_width_mm"]),
                name=str(name),
                rows=rows,
                tau=stresses(rows),
            )
            if specification:
                outcomes += _against_specification(batch, specification, campaign)
            if not incoming:
                continue
            if reason := _why_equivalence_is_untestable(batch.tau, baseline_tau):
                outcomes.append(batch.not_judged("equivalence", reason))
            else:
                outcomes += _against_baseline(batch, baseline_tau, note, campaign.measured or "MPa")
                sample_sizes.add((batch.tau.n, baseline_tau.n))
    if not outcomes:
        return None

    judgements = tuple(one for one in outcomes if isinstance(one, Judgement))
    unjudged = [one for one in outcomes if isinstance(one, NotRun)]
    word, sentence = verdict(judgements, unjudged, campaign.labels)
    return Acceptance(
        verdict=word,
        sentence=sentence,
        judgements=judgements,
        unjudged=tuple(dict.fromkeys(unjudged)),
        baseline_batches=tuple(name for name in baseline_rows["batch"].unique() if name),
        notes=tuple(_equivalence_notes(judgements, sample_sizes)),
    )


# The specification


def _against_specification(
    batch: _Batch, specification: Specification, campaign: Campaign
) -> Iterator[Judgement | NotRun]:
    tau = batch.tau
    in_unit = {"N": forces(batch.rows), "MPa": tau}
    if least := specification.mean_strength:
        if campaign.has(least.unit):
            yield batch.judged("mean_strength", in_unit[least.unit].mean, least.value, least.unit)
        else:
            yield batch.not_judged("mean_strength", _NEEDS_SIZES)
    if least := specification.min_strength:
        if not campaign.has(least.unit):
            yield batch.not_judged("min_strength", _NEEDS_SIZES)
        elif tau.is_mean.any():
            yield batch.not_judged("min_strength", _NEEDS_SPECIMENS)
        else:
            lowest = float(in_unit[least.unit].values.min())
            yield batch.judged("min_strength", lowest, least.value, least.unit)
    if specification.max_cv is not None:
        if tau.sd is None or not tau.mean:
            yield batch.not_judged("max_cv", decisive("rule-needs-scatter"))
        else:
            yield batch.judged("max_cv", 100 * tau.sd / tau.mean, specification.max_cv, "%")
    if specification.cohesive_share is not None:
        yield _against_cohesive_share(batch, specification.cohesive_share, campaign.mode_shares)


def _against_cohesive_share(
    batch: _Batch, least_pct: float, shares_of: ModeShares
) -> Judgement | NotRun:
    shares = mean_shares(batch.rows, shares_of)
    if not shares:
        return batch.not_judged("cohesive_share", decisive("rule-needs-failure-modes"))
    notes = []
    if unrecorded := int((batch.rows["mode"] == "").sum()):
        notes.append(assumption("specimens-without-mode-left-out", specimens=unrecorded))
    if batch.rows["substrate"].any():
        notes.append(assumption("substrate-is-not-cohesive"))
    if shares.keys() & {"ACF", "other"}:
        notes.append(assumption("unstated-share-is-not-cohesive"))
    share_pct = round(100 * cohesive_share(shares), 3)  # the shares are stored to six digits
    return batch.judged("cohesive_share", share_pct, least_pct, "%", sentences(notes))


# Equivalence to the baseline


class _Baseline:
    """The specimens of the qualified batches."""

    def __init__(self, campaign: Campaign, rows: pd.DataFrame) -> None:
        self._campaign = campaign
        self._tau = stresses(rows)
        self._levels = rows.drop_duplicates("level")  # a row stands for its level
        self._rows_of_level = rows.groupby("level").indices

    def matching(self, specimen: pd.Series) -> tuple[Strengths, Finding]:
        """The stresses that this specimen's batch is set against, and a note on what differs."""
        levels = self._matching_levels(specimen)
        rows = [self._rows_of_level[level] for level in levels["level"]]
        tau = self._tau.take(np.concatenate(rows) if rows else np.array([], dtype=int))
        names = levels["series"].unique()
        notes = []
        if set(names) - {specimen["series"]}:
            series = [self._campaign.label(name) for name in names]
            notes.append(assumption("baseline-of-other-series", series=series))
        overlaps = [specimen["nominal_overlap_mm"], *levels["nominal_overlap_mm"]]
        widths = [specimen["nominal_width_mm"], *levels["nominal_width_mm"]]
        notes.append(size_note(overlaps, widths))
        return tau, sentences(notes)

    def _matching_levels(self, specimen: pd.Series) -> pd.DataFrame:
        """Of each series of the same joint and condition, the level that is nearest in size."""
        difference = size_difference(
            self._levels[NOMINAL_SIZE].to_numpy(), specimen[NOMINAL_SIZE].to_numpy(dtype=float)
        )
        near = self._levels.assign(difference=difference)[difference <= NEARLY]
        factors = [factor for factor in self._campaign.factors if factor.column != "batch"]
        # Sheets that are nearly as thick are in the same geometry.
        same_sheets = near[near["geometry"] == specimen["geometry"]]
        if len(same_sheets) and specimen["series"] not in set(near["series"]):
            near = same_sheets
            factors = [factor for factor in factors if factor.column not in THICKNESSES]
        candidates = list(near["series"].unique())
        names = matching_series(specimen["series"], candidates, factors, _may_differ)
        levels = near[near["series"].isin(names)]
        nearest = levels.groupby("series")["difference"].transform("min")
        return levels[levels["difference"] == nearest]


def _may_differ(factor: Factor) -> bool:
    """A new batch may come with a new supplier, date or bondline, but not on another joint."""
    if factor.is_environment:
        return False
    if factor.kind == "category":
        return not factor.is_material
    return factor.kind == "bondline" or not factor.is_dimension


def _why_equivalence_is_untestable(batch: Strengths, baseline: Strengths) -> Finding:
    """Nothing where it can be tested."""
    if not baseline.n:
        return decisive("rule-needs-like-baseline")
    if batch.is_mean.any() or baseline.is_mean.any():
        return _NEEDS_SPECIMENS
    if not baseline.values.all():
        return decisive("rule-needs-intact-baseline")
    if baseline.n < lot_acceptance.FEWEST or not has_scatter(baseline.values):
        return decisive("rule-needs-baseline-scatter", fewest=lot_acceptance.FEWEST)
    return NOTHING


def _against_baseline(
    batch: _Batch, baseline: Strengths, note: Finding, unit: str
) -> list[Judgement]:
    """The handbook's test of mean and minimum, on stress."""
    sd = float(baseline.values.std(ddof=1))
    n = batch.tau.n
    limits = lot_acceptance.acceptance_limits(baseline.mean, sd, n)
    modified = lot_acceptance.acceptance_limits(baseline.mean, modified_sd(baseline.values), n)
    lowest = float(batch.tau.values.min())
    return [
        batch.judged("equivalence_mean", batch.tau.mean, limits.mean, unit, note, modified.mean),
        batch.judged("equivalence_minimum", lowest, limits.minimum, unit, note, modified.minimum),
    ]


def _equivalence_notes(
    judgements: Sequence[Judgement], sample_sizes: set[tuple[int, int]]
) -> Iterator[Finding]:
    """`sample_sizes` holds the count of each batch that was tested, and that of its baseline."""
    if not sample_sizes:
        return
    # The batch that is largest beside its baseline is the likeliest to fail by chance.
    n, baseline_n = max(sample_sizes, key=lambda sizes: (sizes[0] / sizes[1], sizes))
    yield assumption(
        "false-rejection-rate",
        alpha_pct=100 * lot_acceptance.ALPHA,
        n=n,
        baseline_n=baseline_n,
        rate_pct=100 * lot_acceptance.false_rejection(n, baseline_n),
    )
    failures = [one for one in judgements if one.result == "fail" and _is_of_equivalence(one)]
    fail_either_way = {one.batch for one in failures if one.value < (one.limit_modified_cv or 0)}
    if narrow := [one.batch for one in failures if one.batch not in fail_either_way]:
        yield caution("equivalent-by-modified-cv", batches=list(dict.fromkeys(narrow)))


def _is_of_equivalence(judgement: Judgement) -> bool:
    return judgement.rule in EQUIVALENCE_RULES


# The verdict


def verdict(
    judgements: Sequence[Judgement],
    unjudged: Sequence[NotRun],
    labels: Mapping[str, Finding] | None = None,
) -> tuple[Verdict, Finding]:
    """The outcome in a word, and in full. `labels` is `Campaign.labels`."""
    samples = _by_sample(judgements, labels or {})
    not_judged = NOTHING
    if unjudged:
        not_judged = caution("rules-not-judged", rules=[one.analysis for one in unjudged])
    if any(one.result == "fail" for one in judgements):
        return "fail", sentences([_failure(samples), not_judged])
    if unjudged:
        no_verdict = decisive("verdict-incomplete", any_judged=bool(judgements))
        return "incomplete", sentences([no_verdict, not_judged])
    return "pass", _success(samples)


def _by_sample(
    judgements: Sequence[Judgement], labels: Mapping[str, Finding]
) -> dict[Finding, list[Judgement]]:
    """A sample is named by its batch, and by its series and size where those vary."""
    series_count = len({one.series for one in judgements})
    level_count = len({(one.series, one.overlap_mm, one.width_mm) for one in judgements})
    samples: dict[Finding, list[Judgement]] = {}
    for one in judgements:
        place = []
        if series_count > 1:
            place.append(labels.get(one.series, one.series))
        if level_count > series_count:
            overlap, width = Quantity(one.overlap_mm, "mm"), Quantity(one.width_mm, "mm")
            place.append(phrase("coupon-size", overlap=overlap, width=width))
        name = phrase("judged-sample", batch=one.batch, place=place)
        samples.setdefault(name, []).append(one)
    return samples


def _failure(samples: Mapping[Finding, Sequence[Judgement]]) -> Finding:
    failing = {}
    for name, judgements in samples.items():
        if failures := [one for one in judgements if one.result == "fail"]:
            failing[name] = failures
    if len(failing) > _MOST_EXPLAINED:
        return decisive("verdict-many-fail", failing=list(failing), samples=len(samples))
    explained = [
        phrase(
            "sample-fails",
            sample=name,
            specification=_missed_limits(one for one in failures if not _is_of_equivalence(one)),
            equivalence=_missed_limits(one for one in failures if _is_of_equivalence(one)),
        )
        for name, failures in failing.items()
    ]
    findings = [decisive("verdict-fail", failures=explained)]
    if passing := len(samples) - len(failing):
        findings.append(decisive("other-samples-pass", samples=passing))
    return sentences(findings)


def _missed_limits(failures: Iterable[Judgement]) -> list[Finding]:
    return [
        phrase(
            "limit-missed",
            rule=one.rule,
            value=Quantity(one.value, one.unit),
            limit=Quantity(one.limit, one.unit),
        )
        for one in failures
    ]


def _success(samples: Mapping[Finding, Sequence[Judgement]]) -> Finding:
    meeting, equivalent = [], []
    for name, judgements in samples.items():
        if any(not _is_of_equivalence(one) for one in judgements):
            meeting.append(name)
        if any(_is_of_equivalence(one) for one in judgements):
            equivalent.append(name)
    return decisive("verdict-pass", meeting=meeting, equivalent=equivalent, samples=len(samples))
