"""The digits of a result that are written to JSON, CSV and the workbook.

A float's last digits differ between processors, and would change dvc.lock for nothing. Rounding
makes equal bytes likely but not certain, since a number may lie at the boundary between two.
"""

import math
from typing import TYPE_CHECKING, Any

from lapshear.notation.rounding import magnitude

if TYPE_CHECKING:
    import pandas as pd

# CSV and the workbook: more than any instrument gives.
TABLE_DIGITS = 10
# JSON: later stages compute with it, and round it to the safe side. With fewer digits, a load of
# exactly 17000 N that is stored per width could be shown as 16999 N.
DOCUMENT_DIGITS = 12
# Fewer under these keys, whose numbers are only shown. A polynomial's terms cancel each other. The
# saturating curve's fit ends within about 1e-7. A joint's stresses may come from finite elements.
_FEWER_DIGITS = {"trends": 8, "saturation": 5, "state": 8, "steps": 8, "details": 8}
# Curves that are only drawn. Their values near zero have the noise of their largest, so it is the
# largest that gets these digits, and the others get as many decimals.
_CURVES = ("profile", "path", "bands")
_CURVE_DIGITS = 7
# A percentage is mostly a difference. Where that should be zero, all of its digits are noise.
_PERCENT_DECIMALS = 8


def rounded_number(value: float, digits: int, name: str = "") -> float:
    """`name` is the number's key or column. A whole number, such as a lot's, keeps every digit."""
    if name.endswith("_pct"):
        value = round(value, _PERCENT_DECIMALS)
    if not value.is_integer():
        value = float(f"{value:.{digits}g}")
    return value + 0.0  # -0.0 becomes 0.0


def rounded_table(table: "pd.DataFrame") -> "pd.DataFrame":
    table = table.copy()
    for name, column in table.items():
        if column.dtype in (float, object):
            cells = [
                rounded_number(float(cell), TABLE_DIGITS, name) if isinstance(cell, float) else cell
                for cell in column
            ]
            table[name] = type(column)(cells, column.index, column.dtype)
    return table


def rounded_document(
    value: Any, name: str = "", digits: int = DOCUMENT_DIGITS, in_curve: bool = False
) -> Any:
    """Of the dictionaries, lists and scalars that JSON holds. `name` is the key of `value`."""
    if isinstance(value, float):
        return rounded_number(value, digits, name)
    if isinstance(value, list):
        if in_curve and all(isinstance(item, float) for item in value):
            return _rounded_curve(value)
        return [rounded_document(item, name, digits, in_curve) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"dtype", "values"}:  # a table's column, which `name` names
        return value | {"values": rounded_document(value["values"], name, digits)}
    digits = _FEWER_DIGITS.get(name, digits)
    in_curve = in_curve or name in _CURVES
    return {key: rounded_document(item, key, digits, in_curve) for key, item in value.items()}


def _rounded_curve(values: list[float]) -> list[float]:
    largest = max(map(abs, values), default=0.0)
    if not 0 < largest < math.inf:
        return values
    decimals = _CURVE_DIGITS - 1 - magnitude(rounded_number(largest, _CURVE_DIGITS))
    return [round(value, decimals) + 0.0 for value in values]
