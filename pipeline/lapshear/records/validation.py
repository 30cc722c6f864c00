"""The steps from a campaign as it was read to one that can be analysed, in their order."""

from dataclasses import replace

from lapshear.campaign import NOMINAL, Campaign
from lapshear.errors import InputError, Problem
from lapshear.notation.words import words
from lapshear.records import account
from lapshear.records.checks.bonds import count_and_length_problems, joint_problems
from lapshear.records.checks.counted_rows import count_zeros, exclude_invalid
from lapshear.records.checks.plausibility import (
    dimension_doubts,
    force_doubts,
    repeated_identifiers,
)
from lapshear.records.checks.pooled_columns import pooled_effects
from lapshear.records.checks.schema import range_errors
from lapshear.records.columns.column import Column, own_columns
from lapshear.records.columns.factors import fill_labels, find_uses, guessed_numbers
from lapshear.records.columns.kinds import ColumnKind, find_kinds, spacer_sizes
from lapshear.records.failure_modes import with_failure_modes
from lapshear.records.groups import groupings, listed_blocks, with_lot_order
from lapshear.records.problems import plain_name
from lapshear.records.series.baseline import baseline_rows
from lapshear.records.series.grouping import factor_cells, group, grouping_note
from lapshear.records.series.nominal_sizes import with_stated_nominals
from lapshear.records.series.unaged import unaged_series
from lapshear.records.service import with_service
from lapshear.records.typed_columns import with_typed_columns


def validate(campaign: Campaign) -> Campaign:
    """The campaign with its specimens grouped, or an InputError that lists every error in it.

    The specimens gain `series`, `level`, `nominal_overlap_mm`, `nominal_width_mm`, `included`,
    `geometry`, `is_mean`, `mode`, `substrate`, `fell_apart`, `area_mm2`, `baseline`,
    `lot_date` and `lot_place`. Warnings and notes join `problems`, `sources` is completed, and
    the fields from `factors` on are filled.
    """
    if len(campaign.specimens):
        columns = own_columns(campaign.specimens, campaign.headers)
        kinds = find_kinds(columns, campaign.specimens)
        kinds, blocks, unknown_blocks = listed_blocks(campaign, kinds)
        campaign = replace(campaign, problems=(*campaign.problems, *unknown_blocks))
        campaign = _checked(campaign, kinds)
        kinds = {column.filled(campaign.specimens): kind for column, kind in kinds.items()}
        campaign = _grouped(campaign, kinds, blocks)
    errors = [problem for problem in campaign.problems if problem.severity == "error"]
    if errors:
        raise InputError(sorted(errors, key=lambda problem: (problem.file, problem.line or 0)))
    joints = [with_service(case, f"joints/{case.name}.yaml", campaign) for case in campaign.joints]
    return replace(campaign, joints=tuple(joints))


def _checked(campaign: Campaign, kinds: dict[Column, ColumnKind]) -> Campaign:
    """Settles which rows count, and what stands in their empty cells."""
    table = campaign.specimens
    if spacer := next((column for column in kinds if kinds[column] is ColumnKind.SPACER), None):
        table = table.assign(**{NOMINAL + "bondline_mm": spacer_sizes(spacer)})
    table = with_stated_nominals(table, campaign.headers)
    # A column that is listed as a factor excludes no rows.
    listed = {words(name) for name in campaign.description.factors or ()}
    unlisted = {column: kind for column, kind in kinds.items() if words(column.name) not in listed}
    table, invalid = exclude_invalid(table, unlisted)
    table, problems = count_zeros(table, campaign.problems)
    errors, table = range_errors(table)
    table, labels = fill_labels(table, kinds)
    return replace(campaign, specimens=table, problems=(*problems, *errors, *invalid, *labels))


def _grouped(
    campaign: Campaign, kinds: dict[Column, ColumnKind], blocks: list[tuple[str, ...]]
) -> Campaign:
    """Groups the rows, and runs the checks that need the groups."""
    table, description = campaign.specimens, campaign.description
    has_batches = bool((table["batch"] != "").any())
    uses, unknown_factors = find_uses(kinds, description.factors, has_batches)
    joint_is_stated = table["joint"] != ""
    table = table.assign(
        joint=table["joint"].where(joint_is_stated, "single-lap"),
        batch=next((use.column.cells for use in uses if use.is_batch), table["batch"]),
    )
    factors = factor_cells(table, uses, description.factors or ())
    campaign = replace(campaign, specimens=table)
    campaign, uses, unclear_dates = with_lot_order(group(campaign, factors, uses), uses)
    table, mode_shares, unknown_modes = with_failure_modes(campaign.specimens, kinds)
    campaign = with_typed_columns(replace(campaign, specimens=table, mode_shares=mode_shares))
    table = campaign.specimens
    baseline, unmatched_baseline = baseline_rows(campaign)
    unaged, of_unaged = unaged_series(campaign)
    problems: list[Problem] = [
        *campaign.problems,
        *unknown_factors,
        *of_unaged,
        *unclear_dates,
        *unmatched_baseline,
        *repeated_identifiers(table, kinds),
        *joint_problems(campaign, kinds, joint_is_stated),
        *count_and_length_problems(campaign, list(kinds)),
        *unknown_modes,
        *guessed_numbers(table, uses),
        *account.column_notes(uses),
        grouping_note(campaign),
        *pooled_effects(table, uses, [plain_name(key) for key in factors]),
        *dimension_doubts(table, has_sizes=not campaign.measured),
        *force_doubts(campaign),
    ]
    return replace(
        campaign,
        specimens=table.assign(baseline=baseline),
        problems=tuple(problems),
        unaged=unaged,
        groupings=groupings(campaign, uses, blocks),
        sources=account.sources(campaign, uses),
    )
