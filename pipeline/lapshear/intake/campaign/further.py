"""What exports say of their specimens beside the force, in a campaign that has no table."""

import math
from pathlib import PurePosixPath

import pandas as pd

from lapshear.campaign import EXTRA, OF_FILE
from lapshear.errors import Problem
from lapshear.intake.campaign.contents import Specimen
from lapshear.intake.documents.settings import IGNORE, Settings
from lapshear.intake.layout.columns import normalise_numbers
from lapshear.intake.tables.locate import LOADS, identify
from lapshear.intake.tables.values import keyword
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import scan
from lapshear.notation.units import find_unit
from lapshear.notation.words import quoted

_CATEGORIES = ("adhesive", "adherend", "adherend_2", "batch", "failure_mode")
# A stated size further than this from that of `defaults` is another size.
_SAME_SIZE = 0.05


def with_further(
    table: pd.DataFrame, kept: list[Specimen], settings: Settings
) -> tuple[pd.DataFrame, list[Problem]]:
    """A column that changes within a table of results is one of the campaign's.

    What parts whole files or curves into groups may be a mere setting of the machine. It is headed
    "File ...", and parts no series: `records` warns if the forces depend on it.
    """
    table, files, problems = table.copy(), table["file"], []
    folders = [str(PurePosixPath(file).parent) for file in files]
    further = pd.DataFrame([dict(specimen.curve.further) for specimen in kept])
    listed = [specimen.rise is None for specimen in kept]
    for header, cells in further.assign(folder=folders, name=files).items():
        name, texts = _column(header, settings), cells.fillna("").tolist()
        if name in ("overlap", "width"):
            problems += _other_size(header, name, texts, files, settings)
        elif name in (*LOADS, IGNORE):
            continue
        elif cells[listed].groupby(files).nunique().max() > 1:
            if name == "exclude":
                reasons = pd.Series([keyword(name, text) for text in texts])
                table[name] = reasons.where(reasons != "", table[name])
            else:
                key = name if name in _CATEGORIES else EXTRA + header
                table[key] = normalise_numbers(texts, settings.decimal)
        elif 1 < cells.nunique() <= len(kept) / 2 and _column(OF_FILE + header, settings) != IGNORE:
            table[EXTRA + OF_FILE + header] = texts
    return table, problems


def _column(header: str, settings: Settings) -> str:
    return match.column if (match := identify(header, split_heading(header), settings)) else ""


def _other_size(
    header: str, name: str, cells: list[str], files: pd.Series, settings: Settings
) -> list[Problem]:
    """A machine's sizes may be left from another test, so they are checked and not taken."""
    given = float(settings.defaults.get(name, 0))
    for file, cell in zip(files, cells, strict=True):
        if not (number := scan(cell)) or not (size := number.certain or number.point):
            continue
        unit = find_unit(number.unit) or split_heading(header).unit
        if not math.isclose(size * (unit.factor if unit else 1), given, rel_tol=_SAME_SIZE):
            message = f"'{header}' differs from the {name} in `defaults`, which is used"
            remedy = (
                "Correct `defaults`, or list the specimens with their sizes in specimens.csv. If "
                f"the export is wrong, set `columns: {{{quoted(header)}: ignore}}`."
            )
            return [Problem(file, message, remedy, value=cell, severity="warning")]
    return []
