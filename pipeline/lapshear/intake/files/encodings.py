"""Bytes to text: byte-order marks, UTF-16 and legacy code pages."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lapshear.errors import InputError, Problem
from lapshear.notation.words import vocabulary

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In the order in which they are preferred when the evidence is even.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp932", "gb18030", "cp949", "cp950"),
    *("mac_roman", "cp850", "cp852", "iso8859_2"),
)
_SAMPLE = 65_536
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")
_WORD = re.compile(r"[^\W\d_]+")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[^\x00-\x7fÀ-ÿŒœŠšŽž°µ²³±§ºª€£·–—‘’“”„…«»®™\xa0]")


class BinaryFileError(InputError):
    """The bytes are text in no encoding."""


@dataclass(frozen=True)
class DecodedText:
    """Text with \\n for its line ends. `guess` is the code page, where one had to be guessed."""

    content: str
    guess: str | None = None


def decode(data: bytes, name: str, encoding: str | None = None) -> DecodedText:
    """What the file itself proves (a byte-order mark, valid UTF-8) goes before `encoding`."""
    try:
        content, guess = _decode(data, name, check_encoding(encoding) if encoding else None)
    except (UnicodeError, ValueError) as error:
        reason = f"is not valid {error.encoding}" if hasattr(error, "encoding") else str(error)
        remedy = "Save it as UTF-8, or name its code page with `encoding` (--encoding)."
        raise InputError(Problem(name, reason, remedy)) from None
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in content or "\x1a" in content:
        content = content.replace("\x00", "").replace("\x1a", "")
    if not content.isascii():
        content = unicodedata.normalize("NFC", content.replace("\ufeff", ""))
    return DecodedText(content, guess)


def check_encoding(name: str) -> str:
    """Python's name of a text encoding. Raises ValueError."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"'{name}' is not a known encoding, as cp1252 and shift_jis are") from None
    return codecs.lookup(name).name


def _decode(data: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    for mark, marked in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(marked), None
    head = data[:4096]
    # In UTF-16 without a mark, every other byte of Latin text is zero.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return data.decode("utf-16-le" if odd > even else "utf-16-be"), None
    if len(_CONTROL.findall(head)) > 2 + len(head) / 50 or head.startswith(b"%PDF"):
        remedy = "Export it from its program as CSV, text or an Excel workbook."
        raise BinaryFileError(Problem(name, "is a binary file, not text or a workbook", remedy))
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        if encoding:
            return data.decode(encoding), None
    return _decode_by_guess(data)


def _decode_by_guess(data: bytes) -> tuple[str, str]:
    """Text that is not valid UTF-8: either mostly so, with a few stray bytes, or a code page."""
    sample = _non_ascii_lines(data)
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(as_utf8))
    sound = sum("\x7f" < c < "\u0250" or "\u2000" < c < "\u2200" for c in as_utf8)
    if data.startswith(codecs.BOM_UTF8) or sound >= strays:
        mixed = data.decode("utf-8", "surrogateescape")
        return _STRAY.sub(_as_western, mixed), "UTF-8 mixed with cp1252"
    page = _guess_code_page(sample)
    return data.decode(page, "replace"), page


def _as_western(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _non_ascii_lines(data: bytes) -> bytes:
    """Lines that are not ASCII: only they tell one code page from another."""
    sample = b""
    for start in range(0, len(data), _SAMPLE):
        if not data[start : start + _SAMPLE].isascii():
            lines = data[data.rfind(b"\n", 0, start) + 1 : start + 2 * _SAMPLE].splitlines()
            whole = lines if start + 2 * _SAMPLE >= len(data) or len(lines) < 2 else lines[:-1]
            sample += b"".join(line + b"\n" for line in whole if not line.isascii())
            if len(sample) > 2000:
                break
    return sample[: sample.find(b"\n", 8000) + 1 or None]


def _guess_code_page(sample: bytes) -> str:
    """The page that spells most words of the vocabulary; failing that, the one that reads best."""
    readings = {}
    for page in _CODE_PAGES:
        try:
            readings[page] = sample.decode(page)
        except UnicodeDecodeError:
            continue
    hits = {page: _known_words(text) for page, text in readings.items()}
    best = [page for page in readings if hits[page] == max(hits.values())]
    if len(best) == 1 or (best[0] == "cp1252" and not _NOT_WESTERN.search(readings["cp1252"])):
        return best[0]
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=best[:8]).best()
    return match.encoding if match else best[0]


def _known_words(text: str) -> int:
    text = unicodedata.normalize("NFKC", text).lower()
    words = set(_WORD.findall(text))
    return sum(
        w in words or (len(w) > 1 and w[0] > "\u2e7f" and w in text) for w in _non_ascii_words()
    )


@cache
def _non_ascii_words() -> frozenset[str]:
    """The words of the vocabulary that are not ASCII."""
    files = [vocabulary(name) for name in ("headers", "channels", "values", "units")]
    text = unicodedata.normalize("NFKC", " ".join(_strings(files))).lower()
    words = _WORD.findall(text)
    return frozenset(word for word in words if len(word) > 1 and not word.isascii())


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    else:
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)
