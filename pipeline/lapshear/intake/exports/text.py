"""An export as UTF-8 bytes with \\n line ends, without decoding its millions of plain digits."""

import numpy as np

from lapshear.intake.decoding import decode

_STEP = 1 << 18


def count_byte(data: bytes, byte: bytes) -> int:
    """Several times faster than bytes.count on a long text."""
    codes = np.frombuffer(data, np.uint8)
    steps = range(0, codes.size, _STEP)
    return sum(int(np.count_nonzero(codes[at : at + _STEP] == byte[0])) for at in steps)


def as_utf8(data: bytes, file: str, encoding: str | None) -> bytes:
    """Only the head, up to the last byte that is not ASCII, needs its encoding."""
    codes = np.frombuffer(data, np.uint8)
    foreign = [at for at in range(0, codes.size, _STEP) if codes[at : at + _STEP].max() > 127]
    cut = data.find(b"\n", max(foreign, default=0) + _STEP) + 1
    if cut and b"\x00" not in data and data.find(b"\x1a", cut) < 0:
        tail = data[cut:]
        returns = count_byte(tail, b"\r")
        if returns in (0, count_byte(tail, b"\n")):
            head = decode(data[:cut], file, encoding).content.encode()
            return head + (tail.translate(None, b"\r") if returns else tail)
    return decode(data, file, encoding).content.encode()
