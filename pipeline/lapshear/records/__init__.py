"""Checks a campaign's rows and groups them into series and levels."""

from dataclasses import replace

import pandas as pd

from lapshear.campaign import NOMINAL, Campaign
from lapshear.errors import InputError, Problem
from lapshear.records import account, nominal
from lapshear.records.checks.bonds import disagreements
from lapshear.records.checks.identifiers import repeated_identifiers
from lapshear.records.checks.plausibility import doubts
from lapshear.records.checks.pooled_columns import pooled_effects
from lapshear.records.checks.schema import range_errors
from lapshear.records.checks.stated import contradictions
from lapshear.records.checks.validity import exclude_invalid
from lapshear.records.checks.zeros import count_zeros
from lapshear.records.columns.column import Column, further_columns
from lapshear.records.columns.factors import OPTIONAL, ColumnUse, find_uses
from lapshear.records.columns.kinds import ColumnKind, find_kinds, spacer_sizes
from lapshear.records.columns.labels import fill_labels
from lapshear.records.failure_modes import with_failure_modes
from lapshear.records.problems import plain_name
from lapshear.records.series.baseline import baseline_rows
from lapshear.records.series.describing import describe
from lapshear.records.series.dimensions import dimension_doubts, with_planned
from lapshear.records.series.grouping import group, summary
from lapshear.records.typed_columns import with_typed_columns
from lapshear.records.vocabulary import words


def validate(campaign: Campaign) -> Campaign:
    """The campaign with its specimens grouped, or an InputError that lists every error in it.

    The specimens gain `series`, `level`, `nominal_overlap_mm`, `nominal_width_mm`, `included`,
    `geometry`, `is_mean`, `mode`, `substrate`, `fell_apart`, `area_mm2` and `baseline`. Warnings
    and notes join `problems`, and `factors` and `sources` are completed.
    """
    if len(campaign.specimens):
        columns = further_columns(campaign.specimens, campaign.headers)
        kinds = find_kinds(columns, campaign.specimens)
        campaign = _checked(campaign, kinds)
        kinds = {column.filled(campaign.specimens): kind for column, kind in kinds.items()}
        campaign = _grouped(campaign, kinds)
    errors = [problem for problem in campaign.problems if problem.severity == "error"]
    if errors:
        raise InputError(sorted(errors, key=lambda problem: (problem.file, problem.line or 0)))
    return campaign


def _checked(campaign: Campaign, kinds: dict[Column, ColumnKind]) -> Campaign:
    """Settles which rows count, and what stands in their empty cells."""
    table = campaign.specimens
    if spacer := next((column for column in kinds if kinds[column] is ColumnKind.SPACER), None):
        table = table.assign(**{NOMINAL + "bondline_mm": spacer_sizes(spacer)})
    table = with_planned(table, campaign.headers)
    listed = {words(name) for name in campaign.description.factors or ()}
    table, invalid = exclude_invalid(
        table, {c: r for c, r in kinds.items() if words(c.name) not in listed}
    )
    table, problems = count_zeros(table, campaign.problems)
    errors, table = range_errors(table)
    table, labels = fill_labels(table, kinds)
    return replace(campaign, specimens=table, problems=(*problems, *errors, *invalid, *labels))


def _grouped(campaign: Campaign, kinds: dict[Column, ColumnKind]) -> Campaign:
    table, about = campaign.specimens, campaign.description
    uses, unknown = find_uses(kinds, about.factors, has_batches=bool((table["batch"] != "").any()))
    stated = table["joint"] != ""
    table = table.assign(
        joint=table["joint"].where(stated, "single-lap"),
        batch=next((use.column.cells for use in uses if use.is_batch), table["batch"]),
    )
    factors = _factor_cells(table, uses, about.factors or ())
    table, keys, labels = group(table, factors)
    table, modes = with_failure_modes(table, kinds)
    described = describe(keys, uses, campaign.headers)
    campaign = with_typed_columns(
        replace(campaign, specimens=table, factors=described, labels=labels)
    )
    table = campaign.specimens
    baseline, unmatched = baseline_rows(campaign)
    problems: list[Problem] = [
        *campaign.problems,
        *unknown,
        *unmatched,
        *repeated_identifiers(table, kinds),
        *disagreements(campaign, kinds, stated),
        *contradictions(campaign, list(kinds)),
        *modes,
        *account.outdated(campaign),
        *account.column_notes(uses),
        summary(table, keys),
        *pooled_effects(table, uses, [plain_name(key) for key in factors]),
        *dimension_doubts(table),
        *doubts(table, about.materials),
    ]
    return replace(
        campaign,
        specimens=table.assign(baseline=baseline),
        problems=tuple(problems),
        sources=account.sources(campaign, uses),
    )


def _factor_cells(
    table: pd.DataFrame, uses: list[ColumnUse], listed: tuple[str, ...]
) -> dict[str, pd.Series]:
    """Each row's nominal value of each factor, in the order that `factors` lists them."""
    cells = {use.column.key: use.nominal for use in uses if use.is_factor}
    order = [words(name) for name in listed]
    for key in (OPTIONAL[name] for name in order if name in OPTIONAL):
        is_size = key.endswith("_mm")
        cells[key] = nominal.nominal_sizes(table[key], nominal.LOOSE) if is_size else table[key]
    places = {name: place for place, name in enumerate(order)}
    return dict(sorted(cells.items(), key=lambda item: places.get(words(plain_name(item[0])), 0)))
