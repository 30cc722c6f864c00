"""Several columns of failure loads: replicates of each row, groups beside each other, or both.

What tells a column from the others is its label. Columns whose labels are mere numbers are
replicates, and those with words are groups. A layout that could mean something else is not `sure`:
it is then refused, and offered as the likeliest reading, which never pools what might differ.
"""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from lapshear.campaign import EXTRA, GROUP
from lapshear.intake.entries import BLANK, LOADS
from lapshear.intake.exports.curve_or_results import is_loading
from lapshear.intake.files.cells import Cell, cell_at
from lapshear.intake.guessing.columns import (
    ELSEWHERE,
    STATISTIC,
    Column,
    Layout,
    are_near,
    contenders,
    group_unit,
)
from lapshear.intake.guessing.header_row import load_named
from lapshear.intake.layout.captions import is_measured
from lapshear.intake.layout.cell_values import is_nothing
from lapshear.intake.layout.headers import counts_from_one
from lapshear.notation.header_units import condition_unit, split_heading
from lapshear.notation.known_columns import CHOSEN, kinds
from lapshear.notation.numbers import is_number, scan
from lapshear.notation.summary_labels import Label, names_statistic, summary_label
from lapshear.notation.units import is_value, kind_of, parse_quantity
from lapshear.notation.words import fold, says, stem, without, word_set

Rows = list[list[Cell]]
_BY_KIND = {"force": "force", "stress": "strength"}
_QUANTITY_AT_END = re.compile(r"\d ?(°? ?[^\W\d]+|%)$")
_LAST_NUMBER = re.compile(r"(.*?)[\s_#.-]*(\d{1,2})")
# No lap joint is this strong (MPa): a higher number is a force, or is in psi.
STRONGEST_JOINT = 300.0


@dataclass(frozen=True)
class Group:
    """The columns of one group, and what holds for its specimens."""

    layout: Layout
    set: dict[str, float | str]


@dataclass(frozen=True)
class SideBySide:
    """`layout` names all `loads` at once."""

    layout: Layout
    loads: list[Column]
    groups: list[Group]
    sure: bool


@dataclass(frozen=True)
class _Load:
    """A column of loads. `label` is its group's, and `sure` whether it holds loads at all."""

    column: Column
    label: str = ""
    sure: bool = True


def find_side_by_side(layout: Layout, rows: Rows, *, every: bool = False) -> SideBySide | None:
    """`rows` are the first under the header. With `every`, all that may be loads count."""
    rows = [row for row in rows if not any(_is_summary(cell_at(row, i)) for i in range(len(row)))]
    loads = _loads(layout, rows, every)
    if not loads or (len(loads) == 1 and loads[0].sure):
        return None
    taken = {load.column.index: load.column for load in loads}
    columns = [taken.get(c.index) or _without_statistics(c, len(loads)) for c in layout.columns]
    others = [c for c in columns if c.index not in taken and c.name != STATISTIC]
    others = [c for c in others if any(_cells(c, rows))]
    row_labels = [c for c in others if len(_alike(c, others)) == 1 and not _counts(c, rows)]
    sure = all(load.sure for load in loads) and len(loads) > 1
    sure &= not any(_is_a_curve(load.column, rows) for load in loads)
    if len(loads) > 1 and not row_labels and not any(load.label for load in loads):
        # Nothing tells the rows apart, so the columns may be groups that are numbered.
        names = [split_heading(load.column.header).name for load in loads]
        if len(set(names)) == len(names) and all(names):
            loads = [replace(load, label=name) for load, name in zip(loads, names, strict=True)]
        sure = False
    groups = _groups(loads, others)
    sure &= all(len(_alike(column, others)) in (1, len(groups), len(loads)) for column in others)
    sure &= all(load.label for load in loads) or len(groups) == 1
    sure &= _are_groups(loads, row_labels, rows)
    # A row of loads that was taken for the header would be lost.
    names = [load.column.head.own for load in loads]
    sure &= not any(map(is_number, names)) or counts_from_one(names)
    for column in row_labels if len(loads) > 1 else ():
        # A row of replicates is no specimen: its name is that of a series.
        names_series = len(groups) < len(loads) if column.name == "specimen" else not column.header
        if names_series:
            sure &= not any(re.search(r"\d", cell) for cell in _cells(column, rows))
            columns[column.index] = replace(column, name=None, header=_series_header(loads))
    whole = replace(layout, columns=tuple(columns), has_replicates=len(groups) < len(loads))
    made = [_group(whole, at, groups, others) for at in range(len(groups))]
    return SideBySide(whole, [load.column for load in loads], made, sure)


def _is_summary(cell: str) -> bool:
    return bool(cell) and not cell[0].isdigit() and summary_label(cell) is Label.SURE


def _cells(column: Column, rows: Rows) -> list[str]:
    return [cell for row in rows if not is_nothing(cell := cell_at(row, column.index))]


def _numbers(column: Column, rows: Rows) -> list[float]:
    """Empty unless most of its cells are numbers."""
    cells = _cells(column, rows)
    numbers = [number.readings[0] for cell in cells if is_value(cell) and (number := scan(cell))]
    return numbers if 2 * len(numbers) > len(cells) else []


def _counts(column: Column, rows: Rows) -> bool:
    """Whether it merely numbers the rows, perhaps anew in each series."""
    is_counter = column.name == "specimen" or (not column.name and not column.head.stated_unit)
    return is_counter and bool(_numbers(column, rows)) and counts_from_one(_cells(column, rows))


def _is_a_curve(column: Column, rows: Rows) -> bool:
    """Whether it climbs from nothing, as no list of failure loads does."""
    sizes = np.abs(_numbers(column, rows))
    return bool(sizes.any()) and is_loading(sizes)


# --- The columns that hold loads ---


def _loads(layout: Layout, rows: Rows, every: bool) -> list[_Load]:
    best = contenders(layout)
    named = [c for c in best.get("force") or best.get("strength") or [] if _numbers(c, rows)]
    unknown = [c for c in layout.columns if not c.name and _may_be_measured(c, rows)]
    if named and named[0].rank == CHOSEN and not every:
        return _labelled(named)
    if all(names_statistic(column.header) for column in named):
        filled = (column for column in layout.columns if not column.name and _cells(column, rows))
        numbered = [load for column in filled if (load := _numbered(column))]
        if len(numbered) > 1:
            return _labelled(numbered)
        # Beside a mean, columns in its unit are what it is the mean of.
        alike = [c for c in unknown if named and c.head.stated_unit == named[0].unit != ""]
        if len(alike) > 1:
            return _labelled([_like(column, named[0]) for column in alike], by_header=True)
    if not named and "curve" in best:
        return []
    if not named:
        return _unnamed_loads(layout, unknown, rows)
    main = named[0]
    if every:
        rivals = [c for c in layout.columns if c in named or could_hold_specimens(c, main, rows)]
        return _labelled([c if c in named else _like(c, main) for c in rivals], by_header=True)
    beside = layout.columns[main.index + 1 :]
    headless = [*takewhile(lambda c: not c.header and could_hold_specimens(c, main, rows), beside)]
    labels = [c for c in layout.columns[: main.index] if c.header and not _counts(c, rows)]
    if len(named) == 1 and len(headless) > 1 and labels:
        return _labelled([main, *(_like(column, main) for column in headless)])
    return _labelled(named)


def _may_be_measured(column: Column, rows: Rows) -> bool:
    """Numbers that neither count the rows nor are named as a statistic or as a condition."""
    header = column.header
    unit = column.head.stated_unit or condition_unit(header)
    is_other = bool(unit) and kind_of(unit) not in _BY_KIND and not _ends_in_a_quantity(header)
    is_other |= names_statistic(header) or says(header, "not_measured", "derived", "modulus")
    return bool(_numbers(column, rows)) and not is_other and not _counts(column, rows)


def _unnamed_loads(layout: Layout, unknown: list[Column], rows: Rows) -> list[_Load]:
    """No header names a load: a heading over several columns may, or their unit."""
    if layout.named(*LOADS) and not any(c.head.own for c in unknown):
        return []
    headed = [load for column in unknown if (load := _by_heading_or_unit(column))]
    if len(headed) > 1:
        conditions = ("temperature", "duration", "humidity", "cycles", "setting", "counter")
        kept = [
            c
            for c in headed
            if c.head.stated_unit
            or _ends_in_a_quantity(c.header)
            or not says(c.header, *conditions)
        ]
        numbered = [c for c in kept if _LAST_NUMBER.fullmatch(_without_unit(c.header))]
        if len(numbered) > 1 and not any(load.label for load in _labelled(numbered)):
            return _labelled(numbered)
        # A title over the whole table does not say which of its columns it means.
        by_title = [c for c in kept if c.head.group == layout.columns[0].head.group != ""]
        sure = _are_measured_alike([c for c in by_title if not c.head.stated_unit], rows)
        return [replace(one, sure=one.sure and sure) for one in _labelled(kept, by_header=True)]
    if layout.named(*LOADS) or any(_is_a_curve(c, rows) for c in unknown if not _counts(c, rows)):
        return []
    varied = [c for c in unknown if 2 * len(set(_numbers(c, rows))) > len(_numbers(c, rows))]
    if not (columns := headed or [_of_unknown_unit(column, rows) for column in varied]):
        return []
    return [replace(load, sure=False) for load in _labelled(columns, by_header=True)]


def _are_measured_alike(columns: list[Column], rows: Rows) -> bool:
    """Of one size, and none all round numbers, as settings are."""
    typical = [statistics.median(_numbers(column, rows)) for column in columns]
    is_round = (
        all(n % 1 == 0 and not is_measured(f"{n:.0f}") for n in _numbers(c, rows)) for c in columns
    )
    return all(are_near(one, statistics.median(typical)) for one in typical) and not any(is_round)


def _as_load(column: Column, name: str, unit: str) -> Column:
    return replace(column, name=name, rank=CHOSEN, units=(unit,) if unit else ())


def _like(column: Column, main: Column) -> Column:
    if unit := column.head.stated_unit:
        return _as_load(column, _BY_KIND[kind_of(unit) or main.kind], unit)
    return replace(column, name=main.name, rank=main.rank, units=main.units)


def _numbered(column: Column) -> Column | None:
    """As "Force 2 (kN)" is."""
    heading = split_heading(column.header)
    number = _LAST_NUMBER.fullmatch(heading.name)
    unit = column.head.stated_unit or group_unit(column.head) or heading.remark
    name = load_named(f"{number[1]} ({unit})" if unit else number[1]) if number else None
    return _as_load(column, name, unit) if name else None


def _by_heading_or_unit(column: Column) -> Column | None:
    head = column.head
    unit = head.stated_unit if kind_of(head.stated_unit) in _BY_KIND else ""
    unit = unit or group_unit(head) or split_heading(head.group).unit_text
    if name := _BY_KIND.get(kind_of(unit) or ""):
        return _as_load(column, name, unit)
    name = load_named(head.group)
    return _as_load(column, name, split_heading(head.group).remark) if name else None


def _of_unknown_unit(column: Column, rows: Rows) -> Column:
    """Numbers too high for MPa are offered as bare forces. Of others the user must say."""
    is_force = statistics.median(_numbers(column, rows)) > STRONGEST_JOINT
    return _as_load(column, "force", "" if is_force else BLANK)


def could_hold_specimens(column: Column, main: Column, rows: Rows) -> bool:
    """Whether a column has numbers that could be failure loads like those of `main`."""
    unit = column.head.stated_unit
    is_free = not column.name or column.name == main.name
    if not is_free or not _may_be_measured(column, rows) or not (theirs := _numbers(main, rows)):
        return False
    own = _numbers(column, rows)
    if unit:
        return kind_of(unit) == kinds()[main.name or ""] and (len(set(own)) > 1 or len(own) == 1)
    typical = statistics.median(theirs)
    alike = [number for number in own if are_near(number, typical)]
    is_named = not column.header or says(column.header, "force") or bool(load_named(column.header))
    is_named = is_named or stem(column.header) == stem(split_heading(main.header).name)
    return is_named and 2 * len(alike) > len(own) and (len(set(own)) > 1 or len(own) == 1)


# --- Their labels ---


def _labelled(columns: list[Column], by_header: bool = False) -> list[_Load]:
    """By the heading over each, where those differ, and `by_header` also by its own words."""
    headings = [column.head.group if column.head.own else "" for column in columns]
    headings = list(map(_without_unit, headings))
    headings = _without_common_words(headings)
    names = [column.head.own or column.header for column in columns]
    names = list(map(_without_unit, names))
    counting = [match[2] if (match := _LAST_NUMBER.fullmatch(n)) else "" for n in names]
    if _are_replicates(names, counting) or len(set(names)) == 1:
        names = [""] * len(names)
    loads = []
    for column, heading, name in zip(columns, headings, names, strict=True):
        # Two names for a load, as "Force" and "Load" are, are likelier rivals than groups.
        sure = not name or (by_header and not _names_a_stage(name))
        loads.append(_Load(column, f"{heading} {name}".strip(), sure))
    return loads


def _ends_in_a_quantity(header: str) -> bool:
    """As "Aged 500 h" does, whose unit is not that of its column."""
    return (
        bool(_QUANTITY_AT_END.search(header))
        and kind_of(split_heading(header).unit_text) not in _BY_KIND
    )


def _without_unit(header: str) -> str:
    return header if is_value(header) or _ends_in_a_quantity(header) else split_heading(header).name


def _without_common_words(headings: list[str]) -> list[str]:
    """Only those for the load: "Dry" is left of "Dry failure load", and "500 h" stays whole."""
    if len(set(headings)) == 1:
        return [""] * len(headings)
    words = [heading.split() for heading in headings]
    common = [word for word in words[0] if all(word in others for others in words)]
    if not load_named(" ".join(common)):
        return headings
    return [" ".join(word for word in own if word not in common) for own in words]


def _are_replicates(names: list[str], numbers: list[str]) -> bool:
    """Numbered from 1, with no word but that for a load, a specimen or a repetition."""
    if not any(names[1:]):
        return True
    if not all(numbers) or numbers[0] not in ("1", "01") or len(set(map(stem, names))) > 1:
        return False
    word = " ".join(stem(names[0]))
    is_neutral = (
        not word or fold(word) in word_set("headers", "replicates") or not without(word, "force")
    )
    return counts_from_one(numbers) and (is_neutral or bool(load_named(word)))


def _names_a_stage(label: str) -> bool:
    """Such loads belong to one test: the first crack, the peak, the break."""
    return says(label, "force", "peak", "rupture", "stages") or bool(load_named(label))


def _are_groups(loads: list[_Load], row_labels: list[Column], rows: Rows) -> bool:
    """Not where labels are sizes or bare numbers, nor where each row tells of one specimen."""
    labels = [load.label for load in loads if load.label]
    if any(
        _size_in(label) or (is_value(label) and not re.search(r"\D$", label)) for label in labels
    ):
        return False
    is_headed = all(load.column.head.group for load in loads)
    for column in row_labels:
        if column.name in ("failure_mode", "exclude", "curve", *LOADS):
            return False
        if labels and column.name == "specimen" and not is_headed:
            return False
    return True


def _size_in(label: str) -> bool:
    """As "25 mm" and "Overlap 25" have."""
    lengths = (kind_of(unit) == "length" for unit in re.findall(r"\d ?([^\W\d]+)\b", label))
    return any(lengths) or (says(label, "dimension") and bool(re.search(r"\d", label)))


def _set_by(label: str) -> dict[str, float | str]:
    """A label that is a length alone is likeliest the overlap."""
    if _size_in(label):
        try:
            return {"overlap": parse_quantity(without_name(label), "length")}
        except ValueError:
            return {GROUP: label}
    return {GROUP: label} if label else {}


def without_name(label: str) -> str:
    return re.sub(r"(?i)^overlap\W*|\W*overlap$", "", label)


def _series_header(loads: list[_Load]) -> str:
    return "Series" if any(load.label for load in loads) else GROUP.removeprefix(EXTRA)


# --- The other columns ---


def _without_statistics(column: Column, loads: int) -> Column:
    """Beside several loads, a mean, a deviation or a count sums them up."""
    is_one = column.name in ("force_sd", "strength_sd", "n") or names_statistic(column.header)
    is_one = is_one or summary_label(split_heading(column.header).name) is Label.SURE
    is_size = column.kind == "length"
    return replace(column, name=STATISTIC) if is_one and loads > 1 and not is_size else column


def _alike(column: Column, others: list[Column]) -> list[Column]:
    def key(one: Column) -> object:
        return one.name or stem(split_heading(one.header).name) or one.index

    return [other for other in others if key(other) == key(column)]


def _groups(loads: list[_Load], others: list[Column]) -> list[list[_Load]]:
    """Without labels, columns that each have their own identifiers are tables side by side."""
    if sum(column.name == "specimen" for column in others) == len(loads):
        return [[load] for load in loads]
    by_label = defaultdict(list)
    for load in loads:
        by_label[load.label].append(load)
    return list(by_label.values())


def _group(whole: Layout, at: int, groups: list[list[_Load]], others: list[Column]) -> Group:
    """A column that stands once is shared. One that stands for each group or load is dealt out."""
    columns = [
        column if column.name == STATISTIC else replace(column, name=ELSEWHERE)
        for column in whole.columns
    ]
    for column in _own_columns(whole, at, groups, others):
        columns[column.index] = column
    return Group(replace(whole, columns=tuple(columns)), _set_by(groups[at][0].label))


def _own_columns(
    whole: Layout, at: int, groups: list[list[_Load]], others: list[Column]
) -> Iterator[Column]:
    loads = sorted(load.column.index for group in groups for load in group)
    own = [load.column for load in groups[at]]
    yield from (replace(column, rank=CHOSEN, is_replicate=True) for column in own)
    for column in others:
        alike = _alike(column, others)
        place = alike.index(column)
        if len(alike) == len(loads) > 1:
            if any(loads[place] == load.index for load in own):
                yield replace(column, header=alike[0].header, is_replicate=True)
        elif len(alike) == len(groups) > 1:
            if place == at:
                yield replace(column, header=alike[0].header)
        elif column.name in LOADS and len(loads) > 1:
            yield replace(column, name=None)
        else:
            yield whole.columns[column.index]
