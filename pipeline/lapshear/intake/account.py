"""The account: what became of each file, sheet, line and column.

Whatever is cut out of a file starts as skipped, and stays so until a reader says otherwise. A
warning is made from the same entry as its row of sources.csv, so neither comes without the other.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import Literal

from lapshear.errors import Problem
from lapshear.intake.files.cells import Cell, Sheet, is_blank, text_of
from lapshear.intake.layout.captions import is_row_of_numbers, states_force
from lapshear.sources import WHOLE_FILE, PartKind, Place, Source, UsedOrSkipped


@dataclass(frozen=True)
class Fate:
    """Whether a part of a file is used, and why. `kind` and `key` are those of its `Source`.

    `severity` is "warning" for whatever is skipped and could be a specimen or a force.
    """

    reason: str
    used: bool = False
    severity: Literal["note", "warning"] | None = None
    remedy: str = ""
    kind: PartKind = "other"
    key: str = ""

    def source(self, file: str, place: Place = WHOLE_FILE) -> Source:
        fate: UsedOrSkipped = "used" if self.used else "skipped"
        return Source.at(file, place, fate, self.reason, self.kind, self.key)

    def problems(
        self,
        file: str,
        place: Place = WHOLE_FILE,
        line: int | None = None,
        value: str | None = None,
    ) -> list[Problem]:
        if self.severity is None:
            return []
        message = self.reason if self.used else f"skipped: {self.reason}"
        if place != WHOLE_FILE:
            message = f"{place}: {message}"
        return [Problem(file, message, self.remedy, line, value, self.severity)]


def used(reason: str) -> Fate:
    return Fate(reason, used=True)


def noted(reason: str, remedy: str = "") -> Fate:
    """Skipped, with a note."""
    return Fate(reason, severity="note", remedy=remedy)


def doubtful(reason: str, remedy: str) -> Fate:
    """Skipped, with a warning."""
    return Fate(reason, severity="warning", remedy=remedy)


def extra_column(key: str, *, used: bool) -> Fate:
    """A column of the user's own, named `key` among the specimens. `records` settles its fate."""
    return Fate("a further column", used, kind="extra-column", key=key)


HEADER = used("a header")
SPECIMENS = Fate("specimens", used=True, kind="specimen-lines")
EMPTY = Fate("empty")
TEXT = Fate("text beside the data")
UNREAD = doubtful(
    "numbers that could be forces, and belong to no table or curve",
    "If they are specimens, put them under a header that names the force, or describe them under "
    "`read` in campaign.yaml.",
)
STRAY = doubtful(
    "it lies far from all other cells", "If it belongs to the data, move it next to them."
)
_EXCERPT_LENGTH = 80
_MOST_LISTED = 10


def fate_of_leftover(row: Sequence[Cell]) -> Fate:
    """What becomes of a line that no reader asked for."""
    return UNREAD if is_row_of_numbers(row) or states_force(row) else TEXT


# Some lines and their fate.
Span = tuple[range, Fate]


@dataclass(frozen=True)
class Account:
    """Rows of sources.csv, with the warnings and notes that go with them."""

    sources: tuple[Source, ...] = ()
    problems: tuple[Problem, ...] = ()

    def __add__(self, other: "Account") -> "Account":
        return Account(self.sources + other.sources, self.problems + other.problems)


@dataclass(eq=False)
class SheetAccount:
    """The account of one sheet while it is read. A text file is a sheet without a name.

    Readers `presume` and `record` fates in any order, and `close` turns them into an `Account`.
    """

    file: str
    sheet: str = ""
    _presumed: list[Span] = field(default_factory=list)
    _recorded: list[Span] = field(default_factory=list)
    _columns: dict[tuple[int, int], tuple[str, Fate]] = field(default_factory=dict)
    _cells: dict[tuple[int, int], tuple[str, Fate]] = field(default_factory=dict)
    _spans_of_columns: list[Span] = field(default_factory=list)
    _values: dict[int, str] = field(default_factory=dict)

    @cached_property
    def transposed(self) -> "SheetAccount":
        """For a reader to whom the sheet's columns are lines."""
        return _TransposedAccount(self)

    @property
    def upright(self) -> "SheetAccount":
        return self

    @property
    def is_transposed(self) -> bool:
        return self.upright is not self

    def presume(self, first: int, last: int, fate: Fate = UNREAD) -> None:
        """Lines that have this fate unless another is recorded."""
        self._presumed.append((range(first, last + 1), fate))

    def record(self, first: int, last: int, fate: Fate, value: str | None = None) -> None:
        """The fate of some lines. `value` is what a warning about them quotes.

        A line that serves one specimen is used, even if it is skipped for another. A doubt about
        a line that is used stays, whoever claims the line later.
        """
        self._recorded.append((range(first, last + 1), fate))
        if value:
            self._values[first] = value

    def record_each(self, lines: Sequence[int], fate: Fate) -> None:
        # Consecutive lines are equally far from their positions in the list.
        for _, group in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
            run = [line for _, line in group]
            self.record(run[0], run[-1], fate)

    def record_column(self, line: int, index: int, header: str, fate: Fate) -> None:
        """The fate of a column under the header at `line`. The last word holds."""
        self._columns[line, index] = header, fate

    def record_cell(self, line: int, index: int, fate: Fate, value: str) -> None:
        """The fate of a cell, and of its line unless that is used for other cells."""
        self.record(line, line, fate, value)
        if not fate.used:
            self._cells[line, index] = value, fate

    def close(self, sheet: Sheet) -> Account:
        """`sheet` holds every line that was neither presumed nor recorded, and may hold more."""
        spans = _without_overlaps([*self._presumed, *sorted(self._recorded, key=_precedence)])
        spans += [*_leftovers(sheet, [lines for lines, _ in spans])]
        spans = sorted((span for span in spans if span[1] is not EMPTY), key=lambda s: s[0].start)
        read = [lines for lines, fate in spans if fate.used]
        account = self._of_lines(spans) + self._of_columns(sheet) + self._of_cells(sheet, read)
        hidden = self._hidden_rows_read(sheet, read)
        return Account(tuple(dict.fromkeys(account.sources)), (*account.problems, *hidden))

    def _of_lines(self, spans: list[Span]) -> Account:
        sources = [fate.source(self.file, self._place(lines)) for lines, fate in _merged(spans)]
        problems: list[Problem] = []
        for lines, fate in _merged(spans, apart=self._values):
            # A problem names its line anyway.
            place = self._place(lines) if len(lines) > 1 else Place(sheet=self.sheet)
            problems += fate.problems(self.file, place, lines.start, self._values.get(lines.start))
        return Account(tuple(sources), tuple(problems))

    def _of_columns(self, sheet: Sheet) -> Account:
        sources: list[Source] = []
        problems: list[Problem] = []
        counts = Counter((line, header) for (line, _), (header, _) in self._columns.items())
        for (line, index), (header, fate) in sorted(self._columns.items()):
            repeats = bool(header) and counts[line, header] > 1
            place = Place(sheet=self.sheet, column=index + 1, header=header, header_repeats=repeats)
            sources.append(fate.source(self.file, place))
            problems += fate.problems(self.file, place, line)
            if index in sheet.hidden_columns and fate.used and fate.kind != "extra-column":
                message = f"{place} is hidden, and was read"
                remedy = "Unhide it if it counts; else say under `read` which columns do."
                problems.append(Problem(self.file, message, remedy, line, severity="warning"))
        for span, fate in _merged(
            _without_overlaps(sorted(self._spans_of_columns, key=_precedence))
        ):
            place = Place(sheet=self.sheet, column=span[0], last_column=span[-1])
            sources.append(fate.source(self.file, place))
            problems += fate.problems(self.file, place)
        return Account(tuple(sources), tuple(problems))

    def _of_cells(self, sheet: Sheet, read: list[range]) -> Account:
        cells = {at: one for at, one in self._cells.items() if any(at[0] in r for r in read)}
        cells |= dict.fromkeys(sheet.strays[:_MOST_LISTED], ("", STRAY))
        sources = []
        problems = []
        for (line, index), (value, fate) in sorted(cells.items()):
            sources.append(
                fate.source(self.file, Place(sheet=self.sheet, column=index + 1, in_line=line))
            )
            place = Place(sheet=self.sheet, column=index + 1)
            problems += fate.problems(self.file, place, line, value or None)
        return Account(tuple(sources), tuple(problems))

    def skip_sheet(self, fate: Fate) -> Account:
        """The account of a sheet that is not read at all."""
        place = Place(sheet=self.sheet)
        return Account((fate.source(self.file, place),), tuple(fate.problems(self.file, place)))

    def _place(self, lines: range) -> Place:
        return Place.of_lines(lines[0], lines[-1], self.sheet)

    def _hidden_rows_read(self, sheet: Sheet, read: list[range]) -> Iterator[Problem]:
        """What a workbook hides is read like the rest, though its author may have forgotten it."""
        if not sheet.hidden_rows:
            return
        remedy = "Unhide it if it counts; else give a reason under `exclude`."
        for line, row in zip(sheet.lines, sheet.rows, strict=True):
            if line in sheet.hidden_rows and not is_blank(row) and any(line in r for r in read):
                message = f"a hidden row of sheet '{self.sheet}' was read"
                yield Problem(self.file, message, remedy, line, excerpt(row), "warning")


class _TransposedAccount(SheetAccount):
    """Enters lines as columns, and columns as lines, into the account of the upright sheet."""

    def __init__(self, upright: SheetAccount) -> None:
        super().__init__(upright.file, upright.sheet)
        self._upright = upright

    @property
    def upright(self) -> SheetAccount:
        return self._upright

    def presume(self, first: int, last: int, fate: Fate = UNREAD) -> None:
        self._upright._spans_of_columns.insert(0, (range(first, last + 1), fate))

    def record(self, first: int, last: int, fate: Fate, value: str | None = None) -> None:
        self._upright._spans_of_columns.append((range(first, last + 1), fate))

    def record_column(self, line: int, index: int, header: str, fate: Fate) -> None:
        self._upright.record(index + 1, index + 1, fate, header)

    def record_cell(self, line: int, index: int, fate: Fate, value: str) -> None:
        self._upright.record_cell(index + 1, line - 1, fate, value)


def excerpt(row: Iterable[Cell]) -> str:
    """The start of a row, for a warning to quote."""
    return ", ".join(text_of(cell) for cell in row if cell != "")[:_EXCERPT_LENGTH]


def _precedence(claim: Span) -> tuple[bool, bool]:
    """Skipped, then used, then used with a doubt: the later wins."""
    fate = claim[1]
    return fate.used, fate.used and fate.severity is not None


def _without_overlaps(claims: list[Span]) -> list[Span]:
    """Spans that do not overlap, in order: a later claim covers an earlier one."""
    edges = sorted({edge for lines, _ in claims for edge in (lines.start, lines.stop)})
    fates: list[Fate | None] = [None] * len(edges)
    for lines, fate in claims:
        start, stop = bisect_left(edges, lines.start), bisect_left(edges, lines.stop)
        fates[start:stop] = [fate] * (stop - start)
    return [(range(*span), f) for span, f in zip(pairwise(edges), fates, strict=False) if f]


def _leftovers(sheet: Sheet, spans: list[range]) -> Iterator[Span]:
    """The lines before, between and after the spans."""
    edges = [bisect_left(sheet.lines, edge) for s in spans for edge in (s.start, s.stop)]
    edges = [0, *edges, len(sheet.rows)]
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        for line, row in zip(sheet.lines[start:stop], sheet.rows[start:stop], strict=True):
            if not is_blank(row):
                yield range(line, line + 1), fate_of_leftover(row)


def _merged(spans: list[Span], apart: Container[int] = ()) -> list[Span]:
    """Neighbours with one fate as one span. Only empty lines can lie between them."""
    merged: list[Span] = []
    for lines, fate in spans:
        if merged and merged[-1][1] == fate and lines.start not in apart:
            lines = range(merged.pop()[0].start, lines.stop)
        merged.append((lines, fate))
    return merged
