"""Arguments that may be written with their unit, as in the files and on the command line."""

from typing import Any, Literal

from lapshear.errors import InputError, Problem
from lapshear.notation.units import parse_quantity


def quantity(name: str, value: Any, kind: Literal["force", "length", "stress"]) -> Any:
    """A text such as "12 kN" in N, mm or MPa; numbers, arrays and None pass as they are."""
    if not isinstance(value, str):
        return value
    try:
        return parse_quantity(value, kind)
    except ValueError as error:
        raise InputError(Problem("", f"{name} cannot be read: {error}")) from None
