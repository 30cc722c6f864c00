"""Details of an Excel 97 workbook: records of [MS-XLS] in a compound file of [MS-CFB]."""

from collections.abc import Iterator
from dataclasses import dataclass
from struct import iter_unpack, pack, unpack_from

from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import Address, SheetDetails, ShownUnit

_END, _SHEET, _FONT, _FORMAT, _STYLE, _ROW, _COLUMNS = 0x0A, 0x85, 0x31, 0x41E, 0xE0, 0x208, 0x7D
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_SHARED_TEXT, _TEXT, _TEXT_OF_FORMULA, _BLANK = 0xFD, 0x204, 0x207, 0x201
_CELLS = (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _ERROR, _SHARED_TEXT, _TEXT)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_HIDDEN_ROW, _HIDDEN_COLUMNS, _STRUCK_OUT, _EMPTY_TEXT = 0x20, 0x01, 0x08, b"\x17\x00"
_RESULT_IS_ERROR, _RESULT_IS_EMPTY = 2, 3
# Fonts are numbered without this number.
_MISSING_FONT = 4
# Streams below this size lie in the small sectors of the root's stream.
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128

# Where a record starts in the stream, its kind, and its body.
Record = tuple[int, int, bytes]


@dataclass(frozen=True)
class _Style:
    unit: ShownUnit | None = None
    struck: bool = False


def read_details(data: bytes, file: str) -> tuple[list[SheetDetails], bytes | None]:
    """Those of each sheet; and, if it has stray cells, the workbook without them."""
    pieces = _workbook_pieces(data)
    stream = _joined(data, pieces)
    styles = _styles(list(_records(stream, 0)))
    starts = [unpack_from("<I", body)[0] for _, kind, body in _records(stream, 0) if kind == _SHEET]
    sheets = [_sheet(_records(stream, start), styles, file) for start in starts]
    if not any(sheet.strays for sheet in sheets):
        return sheets, None
    mended = bytearray(data)
    for start, sheet in zip(starts, sheets, strict=True):
        for position in _stray_records(_records(stream, start), sheet.strays):
            for at, byte in enumerate(pack("<H", _BLANK), position):
                mended[pieces[at // _SMALL_SECTOR] + at % _SMALL_SECTOR] = byte
    return sheets, bytes(mended)


def _styles(records: list[Record]) -> dict[int, _Style]:
    struck = [bool(body[2] & _STRUCK_OUT) for _, kind, body in records if kind == _FONT]
    struck.insert(_MISSING_FONT, False)
    codes = {
        body[:2]: body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace")
        for _, kind, body in records
        if kind == _FORMAT
    }
    styles = {}
    for at, body in enumerate(body for _, kind, body in records if kind == _STYLE):
        font = unpack_from("<H", body)[0]
        unit = details.unit_of_format(codes.get(body[2:4], ""))
        styles[at] = _Style(unit, struck=font < len(struck) and struck[font])
    return styles


def _sheet(records: Iterator[Record], styles: dict[int, _Style], file: str) -> SheetDetails:
    sheet = SheetDetails()
    filled = []
    empty = []
    computed = False
    for _, kind, body in records:
        if kind == _ROW and body[12] & _HIDDEN_ROW:
            sheet.hidden_rows.add(unpack_from("<H", body)[0])
        if kind == _COLUMNS and body[8] & _HIDDEN_COLUMNS:
            first, last = unpack_from("<HH", body)
            sheet.hidden_columns.update(range(first, last + 1))
        if kind not in _CELLS:
            continue
        row, column = place = unpack_from("<HH", body)
        for index, at in enumerate(range(4, len(body) - 2, 6) if kind == _SHORT_NUMBERS else [4]):
            filled.append((row, column + index))
            style = styles.get(unpack_from("<H", body, at)[0], _Style())
            if style.unit:
                sheet.units[filled[-1]] = style.unit
            if style.struck:
                sheet.struck.add(filled[-1])
        result = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
        if result == _RESULT_IS_ERROR or (kind == _ERROR and body[7]):
            code = body[8 if result else 6]
            sheet.faulty_cells[place] = details.error_cell(_ERRORS.get(code, "#N/A"))
        elif result == _RESULT_IS_EMPTY and _EMPTY_TEXT not in body[22:]:
            empty.append(place)
        else:
            computed |= kind == _FORMULA
    # A program that computes nothing leaves an empty text as the result of every formula.
    if not computed:
        sheet.faulty_cells |= dict.fromkeys(empty, details.uncomputed_cell("..."))
    sheet.leave_out_strays(filled, file)
    return sheet


def _stray_records(records: Iterator[Record], strays: set[Address]) -> Iterator[int]:
    is_stray = False
    for position, kind, body in records:
        if kind in _CELLS:
            is_stray = unpack_from("<HH", body) in strays
        if is_stray and kind in (*_CELLS, _TEXT_OF_FORMULA):
            yield position


def _records(stream: bytes, at: int) -> Iterator[Record]:
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield at, kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


# --- The compound file. A stream is given by where each 64 bytes of it lie in the file. ---


def _workbook_pieces(data: bytes) -> list[int]:
    """Empty for the formats before Excel 97, whose details are not read."""
    size = 1 << unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", data, 48)
    sectors = data[size:]
    index = data[76:512]
    for _ in range(min(more_count, len(sectors) // size)):
        index += sectors[more * size : (more + 1) * size - 4]
        more = unpack_from("<I", sectors, (more + 1) * size - 4)[0]
    table = b"".join(sectors[at * size : (at + 1) * size] for (at,) in iter_unpack("<I", index))

    def stream(first: int) -> list[int]:
        starts = [(sector + 1) * size for sector in _chain(table, first)]
        ends = [min(start + size, len(data)) for start in starts]
        return [at for span in zip(starts, ends, strict=True) for at in range(*span, _SMALL_SECTOR)]

    entries = _joined(data, stream(directory))
    for at in range(0, len(entries), _ENTRY):
        if entries[at : at + 18].decode("utf-16-le", "replace").lower() == "workbook\0":
            start, length = unpack_from("<II", entries, at + 116)
            if length >= _SMALL_STREAM:
                return stream(start)
            small = stream(unpack_from("<I", entries, 116)[0])
            chain = _chain(_joined(data, stream(small_table)), start)
            return [small[sector] for sector in chain if sector < len(small)]
    return []


def _joined(data: bytes, pieces: list[int]) -> bytes:
    return b"".join(data[at : at + _SMALL_SECTOR] for at in pieces)


def _chain(table: bytes, at: int) -> list[int]:
    """The sectors from `at` on; the table gives the next of each."""
    chain: dict[int, None] = {}
    while at < len(table) // 4 and at not in chain:
        chain[at] = None
        at = unpack_from("<I", table, 4 * at)[0]
    return list(chain)
