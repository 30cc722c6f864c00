"""An export's text as blocks of numbers, each with the header above it."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from lapshear.intake.account import TEXT, SheetAccount
from lapshear.intake.exports.channels import Channel, read_channels
from lapshear.intake.exports.options import Options
from lapshear.intake.files import limits
from lapshear.intake.files.cells import SPACES, split_line
from lapshear.intake.files.delimited_text import chunks, count_byte
from lapshear.intake.layout.captions import declares_units
from lapshear.intake.layout.headers import ColumnHead
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import is_neutral
from lapshear.notation.units import find_unit, is_value
from lapshear.notation.words import fold, says, word_set

_CHUNK = 8192
_WORDLESS = b"0123456789+-eE.,;|:/\"' \t\r\n"
_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_DIGIT_RUNS = re.compile(rb"0+")
# Lines of numbers that carry the same words, such as a specimen's name, are data from this many.
_REPEATS = 3
Line = tuple[int, str]
_SAMPLE_BYTES = 65_536
_FOOTER_LINES = 6
CAPTION_LINES = 100
_TITLE = re.compile(r"([^\W\d]+)[ _#:-]*\d+")


# --- Runs of lines of one kind ---


class LineKind(NamedTuple):
    """What a line holds. A mixed one has `cells` cells, with `words` among its numbers."""

    holds: Literal["numbers", "words", "mixed"]
    cells: int = 0
    words: tuple[str, ...] = ()


_NUMBERS = LineKind("numbers")
_WORDS = LineKind("words")


@dataclass
class LineRun:
    """Lines `line` to `last`, at `start:end` of the text. Blank lines belong to what precedes."""

    kind: LineKind
    start: int
    end: int
    line: int
    rows: int
    is_data: bool = False
    last: int = 0


@lru_cache(maxsize=4096)
def _kind_of_line(shape: bytes, delimiter: str) -> LineKind | None:
    """None for a blank line. A line's `shape` has 0 for each run of digits, so most are alike."""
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
    return _WORDS if titled else LineKind("mixed", len(cells), tuple(words))


def find_runs(data: bytes, delimiter: str, options: Options) -> list[LineRun]:
    runs: list[LineRun] = []
    line = 1
    kinds: dict[bytes, LineKind | None] = {}
    for start, end, rows in _pieces(data):
        if rows and runs and runs[-1].kind == _NUMBERS:
            runs[-1].end = end
            runs[-1].rows += rows
            line += rows
            continue
        chunk = data[start:end]
        if len(kinds) > 100_000:
            kinds.clear()
        for shape in chunk.translate(_ZEROS).splitlines(keepends=True):
            if shape not in kinds:
                kinds[shape] = _kind_of_line(
                    _DIGIT_RUNS.sub(b"0", shape.rstrip(b"\r\n")), delimiter
                )
            kind = kinds[shape]
            if not runs or (kind and kind != runs[-1].kind):
                runs.append(LineRun(kind or _WORDS, start, start, line, 0))
            start += len(shape)
            runs[-1].end = start
            if kind is not None:
                runs[-1].rows += 1
            line += 1
        if len(runs) > limits.EXPORT_RUNS:
            message = f"words and numbers alternate more than {limits.EXPORT_RUNS:,} times"
            raise options.refusal(message, "Export the force and displacement columns alone.")
    for run, after in zip(runs, [*(s.line for s in runs[1:]), line], strict=False):
        run.last = after - 1
    _mark_data(runs, data, delimiter)
    return runs


def _pieces(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Spans of whole lines, with their number where they hold no word, else 0."""
    for start, end in chunks(data, 32 * _CHUNK):
        large = data[start:end]
        if start and not large.translate(None, _WORDLESS):
            line_ends = count_byte(large, b"\n")
            yield start, end, line_ends if large.endswith(b"\n") else line_ends + 1
            continue
        for first, last in chunks(large, _CHUNK):
            small = large[first:last]
            rows = 0 if small.translate(None, _WORDLESS) else len(small.splitlines())
            yield start + first, start + last, rows


def _mark_data(runs: list[LineRun], data: bytes, delimiter: str) -> None:
    for run in runs:
        repeated = run.kind.holds == "mixed" and run.rows >= _REPEATS
        run.is_data = run.kind == _NUMBERS or repeated
    for header, first, rest in zip(runs, runs[1:], runs[2:], strict=False):
        if header.kind == _WORDS and rest.kind == _NUMBERS and _has_one_damaged_cell(first.kind):
            first.is_data = True
    # A row with a damaged cell, in the middle of a table, may still hold the peak.
    waiting: list[LineRun] = []
    width = None
    for run in runs:
        kind = run.kind
        if run.is_data:
            for damaged in waiting:
                damaged.is_data = True
            waiting = []
            line = data[run.start : min(run.end, run.start + _SAMPLE_BYTES)]
            width = len(split_line(line.partition(b"\n")[0].decode(errors="replace"), delimiter))
        elif kind.holds == "mixed" and kind.cells == width and not _names_something(kind.words):
            waiting.append(run)
        else:
            waiting = []
            width = None


def _has_one_damaged_cell(kind: LineKind) -> bool:
    """Among three cells or more, one word that has digits in it."""
    return kind.cells > 2 and len(kind.words) == 1 and bool(re.search(r"\d", kind.words[0]))


def _names_something(words: tuple[str, ...]) -> bool:
    return any(says(word, "force", "specimen") for word in words)


# --- Blocks and their headers ---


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
    data: bytes, delimiter: str, account: SheetAccount, options: Options, earlier: list[ColumnHead]
) -> tuple[list[Block], list[Line]]:
    """The blocks, and all other lines. `earlier` gains the heads, to lend their units."""
    blocks: list[Block] = []
    texts: list[Line] = []
    for is_data, group in groupby(find_runs(data, delimiter, options), lambda s: s.is_data):
        runs = list(group)
        start = runs[0].start
        end = runs[-1].end
        line = runs[0].line
        cut = start
        if is_data:
            sample = _sample_row(data[start : min(end, start + _SAMPLE_BYTES)], delimiter)
            cut = _footer(data, start, end, delimiter, sum(map(is_value, sample)))
            last = runs[-1].last - len(data[cut:end].splitlines())
            block = Block(account.sheet, data[start:cut], line, last, delimiter, sample)
            blocks.append(_with_header(block, texts, blocks[-1] if blocks else None, earlier))
            account.presume(line, last)
            line = last + 1
        if new := _numbered(data[cut:end], line):
            texts += new
            full = new[-1][0] - line + 1 >= limits.RESULT_ROWS
            account.presume(new[0][0], runs[-1].last if full else new[-1][0], TEXT)
    return blocks, texts


def _sample_row(data: bytes, delimiter: str) -> list[str]:
    """The fuller of the second and third rows, since the first is often incomplete."""
    rows = [split_line(text, delimiter) for _, text in _numbered(data, 1)[:3]] or [[]]
    return max(rows[1:] or rows, key=lambda row: sum(map(is_value, row)))


def _with_header(
    block: Block, texts: list[Line], before: Block | None, earlier: list[ColumnHead]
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
    block = replace(block, above=tuple(above), captions=tuple(captions))
    if before and goes_on_under_header(channels, block.sample, before):
        return replace(block, channels=before.channels)
    return replace(block, channels=channels, header=tuple(recent[len(recent) - count :]))


def _footer(data: bytes, start: int, end: int, delimiter: str, numbers: int) -> int:
    """Where a block ends, short of empty lines and of a few rows of sums that stand apart."""
    lines = data[max(start, end - _SAMPLE_BYTES) : end].splitlines(keepends=True)
    cut = end
    position = end
    counted = 0
    for line in reversed(lines[1:]):
        cells = split_line(line.decode(errors="replace").rstrip("\r\n"), delimiter)
        position -= len(line)
        if not any(cells):
            cut = position
        elif sum(map(is_value, cells)) >= numbers or counted == _FOOTER_LINES:
            break
        else:
            counted += 1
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
    if not block.above:
        return ""
    if stated := _stated_name(block):
        return stated
    if not block.header:
        cells = [cell for cell in split_line(block.above[-1][1], block.delimiter) if cell]
        return cells[0] if len(cells) == 1 and _TITLE.fullmatch(cells[0]) else ""
    first = block.channels[0]
    return first.name if is_value(first.name) and not first.unit_text else _sole_label(block)


def _stated_name(block: Block) -> str:
    """The nearest line such as "Specimen ID; A1"; else "Specimen number; 3" or "Specimen 3"."""
    keys = word_set("channels", "specimen")
    numbered = ""
    for _, text in reversed(block.above[-60:]):
        cells = key_and_value(text, block.delimiter)
        if len(cells) == 2 and cells[1] and not any(c.name == cells[1] for c in block.channels):
            key = re.sub(r"\(.*\)", "", cells[0].rstrip(": ").rpartition(":")[2])
            if fold(key) not in keys:
                continue
            if not (is_value(cells[1]) and "numb" in key.lower()):
                return cells[1]
            numbered = numbered or cells[1]
        elif len(cells) == 1 and (title := _TITLE.fullmatch(cells[0])) and fold(title[1]) in keys:
            numbered = numbered or cells[0]
    return numbered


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
