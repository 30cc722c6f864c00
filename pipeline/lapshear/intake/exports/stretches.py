"""Cut an export's text into stretches of numbers and stretches of words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import DELIMITERS, SPACES, split_line
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.text import count_byte
from lapshear.intake.notation.headings import split_heading
from lapshear.intake.notation.numbers import is_number, scan
from lapshear.intake.notation.units import find_unit
from lapshear.intake.notation.words import mentions

_CHUNK = 8192
_WORDLESS = b"0123456789+-eE.,;|:/\"' \t\r\n"
_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_DIGIT_RUNS = re.compile(rb"0+")
# Neither number nor word: dates, clock times, and what machines write for a missing reading.
_NEUTRAL = re.compile(
    r"[\W_]*|[+-]?(nan|inf\w*|n/?a|null|err(or)?|over\w*|ovl?|#\S+|\S*#\S+)"
    r"|\d+[-+:/.,\dTZ ]*([ap]m)?",
    re.I,
)
_NUMBERS, _WORDS = ("numbers",), ("words",)
# Lines of numbers that carry the same words, such as a specimen's name, are data from this many.
_REPEATS = 3


@dataclass
class Stretch:
    """Lines `line` onwards, at `start:end` of the text. Blank lines belong to what precedes."""

    kind: tuple[str, ...]
    start: int
    end: int
    line: int
    rows: int
    is_data: bool = False


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit."""
    number = scan(cell)
    return number is not None and (not number.unit or find_unit(number.unit) is not None)


def find_delimiter(data: bytes) -> str:
    """The delimiter that cuts lines from all over the text into most numbers and least else."""
    lines: list[str] = []
    for start in range(0, len(data), max(len(data) // 4, 4096)):
        found = data[start : start + 8192].decode(errors="replace").split("\n")
        lines += found[bool(start) : -1 if start + 8192 < len(data) else None][-25:]
    scores = dict.fromkeys(DELIMITERS, 0.0)
    for delimiter in DELIMITERS:
        for line in lines:
            cells = [cell for cell in split_line(line, delimiter) if cell]
            numbers = sum(is_value(c) and not re.search(r"\d \d", c) for c in cells)
            if len(cells) > 1 and numbers:
                # A wrong delimiter leaves the right one inside its cells.
                mixed = any(re.search(r"\d(\s*[;|\t]\s*| +)[-+.\d]+(?![:\d])", c) for c in cells)
                weight = 0.4 if mixed or delimiter == SPACES else 1
                scores[delimiter] += weight * (numbers / len(cells) + (numbers > 1))
    for delimiter in DELIMITERS[:3]:
        if scores[delimiter] > 0.35 * max(scores.values()):
            return delimiter
    best = max(scores, key=scores.__getitem__)
    head = data[:2000].decode(errors="replace").split("\n")
    one_column = all(is_number(line) or not ("," in line or is_value(line)) for line in head[:-1])
    if best == "," and one_column and len(head) > 2:
        titles = [line for line in head if line.strip() and not is_number(line)]
        if titles and not any(d in titles[-1] for d in DELIMITERS[:3]):
            return ";"
    return best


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


def is_neutral(cell: str) -> bool:
    return len(cell) < 40 and _NEUTRAL.fullmatch(cell) is not None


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
    _mark_data(stretches, data, delimiter)
    return stretches


def _pieces(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Spans of whole lines, with their number where they hold no word, else 0."""
    for start, end in chunks(data, 32 * _CHUNK):
        large = data[start:end]
        if start and not large.translate(None, _WORDLESS):
            yield start, end, count_byte(large, b"\n")
            continue
        for first, last in chunks(large, _CHUNK):
            small = large[first:last]
            rows = 0 if small.translate(None, _WORDLESS) else small.count(b"\n")
            yield start + first, start + last, rows


def chunks(data: bytes, size: int) -> Iterator[tuple[int, int]]:
    """Spans of whole lines, each of about `size` bytes."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + size) + 1 or len(data)
        yield start, end
        start = end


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
    return any(mentions(w, "channels", key) for w in words for key in ("force", "specimen"))
