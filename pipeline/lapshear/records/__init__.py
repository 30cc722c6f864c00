"""Checks a campaign's rows and groups them into series and levels."""

from dataclasses import replace

from lapshear.errors import InputError
from lapshear.inputs import Campaign
from lapshear.records.baseline import baseline_rows
from lapshear.records.failure_modes import with_failure_modes
from lapshear.records.grouping import group
from lapshear.records.identifiers import repeated_identifiers
from lapshear.records.labels import fill_labels
from lapshear.records.plausibility import doubts
from lapshear.records.schema import range_errors


def validate(campaign: Campaign) -> Campaign:
    """The campaign with its specimens grouped, or an InputError that lists every error in it.

    The specimens gain `series`, `level`, `nominal_overlap_mm`, `nominal_width_mm`, `included`,
    `geometry`, `is_mean`, `mode` and `substrate`. Warnings and notes join `problems`.
    """
    problems, specimens = list(campaign.problems), campaign.specimens
    if len(specimens):
        errors, specimens = range_errors(specimens)
        specimens, labels = fill_labels(specimens)
        specimens["joint"] = specimens["joint"].replace("", "single-lap")
        specimens, factors, grouping = group(
            specimens, campaign.description.factors, campaign.headers
        )
        campaign = replace(campaign, specimens=specimens, factors=factors)
        specimens["baseline"], unmatched = baseline_rows(campaign)
        specimens["fell_apart"] = specimens["force_N"] == 0
        specimens, unknown_modes = with_failure_modes(specimens)
        problems += [*errors, *repeated_identifiers(specimens), *unknown_modes]
        problems += [*labels, *grouping, *unmatched]
        problems += doubts(specimens, campaign.description.materials)
    errors = [problem for problem in problems if problem.severity == "error"]
    if errors:
        raise InputError(sorted(errors, key=lambda problem: (problem.file, problem.line or 0)))
    return replace(campaign, specimens=specimens, problems=tuple(problems))
