"""How much input is read, and reading a file within that. Each limit is far above real use."""

from pathlib import Path

from lapshear.errors import InputError, Problem

MEGABYTE = 1_000_000

FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
SHEET_CELLS = 20_000_000
TABLE_BYTES = 100 * MEGABYTE
TABLE_ROWS = 500_000
EXPORT_ROWS = 20_000_000
COLUMNS = 2_000
# Rows of a sheet that are searched for the header of a specimen table.
HEADER_ROWS = 200
# Runs of text and of numbers in an export, and the lines of it that are not part of a curve.
EXPORT_RUNS = 100_000
RESULT_ROWS = 20_000
FOLDER_FILES = 20_000
FOLDER_DEPTH = 4
YAML_BYTES = 1 * MEGABYTE
YAML_DEPTH = 20
# Values in a YAML file once its aliases are written out.
YAML_VALUES = 50_000
# Errors listed one by one for a column; the rest are counted.
ERRORS_PER_COLUMN = 100


def read_bytes(path: Path, name: str, limit: int) -> bytes:
    """The contents of a file that messages call `name`."""
    try:
        if not path.is_file():
            message = "is not a file" if path.exists() else "does not exist"
            raise InputError(Problem(name, message, "Check the path."))
        if path.stat().st_size > limit:
            message = f"is larger than the limit of {limit / MEGABYTE:g} MB"
            raise InputError(Problem(name, message, "Split it, or export fewer rows."))
        return path.read_bytes()
    except OSError as error:
        remedy = "Close it in other programs and check its permissions."
        raise InputError(Problem(name, f"cannot be read: {error.strerror}", remedy)) from None
