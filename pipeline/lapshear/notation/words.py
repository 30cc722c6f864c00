"""Text in the form in which it is compared, and its matching with the lists in vocabulary/.

Case, accents and punctuation never matter. An entry of a list is one word or several. In it `*`
stands for any letters within a word, and "@name" stands for all the entries of another list.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

# The files of word lists. No two of their lists share a name.
WORD_FILES = ("channels", "headers", "values", "own_columns", "failure_modes")
# Machines run words together, so the long entries of this file also count within compounds.
_FILE_OF_COMPOUNDS, _SHORTEST_IN_COMPOUND = "channels", 5
_FIRST_IDEOGRAPH = "\u2e80"
# A letter that no entry holds. It carries `*` through the removal of punctuation.
_ANY_LETTERS = "\u01c2"

_TOKEN = re.compile(r"[^\W\d_]+|\d+|#")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_NUMERO = re.compile(r"\b([nN])°")
_NO_DIGITS = bytes.maketrans(b"0123456789", b" " * 10)
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]"
)
# Control and direction-override characters would steer a terminal or break an SVG file.
# Surrogates stand for bytes of a file name that are not UTF-8.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


# --- Text as it is compared ---


def unaccented(text: str) -> str:
    """Without accents, and with ² as 2. A degree sign is an o, as in N° and °C typed without it."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKD", text.replace("ı", "i"))
    text = _NUMERO.sub(r"\1o", text).replace("°", " o")
    return unicodedata.normalize("NFC", _ACCENTS.sub("", text))


def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, without case, accents or punctuation."""
    return tuple(_TOKEN.findall(_CAMEL.sub(" ", unaccented(text)).casefold()))


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The tokens with spaces between them. A text that has none, such as "✓", stays as it is."""
    return " ".join(tokens(text)) or text.strip()


def fold(text: str) -> str:
    """The tokens run together."""
    return "".join(tokens(text))


def stem(text: str) -> tuple[str, ...]:
    """The words of a text without its numbers: the same for Force 1 and Force 2."""
    return tuple(word for word in tokens(text) if not word.isdigit())


# --- The vocabulary ---


@cache
def vocabulary(name: str) -> dict[str, Any]:
    """The contents of vocabulary/NAME.toml."""
    source = files("lapshear.notation") / "vocabulary" / f"{name}.toml"
    return tomllib.loads(source.read_text(encoding="utf-8"))


def _file_of(name: str) -> str:
    for file in WORD_FILES:
        if name in vocabulary(file):
            return file
    raise KeyError(f"the vocabulary has no list {name!r}")


def _expanded(entries: Iterable[str]) -> Iterator[str]:
    for entry in entries:
        if entry.startswith("@"):
            yield from _entries(entry[1:])
        else:
            yield entry


def _entries(name: str) -> Iterator[str]:
    return _expanded(vocabulary(_file_of(name))[name])


@cache
def word_set(file: str, name: str) -> frozenset[str]:
    """The folded entries of a list that has no `*`, for looking up many texts."""
    return frozenset(map(fold, _expanded(vocabulary(file)[name])))


@dataclass(frozen=True)
class _Matcher:
    """The entries of some lists. `pattern` is for `words(text)`, and the sets for `fold(text)`."""

    pattern: re.Pattern[str]
    first_words: tuple[str, ...]
    spellings: frozenset[str]
    compound_spellings: frozenset[str]
    compound_parts: tuple[str, ...]


@cache
def _matcher(*lists: str) -> _Matcher:
    phrases, in_compounds = [], []
    for name in lists:
        for entry in _entries(name):
            if _file_of(name) == _FILE_OF_COMPOUNDS and "*" not in entry:
                in_compounds.append(fold(entry))
            else:
                phrases.append(words(entry.replace("*", _ANY_LETTERS)))
    parts = [
        entry
        for entry in in_compounds
        if len(entry) >= _SHORTEST_IN_COMPOUND or entry[0] >= _FIRST_IDEOGRAPH
    ]
    phrases += in_compounds
    return _Matcher(
        pattern=re.compile(rf"(?<!\S)(?:{_any_of(phrases)})(?!\S)"),
        first_words=tuple(phrase.split()[0] for phrase in phrases),
        spellings=frozenset(phrase.replace(" ", "") for phrase in phrases),
        compound_spellings=frozenset(in_compounds),
        compound_parts=tuple(parts),
    )


def _any_of(phrases: Iterable[str]) -> str:
    longest_first = sorted(phrases, key=len, reverse=True)
    return "|".join(re.escape(phrase).replace(_ANY_LETTERS, r"\w*") for phrase in longest_first)


# --- Matching ---


@lru_cache(maxsize=4096)
def says(text: str, *lists: str) -> bool:
    """Whether a text holds an entry of any of the lists."""
    matcher, spaced = _matcher(*lists), words(text)
    folded = spaced.replace(" ", "")
    if matcher.pattern.search(spaced) or folded in matcher.compound_spellings:
        return True
    return any(part in folded for part in matcher.compound_parts)


def is_one_of(text: str, *lists: str) -> bool:
    """Whether the whole text is one entry, however it is spaced: "O.K." is "ok"."""
    matcher = _matcher(*lists)
    return fold(text) in matcher.spellings or bool(matcher.pattern.fullmatch(words(text)))


def starts_with(text: str, *lists: str) -> bool:
    return bool(_matcher(*lists).pattern.match(words(text)))


def without(text: str, *lists: str) -> str:
    """The words that are left when the entries of the lists are taken out."""
    return " ".join(_matcher(*lists).pattern.sub("", words(text)).split())


def says_only(text: str, name: str, *beside: str) -> bool:
    """Whether a text holds an entry of one list, and nothing else but entries of those beside."""
    return is_one_of(text, name) or (says(text, name) and not without(text, name, *beside))


def lists_said(text: str, *lists: str) -> list[str]:
    """The list of each entry in a text, from left to right. At each word the first list wins."""
    spaced, said, start = words(text), [], 0
    while start < len(spaced):
        for name in lists:
            if match := _matcher(name).pattern.match(spaced, start):
                said.append(name)
                start = match.end()
                break
        start = spaced.find(" ", start) + 1 or len(spaced)
    return said


def words_in(texts: list[str]) -> set[str]:
    """The distinct words of many texts, without their numbers."""
    bare = " ".join(texts).encode(errors="replace").translate(_NO_DIGITS).decode()
    return set(tokens(" ".join(set(bare.split()))))


def may_say(known: set[str], *lists: str) -> bool:
    """Whether texts that hold these words could hold an entry: a quick test for a long column."""
    return any(map(_first_words(*lists).fullmatch, known))


@cache
def _first_words(*lists: str) -> re.Pattern[str]:
    return re.compile(_any_of(_matcher(*lists).first_words))


def meaning(table: str, text: str) -> str | None:
    """The value that `text` spells, in a table of values.toml: "SLJ" is "single-lap"."""
    return _meanings(table).get(fold(text))


@cache
def _meanings(table: str) -> dict[str, str]:
    return {
        fold(spelling): value
        for value, spellings in vocabulary("values")[table].items()
        for spelling in (value, *_expanded(spellings))
    }


def choices(table: str) -> tuple[str, ...]:
    return tuple(vocabulary("values")[table])


# --- The user's text, which keeps its spelling ---


def tidy(text: str) -> str:
    """A text without control characters, and with single spaces."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    return " ".join(text.split())


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def category_key(text: str) -> str:
    """The same for two spellings that differ only by case or spacing. A+ and A- stay apart."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def quoted(name: str) -> str:
    """A name as campaign.yaml needs it."""
    plain = name[:1].isalnum() and all(c.isalnum() or c in " ._-/" for c in name)
    return name if plain else '"{}"'.format(name.replace("\\", "\\\\").replace('"', '\\"'))


def nearest(word: str, known: Iterable[str]) -> str:
    """A remedy that offers the known word most like `word`, or else all of them."""
    known = list(known)
    close = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(known)}."
