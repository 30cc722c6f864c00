"""Web pages and Excel 2003 XML, which laboratory software often saves under the ending .xls."""

import re
from html.parser import HTMLParser

from lapshear.intake.files import limits
from lapshear.intake.files.cells import Cell, Sheet, as_cell
from lapshear.intake.files.encodings import decode
from lapshear.intake.files.workbooks.details import check_extent

_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<[!?a-z]", re.I)
_TABLE = re.compile(rb"<(ss:)?table[\s>]", re.I)
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_UNSEEN = ("style", "script", "comment")
_PARAGRAPHS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "br")


def is_markup(data: bytes) -> bool:
    head = data[: limits.MEGABYTE].replace(b"\0", b"")
    return bool(_START.match(head) and _TABLE.search(head))


def read_markup(data: bytes, file: str) -> list[Sheet]:
    """A page is one sheet, on which its tables and paragraphs follow each other."""
    parser = _Tables(file)
    parser.feed(decode(data, file).content)
    parser.close()
    parser.end_cell()
    sheets = []
    for name, rows in parser.sheets:
        width = max(map(len, rows), default=0)
        check_extent(len(rows) * width, file)
        if width:
            rows = [row + [""] * (width - len(row)) for row in rows]
            sheets.append(Sheet(rows, range(1, len(rows) + 1), name))
    return sheets


class _Tables(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        self.sheets: list[tuple[str, list[list[Cell]]]] = [("", [])]
        self.text = ""
        self.cell: dict[str, str] | None = None
        self.is_unseen = False
        # For each column: a cell that spans several rows, and the last row that it holds for.
        self.spanning: dict[int, tuple[Cell, int]] = {}

    @property
    def rows(self) -> list[list[Cell]]:
        return self.sheets[-1][1]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        given = {key.removeprefix("ss:"): value or "" for key, value in attrs}
        if tag in _UNSEEN:
            self.is_unseen = True
        elif tag == "data" and self.cell is not None:
            self.cell |= given
        elif tag in _PARAGRAPHS and self.cell is not None:
            self.text += " "
        elif tag in (*_ROWS, *_CELLS, *_PARAGRAPHS, "table", "worksheet"):
            self.end_cell()
        if tag == "worksheet":
            self.sheets.append((given.get("name", ""), []))
            self.spanning = {}
        elif tag in _ROWS:
            line = max(int(given.get("index", 0)), len(self.rows) + 1)
            check_extent(line, self.file)
            self.rows.extend([] for _ in range(line - len(self.rows)))
        elif tag in _CELLS and self.rows:
            self.cell = given

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in _UNSEEN:
            self.is_unseen = False
        elif tag in (*_ROWS, *_CELLS, "table"):
            self.end_cell()
        if tag in _ROWS and self.rows:
            self._fill_spanned()
        elif tag == "table":
            self.rows.append([])

    def handle_data(self, data: str) -> None:
        if not self.is_unseen:
            self.text += data

    def end_cell(self) -> None:
        text, cell = " ".join(self.text.split()), self.cell
        self.text, self.cell = "", None
        if cell is None:
            # Outside its cells, an XML workbook holds settings, and a page holds titles.
            if text and len(self.sheets) == 1:
                self.rows.append([as_cell(text)])
            return
        row = self.rows[-1]
        self._fill_spanned(min(int(cell.get("index", 1)) - 1, limits.COLUMNS))
        value = as_cell(float(text) if cell.get("type") == "Number" and text else text)
        if below := int(cell.get("mergedown", 0)) or int(cell.get("rowspan") or 1) - 1:
            self.spanning[len(row)] = value, len(self.rows) + below
        beside = int(cell.get("mergeacross", 0)) or int(cell.get("colspan") or 1) - 1
        row += [value, *[""] * min(beside, limits.COLUMNS)]

    def _fill_spanned(self, width: int = 0) -> None:
        """Fills the row up to `width`, and on to its next free cell."""
        row = self.rows[-1]
        while True:
            value, last = self.spanning.get(len(row), ("", 0))
            if last < len(self.rows) and len(row) >= width:
                return
            row.append(value if last >= len(self.rows) else "")
