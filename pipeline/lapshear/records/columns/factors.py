"""Decides what becomes of each of the user's own columns: a factor, the batch, or neither."""

from dataclasses import dataclass, replace

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.columns.column import Column
from lapshear.records.columns.conditions import is_room_climate, nominal_cells, numbers_of, spaced
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind
from lapshear.records.columns.quantities import hours, without_brackets
from lapshear.records.vocabulary import says, without, words

# Columns of the product's that split series only where `factors` names them.
OPTIONAL = {"batch": "batch", "free length": "free_length_mm"}
_ALWAYS = (
    *("adhesive", "adherend", "adherend 2", "joint", "thickness", "thickness 2", "bondline"),
    *("gap", "tip thickness", "gap filled"),
)
_MOST_NUMERIC_SETTINGS = 30
# The share of rows whose number, or whose text, another row must have too.
_REPEATED_NUMBERS, _REPEATED_TEXTS = 0.8, 0.5
# The largest over the smallest: of readings of one value, and of an exposure without replicates.
_ONE_VALUE, _EXPOSURE = 1.15, 10.0
# Groups of readings are values that were set if each is this many times the last.
_GROUPS_APART, _FEWEST_IN_GROUP = 1.2, 3
_NEIGHBOURS, _FEWEST_READINGS = 0.03, 5
CONSTANT = "the same in every row"
LONE = "its values hardly repeat"
READINGS = "readings that scatter around one value"
ROOM = "the climate of the room"
UNLISTED = "not listed under `factors`"


@dataclass(frozen=True, eq=False)
class ColumnUse:
    """`nominal` holds the cells as a factor would take them. `why_not` is "" for a factor."""

    column: Column
    kind: ColumnKind
    nominal: pd.Series
    why_not: str = ""
    is_batch: bool = False

    @property
    def is_factor(self) -> bool:
        return not self.why_not

    @property
    def has_readings(self) -> bool:
        """Whether several numbers were taken for one nominal value."""
        return _has_readings(self.column, self.nominal)


def repeats(cells: pd.Series, share: float = _REPEATED_NUMBERS) -> bool:
    counts = cells[cells != ""].value_counts()
    return bool((counts > 1).any() and counts[counts > 1].sum() >= share * counts.sum())


def _has_readings(column: Column, nominal: pd.Series) -> bool:
    return nominal.nunique() < column.cells.nunique()


def _guess(column: Column, kind: ColumnKind) -> ColumnUse:
    grouped = nominal_cells(column, kind) if kind in CONDITIONS else None
    if column.cells.nunique() < 2:
        why_not = CONSTANT
    elif kind in CONDITIONS:
        why_not = _why_no_condition(column, kind, grouped)
    else:
        why_not = kind.value or _why_no_setting(column)
    if why_not == READINGS and repeats(column.cells):
        grouped = None  # whoever lists it as a factor means the values as typed
    elif why_not and kind not in CONDITIONS and column.numbers and not repeats(column.cells):
        grouped = nominal_cells(column, kind)
        grouped = grouped if grouped is not None and repeats(grouped) else None
    return ColumnUse(column, kind, column.cells if grouped is None else grouped, why_not)


def _why_no_condition(column: Column, kind: ColumnKind, grouped: pd.Series | None) -> str:
    """Temperatures and long exposures are conditions even with one specimen at each."""
    if grouped is None:
        return _why_no_setting(column)
    if grouped[grouped != ""].nunique() == 1 and len(column.texts) > 1:
        return READINGS
    if is_room_climate(column, kind):
        logged = says(column.header, "room") or any(2 * n % 1 for n in numbers_of(column).values())
        return ROOM if logged or _why_no_setting(column) else ""
    if kind is ColumnKind.TEMPERATURE or not _why_no_setting(column):
        return ""
    if _are_set_values(column, grouped):
        return ""
    numbers = numbers_of(column).values()
    is_long = kind is ColumnKind.CYCLES or (hours(column.unit) or 0) >= 1
    return "" if is_long and numbers and max(numbers) >= _EXPOSURE * min(numbers) else LONE


def _are_set_values(column: Column, grouped: pd.Series) -> bool:
    """Groups of readings must be well apart and well filled; any few numbers cluster somewhat."""
    if not _has_readings(column, grouped):
        return repeats(grouped)
    filled = grouped[grouped != ""].value_counts().min() >= _FEWEST_IN_GROUP
    return filled and spaced(Column(column.key, column.header, grouped), _GROUPS_APART)


def _why_no_setting(column: Column) -> str:
    """A column that no header explains is a factor if its values repeat."""
    numbers = pd.to_numeric(pd.Series(column.texts), errors="coerce")
    if numbers.isna().any():
        return "" if repeats(column.cells, _REPEATED_TEXTS) else LONE
    if not repeats(column.cells) or len(numbers) > _MOST_NUMERIC_SETTINGS:
        return LONE
    close = (numbers % 1 != 0).any() and 0 < numbers.max() < _ONE_VALUE * numbers.min()
    return READINGS if close else LONE if _repeat_by_chance(column, numbers) else ""


def _repeat_by_chance(column: Column, numbers: pd.Series) -> bool:
    """Rounded readings lie close together, and some come up far more often than others."""
    ordered, counts = numbers.sort_values(), column.cells[column.cells != ""].value_counts()
    crowded = (ordered.diff() < _NEIGHBOURS * ordered.abs()).sum() >= len(ordered) / 2
    return bool(len(ordered) >= _FEWEST_READINGS and crowded and counts.max() >= 2 * counts.min())


def _measures(use: ColumnUse, other: ColumnUse) -> bool:
    """Whether a column holds the readings of what another one sets."""
    if use is other or use.kind is not other.kind or not use.column.numbers:
        return False
    own, theirs = use.column.header, other.column.header
    if says(own, "nominal") or says(theirs, "measured"):
        return False
    is_log = use.kind in CONDITIONS and use.has_readings and not other.has_readings
    if is_log and _mirrors(use, other):
        return True
    stems = {
        without(without_brackets(header), "nominal", "measured", "temperature", "time", "beside")
        for header in (own, theirs)
    }
    return len(stems) == 1 and (says(own, "measured") or says(theirs, "nominal"))


def _mirrors(use: ColumnUse, other: ColumnUse) -> bool:
    """Whether both part the rows alike."""
    pairs = use.nominal.groupby([use.nominal, other.nominal]).ngroups
    return pairs == use.nominal.nunique() == other.nominal.nunique()


def _nominal_first(uses: list[ColumnUse]) -> list[ColumnUse]:
    ranked = []
    for use in uses:
        planned = next((other for other in uses if other.is_factor and _measures(use, other)), None)
        why_not = f"measures '{planned.column.name}'" if planned else use.why_not
        ranked.append(replace(use, why_not=why_not))
    return ranked


def _as_listed(
    uses: list[ColumnUse], listed: tuple[str, ...]
) -> tuple[list[ColumnUse], list[Problem]]:
    """In the order of the list, which is that of the series' names."""
    known = {words(without_brackets(use.column.name)): use for use in uses}
    known |= {words(use.column.name): use for use in uses}
    chosen = list(dict.fromkeys(known[words(name)] for name in listed if words(name) in known))
    choices = ", ".join([*(use.column.name for use in uses), "batch"])
    message = "`factors` names a column that the table does not have"
    problems = [
        Problem("campaign.yaml", message, f"Use {choices}.", value=name)
        for name in listed
        if words(name) not in (*known, *OPTIONAL, *_ALWAYS)
    ]
    rest = [replace(use, why_not=use.why_not or UNLISTED) for use in uses if use not in chosen]
    return [*(replace(use, why_not="") for use in chosen), *rest], problems


def find_uses(
    kinds: dict[Column, ColumnKind], listed: tuple[str, ...] | None, has_batches: bool
) -> tuple[list[ColumnUse], list[Problem]]:
    """`listed` is campaign.yaml's `factors`. A panel is the batch unless the table has batches."""
    uses = _nominal_first([_guess(column, kind) for column, kind in kinds.items()])
    uses, problems = (uses, []) if listed is None else _as_listed(uses, listed)
    panels = [use for use in uses if use.kind is ColumnKind.PANEL and use.column.texts]
    batch = next((use for use in panels if not use.is_factor and not has_batches), None)
    return [replace(use, is_batch=True) if use is batch else use for use in uses], problems
