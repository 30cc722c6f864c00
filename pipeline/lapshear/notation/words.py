"""The vocabulary files, and text reduced to the form in which it is compared with them."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_TOKEN = re.compile(r"[^\W\d_]+|\d+|#")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]"
)

# Control and direction-override characters would steer a terminal or break an SVG file.
# Surrogates stand for bytes of a file name that are not UTF-8.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def unaccented(text: str) -> str:
    """Lower-case ASCII, for matching words; letters of other scripts are dropped."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


@cache
def vocabulary(name: str) -> dict[str, Any]:
    """The contents of vocabulary/NAME.toml."""
    source = files("lapshear.notation") / "vocabulary" / f"{name}.toml"
    return tomllib.loads(source.read_text(encoding="utf-8"))


def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, without case, accents or punctuation."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.replace("°", "o").replace("ı", "i"))
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", text))
    return tuple(_TOKEN.findall(_CAMEL.sub(" ", text).casefold()))


def fold(text: str) -> str:
    """The tokens of a text, run together."""
    return "".join(tokens(text))


@cache
def word_set(file: str, key: str) -> frozenset[str]:
    """One list of a vocabulary file, folded."""
    return frozenset(map(fold, vocabulary(file)[key]))


@lru_cache(maxsize=4096)
def says(text: str, key: str) -> bool:
    """Whether a text holds a word of a list in channels.toml."""
    words = word_set("channels", key)
    parts = tokens(text)
    whole = "".join(parts)
    if whole in words or not words.isdisjoint(parts):
        return True
    # Long words and ideographs also count in compounds.
    return any(word in whole for word in words if len(word) >= 5 or word[0] > "\u2e7f")


def stem(text: str) -> tuple[str, ...]:
    """The words of a text without its numbers: the same for Force 1 and Force 2."""
    return tuple(word for word in tokens(text) if not word.isdigit())


@cache
def _meanings(key: str) -> dict[str, str]:
    table = vocabulary("values")[key]
    return {fold(word): value for value, words in table.items() for word in (value, *words)}


def meaning(key: str, text: str) -> str | None:
    """The canonical value that `text` spells, in table `key` of values.toml."""
    return _meanings(key).get(fold(text))


def choices(key: str) -> tuple[str, ...]:
    return tuple(vocabulary("values")[key])


def tidy(text: str) -> str:
    """A text without control characters, and with single spaces."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    return " ".join(text.split())


def category_key(text: str) -> str:
    """The same for two spellings that differ only by case or spacing."""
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
