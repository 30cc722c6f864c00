"""results.xlsx: one sheet for each table."""

from datetime import datetime
from io import BytesIO

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lapshear.notation.words import printable
from lapshear.tables.digits import rounded_table

_SHEET_ROWS = 1_048_575


def workbook(tables: dict[str, pd.DataFrame]) -> bytes:
    """Text is written as text, never as a formula or a link, and the file holds no real date."""
    output = BytesIO()
    with Workbook(output, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            table = rounded_table(table)
            for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                _fill(sheet, table[start : start + _SHEET_ROWS], bold)
    return output.getvalue()


def _fill(sheet: Worksheet, table: pd.DataFrame, header_format: Format) -> None:
    sheet.freeze_panes(1, 0)
    for column, header in enumerate(table.columns):
        sheet.set_column(column, column, min(max(len(header) + 2, 12), 40))
        sheet.write_string(0, column, header, header_format)
    for row, values in enumerate(table.itertuples(index=False, name=None), 1):
        for column, value in enumerate(values):
            if isinstance(value, str):
                if value:
                    sheet.write_string(row, column, value if value.isascii() else printable(value))
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif not pd.isna(value):
                sheet.write_number(row, column, value)
