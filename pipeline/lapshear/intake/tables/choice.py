"""Choose between headers that name the same column, and check that none is missing."""

from dataclasses import replace

from lapshear.errors import Problem
from lapshear.intake.cells.sheets import Cell, text_of
from lapshear.intake.documents.settings import Settings
from lapshear.intake.notation.column_names import CHOSEN, WEAK
from lapshear.intake.notation.headings import split_heading
from lapshear.intake.notation.units import find_unit
from lapshear.intake.notation.words import fold
from lapshear.intake.tables.layout import Column, Layout
from lapshear.intake.tables.locate import LOADS

_SAMPLE = 200


def reinterpret(layout: Layout, rows: list[list[Cell]]) -> Layout:
    """Settle the headers whose meaning depends on the other headers or on their cells."""
    columns = []
    for column in layout.columns:
        if column.name and column.rank != CHOSEN:
            cells = [
                text_of(row[column.index]) for row in rows[:_SAMPLE] if column.index < len(row)
            ]
            column = _reinterpret(column, layout, [cell for cell in cells if cell])
        columns.append(column)
    return replace(layout, columns=tuple(columns))


def _reinterpret(column: Column, layout: Layout, cells: list[str]) -> Column:
    rivals = [other for other in layout.named(column.name or "") if other is not column]
    outranks = any(other.rank < column.rank for other in rivals)
    unit = find_unit(column.units[0]) if column.units else None
    if column.name == "force" and fold(column.header) == "charge" and not column.units:
        german = any(fold(other.header) in ("breite", "probe") for other in layout.columns)
        if rivals or german:
            return replace(column, name="batch", rank=WEAK)
    if column.name == "n" and not layout.named("force_sd", "strength_sd"):
        counting = cells[:3] == ["1", "2", "3"][: max(len(cells), 2)]
        if counting and layout.named("specimen"):
            return replace(column, name=None, header="replicate")
        if counting:
            return replace(column, name="specimen", rank=WEAK)
    if column.name == "specimen" and outranks and len(set(cells)) <= len(cells) / 2:
        # "Sample" names the series, and "No." beside it the specimen.
        return replace(column, name=None)
    if column.name == "force_sd" and not column.units:
        # A deviation without a unit has that of its mean.
        means = layout.named("force") or layout.named("strength")
        before = [c for c in layout.named("force", "strength") if c.index == column.index - 1]
        if means:
            mean = before[0] if before and "force" not in fold(column.header) else means[0]
            name = f"{mean.name}_sd"
            return replace(column, name=name, units=mean.units, unit_index=mean.unit_index)
    if unit and column.kind not in ("text", unit.kind):
        # "Load (%)" or "Overlap (mm²)" is a further column, unless the table needs it.
        needed = column.name in ("overlap", "width", "force", "thickness", "bondline")
        if rivals or not needed:
            return replace(column, name=None)
    return column


def contenders(layout: Layout) -> tuple[dict[str, list[Column]], list[Column]]:
    """For each column the headers of the best rank, and then all the headers that lost."""
    best: dict[str, list[Column]] = {}
    losers = []
    for column in sorted(layout.columns, key=lambda column: -column.rank):
        if column.name is None:
            continue
        leaders = best.setdefault(column.name, [])
        if not leaders or (column.rank == leaders[0].rank and column.kind != "text"):
            leaders.append(column)
        else:
            losers.append(column)
    return best, losers


def missing_columns(
    layout: Layout, settings: Settings, file: str, *, has_exports: bool
) -> list[Problem]:
    present = {column.name for column in layout.columns} | settings.defaults.keys()
    missing = [name for name in ("overlap", "width") if name not in present]
    if not present & LOADS and not (has_exports and "specimen" in present):
        missing.append("force")
    unknown = [column.header for column in layout.columns if not column.name and column.header]
    problems = []
    for name in missing:
        kind = "force" if name == "force" else "length"
        fitting = [h for h in unknown if (unit := split_heading(h).unit) and unit.kind == kind]
        example = (fitting if len(fitting) == 1 else ["its header"])[0]
        remedy = f'Add it, or name it in campaign.yaml with `columns: {{"{example}": {name}}}`'
        remedy += "." if name == "force" else f", or give `defaults: {{{name}: 25 mm}}`."
        if unknown:
            remedy += f" Headers not recognised: {', '.join(h[:40] for h in unknown[:12])}."
        problems.append(Problem(file, f"no column for {name} was found", remedy, layout.line))
    return problems
