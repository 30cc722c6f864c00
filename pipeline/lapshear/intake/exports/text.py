"""An export as UTF-8 bytes whose lines end in LF or CRLF, without decoding millions of digits."""

import re

import numpy as np

from lapshear.intake.cells.decoding import decode

_STEP = 1 << 18
_WRAPPED = re.compile(rb'^"((?:[^"\n]|"")*)"\r?$', re.MULTILINE)


def count_byte(data: bytes | memoryview, byte: bytes) -> int:
    """Several times faster than bytes.count on a long text."""
    codes = np.frombuffer(data, np.uint8)
    steps = range(0, codes.size, _STEP)
    return sum(int(np.count_nonzero(codes[at : at + _STEP] == byte[0])) for at in steps)


def unwrapped(text: bytes) -> bytes:
    """Undo the quotation marks that a spreadsheet puts around rows that it took for one cell."""
    lines = [line for line in text[-2000:].splitlines()[1:] if line]
    rows = [found[1] for line in lines if (found := _WRAPPED.fullmatch(line))]
    several = sum(row.count(b".") > 1 or b";" in row for row in rows)
    if not lines or several <= len(lines) / 2 or max(map(len, rows)) < 10:
        return text
    return _WRAPPED.sub(lambda found: found[1].replace(b'""', b'"'), text)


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
