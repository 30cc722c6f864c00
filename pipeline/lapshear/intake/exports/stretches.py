"""Cut an export's text into stretches of numbers and stretches of words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import split_line
from lapshear.intake.cells.text import chunks, count_byte
from lapshear.intake.exports.options import Options
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import is_value
from lapshear.notation.words import says

_CHUNK = 8192
_WORDLESS = b"0123456789+-eE.,;|:/\"' \t\r\n"
_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_DIGIT_RUNS = re.compile(rb"0+")
_NUMBERS, _WORDS = ("numbers",), ("words",)
# Lines of numbers that carry the same words, such as a specimen's name, are data from this many.
_REPEATS = 3


@dataclass
class Stretch:
    """Lines `line` to `last`, at `start:end` of the text. Blank lines belong to what precedes."""

    kind: tuple[str, ...]
    start: int
    end: int
    line: int
    rows: int
    is_data: bool = False
    last: int = 0


@lru_cache(maxsize=4096)
def _kind(shape: bytes, delimiter: str) -> tuple[str, ...] | None:
    """Numbers, words, None for a blank line, or the words that stand among a line's numbers."""
    cells = split_line(shape.decode(errors="replace").replace("0", "111"), delimiter)
    meant = [(cell, value) for cell in cells if (value := is_value(cell)) or not is_neutral(cell)]
    values = [value for _, value in meant]
    if not meant:
        return None
    if all(values[:2]):
        return _NUMBERS
    if not any(values):
        return _WORDS
    words = [cell for cell, value in meant if not value]
    titled = any(split_heading(word).unit for word in words)
    if values[0] and sum(values) > 1 and not titled:
        return _NUMBERS
    return _WORDS if titled else ("mixed", str(len(cells)), *words)


def find_stretches(data: bytes, delimiter: str, options: Options) -> list[Stretch]:
    stretches: list[Stretch] = []
    line = 1
    kinds: dict[bytes, tuple[str, ...] | None] = {}
    for start, end, rows in _pieces(data):
        if rows and stretches and stretches[-1].kind == _NUMBERS:
            stretches[-1].end = end
            stretches[-1].rows += rows
            line += rows
            continue
        chunk = data[start:end]
        if len(kinds) > 100_000:
            kinds.clear()
        for shape in chunk.translate(_ZEROS).splitlines(keepends=True):
            if shape not in kinds:
                kinds[shape] = _kind(_DIGIT_RUNS.sub(b"0", shape.rstrip(b"\r\n")), delimiter)
            kind = kinds[shape]
            if not stretches or (kind and kind != stretches[-1].kind):
                stretches.append(Stretch(kind or _WORDS, start, start, line, 0))
            start += len(shape)
            stretches[-1].end = start
            stretches[-1].rows += kind is not None
            line += 1
        if len(stretches) > limits.EXPORT_STRETCHES:
            message = f"words and numbers alternate more than {limits.EXPORT_STRETCHES:,} times"
            raise options.refusal(message, "Export the force and displacement columns alone.")
    for stretch, after in zip(stretches, [*(s.line for s in stretches[1:]), line], strict=False):
        stretch.last = after - 1
    _mark_data(stretches, data, delimiter)
    return stretches


def _pieces(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Spans of whole lines, with their number where they hold no word, else 0."""
    for start, end in chunks(data, 32 * _CHUNK):
        large = data[start:end]
        if start and not large.translate(None, _WORDLESS):
            yield start, end, count_byte(large, b"\n") + (not large.endswith(b"\n"))
            continue
        for first, last in chunks(large, _CHUNK):
            small = large[first:last]
            rows = 0 if small.translate(None, _WORDLESS) else len(small.splitlines())
            yield start + first, start + last, rows


def _mark_data(stretches: list[Stretch], data: bytes, delimiter: str) -> None:
    for stretch in stretches:
        mixed = stretch.kind[0] == "mixed"
        stretch.is_data = stretch.kind == _NUMBERS or (mixed and stretch.rows >= _REPEATS)
    for header, first, rest in zip(stretches, stretches[1:], stretches[2:], strict=False):
        # The first row has one damaged cell among three or more.
        if header.kind == _WORDS and rest.kind == _NUMBERS and len(first.kind) == 3:
            first.is_data |= int(first.kind[1]) > 2 and bool(re.search(r"\d", first.kind[2]))
    # A row with a damaged cell, in the middle of a table, may still hold the peak.
    waiting: list[Stretch] = []
    width = None
    for stretch in stretches:
        if stretch.is_data:
            for damaged in waiting:
                damaged.is_data = True
            line = data[stretch.start : min(stretch.end, stretch.start + 65_536)].split(b"\n")[0]
            waiting, width = [], str(len(split_line(line.decode(errors="replace"), delimiter)))
        elif stretch.kind[:2] == ("mixed", width) and not _names_something(stretch.kind[2:]):
            waiting.append(stretch)
        else:
            waiting, width = [], None


def _names_something(words: tuple[str, ...]) -> bool:
    return any(says(word, key) for word in words for key in ("force", "specimen"))
