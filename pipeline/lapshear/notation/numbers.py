"""Numbers as people write them, with either decimal mark and any thousands separator."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_LONGEST = 80
_PLAIN = str.maketrans(
    {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("−–－", "-")
    | {"．": ".", "，": ",", "＋": "+", "’": "'"}
)
# Most cells: digits, and after a point any count of decimals but the doubtful three.
_SIMPLE = re.compile(r"-?[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_QUANTITY = re.compile(r"([+-]?(?:[0-9.,' ]*[0-9])\.?(?:[eE][+-]?[0-9]+)?) *([^0-9.,+\-:/].*)?")
# Neither number nor word: dates, clock times, and what machines write for a missing reading.
_NEUTRAL = re.compile(
    r"[\W_]*|[+-]?(nan|inf\w*|n/?a|null|err(or)?|over(flow|load|range)?|ovl?|#\S+|\S*#\S+)"
    r"|\d+[-+:/.,\dTZ ]*([ap]m)?",
    re.I,
)


def grammar(mark: str) -> str:
    """The pattern of a number whose decimal mark is `mark`."""
    group = "," if mark == "." else r"\."
    whole = "|".join(rf"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+" for gap in (group, " ", "'"))
    return rf"[+-]?(?:(?:{whole}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"


_GRAMMARS = {mark: re.compile(grammar(mark)) for mark in ".,"}
_WITHOUT_GROUPING = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


class AmbiguousNumberError(ValueError):
    """Nothing tells whether the mark in a number such as 1,412 is the decimal mark."""


@dataclass(frozen=True, slots=True)
class Number:
    """A number read with a decimal point and with a decimal comma; None where it cannot be."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def mark(self) -> str | None:
        """The decimal mark that this number proves."""
        if self.comma is None:
            return "."
        return "," if self.point is None else None

    @property
    def readings(self) -> tuple[float, ...]:
        """The values that it can have, that with a decimal point first."""
        return tuple(value for value in (self.point, self.comma) if value is not None)

    @property
    def certain(self) -> float | None:
        """The value, if there is only one."""
        if self.point is None:
            return self.comma
        return self.point if self.comma is None or self.comma == self.point else None


def scan(text: str) -> Number | None:
    """A finite number and the text that follows it, or None if `text` does not start so."""
    if len(text) > _LONGEST:
        return None
    if _SIMPLE.fullmatch(text):
        value = float(text)
        return Number(value, None if "." in text else value)
    match = _QUANTITY.fullmatch((text if text.isascii() else text.translate(_PLAIN)).strip())
    if not match:
        return None
    point, comma = _read(match[1], "."), _read(match[1], ",")
    if point is None and comma is None:
        return None
    return Number(point, comma, (match[2] or "").strip())


def _read(digits: str, mark: str) -> float | None:
    if not _GRAMMARS[mark].fullmatch(digits):
        return None
    value = float(digits.translate(_WITHOUT_GROUPING[mark]))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    """Whether `text` is a number and nothing more."""
    number = scan(text)
    return number is not None and not number.unit


def is_neutral(text: str) -> bool:
    return len(text) < 40 and _NEUTRAL.fullmatch(text) is not None


def marks_in(numbers: Iterable[Number | None]) -> frozenset[str]:
    """The decimal marks that these numbers prove."""
    return frozenset(mark for number in numbers if number and (mark := number.mark))


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What is known around an ambiguous number.

    `setting` is the user's word and final. `marks` are proved by numbers nearby. `possible` is
    the range of the quantity and `typical` the size of its neighbours, both in N, mm or MPa.
    `habit` is the mark that the kind of file usually has, and counts only if nothing else does.
    """

    setting: str | None = None
    marks: frozenset[str] = frozenset()
    possible: tuple[float, float] = (0.0, math.inf)
    typical: float | None = None
    habit: str | None = None


def settle(number: Number, evidence: Evidence, scale: float = 1.0) -> float:
    """The value times `scale`. Evidence that is lacking or divided raises AmbiguousNumberError."""
    if (certain := number.certain) is not None:
        return certain * scale
    assert number.point is not None and number.comma is not None
    readings = {".": number.point * scale, ",": number.comma * scale}
    if evidence.setting:
        return readings[evidence.setting]
    ranges = [evidence.possible]
    if evidence.typical:
        ranges.append((evidence.typical / 10, evidence.typical * 10))
    opinions = [evidence.marks] + [
        frozenset(mark for mark, value in readings.items() if low <= abs(value) < high)
        for low, high in ranges
    ]
    votes = {mark for opinion in opinions if len(opinion) == 1 for mark in opinion}
    if not votes and evidence.habit and len(evidence.marks) < 2:
        votes = {evidence.habit}
    if len(votes) != 1:
        low, high = sorted((number.point, number.comma))
        raise AmbiguousNumberError(f"could be {low:g} or {high:g}")
    return readings[votes.pop()]


def decimal_mark(text: str) -> str:
    """The mark that a `decimal` setting names."""
    marks = {".": ".", "point": ".", "dot": ".", "period": ".", ",": ",", "comma": ","}
    if text.strip().lower() not in marks:
        raise ValueError("the decimal mark is neither 'point' nor 'comma'")
    return marks[text.strip().lower()]


def show(value: float) -> str:
    """A number as a spreadsheet shows it: 7, not 7.0."""
    return f"{value:.15g}"


def normalise_numbers(
    texts: Sequence[str], setting: str | None, marks: frozenset[str] = frozenset()
) -> list[str]:
    """A column of text with one spelling for 23, 23.0 and 23,0. 007 stays as it is.

    The decimal mark is the user's `setting`, else the one that the column proves, else the one
    among the `marks` of its table. Without any, a number such as 1,500 stays as it is too.
    """
    scanned = {text: scan(text) for text in set(texts) if "." in text or "," in text}
    numbers = {
        text: number
        for text, number in scanned.items()
        if number and not any(character.isdigit() for character in number.unit)
    }
    marks = marks_in(numbers.values()) or marks
    mark = setting or (min(marks) if len(marks) == 1 else None)
    spellings = {}
    for text, number in numbers.items():
        value = number.certain
        if value is None and mark:
            value = number.point if mark == "." else number.comma
        if value is not None:
            spellings[text] = f"{show(value)} {number.unit}".strip()
    return [spellings.get(text, text) for text in texts]
