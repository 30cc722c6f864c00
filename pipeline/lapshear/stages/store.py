"""Frozen dataclasses to JSON and back, by their type hints. NaN is stored as null.

A finding is stored twice: as its words in SI where it belongs, for other programs, and with its
code and values under the document's `findings`, for lapshear. Releases before 0.3 stored the words
alone, and those open as they are.

numpy and pandas are imported only where a value needs them.
"""

import json
import math
import types
from collections import defaultdict
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from lapshear.errors import InputError, Problem
from lapshear.findings import Finding, Quantity, Weight, verbatim
from lapshear.wording import say

FORMAT_VERSION = 1
# The columns of tables that hold findings.
FINDING_COLUMNS = ("basis_note", "pooled_note", "detail", "caveats")
T = TypeVar("T")
# The keys and indices that lead to a value in a document.
Location = tuple[str | int, ...]


def plain(value: Any, found: dict[Finding, list[Location]] | None = None, at: Location = ()) -> Any:
    """`value` as the dictionaries, lists and scalars that JSON holds.

    `found` collects the findings, each with the locations of its words.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Finding):
        if value and found is not None:
            found[value].append(at)
        return say(value)
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif type(value).__name__ == "DataFrame":
        value = {name: {"dtype": _dtype(c), "values": c} for name, c in value.items()}
    if isinstance(value, dict):
        return {key: plain(item, found, (*at, key)) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item, found, (*at, i)) for i, item in enumerate(value)]
    return plain(value.tolist(), found, at)


def _dtype(column: Any) -> str:
    return "str" if column.name in FINDING_COLUMNS and len(column) else str(column.dtype)


def _encoded(value: Any) -> Any:
    """A finding, or one of its values."""
    if isinstance(value, Finding):
        values = {name: _encoded(one) for name, one in value.values.items()}
        return {"code": value.code, "weight": value.weight, "values": values}
    return [_encoded(one) for one in value] if isinstance(value, tuple) else plain(value)


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    if "code" not in value:
        number = math.nan if value["value"] is None else value["value"]
        return Quantity(number, value["unit"], value["side"])
    values = {name: _decoded(one) for name, one in value["values"].items()}
    return Finding(value["code"], value["weight"] and Weight(value["weight"]), values)


@cache
def _hints(kind: type) -> dict[str, Any]:
    try:
        return get_type_hints(kind)
    except NameError:  # `campaign` names pandas without importing it
        return get_type_hints(kind, localns={"pd": import_module("pandas")})


def restore(kind: Any, value: Any) -> Any:
    """The inverse of `plain`, for a part of what `read` gave."""
    if value is None or isinstance(value, Finding):
        return value
    if kind is Finding:
        return verbatim(value)
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, types.UnionType):
        return value if str in arguments else restore(arguments[0], value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: restore(hints[name], item) for name, item in value.items()})
    if origin is dict:
        return {key: restore(arguments[1], item) for key, item in value.items()}
    if origin is tuple:
        return tuple(value if arguments[0] is float else (restore(arguments[0], v) for v in value))
    if getattr(origin, "__name__", "") == "DataFrame":
        return kind({name: _column(name, **column) for name, column in value.items()})
    if getattr(origin, "__name__", "") in ("ndarray", "NDArray"):
        return import_module("numpy").array(value, dtype=float)
    return value


def _column(name: str, dtype: str, values: list[Any]) -> Any:
    if name in FINDING_COLUMNS and values:
        values, dtype = [restore(Finding, value) for value in values], "object"
    return import_module("pandas").Series(values, dtype=dtype)


def dumps(value: Any, indent: int | None = None) -> bytes:
    found: dict[Finding, list[Location]] = defaultdict(list)
    document = {"format_version": FORMAT_VERSION, **plain(value, found)}
    if found:
        document["findings"] = [_encoded(one) | {"at": at} for one, at in found.items()]
    return (json.dumps(document, indent=indent, allow_nan=False) + "\n").encode()


def read(path: Path) -> dict[str, Any]:
    """The document, with each finding in the place of its words."""
    remedy = "Run `dvc repro`, or the earlier stages, to make it again."
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError):
        raise InputError(Problem(str(path), "this result is missing or damaged", remedy)) from None
    if (version := document.pop("format_version", None)) != FORMAT_VERSION:
        message = "this result has a format that this lapshear does not know"
        raise InputError(Problem(str(path), message, remedy, value=str(version)))
    for stored in document.pop("findings", ()):
        finding = _decoded(stored)
        for *keys, last in stored["at"]:
            holder = document
            for key in keys:
                holder = holder[key]
            holder[last] = finding
    return document


def load(kind: type[T], path: Path) -> T:
    return restore(kind, read(path))
