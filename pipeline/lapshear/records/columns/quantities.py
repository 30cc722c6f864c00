"""Numbers and units in the user's own columns, which reach `records` as text."""

import re
from typing import NamedTuple

from lapshear.records.vocabulary import says, units, words

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(r"(?:^|(?<=[^\d\s])[\s_,/]+)([°º]? ?[^\W\d_]+|%)\.?$")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?) ?([^\d]*|\D+2)")
_THOUSANDS = re.compile(r"(?<=\d)[ ,.'](?=\d{3}(?!\d))")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[ ,.']\d{3})+(?!\d)(\D*)")
_MINUSES = str.maketrans("−–", "--")
_DEGREES = re.compile(r"(?:o |o|deg |deg|degrees |grad )?(c|f|k|с|celsius|fahrenheit|kelvin)")


class Quantity(NamedTuple):
    number: float
    unit: str


def without_brackets(header: str) -> str:
    return " ".join(_BRACKETS.sub(" ", header).split())


def degree(unit: str) -> float | None:
    """The kelvins in one degree of a unit of temperature; None for any other text."""
    if match := _DEGREES.fullmatch(words(unit)):
        return 5 / 9 if match[1].startswith("f") else 1.0
    return None


def hours(unit: str) -> float | None:
    """The hours in a unit of time. J and W are joules and watts, not jours and weeks."""
    return None if unit in ("J", "W") else units("hours").get(words(unit))


def header_unit(header: str) -> str:
    """What stands in brackets, or a unit at the end: "Time (h)", "time_h", "Days".

    A lone letter at the end is a unit only after a word for time or temperature.
    """
    for text in reversed(_BRACKETS.findall(header)):
        if not says(text, "nominal", "measured"):
            return text.strip().removeprefix("in ")
    match = _SUFFIX.search(header)
    if match is None or not (match[1] == "%" or degree(match[1]) or hours(match[1])):
        return ""
    is_letter = len(match[1]) == 1 and match[1] != "%"
    named = says(header, "time", "temperature") or words(header).startswith("t ")
    return "" if is_letter and not named else match[1]


def split_quantity(text: str, whole: bool = False) -> Quantity | None:
    """A cell's number and the words after it. With `whole`, or in hours, 1,000 is a thousand."""
    text = text.translate(_MINUSES).strip()
    if (grouped := _GROUPED.fullmatch(text)) and (whole or hours(grouped[1]) == 1):
        text = _THOUSANDS.sub("", text)
    match = _QUANTITY.fullmatch(text)
    return Quantity(float(match[1].replace(",", ".")), match[2].strip()) if match else None
