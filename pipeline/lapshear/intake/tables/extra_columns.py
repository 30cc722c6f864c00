"""The columns of a table that are none of the product's: kept as text, or skipped."""

import numpy as np

from lapshear.campaign import EXTRA
from lapshear.intake.account import Fate, SheetAccount, doubtful, extra_column, noted, used
from lapshear.intake.documents.campaign_yaml import IGNORE
from lapshear.intake.layout.cell_values import read_texts
from lapshear.intake.tables.columns import Column
from lapshear.intake.tables.values import Section
from lapshear.notation.known_columns import CHOSEN
from lapshear.notation.numbers import normalise_numbers, scan
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import factor_of, kind_of
from lapshear.notation.words import quoted, says, stem

UNNAMED = Fate("it has no header")
# Numbers within this factor of the forces, either way, could be forces themselves.
_ALIKE = 3.0
_SAME = 1.005


def read_extra_columns(section: Section, account: SheetAccount) -> None:
    """Adds the extra columns to the section's values, and every column to the account."""
    layout = section.layout
    settings = section.settings
    of_units = {column.unit_index for column in layout.columns}
    for column in layout.columns:
        if (fate := section.fates.get(column.index)) is None:
            texts = read_texts([row.cells[column.index] for row in section.rows])
            if not column.header and not any(texts):
                continue
            fate = used("units") if column.index in of_units else _fate(column, texts, section)
            if fate.kind == "extra-column":
                section.values[fate.key] = normalise_numbers(texts, settings.decimal, section.marks)
                section.columns[fate.key] = column
        account.record_column(layout.line, column.index, column.header, fate)
    for row in section.rows:
        for index in range(len(layout.columns), len(row.raw)):
            if row.raw[index]:
                account.record_column(layout.line, index, "", UNNAMED)


def _fate(column: Column, texts: list[str], section: Section) -> Fate:
    if column.name == IGNORE:
        return Fate("`columns` says to ignore it")
    if could_be_forces(column, texts, section):
        remedy = "If they are specimens, give each a row; else "
        ignore = f"set `columns: {{{quoted(column.header)}: ignore}}` in campaign.yaml."
        reason = f"it could hold forces beside those of '{section.columns['force'].header}'"
        return doubtful(reason, remedy + (ignore if column.header else "give it a header."))
    if column.kind != "text" and (winner := section.columns.get(column.name or "")):
        remedy = "Set `columns` in campaign.yaml if that is wrong."
        return noted(f"the {column.name} is read from '{winner.header}'", remedy)
    if column.header or tells_series_apart(texts):
        return extra_column(_key(column, section), used=True)
    return UNNAMED


def _key(column: Column, section: Section) -> str:
    """Its name among the specimens, which has its number if the header is lacking or taken."""
    number = f"column {column.index + 1}"
    key = EXTRA + (column.header or number)
    return f"{key} ({number})" if key in section.values else key


def tells_series_apart(texts: list[str]) -> bool:
    """Under no header, a column that is mostly filled and repeats itself may be a condition."""
    return sum(map(bool, texts)) > len(texts) / 2 and len(set(texts)) < len(texts)


def could_be_forces(column: Column, texts: list[str], section: Section) -> bool:
    """Numbers of the forces' size, that are neither a repeat of them nor a stage on the way."""
    main = section.columns.get("force")
    header = column.header
    unit = column.head.stated_unit
    named = kind_of(unit) == "force" or (not unit and (not header or says(header, "force")))
    if main is None or not named or says(header, "not_measured", "derived"):
        return False
    unit = unit or next(iter(main.units), "")
    numbers = (scan(text) for text in texts)
    values = np.array([(n.point or n.comma or np.nan) if n else np.nan for n in numbers])
    with np.errstate(all="ignore"):
        ratios = np.abs(values * factor_of(unit, "force") / section.values["force"])
    ratios = ratios[np.isfinite(ratios)]
    alike = np.count_nonzero((ratios > 1 / _ALIKE) & (ratios < _ALIKE))
    if 2 * alike <= len(texts) or len(set(texts)) == 1 < len(texts) or names_statistic(header):
        return False
    if stem(header) != stem(main.header) and main.rank == CHOSEN and column.name == "force":
        return False
    on_the_way = says(main.header, "peak") and header != "" and not says(header, "peak")
    return not (ratios.max() < _SAME and (on_the_way or ratios.min() > 1 / _SAME))
