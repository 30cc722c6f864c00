"""Frozen dataclasses to JSON and back, by their type hints. NaN is stored as null.

A finding is stored twice: as its words in SI where it belongs, for other programs, and with its
code and values under the document's `findings`, for lapshear. Releases before 0.3 stored the words
alone, and those open as they are.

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
from lapshear.findings import Finding, Quantity, Weight, verbatim
from lapshear.tables.digits import rounded_document
from lapshear.wording import SI, Units, say

FORMAT_VERSION = 1
# The columns of tables that hold findings.
FINDING_COLUMNS = ("basis_note", "pooled_note", "detail", "caveats")
T = TypeVar("T")
# The keys and indices that lead to a value in a document.
Location = tuple[str | int, ...]


def dumps(value: Any, indent: int | None = None, units: Units = SI) -> bytes:
    findings: list[tuple[Finding, Location]] = []
    document = {"format_version": FORMAT_VERSION, **plain(value, findings)}
    if units != SI:
        for finding, at in findings:
            _put(document, at, units.say(finding))
    if findings:
        document["findings"] = _listed(findings)
    return (json.dumps(document, indent=indent, allow_nan=False) + "\n").encode()


def load(kind: type[T], path: Path) -> T:
    return restore(kind, read(path))


def with_stored_digits(result: T) -> T:
    """A step's result with only the digits that mean something, as the next stage would read it.

    The stages and the API both go on from this, so that they give the very same numbers. The
    campaign in a result holds measurements, and stays whole.
    """
    parts = dict(vars(result))
    whole = {"campaign": parts.pop("campaign")} if "campaign" in parts else {}
    document = rounded_document(json.loads(dumps(parts)))
    del document["format_version"]
    hints = get_type_hints(type(result))
    rounded = {name: restore(hints[name], part) for name, part in _with_findings(document).items()}
    return type(result)(**whole, **rounded)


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
    return _with_findings(document)


# Results to JSON's types, and back


def plain(
    value: Any, findings: list[tuple[Finding, Location]] | None = None, at: Location = ()
) -> Any:
    """`value` as the dictionaries, lists and scalars that JSON holds, with all its digits.

    `findings` collects the findings, each with the location of its words.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Finding):
        if value and findings is not None:
            findings.append((value, at))
        return say(value)
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif type(value).__name__ == "DataFrame":
        value = {name: {"dtype": _dtype(c), "values": c} for name, c in value.items()}
    if isinstance(value, dict):
        return {key: plain(item, findings, (*at, key)) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item, findings, (*at, i)) for i, item in enumerate(value)]
    return plain(value.tolist(), findings, at)


def _dtype(column: Any) -> str:
    return "str" if column.name in FINDING_COLUMNS and len(column) else str(column.dtype)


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
        if arguments[0] is float:
            return tuple(value)
        return tuple(restore(arguments[0], item) for item in value)
    if getattr(origin, "__name__", "") == "DataFrame":
        return kind({name: _restored_column(name, **column) for name, column in value.items()})
    if getattr(origin, "__name__", "") in ("ndarray", "NDArray"):
        return import_module("numpy").array(value, dtype=float)
    return value


def _restored_column(name: str, dtype: str, values: list[Any]) -> Any:
    if name in FINDING_COLUMNS and values:
        values, dtype = [restore(Finding, value) for value in values], "object"
    return import_module("pandas").Series(values, dtype=dtype)


@cache
def _hints(kind: type) -> dict[str, Any]:
    try:
        return get_type_hints(kind)
    except NameError:  # `campaign` names pandas without importing it
        return get_type_hints(kind, localns={"pd": import_module("pandas")})


# The document's list of findings


def _listed(findings: list[tuple[Finding, Location]]) -> list[dict[str, Any]]:
    """Each stands once, with all its locations under `at`."""
    entries: dict[str, dict[str, Any]] = {}
    for finding, at in findings:
        entry = _encoded(finding)
        entries.setdefault(json.dumps(entry), entry | {"at": []})["at"].append(at)
    return list(entries.values())


def _with_findings(document: dict[str, Any]) -> dict[str, Any]:
    for entry in document.pop("findings", ()):
        finding = _decoded(entry)
        for at in entry["at"]:
            _put(document, at, finding)
    return document


def _put(holder: Any, at: Location, value: Any) -> None:
    for key in at[:-1]:
        holder = holder[key]
    holder[at[-1]] = value


def _encoded(value: Any) -> Any:
    """A finding, or one of its values. Its words may tell None, NaN and infinity apart."""
    if isinstance(value, Finding):
        values = {name: _encoded(one) for name, one in value.values.items()}
        return {"code": value.code, "weight": value.weight, "values": values}
    if isinstance(value, Quantity):
        return {"value": _encoded(value.value), "unit": value.unit, "side": value.side}
    if isinstance(value, tuple):
        return [_encoded(one) for one in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    return plain(value)


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    if "float" in value:
        return float(value["float"])
    if "unit" in value:
        return Quantity(_decoded(value["value"]), value["unit"], value["side"])
    weight = Weight(value["weight"]) if value["weight"] else None
    values = {name: _decoded(one) for name, one in value["values"].items()}
    return Finding(value["code"], weight, values)
