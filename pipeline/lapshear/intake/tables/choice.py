"""Settle the headers whose meaning depends on the other headers or on their cells."""

from collections.abc import Callable
from dataclasses import replace

from lapshear.campaign import NOMINAL
from lapshear.errors import Problem
from lapshear.intake.cells.sheets import Cell, cell_at
from lapshear.intake.documents.settings import IGNORE, Settings
from lapshear.intake.tables.columns import Column, Layout
from lapshear.intake.tables.locate import LOADS
from lapshear.notation.known_columns import CHOSEN, WEAK, is_nominal, kinds
from lapshear.notation.numbers import is_number
from lapshear.notation.units import kind_of
from lapshear.notation.words import fold, quoted

# A column, the layout that it is part of, and its first cells.
Rule = Callable[[Column, Layout, list[str]], Column | None]
_MANY = 100


def _rivals(column: Column, layout: Layout) -> list[Column]:
    return [other for other in layout.named(column.name or "") if other is not column]


def charge_is_a_batch(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """French for a load, and German for a batch."""
    german = any(fold(other.header) in ("breite", "probe") for other in layout.columns)
    if fold(column.header) == "charge" and not column.units and (german or _rivals(column, layout)):
        return replace(column, name="batch", rank=WEAK)
    return None


def n_counts_the_rows(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Without a deviation beside it, 1, 2, 3 numbers the specimens."""
    counting = cells[:3] == ["1", "2", "3"][: max(len(cells), 2)]
    if column.name != "n" or not counting or layout.named("force_sd", "strength_sd"):
        return None
    if layout.named("specimen"):
        return replace(column, name=None, header="replicate")
    return replace(column, name="specimen", rank=WEAK)


def n_counts_cycles(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Without a deviation beside it, an "N" that runs into the hundreds counts no specimens."""
    counts = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12]
    bare = fold(column.header) == "n" and not layout.named("force_sd", "strength_sd")
    return replace(column, name=None) if bare and max(counts, default=0) >= _MANY else None


def sample_names_the_series(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """Where "Sample" repeats, and "No." beside it tells the specimens apart."""
    outranks = any(other.rank < column.rank for other in _rivals(column, layout))
    if column.name == "specimen" and outranks and len(set(cells)) <= len(cells) / 2:
        return replace(column, name=None)
    return None


def deviation_follows_its_mean(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """A deviation without a unit has that of its mean."""
    means = layout.named("force") or layout.named("strength")
    if column.name != "force_sd" or column.units or not means:
        return None
    before = [c for c in layout.named("force", "strength") if c.index == column.index - 1]
    mean = before[0] if before and "force" not in fold(column.header) else means[0]
    return replace(column, name=f"{mean.name}_sd", units=mean.units, unit_index=mean.unit_index)


def unit_of_another_kind(column: Column, layout: Layout, cells: list[str]) -> Column | None:
    """ "Load (%)", or "L at Fmax" in mm, is a further column, unless the table needs it."""
    kind = kind_of(column.units[0] if column.units else column.head.cell_unit)
    needed = column.name in ("overlap", "width", "force", "thickness", "bondline")
    if kind and column.kind not in ("text", kind) and (_rivals(column, layout) or not needed):
        return replace(column, name=None)
    return None


RULES: tuple[Rule, ...] = (
    charge_is_a_batch,
    n_counts_the_rows,
    n_counts_cycles,
    sample_names_the_series,
    deviation_follows_its_mean,
    unit_of_another_kind,
)


def reinterpret(layout: Layout, rows: list[list[Cell]]) -> Layout:
    columns = list(layout.columns)
    for column in (c for c in layout.columns if c.name and c.rank != CHOSEN):
        cells = [text for row in rows if (text := cell_at(row, column.index))]
        changed = (found for rule in RULES if (found := rule(column, layout, cells)))
        columns[column.index] = next(changed, column)
    return replace(layout, columns=tuple(columns))


def contenders(layout: Layout) -> dict[str, list[Column]]:
    """For each column the headers of the best rank. A nominal size stays beside a measured one."""
    best: dict[str, list[Column]] = {}
    for column in sorted(layout.columns, key=lambda c: (-c.rank * (not _yields(c)), _yields(c))):
        if column.name in (None, IGNORE):
            continue
        measured = any(not _yields(other) for other in _rivals(column, layout))
        leaders = best.setdefault(NOMINAL * (_yields(column) and measured) + str(column.name), [])
        if not leaders or (column.rank == leaders[0].rank and column.kind != "text"):
            leaders.append(column)
    return best


def _yields(column: Column) -> bool:
    return column.kind == "length" and column.rank != CHOSEN and is_nominal(column.header)


def missing_columns(
    layout: Layout, settings: Settings, file: str, *, has_exports: bool
) -> list[Problem]:
    present = {column.name for column in layout.columns} | settings.defaults.keys()
    missing = [name for name in ("overlap", "width") if name not in present]
    if not present & LOADS and not (has_exports and "specimen" in present):
        missing.append("force")
    unknown = [column for column in layout.columns if not column.name and column.header]
    transposed = layout.named(*kinds()) and any(is_number(c.header) for c in unknown)
    problems = []
    for name in missing:
        kind = "force" if name == "force" else "length"
        fitting = [c.header for c in unknown if kind_of(c.head.stated) == kind]
        mapping = f"{quoted(fitting[0] if fitting else 'its header')}: {name}"
        remedy = f"Add it, or name it in campaign.yaml with `columns: {{{mapping}}}`"
        remedy += "." if name == "force" else f", or give `defaults: {{{name}: 25 mm}}`."
        if (name == "force" and len(fitting) > 1) or transposed:
            remedy += " Each specimen needs a row of its own."
        if unknown:
            remedy += f" Headers not recognised: {', '.join(c.header[:40] for c in unknown[:12])}."
        problems.append(Problem(file, f"no column for {name} was found", remedy, layout.line))
    return problems
