"""Decides what becomes of each of the user's own columns: a factor, the batch, or neither."""

from dataclasses import dataclass, replace
from operator import itemgetter

import pandas as pd

from lapshear.errors import Problem
from lapshear.findings import caution
from lapshear.notation.header_units import without_brackets
from lapshear.notation.units import hours
from lapshear.notation.words import says, without, words
from lapshear.records.columns.column import Column
from lapshear.records.columns.conditions import (
    are_spaced,
    is_room_climate,
    nominal_cells,
    numbers_of,
)
from lapshear.records.columns.kinds import CONDITIONS, ColumnKind
from lapshear.records.problems import at_rows, plain_name

# Of lapshear's own columns, these split series only where `factors` names them,
OPTIONAL_FACTORS = {"batch": "batch", "free length": "free_length_mm"}
# and these always do.
_ALWAYS_FACTORS = (
    *("adhesive", "adherend", "adherend 2", "joint", "thickness", "thickness 2", "bondline"),
    *("gap", "tip thickness", "gap filled"),
)
_MOST_NUMERIC_SETTINGS = 30
# The share of rows whose number, or whose text, another row must have too.
_REPEATED_NUMBERS = 0.8
_REPEATED_TEXTS = 0.5
# The largest over the smallest: of readings of one value, and of an exposure without replicates.
_SPAN_OF_ONE_VALUE = 1.15
_SPAN_OF_EXPOSURE = 10.0
# Groups of readings are values that were set if each is this many times the last, and this full.
_GROUPS_APART = 1.2
_FEWEST_IN_GROUP = 3
# Rounded readings are crowded if they are this many, and mostly within this share of a neighbour.
_FEWEST_READINGS = 5
_NEIGHBOURS = 0.03

# Why a column is no factor, besides its kind.
CONSTANT = "the same in every row"
_LONE = "its values hardly repeat"
_READINGS = "readings that scatter around one value"
_ROOM = "the climate of the room"
_UNLISTED = "not listed under `factors`"


@dataclass(frozen=True, eq=False)
class ColumnUse:
    """What becomes of a column.

    `nominal` holds its cells as a factor would take them, with readings grouped. `why_not` says
    why it is no factor, and is "" if it is one.
    """

    column: Column
    kind: ColumnKind
    nominal: pd.Series
    why_not: str = ""
    is_batch: bool = False
    dates_lots: bool = False

    @property
    def is_grouping(self) -> bool:
        """Whether its groups of specimens share a random error."""
        is_random = self.kind in (ColumnKind.PANEL, ColumnKind.BLOCK)
        return is_random and self.why_not not in ("", CONSTANT)

    @property
    def is_factor(self) -> bool:
        return not self.why_not

    @property
    def has_readings(self) -> bool:
        """Whether several numbers were taken for one nominal value."""
        return _has_readings(self.column, self.nominal)


def repeats(cells: pd.Series, share: float = _REPEATED_NUMBERS) -> bool:
    """Whether this share of the filled cells equal another cell."""
    counts = cells[cells != ""].value_counts()
    return bool((counts > 1).any() and counts[counts > 1].sum() >= share * counts.sum())


def _has_readings(column: Column, nominal: pd.Series) -> bool:
    return nominal.nunique() < column.cells.nunique()


def _use_unless_listed(column: Column, kind: ColumnKind) -> ColumnUse:
    grouped = nominal_cells(column, kind) if kind in CONDITIONS else None
    if column.cells.nunique() < 2:
        why_not = CONSTANT
    elif kind in CONDITIONS:
        why_not = _why_no_condition(column, kind, grouped)
    else:
        why_not = kind.value or _why_no_setting(column)
    if why_not == _READINGS and repeats(column.cells):
        grouped = None  # whoever lists it as a factor means the values as typed
    elif why_not and kind not in CONDITIONS and column.numbers and not repeats(column.cells):
        grouped = nominal_cells(column, kind)
        if grouped is not None and not repeats(grouped):
            grouped = None
    return ColumnUse(column, kind, column.cells if grouped is None else grouped, why_not)


def _why_no_condition(column: Column, kind: ColumnKind, grouped: pd.Series | None) -> str:
    """Temperatures and long exposures are conditions even with one specimen at each."""
    if grouped is None:
        return _why_no_setting(column)
    if grouped[grouped != ""].nunique() == 1 and len(column.texts) > 1:
        return _READINGS
    if is_room_climate(column, kind):
        finer_than_halves = any(number % 0.5 for number in numbers_of(column).values())
        is_logged = finer_than_halves or says(column.header, "laboratory")
        return _ROOM if is_logged or _why_no_setting(column) else ""
    if kind is ColumnKind.TEMPERATURE or not _why_no_setting(column):
        return ""
    if _are_set_values(column, grouped):
        return ""
    numbers = numbers_of(column).values()
    is_long = kind is ColumnKind.CYCLES or (hours(column.unit) or 0) >= 1
    return "" if is_long and numbers and max(numbers) >= _SPAN_OF_EXPOSURE * min(numbers) else _LONE


def _are_set_values(column: Column, grouped: pd.Series) -> bool:
    """Groups of readings must be well apart and well filled; any few numbers cluster somewhat."""
    if not _has_readings(column, grouped):
        return repeats(grouped)
    filled = grouped[grouped != ""].value_counts().min() >= _FEWEST_IN_GROUP
    return filled and are_spaced(Column(column.key, column.header, grouped), _GROUPS_APART)


def _why_no_setting(column: Column) -> str:
    """A column that no header explains is a factor if its values repeat."""
    numbers = pd.Series(column.bare_numbers, dtype=float)
    if len(numbers) < len(column.texts):
        return "" if repeats(column.cells, _REPEATED_TEXTS) else _LONE
    if not repeats(column.cells) or len(numbers) > _MOST_NUMERIC_SETTINGS:
        return _LONE
    if (numbers % 1 != 0).any() and 0 < numbers.max() < _SPAN_OF_ONE_VALUE * numbers.min():
        return _READINGS
    return _LONE if _repeat_by_chance(column, numbers) else ""


def _repeat_by_chance(column: Column, numbers: pd.Series) -> bool:
    """Rounded readings lie close together, and some come up far more often than others."""
    ordered = numbers.sort_values()
    counts = column.cells[column.cells != ""].value_counts()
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
    if is_log and _part_rows_alike(use, other):
        return True
    stems = {
        without(
            without_brackets(header), "nominal", "measured", "temperature", "duration", "beside"
        )
        for header in (own, theirs)
    }
    return len(stems) == 1 and (says(own, "measured") or says(theirs, "nominal"))


def _part_rows_alike(use: ColumnUse, other: ColumnUse) -> bool:
    pairs = use.nominal.groupby([use.nominal, other.nominal]).ngroups
    return pairs == use.nominal.nunique() == other.nominal.nunique()


def _unless_readings(use: ColumnUse, uses: list[ColumnUse]) -> ColumnUse:
    """A set value goes before its readings."""
    for other in uses:
        if other.is_factor and _measures(use, other):
            return replace(use, why_not=f"measures '{other.column.name}'")
    return use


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
        if words(name) not in (*known, *OPTIONAL_FACTORS, *_ALWAYS_FACTORS)
    ]
    rest = [replace(use, why_not=use.why_not or _UNLISTED) for use in uses if use not in chosen]
    return [*(replace(use, why_not="") for use in chosen), *rest], problems


def find_uses(
    kinds: dict[Column, ColumnKind], listed: tuple[str, ...] | None, has_batches: bool
) -> tuple[list[ColumnUse], list[Problem]]:
    """`listed` is campaign.yaml's `factors`. A panel is the batch unless the table has batches."""
    uses = [_use_unless_listed(column, kind) for column, kind in kinds.items()]
    uses = [_unless_readings(use, uses) for use in uses]
    problems: list[Problem] = []
    if listed is not None:
        uses, problems = _as_listed(uses, listed)
    panels = [
        use
        for use in uses
        if use.kind is ColumnKind.PANEL and use.column.texts and not use.is_factor
    ]
    if panels and not has_batches:
        uses = [replace(use, is_batch=True) if use is panels[0] else use for use in uses]
    return uses, problems


def guessed_numbers(table: pd.DataFrame, uses: list[ColumnUse]) -> list[Problem]:
    """A warning for each factor with a number such as "1,500" that nothing settles."""
    problems = []
    for column in (use.column for use in uses if use.is_factor):
        guesses = [text for text, reading in column.numbers.items() if reading.is_guess]
        if guesses:
            number = column.numbers[guesses[0]].number
            problems += at_rows(
                table[column.cells == guesses[0]].head(1),
                caution("decimal-mark-guessed", column=column.name, number=number),
                "Set `decimal: point` or `decimal: comma` in campaign.yaml, or write thousands "
                "without a separator.",
                itemgetter(column.key),
            )
    return problems


def fill_labels(
    table: pd.DataFrame, kinds: dict[Column, ColumnKind]
) -> tuple[pd.DataFrame, list[Problem]]:
    """Fills down a label that stands once at the top of each group, as merged cells leave it.

    Otherwise the empty rows of all groups would be pooled into one series.
    """
    materials = ("adhesive", "adherend")
    may_label = (ColumnKind.UNKNOWN, ColumnKind.PANEL, ColumnKind.BLOCK, *CONDITIONS)
    own = [column.key for column, kind in kinds.items() if kind in may_label]
    table = table.copy()
    problems = []
    for column in (*materials, "batch", *own):
        name = plain_name(column)
        given = table[column] != ""
        heads_groups = given.iloc[0] and not (given & given.shift(-1, fill_value=True)).any()
        if heads_groups and (column in materials or table[column][given].nunique() > 1):
            message = f"{name} is given once for each group of rows, and is filled down"
            problems += at_rows(table[~given].head(1), message, "If that is wrong, fill every row.")
            table[column] = table[column].where(given).ffill()
        elif column in materials and given.any():
            message = f"{name} is empty, so the row is in a series apart"
            problems += at_rows(table[~given & table["included"]], message, "Fill it in.")
    return table, problems
