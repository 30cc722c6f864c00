"""Writes docs/columns.md from the schemas of the tables."""

from pathlib import Path

from lapshear.schemas import LEVELS, PREDICTIONS, SPECIMENS, file_columns

PAGE = Path(__file__).resolve().parents[1] / "docs" / "columns.md"
OPENING = """\
# Columns of the main tables

These are the columns of three [output files](commands.md#output-files), of their sheets in the
workbook, and of the tables of the same names in Python. A name ends in its unit, and a cell is
empty where there is no value. `scripts/document_columns.py` writes this page from the schemas in
`lapshear/schemas.py`.
"""


def rows(schema, in_file):
    names = file_columns(schema, in_file)
    lines = [f"| `{name}` | {schema.columns[name].description} |" for name in names]
    return "\n".join(["| Column | Meaning |", "|---|---|", *lines]) + "\n"


def page():
    parts = [OPENING]
    for schema in (SPECIMENS, LEVELS, PREDICTIONS):
        parts += [f"## {schema.name}.csv\n", f"{schema.description}\n", rows(schema, "always")]
        if file_columns(schema, "if filled"):
            parts += ["These follow where any row has a value:\n", rows(schema, "if filled")]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
