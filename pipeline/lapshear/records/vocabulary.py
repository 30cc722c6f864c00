"""Texts against the word lists of vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W\d_]+|\d+|#")
_NO_DIGITS = bytes.maketrans(b"0123456789", b" " * 10)


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The words and numbers of a text in lower case, without accents or punctuation."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", _CAMEL.sub(" ", text)))
    return " ".join(_WORD.findall(plain.casefold())) or text.strip()


@cache
def _lists() -> dict[str, Any]:
    source = files("lapshear.records") / "vocabulary.toml"
    return tomllib.loads(source.read_text(encoding="utf-8"))


def _choices(entries: Iterable[str]) -> str:
    longest_first = sorted(entries, key=len, reverse=True)
    return "|".join(re.escape(entry).replace(r"\*", r"\w*") for entry in longest_first)


@cache
def _pattern(*lists: str) -> re.Pattern[str]:
    choices = _choices(entry for name in lists for entry in _lists()[name])
    return re.compile(rf"(?<!\S)(?:{choices})(?!\S)")


def says(text: str, *lists: str) -> bool:
    """Whether a text holds an entry of any of the lists."""
    return bool(_pattern(*lists).search(words(text)))


def starts_with(text: str, *lists: str) -> bool:
    return bool(_pattern(*lists).match(words(text)))


def without(text: str, *lists: str) -> str:
    """The words that are left when those of the lists are taken out."""
    return " ".join(_pattern(*lists).sub("", words(text)).split())


def says_only(text: str, name: str, *beside: str) -> bool:
    """Whether a text holds an entry of one list, and nothing else but entries of those beside."""
    return says(text, name) and not without(text, name, *beside)


def words_in(texts: list[str]) -> set[str]:
    """The distinct words of many texts, without their numbers."""
    bare = " ".join(texts).encode(errors="replace").translate(_NO_DIGITS).decode()
    return set(words(" ".join(set(bare.split()))).split())


def may_say(known: set[str], *lists: str) -> bool:
    """Whether texts that hold these words could hold an entry. Most columns cannot."""
    return any(map(_first_words(*lists).fullmatch, known))


@cache
def _first_words(*lists: str) -> re.Pattern[str]:
    return re.compile(_choices(entry.split()[0] for name in lists for entry in _lists()[name]))


@cache
def units(table: str) -> dict[str, float]:
    """The size of each spelling of a unit, in "hours", "mm" or "square_mm"."""
    return {name: float(size) for size, names in _lists()[table].items() for name in names}
