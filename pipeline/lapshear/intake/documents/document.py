"""Typed values out of a YAML tree. Problems are collected, so that all are shown at once."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from lapshear.errors import InputError, Problem
from lapshear.intake.documents.tree import Node, load_tree
from lapshear.notation.numbers import (
    AmbiguousNumberError,
    Evidence,
    is_number,
    marks_in,
    scan,
    settle,
)
from lapshear.notation.units import POSSIBLE, factor_of, temperature_scale
from lapshear.notation.words import choices, fold, meaning, nearest, tidy

T = TypeVar("T")
# Without a unit, a dimension outside its range (mm) was more likely meant in m, inches or µm.
_BARE_RANGES = {
    "overlap": (1.01, 2000),
    "width": (1.01, 2000),
    "thickness": (0.02, 200),
    "thickness_2": (0.02, 200),
    "bondline": (0.005, 20),
    "free_length": (1.01, 10_000),
}
_LARGEST_TEMPERATURE_CHANGE = 1000.0


class Document:
    """A YAML file. Each getter gives None for a value that is absent, empty or wrong."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        self.root, self.problems = load_tree(data, file)
        numbers = (scan(text) for text in self.root.scalars())
        self.marks = marks_in(number for number in numbers if number and len(number.unit) < 8)
        self.decimal: str | None = None

    def error(self, node: Node, message: str, remedy: str) -> None:
        value = node.value if isinstance(node.value, str) and node.value else None
        problem = Problem(self.file, message, remedy, node.line, value)
        if problem not in self.problems:
            self.problems.append(problem)

    def raise_errors(self) -> None:
        if errors := [problem for problem in self.problems if problem.severity == "error"]:
            raise InputError(sorted(errors, key=lambda problem: problem.line or 0))

    def mapping(self, node: Node | None, what: str) -> dict[str, Node]:
        if node is None or node.value == "":
            return {}
        if not isinstance(node.value, dict):
            remedy = "Write `key: value` pairs, with a space after each colon."
            self.error(node, f"{what} is not a mapping", remedy)
            return {}
        return node.value

    def keyed(self, node: Node | None, what: str, known: Iterable[str]) -> dict[str, Node]:
        """A mapping with fixed keys, which may be typed in any case and with - or a space for _."""
        spellings = {fold(key): key for key in known}
        given: dict[str, Node] = {}
        for key, child in self.mapping(node, what).items():
            at_key = Node("", child.line)
            if (name := spellings.get(fold(key))) is None:
                remedy = nearest(key, spellings.values())
                self.error(at_key, f"unknown key '{key}' in {what}", remedy)
            elif name in given:
                self.error(at_key, f"'{name}' is given twice", "Keep one.")
            elif child.value != "":
                given[name] = child
        return given

    def items(self, node: Node | None) -> list[Node]:
        """A list; one value alone is a list of one."""
        if node is None or node.value == "":
            return []
        return node.value if isinstance(node.value, list) else [node]

    def text(self, node: Node | None, what: str) -> str | None:
        if node is None:
            return None
        if not isinstance(node.value, str):
            self.error(node, f"{what} is not a single value", "Give one value; quote it if text.")
            return None
        return tidy(node.value) or None

    def converted(self, node: Node | None, what: str, convert: Callable[[str], T]) -> T | None:
        """The text passed through a function that raises ValueError."""
        if node is None or (text := self.text(node, what)) is None:
            return None
        try:
            return convert(text)
        except ValueError as error:
            self.error(node, f"{what}: {error}", "Correct it.")
            return None

    def choice(self, node: Node | None, what: str, table: str | None = None) -> str | None:
        if node is None or (text := self.text(node, what)) is None:
            return None
        if (value := meaning(table or what, text)) is None:
            self.error(node, f"unknown value for {what}", nearest(text, choices(table or what)))
        return value

    def flag(self, node: Node | None, what: str) -> bool:
        return self.choice(node, what, "boolean") == "true"

    def number(self, node: Node | None, what: str, kind: str, unit: str = "") -> float | None:
        """A quantity in N, mm or MPa; `unit` holds where the value has none of its own."""
        if node is None or (text := self.text(node, what)) is None:
            return None
        if (number := scan(text)) is None:
            self.error(node, f"{what} is not a finite number", "Give a number.")
            return None
        evidence = Evidence(
            setting=self.decimal,
            # In YAML a point is a decimal point, unless the file has decimal commas.
            marks=self.marks if "," in text or "," in self.marks else frozenset("."),
            possible=POSSIBLE.get(kind, (0, 1000)),
        )
        try:
            percent = kind == "fraction" and number.unit == "%"
            scale = 0.01 if percent else factor_of(number.unit or unit, kind)
            return settle(number, evidence, scale)
        except AmbiguousNumberError as error:
            remedy = "Write it without a thousands separator, or set `decimal: point` or `comma`."
            self.error(node, f"{what} {error}", remedy)
        except ValueError as error:
            self.error(node, f"{what}: {error}", "Correct the unit.")
        return None

    def positive(self, node: Node | None, what: str, kind: str, unit: str = "") -> float | None:
        value = self.number(node, what, kind, unit)
        if node is None or value is None:
            return None
        if not 0 < value < math.inf:
            self.error(node, f"{what} is out of range", "Give a number above zero.")
            return None
        low, high = _BARE_RANGES.get(what, (0, math.inf))
        if not unit and is_bare(node) and not low <= value <= high:
            remedy = f"A bare number is in mm. Write its unit; '{value:g} mm' is believed."
            self.error(node, f"{what} does not look like millimetres", remedy)
            return None
        return value

    def cell(self, node: Node, column: str, kind: str, unit: str) -> float | str | None:
        """A value for a column of the specimen table."""
        if column in ("joint", "role", "gap_filled"):
            return self.choice(node, column, "boolean" if column == "gap_filled" else column)
        return (
            self.text(node, column) if kind == "text" else self.positive(node, column, kind, unit)
        )

    def temperature_change(self, node: Node | None) -> float | None:
        """A difference of either sign, in kelvin. It may be typed in K, °C or °F."""
        what = "temperature_change"
        if node is None or (text := self.text(node, what)) is None:
            return None
        digits, unit = split_unit(text)
        if (degree := _kelvin_in(unit)) is None:
            remedy = "Give a difference in K, °C or °F."
            self.error(node, f"{what} is not a temperature difference", remedy)
            return None
        value = self.number(replace(node, value=digits), what, "ratio")
        if value is not None and abs(value * degree) > _LARGEST_TEMPERATURE_CHANGE:
            remedy = "Give the test temperature less the stress-free one."
            self.error(node, f"{what} is out of range", remedy)
            return None
        return None if value is None else value * degree


def _kelvin_in(unit: str) -> float | None:
    """The size of a degree. No unit, or a degree without its scale, is a kelvin."""
    if not unit or fold(unit) in (fold("°"), "deg"):
        return 1.0
    scale = temperature_scale(fold(unit))
    return scale.degree if scale else None


def split_unit(text: str) -> tuple[str, str]:
    """The number of a quantity as typed, and its unit. What is no quantity is all unit."""
    number = scan(text)
    return (text.removesuffix(number.unit).strip(), number.unit) if number else ("", text)


def is_bare(node: Node) -> bool:
    """Whether a node is a number without a unit."""
    return isinstance(node.value, str) and is_number(node.value)
