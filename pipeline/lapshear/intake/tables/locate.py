"""Find the specimen table in a file: its sheet or its delimiter, and its header row."""

from dataclasses import dataclass

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.cells.decoding import decode
from lapshear.intake.cells.sheets import DELIMITERS, SPACES, Cell, Sheet, split_text, text_of
from lapshear.intake.cells.workbook import is_workbook, read_workbook
from lapshear.intake.documents.settings import Settings
from lapshear.intake.notation.column_names import CHOSEN, WEAK, Match, recognise
from lapshear.intake.notation.headings import Heading, split_heading
from lapshear.intake.notation.numbers import is_number
from lapshear.intake.notation.words import category_key, fold, nearest

LOADS = frozenset({"force", "strength", "curve"})


@dataclass(frozen=True)
class Header:
    """The index of a header row, and the columns that it names."""

    index: int
    columns: frozenset[str]
    score: float

    @property
    def essentials(self) -> int:
        return len(self.columns & {"overlap", "width"}) + bool(self.columns & LOADS)


def chosen(text: str, settings: Settings) -> Heading | None:
    """What `columns` maps a header to. The header may be given with its unit or without."""
    for spelling, key in ((text, category_key), (text, fold), (split_heading(text).name, fold)):
        for header, target in settings.columns.items():
            if key(header) and key(header) == key(spelling):
                return target
    return None


def identify(text: str, heading: Heading, settings: Settings) -> Match | None:
    if target := chosen(text, settings):
        return Match(target.name, CHOSEN, "" if target.unit_text else heading.remark)
    return recognise(heading)


def as_header(index: int, row: list[Cell], settings: Settings) -> Header:
    """A row scored as a header: by the columns it names, less its numbers ("Width; 25; mm")."""
    texts = [text for cell in row if (text := text_of(cell))]
    numbers = sum(map(is_number, texts))
    ranks: dict[str, int] = {}
    for text in texts:
        if match := identify(text, split_heading(text), settings):
            ranks[match.column] = max(match.rank, ranks.get(match.column, WEAK))
    score = sum(0.5 if rank == WEAK else 1.0 for rank in ranks.values())
    score += 0.5 * len(ranks.keys() & {"overlap", "width", *LOADS})
    return Header(index, frozenset(ranks), score / (1 + numbers) + min(len(texts), 50) / 1000)


def find_header(sheet: Sheet, settings: Settings) -> Header:
    """The first row that is nearly as good a header as the best."""
    rows = sheet.rows[: limits.HEADER_ROWS]
    headers = [as_header(index, row, settings) for index, row in enumerate(rows)]
    best = max(headers, key=lambda header: header.score, default=Header(0, frozenset(), 0.0))
    return next((h for h in headers if h.essentials == 3 and h.score > 0.6 * best.score), best)


def locate(
    data: bytes, file: str, settings: Settings
) -> tuple[list[tuple[Sheet, Header]], list[Problem]]:
    """The sheets to read, each with its header, and notes on how they were found."""
    if is_workbook(data):
        found, notes = _in_workbook(read_workbook(data, file), file, settings)
    else:
        found, notes = _in_text(data, file, settings)
    for sheet, header in found:
        if len(sheet.rows) - header.index - 1 > limits.TABLE_ROWS:
            raise _too_long(file)
        if not any(cell != "" for row in sheet.rows for cell in row):
            raise InputError(Problem(file, "is empty", "Add a header row and a row a specimen."))
    return found, notes


def _too_long(file: str) -> InputError:
    message = f"has more than the limit of {limits.TABLE_ROWS:,} rows"
    return InputError(Problem(file, message, "Split it into several campaigns."))


def _in_text(
    data: bytes, file: str, settings: Settings
) -> tuple[list[tuple[Sheet, Header]], list[Problem]]:
    text = decode(data, file, settings.encoding)
    if text.content.count("\n") > limits.TABLE_ROWS + limits.HEADER_ROWS:
        raise _too_long(file)
    # Line by line, so that a stray quotation mark cannot hide the header.
    head = text.content[: limits.MEGABYTE].split("\n")[: limits.HEADER_ROWS]
    scores = {}
    for delimiter in DELIMITERS:
        try:
            sample = split_text("\n".join(head), delimiter, file, limits.HEADER_ROWS)
        except InputError:
            unquoted = "\n".join(head).replace('"', "")
            sample = split_text(unquoted, delimiter, file, limits.HEADER_ROWS)
        scores[delimiter] = find_header(sample, settings).score
        # Words between spaces name columns too easily, in a title or in "Overlap length,Width".
        if delimiter == SPACES and any(
            sum(other in line for line in head) > sum(map(bool, head)) / 2 and scores[other] > 1
            for other in DELIMITERS[:-1]
        ):
            scores[delimiter] = 0.0
    if max(scores.values()) < 1:
        scores = {d: sum(d in line for line in head) for d in DELIMITERS[:-1]}
    best = max(scores, key=scores.__getitem__)
    sheet = split_text(text.content, best, file, limits.TABLE_ROWS + limits.HEADER_ROWS + 1)
    notes = []
    if text.guess:
        message = f"is not in the UTF-8 encoding and was read as {text.guess}"
        remedy = "If its text looks wrong, set `encoding` in campaign.yaml."
        notes.append(Problem(file, message, remedy, severity="note"))
    return [(sheet, find_header(sheet, settings))], notes


def _in_workbook(
    sheets: list[Sheet], file: str, settings: Settings
) -> tuple[list[tuple[Sheet, Header]], list[Problem]]:
    if settings.sheets:
        named = [_named(sheets, name, file) for name in dict.fromkeys(settings.sheets)]
        return [(sheet, find_header(sheet, settings)) for sheet in named], []
    shown = [sheet for sheet in sheets if not sheet.hidden and sheet.rows] or sheets
    if not shown:
        raise InputError(Problem(file, "has no worksheet", "Put the table on a worksheet."))
    found = [(sheet, find_header(sheet, settings)) for sheet in shown]
    found = [pair for pair in found if pair[1].index + 1 < len(pair[0].rows)] or found
    best = max(found, key=lambda pair: (pair[1].essentials, pair[1].score))
    rivals = [sheet.name for sheet, header in found if header.essentials == best[1].essentials]
    if len(rivals) > 1 and best[1].essentials:
        listed = ", ".join(rivals)
        remedy = f"Set `sheet: {rivals[0]}` in campaign.yaml, or `sheet: [{listed}]` for all."
        raise InputError(Problem(file, f"several sheets hold a specimen table: {listed}", remedy))
    message = f"the specimens were read from sheet '{best[0].name}'"
    note = Problem(file, message, "Set `sheet` in campaign.yaml for another.", severity="note")
    return [best], [note] if len(shown) > 1 else []


def _named(sheets: list[Sheet], name: str, file: str) -> Sheet:
    for sheet in sheets:
        if category_key(sheet.name) == category_key(name):
            return sheet
    if name.isdecimal() and len(name) < 5 and 0 < int(name) <= len(sheets):
        return sheets[int(name) - 1]
    remedy = nearest(name, [sheet.name for sheet in sheets])
    raise InputError(Problem(file, "has no such sheet as `sheet` names", remedy, value=name))
