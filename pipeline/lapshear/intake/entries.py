"""An entry of `read`: which cells of a file hold what, as the user or a guess says."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import yaml

from lapshear.campaign import EXTRA, NOMINAL
from lapshear.intake.files.addresses import CellRange, letters
from lapshear.intake.files.cells import SPACES, exact
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import is_nominal, kinds, recognise
from lapshear.notation.units import factor_of
from lapshear.notation.words import category_key, fold, word_set

IGNORE = "ignore"
# A column that holds the unit of each row's numbers.
UNIT = "unit"
LOADS = ("force", "strength")
# What a remedy writes where only the user knows the value. It cannot be pasted as it is.
BLANK = "..."
DELIMITER_NAMES = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": SPACES}
_WHOLE_SHEET = CellRange(1, 1, None, None)
_OWN = "own:"
_BASE_UNITS = {"length": " mm", "force": " N", "stress": " MPa"}
_PLAIN = re.compile(r"\w([\w ./()°%+-]|:(?=\w))*")


@dataclass(frozen=True)
class Meaning:
    """What a column holds, and the unit of its bare numbers.

    `name` is one of lapshear's columns, perhaps after NOMINAL; EXTRA and a header of the user's
    own; UNIT; or IGNORE. `typed` is the header as the sheet has it, where a guess has read that.
    """

    name: str
    unit: str = ""
    typed: str = field(default="", compare=False)

    @classmethod
    def parse(cls, text: str) -> "Meaning":
        """From a header as a clean table has it. Raises ValueError for a unit that does not fit."""
        if text.startswith(_OWN):
            return cls(EXTRA + text.removeprefix(_OWN).strip())
        if fold(text) == IGNORE:
            return cls(IGNORE)
        if fold(text) in word_set("headers", "unit_columns"):
            return cls(UNIT)
        heading = split_heading(text)
        if (match := recognise(heading)) is None:
            return cls(EXTRA + text)
        if (kind := kinds()[match.column]) == "text":
            return cls(match.column)
        factor_of(unit := heading.unit_text or match.doubt, kind)
        nominal = NOMINAL if kind == "length" and is_nominal(text) else ""
        return cls(nominal + match.column, unit)

    @property
    def kind(self) -> str:
        """Force, stress, length, count or text."""
        return kinds().get(self.name.removeprefix(NOMINAL), "text")

    @property
    def is_own(self) -> bool:
        return self.name.startswith(EXTRA)

    @property
    def in_words(self) -> str:
        if self.name.startswith(NOMINAL):
            return f"nominal {self.name.removeprefix(NOMINAL)}"
        return self.name.removeprefix(EXTRA)

    def __str__(self) -> str:
        """The text that `parse` takes back."""
        name = self.in_words
        if self.is_own:
            return name if self._is_spelt(name) else f"{_OWN} {name}"
        if self.unit.isalpha() and self._is_spelt(joined := f"{name}_{self.unit}"):
            return joined
        return f"{name} ({self.unit})" if self.unit else name

    def _is_spelt(self, text: str) -> bool:
        try:
            return Meaning.parse(text) == self
        except ValueError:
            return False


@dataclass(frozen=True, kw_only=True)
class Entry:
    """Columns and rows count from 1. Where the cells are `transposed`, they change places.

    The cells hold a specimen `table`, a `curve`, or a machine's `results`, which are matched with
    the table and with the curves as those of any export are. `set` has values by a column's name,
    in N, mm and MPa. `exclude` has reasons by row and by column, which is None for a whole row.
    With a reason under `ignore`, the file or the sheet is left out. `line` is in campaign.yaml.
    """

    file: str
    sheet: str = ""
    cells: CellRange = _WHOLE_SHEET
    columns: dict[int, Meaning] = field(default_factory=dict)
    set: dict[str, float | str] = field(default_factory=dict)
    exclude: dict[tuple[int, int | None], str] = field(default_factory=dict)
    skip: tuple[int, ...] = ()
    transposed: bool = False
    holds: Literal["table", "curve", "results"] = "table"
    delimiter: str | None = None
    ignore: str = ""
    line: int | None = field(default=None, compare=False)

    @property
    def span(self) -> CellRange:
        """The cells, turned so that each specimen has a row."""
        return self.cells.transposed() if self.transposed else self.cells

    def named(self, *names: str) -> list[int]:
        return [column for column, meaning in self.columns.items() if meaning.name in names]

    @property
    def is_pattern(self) -> bool:
        return "*" in self.file or "?" in self.file

    def is_for(self, file: str) -> bool:
        """In any case. `*` and `?` stand for letters of a name, and `**/` for any folders."""
        pattern = re.escape(category_key(self.file.replace("\\", "/").removeprefix("./")))
        for wildcard, any_of in ((r"\*\*/", "(.*/)?"), (r"\*", "[^/]*"), (r"\?", "[^/]")):
            pattern = pattern.replace(wildcard, any_of)
        return re.fullmatch(pattern, category_key(file)) is not None

    def setting_in_words(self, name: str) -> str:
        return f"{Meaning(name).in_words} {_with_unit(name, self.set[name])}"

    def row_name(self, row: int) -> str:
        return letters(row) if self.transposed else str(row)

    def column_name(self, column: int) -> str:
        return str(column) if self.transposed else letters(column)

    def cell_name(self, row: int, column: int) -> str:
        return f"{letters(row)}{column}" if self.transposed else f"{letters(column)}{row}"


# --- As campaign.yaml has it ---


def as_yaml(entries: Iterable[Entry]) -> str:
    """The key `read`, with a line for each key of each entry."""
    lines = ["read:"]
    for entry in entries:
        for at, (key, value) in enumerate(_written(entry).items()):
            lines.append(f"  {'  ' if at else '- '}{key}: {value}")
    return "\n".join(lines)


def as_one_line(entries: Iterable[Entry]) -> str:
    """The key `read`, as a remedy quotes it."""
    return f"`read: [{', '.join(_mapping(_written(entry)) for entry in entries)}]`"


def how_to_ignore(file: str, sheet: str = "", reason: str = "not needed") -> str:
    return as_one_line([Entry(file=file, sheet=sheet, ignore=reason)])


def _written(entry: Entry) -> dict[str, str]:
    keys = {"file": _scalar(entry.file)}
    if entry.sheet:
        keys["sheet"] = _scalar(entry.sheet)
    if entry.ignore:
        return keys | {"ignore": _scalar(entry.ignore)}
    if entry.holds != "table":
        keys[entry.holds] = "yes"
    if entry.delimiter:
        keys["delimiter"] = {mark: name for name, mark in DELIMITER_NAMES.items()}[entry.delimiter]
    keys["cells"] = str(entry.cells)
    if entry.transposed:
        keys["transposed"] = "yes"
    columns = sorted(entry.columns.items())
    keys["columns"] = _mapping({entry.column_name(at): _scalar(str(one)) for at, one in columns})
    if entry.set:
        keys["set"] = _mapping(dict(_setting(*pair) for pair in entry.set.items()))
    if entry.skip:
        keys["skip"] = f"[{', '.join(map(entry.row_name, entry.skip))}]"
    if entry.exclude:
        reasons = {
            entry.cell_name(row, column) if column else entry.row_name(row): _scalar(reason)
            for (row, column), reason in entry.exclude.items()
        }
        keys["exclude"] = _mapping(reasons)
    return keys


def _setting(name: str, value: float | str) -> tuple[str, str]:
    return _scalar(str(Meaning(name))), _scalar(_with_unit(name, value))


def _with_unit(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    return exact(float(f"{value:.12g}")) + _BASE_UNITS.get(Meaning(name).kind, "")


def _mapping(pairs: dict[str, str]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in pairs.items()) + "}"


def _scalar(text: str) -> str:
    """Quoted, unless any reader of YAML takes it for this text."""
    resolved = yaml.resolver.Resolver().resolve(yaml.ScalarNode, text, (True, False))
    is_plain = _PLAIN.fullmatch(text) and resolved.endswith(":str") and text == text.strip()
    return text if is_plain else json.dumps(text, ensure_ascii=False)
