"""What the lines around a table or a curve state: units, forces and other values."""

import re
from collections.abc import Callable, Iterable, Sequence

from lapshear.intake.files.cells import Cell, text_of
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import scan
from lapshear.notation.summary_labels import names_statistic
from lapshear.notation.units import factor_of, find_unit, is_value, kind_of
from lapshear.notation.words import says

_WORD = re.compile(r"[^\W\d_][\w/²^]*")
_QUANTITY = re.compile(r"(\d[\d.,']*)[ \t]*([^\W\d_]+)(?![\w/])")
# "Loads in kN", "(inches)", and the plainest units on their own. Not "50 kN load cell".
_MENTION = re.compile(
    r"(?:\b(?i:in|en|em) +|[(\[])([^\W\d]+)\b(?!/)"
    r"|(?<![\w.])(?<!\d[ \t,;])((?i:kN|lbf|lbs?|kgf|ozf|kips?|pounds|kilonewtons?)|daN)\b(?!/)"
)
_KEY_WITH_UNIT = re.compile(r"[(\[](\w+)[)\]][\s:=]+(\d[\d.,']*)")
# In "Units in mm" the first is no inch.
_PREPOSITION = re.compile(r"\bin +(?!and\b)([^\W\d])")
_NAME_AND_UNIT = re.compile(r"[^\W\d]+ *[:=]\s*\w+")
# A force of fewer digits than this is a machine's size or a setting, and no measurement.
_MEASURED_DIGITS = 3


def declared_unit(lines: Iterable[str], kind: str, concerns: Callable[[str], bool]) -> str:
    """The unit in the last line such as "Units: lbf, in" or "Force unit; kN".

    `concerns` tells whether the words before "unit" speak of the column in question.
    """
    declared = ""
    for line in lines:
        words = _WORD.findall(line)
        key = _key_of_declaration(line, words)
        if key is None or not concerns(" ".join(words[:key] or words[:1])):
            continue
        rest = _WORD.findall(_PREPOSITION.sub(r"\1", line.partition(words[key])[2]))
        units = [word for word in rest if kind_of(word) == kind]
        if len({find_unit(unit) for unit in units}) == 1:
            declared = units[0]
    return declared


def _key_of_declaration(line: str, words: list[str]) -> int | None:
    """Which word the units follow: "unit", or the channel's name in a line like "Force: kN"."""
    if not words or re.search(r"(?<![\w^])\d", line):
        return None
    for at, word in enumerate(words[:4]):
        if says(word, "units"):
            return at
    names_channel = says(words[0], "force", "travel", "crosshead")
    return 0 if names_channel and _NAME_AND_UNIT.fullmatch(line.strip()) else None


def declares_units(lines: Sequence[str]) -> bool:
    return any(declared_unit(lines, kind, lambda key: True) for kind in ("force", "length"))


def mentioned_unit(lines: Iterable[str], kind: str) -> str:
    """A unit or a system of units that makes it unsafe to take a bare number for N, mm or MPa."""
    for line in lines:
        for word in map("".join, _MENTION.findall(line)):
            if (unit := find_unit(word)) and unit.kind == kind and unit.factor != 1:
                return word
        words = _WORD.findall(line)
        if any(says(word, "units") for word in words):
            for word in words:
                if says(word, "other_units"):
                    return f"{word} units"
    return ""


def stated_areas(rows: Iterable[Sequence[str]]) -> set[float]:
    """In mm², from lines such as "Cross-section; 312.5; mm²"."""
    areas = set()
    for cells in rows:
        numbers = [number for cell in cells if (number := scan(cell))]
        texts = [*cells, *(split_heading(c).unit_text for c in cells), *(n.unit for n in numbers)]
        factors = {factor_of(text, "area") for text in texts if kind_of(text) == "area"}
        if len(numbers) == len(factors) == 1 and (value := numbers[0].certain):
            areas.add(value * factors.pop())
    return areas


def is_row_of_numbers(row: Sequence[Cell]) -> bool:
    cells = [text_of(cell) for cell in row if cell != ""]
    numbers = sum(map(is_value, cells))
    return numbers > 1 and 2 * numbers > len(cells)


def states_force(row: Sequence[Cell]) -> bool:
    """Whether a line gives a measured force, as "Pull 2: 4038.5 N" does."""
    text = " ".join(text_of(cell) for cell in row if cell != "")
    quantities = _QUANTITY.findall(text)
    if match := _KEY_WITH_UNIT.search(text):
        quantities.append((match[2], match[1]))
    measured = any(kind_of(unit) == "force" and is_measured(number) for number, unit in quantities)
    other = names_statistic(text) or says(text, "not_measured", "derived")
    return measured and not other


def is_measured(number: str) -> bool:
    """Whether a number has the digits of a measurement, as 4038 has and 50 has not."""
    return len(re.sub(r"\D", "", number).strip("0")) >= _MEASURED_DIGITS
