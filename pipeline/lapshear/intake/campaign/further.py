"""What a machine's tables of results say beside their peaks, in a campaign that has no table."""

import math

import pandas as pd

from lapshear.errors import Problem
from lapshear.inputs import EXTRA
from lapshear.intake.campaign.contents import Specimen
from lapshear.intake.documents.settings import IGNORE, Settings
from lapshear.intake.layout.columns import normalise_numbers
from lapshear.intake.notation.headings import split_heading
from lapshear.intake.notation.numbers import scan
from lapshear.intake.notation.words import quoted
from lapshear.intake.tables.locate import identify

_CATEGORIES = ("adhesive", "adherend", "adherend_2", "batch", "failure_mode")
# A stated size further than this from that of `defaults` is another size.
_SAME_SIZE = 0.05


def with_further(
    table: pd.DataFrame, kept: list[Specimen], settings: Settings
) -> tuple[pd.DataFrame, list[Problem]]:
    """Adds the columns that change within a file. What parts whole files, their names show."""
    further = pd.DataFrame([dict(specimen.curve.further) for specimen in kept]).fillna("")
    problems = []
    for header, cells in further.items():
        match = identify(header, split_heading(header), settings)
        name = match.column if match else ""
        if name in ("overlap", "width"):
            problems += _other_size(header, cells, name, table["file"], settings)
        elif name != IGNORE and cells.groupby(table["file"]).nunique().max() > 1:
            key = name if name in _CATEGORIES else EXTRA + header
            table = table.assign(**{key: normalise_numbers(cells.tolist(), settings.decimal)})
    return table, problems


def _other_size(
    header: str, cells: pd.Series, name: str, files: pd.Series, settings: Settings
) -> list[Problem]:
    """A machine's sizes may be left from another test, so they are checked and not taken."""
    unit, given = split_heading(header).unit, settings.defaults.get(name)
    for file, cell in zip(files, cells, strict=True) if given else ():
        size = (number := scan(cell)) and (number.certain or number.point)
        if size and not math.isclose(
            size * (unit.factor if unit else 1), float(given or 0), rel_tol=_SAME_SIZE
        ):
            message = f"'{header}' differs from the {name} in `defaults`, which is used"
            remedy = (
                f"To use it, set `table: {quoted(file)}` in campaign.yaml, with all specimens in "
                f"that file. Else set `columns: {{{quoted(header)}: ignore}}`."
            )
            return [Problem(file, message, remedy, value=cell, severity="warning")]
    return []
