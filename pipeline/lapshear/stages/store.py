"""Frozen dataclasses to JSON and back, by their type hints. NaN is stored as null.

numpy and pandas are imported only where a value needs them.
"""

import json
import math
import types
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from lapshear.errors import InputError, Problem

FORMAT_VERSION = 1
T = TypeVar("T")


def plain(value: Any) -> Any:
    """`value` as the dictionaries, lists and scalars that JSON holds."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if type(value).__name__ == "DataFrame":
        return {
            name: {"dtype": str(column.dtype), "values": plain(column.tolist())}
            for name, column in value.items()
        }
    return plain(value.tolist())


@cache
def _hints(kind: type) -> dict[str, Any]:
    try:
        return get_type_hints(kind)
    except NameError:  # `inputs` names pandas without importing it
        return get_type_hints(kind, localns={"pd": import_module("pandas")})


def restore(kind: Any, value: Any) -> Any:
    """The inverse of `plain`."""
    if value is None:
        return None
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, types.UnionType):
        return restore(arguments[0], value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: restore(hints[name], item) for name, item in value.items()})
    if origin is dict:
        return {key: restore(arguments[1], item) for key, item in value.items()}
    if origin is tuple:
        return tuple(value if arguments[0] is float else (restore(arguments[0], v) for v in value))
    if getattr(origin, "__name__", "") == "DataFrame":
        series = import_module("pandas").Series
        return kind({name: series(c["values"], dtype=c["dtype"]) for name, c in value.items()})
    if getattr(origin, "__name__", "") in ("ndarray", "NDArray"):
        return import_module("numpy").array(value, dtype=float)
    return value


def dumps(value: Any, indent: int | None = None) -> bytes:
    document = {"format_version": FORMAT_VERSION, **plain(value)}
    return (json.dumps(document, indent=indent, allow_nan=False) + "\n").encode()


def read(path: Path) -> dict[str, Any]:
    remedy = "Run `dvc repro`, or the earlier stages, to make it again."
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError):
        raise InputError(Problem(str(path), "this result is missing or damaged", remedy)) from None
    if (version := document.pop("format_version", None)) != FORMAT_VERSION:
        message = "this result has a format that this lapshear does not know"
        raise InputError(Problem(str(path), message, remedy, value=str(version)))
    return document


def load(kind: type[T], path: Path) -> T:
    return restore(kind, read(path))
