"""Details of an Excel 97 workbook: records of [MS-XLS] in a compound file of [MS-CFB]."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from lapshear.intake.files.workbooks import details
from lapshear.intake.files.workbooks.details import SheetDetails, ShownUnit

_END, _SHEET, _FORMAT, _STYLE, _ROW, _COLUMNS = 0x0A, 0x85, 0x41E, 0xE0, 0x208, 0x7D
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_HIDDEN_ROW, _HIDDEN_COLUMNS, _EMPTY_TEXT = 0x20, 0x01, b"\x17\x00"
_RESULT_IS_ERROR, _RESULT_IS_EMPTY = 2, 3
# Streams below this size lie in the small sectors of the root's stream.
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def read_details(data: bytes) -> list[SheetDetails]:
    stream = _workbook_stream(data)
    codes = {}
    styles = []
    starts = []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            wide = body[4] & 1
            codes[body[:2]] = body[5:].decode("utf-16-le" if wide else "latin-1", "replace")
        elif kind == _STYLE:
            styles.append(details.unit_of_format(codes.get(body[2:4], "")))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    return [_sheet(_records(stream, start), dict(enumerate(styles))) for start in starts]


def _sheet(
    records: Iterator[tuple[int, bytes]], units: dict[int, ShownUnit | None]
) -> SheetDetails:
    sheet = SheetDetails()
    empty = []
    computed = False
    for kind, body in records:
        if kind == _ROW and body[12] & _HIDDEN_ROW:
            sheet.hidden_rows.add(unpack_from("<H", body)[0])
        if kind == _COLUMNS and body[8] & _HIDDEN_COLUMNS:
            first, last = unpack_from("<HH", body)
            sheet.hidden_columns.update(range(first, last + 1))
        if kind not in (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _ERROR):
            continue
        row, column = place = unpack_from("<HH", body)
        for index, at in enumerate(range(4, len(body) - 2, 6) if kind == _SHORT_NUMBERS else [4]):
            if unit := units.get(unpack_from("<H", body, at)[0]):
                sheet.units[row, column + index] = unit
        result = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
        if result == _RESULT_IS_ERROR or (kind == _ERROR and body[7]):
            sheet.faulty_cells[place] = details.error_cell(
                _ERRORS.get(body[8 if result else 6], "#N/A")
            )
        elif result == _RESULT_IS_EMPTY and _EMPTY_TEXT not in body[22:]:
            empty.append(place)
        else:
            computed |= kind == _FORMULA
    # A program that computes nothing leaves an empty text as the result of every formula.
    if not computed:
        sheet.faulty_cells |= dict.fromkeys(empty, details.uncomputed_cell("..."))
    return sheet


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """Empty for the formats before Excel 97, whose details are not read."""
    size = 1 << unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", data, 48)
    sectors = data[size:]
    index = data[76:512]
    for _ in range(min(more_count, len(sectors) // size)):
        index += sectors[more * size : (more + 1) * size - 4]
        more = unpack_from("<I", sectors, (more + 1) * size - 4)[0]
    table = b"".join(sectors[at * size : (at + 1) * size] for (at,) in iter_unpack("<I", index))
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries), _ENTRY):
        if entries[at : at + 18].decode("utf-16-le", "replace").lower() == "workbook\0":
            start, length = unpack_from("<II", entries, at + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, start)
            small = _chain(sectors, size, table, unpack_from("<I", entries, 116)[0])
            return _chain(small, _SMALL_SECTOR, _chain(sectors, size, table, small_table), start)
    return b""


def _chain(sectors: bytes, size: int, table: bytes, at: int) -> bytes:
    """The sectors from `at` on; the table gives the next of each."""
    chain: dict[int, bytes] = {}
    while at < len(table) // 4 and at not in chain:
        chain[at] = sectors[at * size : (at + 1) * size]
        at = unpack_from("<I", table, 4 * at)[0]
    return b"".join(chain.values())
