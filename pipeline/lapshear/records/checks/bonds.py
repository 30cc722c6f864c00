"""Whatever else tells the number of bonds or their size must agree with what τ rests on.

A double lap that is read as a single one comes out twice as strong as it is.
"""

from operator import itemgetter

import numpy as np
import pandas as pd

from lapshear.campaign import Campaign
from lapshear.errors import Problem
from lapshear.mechanics.joint import BONDS, STRAP_KINDS
from lapshear.notation.header_units import split_area_unit
from lapshear.notation.units import size_of, sizes_of
from lapshear.notation.words import says, says_only, words
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import as_yaml, at_rows, ignoring

_DOUBLE = ("double_lap", "double_strap")
# A stated area or stress may rest on nominal dimensions.
_AGREES = 0.1
# A length within this factor of the overlap is too short to be the specimen's own.
_LIKE_AN_OVERLAP = 3.0
_SAME_LENGTH = 1.1
# A stated area is expected to be about this many times overlap × width: between one bond and two.
_USUAL_BONDS = 1.4
_PLAIN_KINDS = {words(kind) for kind in BONDS}
_OR_SINGLE = "If they are single laps, set `defaults: {joint: single-lap}`."
_EACH_ROW = "each row's kind, such as double-lap or single-lap, in a `joint` column."
_JOINT_COLUMN = f"Give {_EACH_ROW}"


def _set_joint(text: str = "") -> str:
    kind = "double-strap" if says(text, "double_strap") else "double-lap"
    return f"Set `defaults: {{joint: {kind}}}` in campaign.yaml, with the overlap of one bond."


def _near(ratio: pd.Series, value: float | pd.Series) -> pd.Series:
    return (ratio / value - 1).abs() <= _AGREES


def _mostly(rows: pd.DataFrame, marked: pd.Series, among: pd.Series) -> pd.Series:
    """The marked rows of those series in which they are the rule."""
    share = marked.astype(float).where(among).groupby(rows["series"]).transform("mean")
    return marked & (share > 0.5)


def joint_problems(
    campaign: Campaign, kinds: dict[Column, ColumnKind], stated: pd.Series
) -> list[Problem]:
    """`stated` marks the rows whose `joint` the user gave. One error is enough to ask for it."""
    rows = campaign.specimens.assign(stated=stated)
    rows = rows[rows["included"]]
    problems = []
    for column, kind in kinds.items():
        problems += _named_in_cells(rows, column, kind)
    for column, kind in kinds.items():
        if kind is ColumnKind.AREA:
            problems += _stated_area(rows, column)
    problems += _half_the_stress(rows)
    if len(rows) and not problems:
        problems += _named_in_titles(rows, campaign) or _abbreviated(rows, campaign, kinds)
    errors = [problem for problem in problems if problem.severity == "error"]
    return errors[:1] or problems


def _named_in_cells(rows: pd.DataFrame, column: Column, kind: ColumnKind) -> list[Problem]:
    """A remark may speak of other joints, so it yields to a `joint` that is given."""
    cells = rows[column.key]
    bonds = rows["joint"].map(BONDS)
    double = column.saying(*_DOUBLE)[rows.index]
    single = column.saying("single_lap")[rows.index]
    if not (double.any() or single.any()):
        return []
    wrong = rows[double & (bonds == 1) & ~(single & rows["stated"])]
    if wrong.empty and kind is ColumnKind.REMARKS:
        return []
    if wrong.empty:
        return _single_among_double(rows[single & ~double & (bonds == 2)], column)
    if {words(text) for text in cells.unique()} <= _PLAIN_KINDS:
        remedy = f"Set `columns: {{{as_yaml(column.name)}: joint}}` in campaign.yaml."
    elif double.all() or kind is ColumnKind.REMARKS:
        remedy = _set_joint(wrong[column.key].iloc[0])
        if not double.all():
            remedy += f" If they differ: give {_EACH_ROW}"
    else:
        remedy = _JOINT_COLUMN
    if wrong["stated"].all():
        remedy = f"Correct `joint`, or set {ignoring(column.name)}."
    message = f"'{column.name}' names a joint with two bonds, but `joint` gives it one"
    doubtful = kind is ColumnKind.REMARKS and wrong["stated"].all()
    cell = itemgetter(column.key)
    return at_rows(wrong.head(1), message, remedy, cell, "warning" if doubtful else "error")


def _single_among_double(rows: pd.DataFrame, column: Column) -> list[Problem]:
    message = f"'{column.name}' names a joint with one bond, but `joint` gives it two"
    remedy = f"{_JOINT_COLUMN} If `joint` is right, set {ignoring(column.name)}."
    return at_rows(rows.head(1), message, remedy, itemgetter(column.key), "error")


def _titles(campaign: Campaign) -> list[str]:
    about = campaign.description
    return [about.title, about.report.standard, *campaign.captions, *campaign.headers.values()]


def _named_in_titles(rows: pd.DataFrame, campaign: Campaign) -> list[Problem]:
    """A title may speak of other joints too, so it yields to a `joint` that is given."""
    title = next((text for text in _titles(campaign) if says(text, *_DOUBLE)), None)
    if title is None or (rows["joint"].map(BONDS) == 2).any():
        return []
    file = rows["file"].iloc[0]
    message = "the title names a joint with two bonds, but `joint` gives one"
    if not rows["stated"].all():
        remedy = f"{_set_joint(title)} {_OR_SINGLE}"
        return [Problem(file, message, remedy, value=title)]
    if says(title, "single", "single_lap"):
        return []
    return [Problem(file, message, "Correct one of them.", value=title, severity="warning")]


def _abbreviated(
    rows: pd.DataFrame, campaign: Campaign, kinds: dict[Column, ColumnKind]
) -> list[Problem]:
    """Three letters may mean anything, so they give only a warning."""
    unsure = rows.loc[~rows["stated"], ["file", "specimen"]]
    if unsure.empty:
        return []
    texts = [*_titles(campaign), *unsure["specimen"].iloc[[0, -1]]]
    for column in (column for column, kind in kinds.items() if kind is ColumnKind.UNKNOWN):
        texts += column.cells[unsure.index][column.saying("double_short")].tolist()[:1]
    hint = next((text for text in texts if says(text, "double_short")), None)
    if hint is None:
        return []
    message = "a name hints at a joint with two bonds, but the specimens are read as single laps"
    remedy = f"{_set_joint()} {_OR_SINGLE}"
    return [Problem(unsure["file"].iloc[0], message, remedy, value=hint, severity="warning")]


def _area_in_overlaps(rows: pd.DataFrame, column: Column) -> pd.Series:
    """The stated area over overlap × width. With no unit, it is in that which fits best."""
    ratio = column.numbers_in(rows) / (rows["overlap_mm"] * rows["width_mm"])
    ratio = ratio.where(ratio > 0)
    if size := split_area_unit(column.header)[1] or size_of(column.unit, "area"):
        return ratio * size
    if ratio.isna().all():
        return ratio
    usual = ratio.median() / _USUAL_BONDS
    return ratio * min(sizes_of("area"), key=lambda size: abs(np.log(size * usual)))


def _stated_area(rows: pd.DataFrame, column: Column) -> list[Problem]:
    """The area of a strap or a double joint may be that of one bond, or of all."""
    ratio = _area_in_overlaps(rows, column)
    bonds = rows["joint"].map(BONDS)
    straps = rows["joint"].isin(STRAP_KINDS)
    agrees = _near(ratio, 1) | _near(ratio, bonds) | (straps & _near(ratio, 2 * bonds))
    if not says(column.title, "bond_area"):
        # A bare "Area" may be the adherend's cross-section.
        agrees |= (ratio < 1) | _near(ratio, rows["thickness_mm"] / rows["overlap_mm"])
    wrong = ratio.notna() & ~agrees
    rows = rows.assign(ratio=ratio)

    def shown(row: dict[str, object]) -> str:
        return f"{row[column.key]}, {row['ratio']:.2f} times overlap × width"

    twice = wrong & _near(ratio, 2)
    if twice.any():
        message = f"'{column.name}' is that of two bonds, but `joint` gives one"
        remedy = _JOINT_COLUMN if _near(ratio, 1).any() else _set_joint()
        remedy += f" If the area is wrong, set {ignoring(column.name)}."
        return at_rows(rows[twice].head(1), message, remedy, shown, "error")
    message = f"'{column.name}' disagrees with the overlap, the width and `joint`, which give τ"
    remedy = f"Correct whichever is wrong, or set {ignoring(column.name)}."
    if (throughout := _mostly(rows, wrong, ratio.notna())).any():
        return at_rows(rows[throughout].head(1), message, remedy, shown, "error")
    return at_rows(rows[wrong], message, remedy, shown)


def _half_the_stress(rows: pd.DataFrame) -> list[Problem]:
    ratio = rows["stated_strength_MPa"] * rows["area_mm2"] / rows["force_N"]
    half = _near(ratio, 0.5) & ~rows["stated"]
    if half.sum() < min(2, ratio.count()):
        return []  # one among others is likelier a slip, which has its own warning
    remedy = _JOINT_COLUMN if _near(ratio, 1).any() else _set_joint()
    return at_rows(
        rows[half].head(1),
        "the table's own stress is that of two bonds, but `joint` gives one",
        f"{remedy} {_OR_SINGLE}",
        lambda row: f"{row['stated_strength_MPa']:.4g} MPa",
        "error",
    )


def count_and_length_problems(campaign: Campaign, columns: list[Column]) -> list[Problem]:
    """Of columns that count the bonds, or that give a length which may be the overlap."""
    rows = campaign.specimens[campaign.specimens["included"]]
    problems = []
    for column in columns:
        if says_only(column.title, "bond_count", "counting"):
            problems += _count_of_bonds(rows, column)
        elif says_only(column.title, "bare_length") and "overlap_mm" not in campaign.headers:
            problems += _bare_length(rows, column)
    return problems


def _count_of_bonds(rows: pd.DataFrame, column: Column) -> list[Problem]:
    """A strap joint has bonds on both sides of its gap, which may be counted together."""
    count = column.numbers_in(rows)
    bonds = rows["joint"].map(BONDS)
    agrees = (count == bonds) | (rows["joint"].isin(STRAP_KINDS) & (count == 2 * bonds))
    message = f"'{column.name}' disagrees with the number of bonds that `joint` gives"
    remedy = (
        "Set `defaults: {joint: double-lap}`, or give each row's kind in a `joint` column. "
        f"If `joint` is right, set {ignoring(column.name)}."
    )
    wrong = rows[count.notna() & ~agrees].head(1)
    return at_rows(wrong, message, remedy, lambda row: row[column.key], "error")


def _bare_length(rows: pd.DataFrame, column: Column) -> list[Problem]:
    size = size_of(column.unit, "length") or 1.0
    ratio = size * column.numbers_in(rows) / rows["overlap_mm"]
    differs = ~ratio.between(1 / _SAME_LENGTH, _SAME_LENGTH) & (ratio < _LIKE_AN_OVERLAP)
    message = f"'{column.name}' may be the overlap, but that of `defaults` is used"
    as_overlap = f"`columns: {{{as_yaml(column.name)}: overlap}}`"
    remedy = f"If it is, set {as_overlap}; if not, {ignoring(column.name)}."
    return at_rows(rows[differs].head(1), message, remedy, lambda row: row[column.key])
