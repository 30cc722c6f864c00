"""Words, numbers and units in the user's own columns, which reach `records` as text."""

import re
import unicodedata

_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?) ?([^\d]*)")
_MINUSES = str.maketrans("−–", "--")


def words(text: str) -> str:
    """The words and numbers of a text in lower case, without accents or punctuation."""
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", _CAMEL.sub(" ", text))).casefold()
    return " ".join(re.findall(r"[^\W\d_]+|\d+|#", text)) or text.strip()


def without_brackets(header: str) -> str:
    return _BRACKETS.sub(" ", header).strip()


def in_brackets(header: str) -> str:
    return next(iter(_BRACKETS.findall(header)[-1:]), "").strip()


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number that a cell starts with and the words after it: (500, "h") for "500 h"."""
    match = _QUANTITY.fullmatch(text.translate(_MINUSES).strip())
    return (float(match[1].replace(",", ".")), match[2].strip()) if match else None
