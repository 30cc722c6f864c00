"""A text file as UTF-8 bytes whose lines end in LF or CRLF, without decoding millions of digits."""

import re
from collections.abc import Iterator

import numpy as np

from lapshear.intake.cells.decoding import decode
from lapshear.intake.cells.sheets import split_line
from lapshear.notation.units import is_value

_STEP = 1 << 18
_SAMPLE_BYTES = 4000
_WRAPPED = re.compile(rb'^"((?:[^"\n]|"")*)"[;,]*\r?$', re.MULTILINE)
_BARE_FIRST_CELL = re.compile(rb'^(-?[0-9]+,[0-9]+)(?=(?:,(?:"[^"\n]*")?)+\r?$)', re.MULTILINE)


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
        found = data[start:end].decode(errors="replace").split("\n")
        found = [line.rstrip("\r") for line in found if line.strip()]
        lines += found[: each // 2] + found[each // 2 :][-each // 2 :]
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
    rows = [found[1] for line in lines if (found := _WRAPPED.fullmatch(line))]
    if 2 * sum(_is_whole_row(row.decode(errors="replace")) for row in rows) <= len(lines):
        return requoted(text)
    return requoted(_WRAPPED.sub(lambda found: found[1].replace(b'""', b'"'), text))


def _is_whole_row(cell: str) -> bool:
    return not is_value(cell) and re.search(r'[\d"][,;\t]|[,;\t][\d"]', cell) is not None


def requoted(text: bytes) -> bytes:
    """Such a row also loses the quotation marks of its first cell: 0,01,"484,92" has two cells."""
    head = text[: 4 * _SAMPLE_BYTES].decode(errors="replace").split("\n")
    headers = {len(split_line(line, ",")) for line in head if re.search(r'"[^\W\d]', line)}

    def quoted(found: re.Match[bytes]) -> bytes:
        line = text[found.start() : text.find(b"\n", found.start()) + 1 or None]
        cells = len(split_line(line.decode(errors="replace").rstrip(), ","))
        return b'"%s"' % found[1] if cells - 1 in headers and cells not in headers else found[1]

    return (
        _BARE_FIRST_CELL.sub(quoted, text)
        if headers and _BARE_FIRST_CELL.search(text[-_SAMPLE_BYTES:])
        else text
    )
