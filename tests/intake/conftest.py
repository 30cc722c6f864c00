from pathlib import Path

import openpyxl
import pytest

from lapshear.intake import read_campaign, read_export


@pytest.fixture
def write(tmp_path):
    """Write text or bytes under the test's folder."""

    def write(name: str, content: str | bytes, encoding: str = "utf-8") -> Path:
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write sheets, given as lists of rows."""

    def workbook(name: str, merged: str = "", **sheets) -> Path:
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            if merged:
                sheet.merge_cells(merged)
        book.save(tmp_path / name)
        return tmp_path / name

    return workbook


@pytest.fixture
def campaign(write, tmp_path):
    """Read a table, with the campaign.yaml that is given."""

    def campaign(table: str, settings: str | None = None, encoding: str = "utf-8"):
        write("specimens.csv", table, encoding)
        if settings is not None:
            write("campaign.yaml", settings)
        return read_campaign(tmp_path)

    return campaign


@pytest.fixture
def export(write):
    """Read the text of an export."""

    def export(text: str, written_in: str = "utf-8", **options):
        return read_export(write("test.txt", text, written_in), **options)

    return export
