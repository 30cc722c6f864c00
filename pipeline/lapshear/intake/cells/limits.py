"""How much input is read. Each limit is far above real use."""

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
# Stretches of text and of numbers in an export, and the lines of it that are not part of a curve.
EXPORT_STRETCHES = 100_000
RESULT_ROWS = 20_000
FOLDER_FILES = 20_000
FOLDER_DEPTH = 4
YAML_BYTES = 1 * MEGABYTE
YAML_DEPTH = 20
# Values in a YAML file once its aliases are written out.
YAML_VALUES = 50_000
# Errors listed one by one for a column; the rest are counted.
ERRORS_PER_COLUMN = 100
