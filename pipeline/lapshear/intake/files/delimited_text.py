"""A text file on its way to cells: as UTF-8, with its quoting repaired, and its delimiter.

The text stays bytes, since decoding the millions of digits of a long export would be slow.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from lapshear.intake.files.cells import DELIMITERS, SPACES, split_line
from lapshear.intake.files.encodings import decode
from lapshear.notation.header_units import split_heading
from lapshear.notation.known_columns import recognise_text
from lapshear.notation.units import is_value

_STEP = 1 << 18
_SAMPLE_BYTES = 4000
_WRAPPED = re.compile(rb'^"((?:[^"\n]|"")*)"[;,]*\r?$', re.MULTILINE)
_BARE_FIRST_CELL = re.compile(rb'^(-?[0-9]+,[0-9]+)(?=(?:,(?:"[^"\n]*")?)+\r?$)', re.MULTILINE)
Rule = Callable[[list[str]], str | None]
_PUNCTUATION = DELIMITERS[:-1]
# Stands for "none": it leaves decimal commas whole.
_ONE_COLUMN = ";"
_DECLARED = re.compile(r'"?sep=([\t;|,])', re.I)
_NUMBERS_APART = re.compile(r"\d +[-+.]?\d")
# Titles and remarks have spaces too, so spaces must find this many times what a mark finds.
_SPACES_HANDICAP = 3


# --- Lines of UTF-8 ---


def count_byte(data: bytes | memoryview, byte: bytes) -> int:
    """Several times faster than bytes.count on a long text."""
    codes = np.frombuffer(data, np.uint8)
    steps = range(0, codes.size, _STEP)
    return sum(int(np.count_nonzero(codes[at : at + _STEP] == byte[0])) for at in steps)


def chunks(data: bytes, size: int) -> Iterator[tuple[int, int]]:
    """Spans of whole lines, each of about `size` bytes."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + size) + 1 or len(data)
        yield start, end
        start = end


def sample_lines(data: bytes, each: int = 30) -> list[str]:
    """Lines from all over a text: all of a short one, and `each` from four places of a long one."""
    lines: list[str] = []
    for start in range(0, len(data), max(len(data) // 4, 4 * _SAMPLE_BYTES)):
        start = data.rfind(b"\n", 0, start) + 1
        end = data.find(b"\n", start + 4 * _SAMPLE_BYTES) + 1 or len(data)
        piece = data[start:end].decode(errors="replace").split("\n")
        piece = [line.rstrip("\r") for line in piece if line.strip()]
        lines += piece[: each // 2] + piece[each // 2 :][-each // 2 :]
    return lines


def as_utf8(data: bytes, file: str, encoding: str | None) -> bytes:
    """Only the head, up to the last byte that is not ASCII, needs its encoding."""
    codes = np.frombuffer(data, np.uint8)
    foreign = [at for at in range(0, codes.size, _STEP) if codes[at : at + _STEP].max() > 127]
    cut = data.find(b"\n", max(foreign, default=0) + _STEP) + 1
    if cut and b"\x00" not in data and data.find(b"\x1a", cut) < 0:
        tail = memoryview(data)[cut:]
        if data.find(b"\r", cut) < 0 or count_byte(tail, b"\r") == count_byte(tail, b"\n"):
            head = decode(data[:cut], file, encoding).content.encode()
            return data if head == data[:cut].replace(b"\r\n", b"\n") else head + tail
    return decode(data, file, encoding).content.encode()


def unwrapped(text: bytes) -> bytes:
    """Undo what a spreadsheet does to a CSV file whose rows it took for one cell each."""
    lines = [line for line in text[-_SAMPLE_BYTES:].splitlines()[1:] if line]
    rows = [match[1] for line in lines if (match := _WRAPPED.fullmatch(line))]
    if 2 * sum(_is_whole_row(row.decode(errors="replace")) for row in rows) <= len(lines):
        return requoted(text)
    return requoted(_WRAPPED.sub(lambda match: match[1].replace(b'""', b'"'), text))


def _is_whole_row(cell: str) -> bool:
    return not is_value(cell) and re.search(r'[\d"][,;\t]|[,;\t][\d"]', cell) is not None


def requoted(text: bytes) -> bytes:
    """Such a row also loses the quotation marks of its first cell: 0,01,"484,92" has two cells."""
    head = text[: 4 * _SAMPLE_BYTES].decode(errors="replace").split("\n")
    headers = {len(split_line(line, ",")) for line in head if re.search(r'"[^\W\d]', line)}

    def quoted(match: re.Match[bytes]) -> bytes:
        line = text[match.start() : text.find(b"\n", match.start()) + 1 or None]
        cells = len(split_line(line.decode(errors="replace").rstrip(), ","))
        return b'"%s"' % match[1] if cells - 1 in headers and cells not in headers else match[1]

    if headers and _BARE_FIRST_CELL.search(text[-_SAMPLE_BYTES:]):
        return _BARE_FIRST_CELL.sub(quoted, text)
    return text


# --- The delimiter: the first rule that knows decides ---


def declared(lines: list[str]) -> str | None:
    """Excel's first line, "sep=;"."""
    return match[1] if lines and (match := _DECLARED.match(lines[0])) else None


def one_column(lines: list[str]) -> str | None:
    """Under a title that is one cell, "12,5" is one number and not two."""
    first = next((at for at, line in enumerate(lines) if is_value(line)), 0)
    if not first or any(mark in lines[first - 1] for mark in _PUNCTUATION):
        return None
    numbers = [line for line in lines[first:] if line.lstrip(" -+")[:1].isdigit()]
    spaced = any(map(_NUMBERS_APART.search, numbers)) and not recognise_text(lines[first - 1])
    return _ONE_COLUMN if all(map(is_value, numbers)) and not spaced else None


def most_numbers(lines: list[str]) -> str | None:
    """Each line votes for what cuts it into most numbers and known headers, with their count."""
    votes: Counter[str] = Counter()
    for line in lines:
        counts = {mark: _known_cells(line, mark) for mark in _PUNCTUATION if mark in line}
        if any(all(map(is_value, filter(None, split_line(line, m)))) for m in counts if m != ","):
            counts.pop(",", None)  # "0,5;;" is one number.
        best = max(counts, key=counts.__getitem__, default=SPACES)
        spaced = _known_cells(line, SPACES)
        decimal_commas = (
            best == "," and _NUMBERS_APART.search(line) and spaced >= max(counts[best], 2)
        )
        if decimal_commas or not counts.get(best):
            votes[SPACES] += spaced
        else:
            votes[best] += _SPACES_HANDICAP * counts[best]
    best = max(DELIMITERS, key=votes.__getitem__)
    return best if votes[best] else None


def commonest(lines: list[str]) -> str | None:
    """Where nothing is known of any cell."""
    return max(_PUNCTUATION, key=lambda mark: sum(mark in line for line in lines))


RULES: tuple[Rule, ...] = (declared, one_column, most_numbers, commonest)


def find_delimiter(text: bytes) -> str:
    lines = [line[:10_000].strip(" ") for line in sample_lines(text)]
    return next(delimiter for rule in RULES if (delimiter := rule(lines)))


def _known_cells(line: str, delimiter: str) -> int:
    cells = split_line(line, delimiter)
    if len(cells) < 2:
        return 0
    numbers = sum(is_value(c) and (delimiter != "," or not _NUMBERS_APART.search(c)) for c in cells)
    if numbers or delimiter == SPACES:
        return numbers
    whole = [cell for cell in cells if not any(mark in cell for mark in _PUNCTUATION[:-1])]
    return sum(bool(split_heading(cell).unit or recognise_text(cell)) for cell in whole)
