"""The one place where findings become words, in SI or in US units. Standard library only.

Each topic's file has a table, `SENTENCES`, from a finding's code to its words. Those are a format
string, or a function that takes the finding's values by name. Either way a quantity arrives as
`Shown` and an inner finding as its words. In a format string a value may also ask for

    {names:list}  {names:list 6}     A, B and C; with at most six named
    {names:commas}  {:semicolons}  {:spaces}
    {n:count specimen}               1 specimen, 3 specimens
    {share:digits}  {share:rounded 2}  {p:p-value}
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from importlib import import_module
from string import Formatter
from typing import Any, TypeVar

from lapshear.findings import Finding, Quantity, Text
from lapshear.notation.rounding import Side, digits, rounded
from lapshear.wording.grammar import count, listing, p_text
from lapshear.wording.quantities import US_UNITS, Shown

TOPICS = (
    "general",
    "intake",
    "records",
    "statistics",
    "experiments",
    "life",
    "models",
    "predictions",
    "calibration",
    "overlap",
    "design",
)
Words = str | Callable[..., str]
T = TypeVar("T")
_SEPARATORS = {"commas": ", ", "semicolons": "; ", "spaces": " "}


@dataclass(frozen=True)
class Units:
    """The units that results are shown in: `system` is "si" or "us".

    `labels` has the series and laws that are shown by other than their names. Where a campaign has
    no sizes, `measured` is the unit of what it has, and stands for both MPa and N: see
    `Campaign.measured`.
    """

    system: str = "si"
    labels: Mapping[str, Finding] = field(default_factory=dict)
    measured: str = ""

    @property
    def is_us(self) -> bool:
        return self.system == "us"

    @property
    def strength(self) -> str:
        """What an axis of strengths is called."""
        return "Failure load" if self.measured == "N" else "Shear strength τ"

    def of(self, unit: str) -> tuple[str, float]:
        """The unit that is shown for this one, and the factor to it."""
        if self.measured and unit in ("MPa", "N"):
            unit = self.measured
        return US_UNITS.get(unit, (unit, 1.0)) if self.is_us else (unit, 1.0)

    def show(self, value: float, unit: str, side: Side = "nearest") -> Shown:
        return Shown(Quantity(value, unit, side), *self.of(unit))

    def name(self, name: str) -> str:
        """Of a series or a law."""
        return self.say(self.labels.get(name, name))

    def say(self, text: Text) -> str:
        if isinstance(text, str):
            return text
        words = catalogue()[text.code]
        values = {name: self._shown(value) for name, value in text.values.items()}
        return _FORMATTER.format(words, **values) if isinstance(words, str) else words(**values)

    def _shown(self, value: Any) -> Any:
        if isinstance(value, Finding):
            return self.say(value)
        if isinstance(value, Quantity):
            return Shown(value, *self.of(value.unit))
        return tuple(map(self._shown, value)) if isinstance(value, tuple) else value


SI = Units()
say = SI.say


def worded(result: T, units: Units = SI) -> T:
    """A copy of a result, with each finding in it replaced by its words.

    This is how results leave lapshear: as Python objects, JSON and CSV, all of which hold text.
    """
    value: Any = result
    if isinstance(value, Finding):
        value = units.say(value)
    elif isinstance(value, tuple | list) and not hasattr(value, "_fields"):
        value = type(value)(worded(one, units) for one in value)
    elif isinstance(value, dict):
        value = {key: worded(one, units) for key, one in value.items()}
    elif is_dataclass(value) and not isinstance(value, type):
        value = _worded_fields(value, units)
    elif hasattr(value, "columns"):
        value = _worded_table(value, units)
    elif getattr(value, "dtype", None) == object:  # noqa: E721  (a dtype is only equal to it)
        value = _worded_array(value, units)
    return value


def _worded_fields(result: Any, units: Units) -> Any:
    """One without findings, such as a joint, is not built and checked again."""
    before = {one.name: getattr(result, one.name) for one in fields(result)}
    after = {name: worded(value, units) for name, value in before.items()}
    changed = {name: value for name, value in after.items() if value is not before[name]}
    return replace(result, **changed) if changed else result


def _worded_array(cells: Any, units: Units) -> Any:
    """Many cells share a few findings, so each of those is worded once."""
    distinct = {id(cell): cell for cell in cells.flat}
    words = {key: worded(cell, units) for key, cell in distinct.items()}
    texts = cells.copy()
    texts.flat = [words[id(cell)] for cell in cells.flat]
    return texts


def _worded_table(table: Any, units: Units) -> Any:
    table, words = table.copy(), cache(units.say)
    for name in table.columns[table.dtypes == "object"]:
        if any(isinstance(cell, Finding) for cell in table[name]):
            table[name] = [words(c) if isinstance(c, Finding) else c for c in table[name]]
    return table


@cache
def catalogue() -> dict[str, Words]:
    """The words of every code."""
    tables = [import_module(f"{__name__}.{topic}").SENTENCES for topic in TOPICS]
    return {code: words for table in tables for code, words in table.items()}


class _Formatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        style, _, detail = format_spec.partition(" ")
        if isinstance(value, Shown):
            return format(value, format_spec)
        if style == "list":
            return listing(value, int(detail or 4))
        if style in _SEPARATORS:
            return _SEPARATORS[style].join(value)
        if style == "count":
            return count(value, detail)
        if style == "digits":
            return digits(value, int(detail or 3))
        if style == "rounded":
            return rounded(value, int(detail or 3))
        return p_text(value) if style == "p-value" else format(value, format_spec)


_FORMATTER = _Formatter()
