"""results.xlsx: one sheet for each table."""

from datetime import datetime
from io import BytesIO

import pandas as pd
from xlsxwriter import Workbook

from lapshear.notation.words import printable

_SHEET_ROWS = 1_048_575


def workbook(tables: dict[str, pd.DataFrame]) -> bytes:
    """Text is written as text, never as a formula or a link, and the file holds no real date."""
    output = BytesIO()
    with Workbook(output, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                sheet.freeze_panes(1, 0)
                for column, header in enumerate(table.columns):
                    sheet.set_column(column, column, min(max(len(header) + 2, 12), 40))
                    sheet.write_string(0, column, header, bold)
                writers = {str: sheet.write_string, bool: sheet.write_boolean}
                rows = table[start : start + _SHEET_ROWS].itertuples(index=False, name=None)
                for row, values in enumerate(rows, 1):
                    for column, value in enumerate(values):
                        if type(value) is str and not value.isascii():
                            value = printable(value)
                        if value is not None and value == value and value != "":
                            writers.get(type(value), sheet.write_number)(row, column, value)
    return output.getvalue()
