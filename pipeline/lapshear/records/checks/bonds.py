"""Whatever else tells how many bonds share the load must agree with `joint`.

A double lap that is read as a single one comes out twice as strong as it is.
"""

from operator import itemgetter

import numpy as np
import pandas as pd

from lapshear.campaign import Campaign
from lapshear.errors import Problem
from lapshear.mechanics.joint import BONDS, STRAP_KINDS
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind, area_unit
from lapshear.records.problems import at_rows, ignoring, quoted
from lapshear.records.vocabulary import says, units, words

_DOUBLE = ("double_lap", "double_strap")
# A stated area or stress may rest on nominal dimensions.
_AGREES = 0.1
_PLAIN_KINDS = {words(kind) for kind in BONDS}
_OR_SINGLE = "If they are single laps, set `defaults: {joint: single-lap}`."
_JOINT_COLUMN = "Give each row's kind, such as double-lap or single-lap, in a `joint` column."


def _set_joint(text: str = "") -> str:
    kind = "double-strap" if says(text, "double_strap") else "double-lap"
    return f"Set `defaults: {{joint: {kind}}}` in campaign.yaml, with the overlap of one bond."


def _near(ratio: pd.Series, value: float | pd.Series) -> pd.Series:
    return (ratio / value - 1).abs() <= _AGREES


def _mostly(rows: pd.DataFrame, marked: pd.Series, among: pd.Series) -> pd.Series:
    """The marked rows of those series in which they are the rule."""
    share = marked.astype(float).where(among).groupby(rows["series"]).transform("mean")
    return marked & (share > 0.5)


def disagreements(
    campaign: Campaign, kinds: dict[Column, ColumnKind], stated: pd.Series
) -> list[Problem]:
    """`stated` marks the rows whose `joint` the user gave. One error is enough to ask for it."""
    rows = campaign.specimens.assign(stated=stated)
    rows = rows[rows["included"]]
    problems = [p for column, kind in kinds.items() for p in _named_in_cells(rows, column, kind)]
    for column in (column for column, kind in kinds.items() if kind is ColumnKind.AREA):
        problems += _stated_area(rows, column)
    problems += _half_the_stress(rows)
    if len(rows) and not problems:
        problems += _named_in_titles(rows, campaign) or _abbreviated(rows, campaign, kinds)
    errors = [problem for problem in problems if problem.severity == "error"]
    return errors[:1] or problems


def _named_in_cells(rows: pd.DataFrame, column: Column, kind: ColumnKind) -> list[Problem]:
    """A remark may speak of other joints, so it yields to a `joint` that is given."""
    cells, bonds = rows[column.key], rows["joint"].map(BONDS)
    double, single = column.saying(*_DOUBLE)[rows.index], column.saying("single_lap")[rows.index]
    if not (double.any() or single.any()):
        return []
    wrong = rows[double & (bonds == 1) & ~(single & rows["stated"])]
    if wrong.empty:
        return _single_among_double(
            rows[single & ~double & (bonds == 2) & (kind is not ColumnKind.REMARKS)], column
        )
    if {words(text) for text in cells.unique()} <= _PLAIN_KINDS:
        remedy = f"Set `columns: {{{quoted(column.name)}: joint}}` in campaign.yaml."
    elif double.all() or kind is ColumnKind.REMARKS:
        remedy = _set_joint(wrong[column.key].iloc[0])
        remedy += "" if double.all() else f" If they differ: {_JOINT_COLUMN.lower()}"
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
    message = "a name hints at a joint with two bonds, but the specimens are read as single laps"
    remedy = f"{_set_joint()} {_OR_SINGLE}"
    return [
        Problem(unsure["file"].iloc[0], message, remedy, value=text, severity="warning")
        for text in texts
        if says(text, "double_short")
    ][:1]


def _area_in_overlaps(rows: pd.DataFrame, column: Column) -> pd.Series:
    """The stated area over overlap × width. With no unit, it is in that which fits best."""
    sizes = units("square_mm")
    ratio = column.numbers_in(rows) / (rows["overlap_mm"] * rows["width_mm"])
    ratio = ratio.where(ratio > 0)
    if size := sizes.get(area_unit(column) or words(column.unit)):
        return ratio * size
    if ratio.isna().all():
        return ratio
    return ratio * min(sizes.values(), key=lambda size: abs(np.log(size * ratio.median() / 1.4)))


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
