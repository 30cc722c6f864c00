"""An export's text as blocks of numbers, each with the header above it."""

import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import groupby

from lapshear.intake.account import TEXT, Ledger
from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import SPACES, split_line
from lapshear.intake.exports.channels import Channel, read_channels
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.stretches import find_stretches
from lapshear.intake.layout.headers import Head
from lapshear.intake.layout.stated import declares_units
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import find_unit, is_value
from lapshear.notation.words import fold, word_set

Line = tuple[int, str]
_SAMPLE_BYTES = 65_536
_FOOTER_LINES = 6
CAPTION_LINES = 100
_TITLE = re.compile(r"([^\W\d]+)[ _#:-]*\d+")


@dataclass(frozen=True)
class Block:
    """Lines `line` to `last`. `above` holds the lines since the block before, and `header` those
    of them that name the columns: none if the block goes on under the header of the one before.
    `captions` are the first lines of text on the sheet and the last ones above the block.
    """

    sheet: str
    data: bytes
    line: int
    last: int
    delimiter: str
    sample: list[str]
    channels: tuple[Channel, ...] = ()
    header: tuple[Line, ...] = ()
    above: tuple[Line, ...] = ()
    captions: tuple[str, ...] = ()

    def lines(self) -> list[Line]:
        return _numbered(self.data, self.line)


def _numbered(data: bytes, first: int) -> list[Line]:
    """The lines that are not blank, up to the limit for lines that are no curve."""
    lines = data.split(b"\n", limits.RESULT_ROWS)[: limits.RESULT_ROWS]
    texts = (line.decode(errors="replace").rstrip("\r") for line in lines)
    return [(n, text) for n, text in enumerate(texts, first) if text.strip(' \t,;|"-=_`')]


def find_blocks(
    data: bytes, delimiter: str, ledger: Ledger, options: Options, earlier: list[Head]
) -> tuple[list[Block], list[Line]]:
    """The blocks, and all other lines. Both are opened in the ledger; `earlier` gains the heads."""
    blocks: list[Block] = []
    texts: list[Line] = []
    for is_data, group in groupby(find_stretches(data, delimiter, options), lambda s: s.is_data):
        stretches = list(group)
        start, end, line = stretches[0].start, stretches[-1].end, stretches[0].line
        cut = start
        if is_data:
            head = _numbered(data[start : min(end, start + _SAMPLE_BYTES)], line)[:4]
            rows = [split_line(text, delimiter) for _, text in head] or [[]]
            sample = max(rows[1:3] or rows, key=lambda row: sum(map(is_value, row)))
            cut = _footer(data, start, end, delimiter, sum(map(is_value, sample)))
            last = stretches[-1].last - len(data[cut:end].splitlines())
            block = Block(ledger.sheet, data[start:cut], line, last, delimiter, sample)
            blocks.append(_with_header(block, texts, blocks[-1] if blocks else None, earlier))
            ledger.open(line, last)
            line = last + 1
        texts += (found := _numbered(data[cut:end], line))
        if found:
            full = found[-1][0] - line + 1 >= limits.RESULT_ROWS
            ledger.open(found[0][0], stretches[-1].last if full else found[-1][0], TEXT)
    return blocks, texts


def _with_header(
    block: Block, texts: list[Line], before: Block | None, earlier: list[Head]
) -> Block:
    above = recent = texts[bisect_left(texts, (before.last + 1 if before else 0, "")) :]
    if before and len(above) < 3 and before.last - before.line < 2 and len(before.lines()) == 1:
        # A lone row of numbers was no block: it numbers the specimens side by side below it.
        recent = before.lines() + above
    lines = [text for _, text in recent]
    if declares_units(lines):
        earlier.clear()
    channels, count = read_channels(lines, block.sample, block.delimiter, earlier)
    captions = [text for _, text in texts[:CAPTION_LINES] + above[-CAPTION_LINES:]]
    block = replace(block, above=(*above,), captions=(*captions,))
    if before and goes_on_under_header(channels, block.sample, before):
        return replace(block, channels=before.channels)
    return replace(block, channels=channels, header=(*recent[len(recent) - count :],))


def _footer(data: bytes, start: int, end: int, delimiter: str, numbers: int) -> int:
    """Where a block ends, short of empty lines and of a few rows of sums that stand apart."""
    lines = data[max(start, end - _SAMPLE_BYTES) : end].splitlines(keepends=True)
    cut, position, counted = end, end, 0
    for line in reversed(lines[1:]):
        cells = split_line(line.decode(errors="replace").rstrip("\r\n"), delimiter)
        position -= len(line)
        if not any(cells):
            cut = position
        elif sum(map(is_value, cells)) >= numbers or (counted := counted + 1) > _FOOTER_LINES:
            break
    return cut


def goes_on_under_header(channels: tuple[Channel, ...], sample: list[str], before: Block) -> bool:
    """Whether only a remark or a title, and no new header, stands between two blocks."""
    named = any(channel.unit or channel.says("force") for channel in channels)
    return not named and len(sample) == len(before.sample)


def key_and_value(text: str, delimiter: str) -> list[str]:
    """The filled cells of a line such as "Width; 25; mm" or "Operator: AB"."""
    cells = split_line(text.lstrip("# "), "\t" if delimiter == SPACES else delimiter)
    if len(filled := [cell for cell in cells if cell]) == 1:
        return [cell.strip() for cell in re.split(r"[:=]", filled[0], maxsplit=1)]
    return filled


def stated_values(block: Block) -> tuple[tuple[str, str], ...]:
    """What the lines above a block's header say of its test, as headers with their cells."""
    lines = (line for line in block.above[-CAPTION_LINES:] if line not in block.header)
    rows = (key_and_value(text, block.delimiter) for _, text in lines)
    return tuple(
        (row[0].rstrip(": "), " ".join(row[1:]))
        for row in rows
        if len(row) == 2 or (len(row) == 3 and find_unit(row[2]))
    )


def specimen_name(block: Block) -> str:
    """The name that a block's header or the lines above it give its specimen, if any."""
    keys = word_set("channels", "specimen")
    numbered = ""
    for _, text in reversed(block.above[-60:]):
        cells = key_and_value(text, block.delimiter)
        if len(cells) == 2 and cells[1] and not any(c.name == cells[1] for c in block.channels):
            key = re.sub(r"\(.*\)", "", cells[0].rstrip(": ").rpartition(":")[2])
            if fold(key) in keys and not (is_value(cells[1]) and "numb" in key.lower()):
                return cells[1]
            numbered = numbered or (cells[1] if fold(key) in keys else "")
        elif len(cells) == 1 and (title := _TITLE.fullmatch(cells[0])) and fold(title[1]) in keys:
            numbered = numbered or cells[0]
    if numbered or not block.above:
        return numbered
    if not block.header:
        cells = [cell for cell in split_line(block.above[-1][1], block.delimiter) if cell]
        return cells[0] if len(cells) == 1 and _TITLE.fullmatch(cells[0]) else ""
    first = block.channels[0]
    return first.name if is_value(first.name) and not first.unit_text else _sole_label(block)


def _sole_label(block: Block) -> str:
    """A short title right above the header, or one that is repeated over the columns."""
    labels = [channel.label for channel in block.channels if channel.name and channel.label]
    if not labels or len(set(labels[1:])) > 1 or len(labels[-1]) > 40:
        return ""
    label = labels[-1]
    alone = {channel.label for channel in block.channels} == {label} and any(
        text.strip(f' "#{block.delimiter}') == label for _, text in block.above[-4:]
    )
    alone = alone and not re.search(r"[:=|]|\s\s", label)
    repeated = not is_value(label) and any(text.count(label) > 1 for _, text in block.above[-4:])
    return label if (alone or repeated) and not (len(label) > 7 and is_neutral(label)) else ""
