"""The samples that studies work on: the specimens of one series on one size of coupon.

Batches are nested where each sample has batches of its own, such as panels. If those differ, a
sample's specimens are not independent. Where the same batches run through all the samples, their
differences cancel and need no allowance.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.reduction.specimens import Strengths, stresses
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.fieller import Mean
from lapshear.analysis.statistics.random_effects import batch_effect, mean_error
from lapshear.campaign import Campaign
from lapshear.findings import NOTHING, Finding, Text, caution

ALPHA = 0.05  # of the F-test for scatter between nested batches


@dataclass(frozen=True, eq=False, kw_only=True)
class StudySample:
    series: str
    label: Text  # how a finding names the series
    plan: int  # its class of like overlap and width
    overlap: float
    width: float
    tau: Strengths
    batch: np.ndarray  # each row's label


def study_samples(campaign: Campaign) -> list[StudySample]:
    """In the table's order, without the specimens that are excluded or held out."""
    table = campaign.specimens
    table = table[table["included"] & ~table["held_out"]]
    tau = stresses(table)
    batch = table["batch"].to_numpy()
    keys = table[["series", "plan", "nominal_overlap_mm", "nominal_width_mm"]].to_numpy()
    groups = table.groupby(["series", "plan"]).indices.values()
    samples = []
    for rows in sorted(groups, key=lambda rows: rows[0]):
        series, plan, overlap, width = keys[rows[0]]
        sample = StudySample(
            series=series,
            label=campaign.label(series),
            plan=plan,
            overlap=float(overlap),
            width=float(width),
            tau=tau.take(rows),
            batch=batch[rows],
        )
        samples.append(sample)
    return samples


def series_of(samples: Iterable[StudySample]) -> list[str]:
    """Each once, in order."""
    return list(dict.fromkeys(sample.series for sample in samples))


def sample_means(samples: Sequence[StudySample]) -> dict[StudySample, Mean]:
    """With errors that allow for scatter between nested batches, where that shows."""
    means = {sample: sample.tau.mean_with_error for sample in samples}
    for sample, batches in _nested_batches_that_differ(samples).items():
        means[sample] = Mean(sample.tau.mean, mean_error(batches), batches.count - 1)
    return means


def confounding_note(samples: Sequence[StudySample]) -> Finding:
    if _are_nested(samples) and all(len(set(sample.batch)) == 1 for sample in samples):
        return caution("batch-confounded-with-series")
    return NOTHING


def dependence_note(samples: Sequence[StudySample]) -> Finding:
    return caution("nested-batches-differ") if _nested_batches_that_differ(samples) else NOTHING


def _are_nested(samples: Sequence[StudySample]) -> bool:
    labels = [label for sample in samples for label in set(sample.batch)]
    return "" not in labels and len(set(labels)) == len(labels)


def _nested_batches_that_differ(samples: Sequence[StudySample]) -> dict[StudySample, Batches]:
    """The batches of each sample that can show a difference; empty unless together they do."""
    if not _are_nested(samples):
        return {}
    groups = {
        sample: Batches(sample.tau.values, pd.factorize(sample.batch)[0])
        for sample in samples
        if 1 < len(set(sample.batch)) < sample.batch.size and sample.tau.mean_with_error.error
    }
    return groups if groups and batch_effect(list(groups.values())) < ALPHA else {}
