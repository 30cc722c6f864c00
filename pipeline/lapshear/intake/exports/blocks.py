"""An export's text as blocks of numbers, each with the header above it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lapshear.intake.cells import limits
from lapshear.intake.cells.sheets import SPACES, split_line
from lapshear.intake.exports.channels import Channel, read_channels
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.stretches import find_stretches, is_neutral, is_value
from lapshear.intake.notation.words import fold, word_set

Line = tuple[int, str]
_SAMPLE_BYTES = 65_536
_FOOTER_LINES = 6
_TITLE = re.compile(r"([^\W\d]+)[ _#:-]*\d+")


@dataclass(frozen=True)
class Block:
    """`above` holds the lines since the block before. An `inherited` block has no own header."""

    data: bytes
    line: int
    delimiter: str
    channels: tuple[Channel, ...]
    above: tuple[Line, ...]
    inherited: bool = False

    def lines(self) -> list[Line]:
        return _numbered(self.data, self.line)


def _numbered(data: bytes, first: int) -> list[Line]:
    """The lines that are not blank, up to the limit for lines that are no curve."""
    lines = data.split(b"\n", limits.RESULT_ROWS)[: limits.RESULT_ROWS]
    texts = (line.decode(errors="replace").rstrip("\r") for line in lines)
    return [(n, text) for n, text in enumerate(texts, first) if text.strip(' \t,;|"-=_`')]


def find_blocks(data: bytes, delimiter: str, options: Options) -> tuple[list[Block], list[Line]]:
    """The blocks, and the lines below the last."""
    blocks: list[Block] = []
    above: list[Line] = []
    for is_data, start, end, line in _merged(data, delimiter, options):
        if not is_data:
            above += _numbered(data[start:end], line)
            continue
        head = _numbered(data[start : min(end, start + _SAMPLE_BYTES)], line)[:4]
        rows = [split_line(text, delimiter) for _, text in head] or [[]]
        sample = max(rows[1:3] or rows, key=lambda row: sum(map(is_value, row)))
        cut = _footer(data, start, end, delimiter, sum(map(is_value, sample)))
        recent = [text for _, text in above]
        if blocks and len(recent) < 3 and blocks[-1].data.count(b"\n", 0, _SAMPLE_BYTES) < 2:
            # A lone row of numbers was no block: it numbers the specimens side by side below it.
            recent = [text for _, text in blocks[-1].lines()] + recent
        block = Block(
            data[start:cut], line, delimiter, read_channels(recent, sample, delimiter), (*above,)
        )
        if blocks and _continues(block, blocks[-1], sample):
            block = replace(block, channels=blocks[-1].channels, inherited=True)
        blocks.append(block)
        above = _numbered(data[cut:end], line + data.count(b"\n", start, cut)) if cut < end else []
    return blocks, above


def _merged(data: bytes, delimiter: str, options: Options) -> Iterator[tuple[bool, int, int, int]]:
    stretches = find_stretches(data, delimiter, options)
    first = 0
    for index, stretch in enumerate(stretches):
        if index + 1 == len(stretches) or stretches[index + 1].is_data != stretch.is_data:
            yield stretch.is_data, stretches[first].start, stretch.end, stretches[first].line
            first = index + 1


def _footer(data: bytes, start: int, end: int, delimiter: str, numbers: int) -> int:
    """Where a block ends, short of a few rows of sums or labels that stand apart below it."""
    lines = data[max(start, end - _SAMPLE_BYTES) : end].splitlines(keepends=True)
    cut, position, counted = end, end, 0
    for line in reversed(lines[1:]):
        cells = split_line(line.decode(errors="replace").rstrip("\r\n"), delimiter)
        position -= len(line)
        if not any(cells):
            cut = position if counted else cut
        elif sum(map(is_value, cells)) >= numbers or (counted := counted + 1) > _FOOTER_LINES:
            break
    return cut


def _continues(block: Block, before: Block, sample: list[str]) -> bool:
    """Whether only a remark or a title, and no new header, stands between two blocks."""
    if any(channel.unit or channel.says("force") for channel in block.channels):
        return False
    first = before.data[:_SAMPLE_BYTES].split(b"\n", 1)[0].decode(errors="replace")
    return len(sample) == len(split_line(first, before.delimiter))


def specimen_name(block: Block) -> str:
    """The name that a block's header or the lines above it give its specimen, if any."""
    keys = word_set("channels", "specimen")
    numbered = ""
    for _, text in reversed(block.above[-60:]):
        delimiter = block.delimiter if block.delimiter != SPACES else "\t"
        cells = [cell for cell in split_line(text.lstrip("# "), delimiter) if cell]
        if len(cells) == 1 and re.search(r"[:=]", cells[0]):
            cells = [cell.strip() for cell in re.split(r"[:=]", cells[0], maxsplit=1)]
        if len(cells) == 2 and cells[1] and not any(c.name == cells[1] for c in block.channels):
            key = re.sub(r"\(.*\)", "", cells[0].rstrip(": ").rpartition(":")[2])
            if fold(key) in keys and not (is_value(cells[1]) and "numb" in key.lower()):
                return cells[1]
            numbered = numbered or (cells[1] if fold(key) in keys else "")
        elif len(cells) == 1 and (title := _TITLE.fullmatch(cells[0])) and fold(title[1]) in keys:
            numbered = numbered or cells[0]
    if numbered or not block.above:
        return numbered
    if block.inherited:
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
