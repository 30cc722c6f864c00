"""What a calculation has to say, as data. `lapshear.wording` turns it into sentences.

    caution("load-falls", loss_pct=36.5, peak=Quantity(25, "mm"), longest=Quantity(60, "mm"))

Code that needs to know what was found looks at the code and the values, never at the words.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NoReturn

from lapshear.notation.rounding import Side


class Weight(StrEnum):
    """From the gravest down."""

    DECISIVE = "decisive"  # the answer, what limits it, or why there is none
    CAUTION = "caution"  # a reason to doubt the answer
    ASSUMPTION = "assumption"  # what was assumed, chosen or left out on the way


@dataclass(frozen=True)
class Quantity:
    """An unrounded value in N, mm or MPa, or in a unit made of them.

    `side` is the safe way to round it: "up" for a size that is needed, "down" for a load that a
    joint is good for. A unit that lapshear does not convert, such as h or °C, is shown as it is.
    """

    value: float
    unit: str
    side: Side = "nearest"

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", float(self.value))


@dataclass(frozen=True)
class Finding:
    """A `code` is stored in results, so it never changes its meaning.

    The `values` are quantities, plain numbers, truth values, None, other findings, the user's own
    texts, and tuples of those. A phrase, which is only a part of a finding, has no `weight`.
    """

    code: str
    weight: Weight | None = None
    values: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", {k: _frozen(v) for k, v in self.values.items()})

    def __hash__(self) -> int:
        return hash((self.code, *self.values.values()))

    def __bool__(self) -> bool:
        return bool(self.code)

    def __format__(self, spec: str) -> NoReturn:
        raise TypeError(f"the finding {self.code!r} has no words of its own: use wording.say")

    @property
    def parts(self) -> tuple["Finding", ...]:
        """The findings that `sentences` or `clauses` joined; of any other, the finding itself."""
        if self.code in ("sentences", "clauses"):
            return self.values["parts"]
        return (self,) if self else ()


# Where there is nothing to say. It is false, and its words are "".
NOTHING = Finding("")
# A finding; or a name or a text of the user's, which is shown as it is.
Text = Finding | str


def decisive(code: str, /, **values: Any) -> Finding:
    return Finding(code, Weight.DECISIVE, values)


def caution(code: str, /, **values: Any) -> Finding:
    return Finding(code, Weight.CAUTION, values)


def assumption(code: str, /, **values: Any) -> Finding:
    return Finding(code, Weight.ASSUMPTION, values)


def phrase(code: str, /, **values: Any) -> Finding:
    return Finding(code, None, values)


def verbatim(text: str) -> Finding:
    """Words that have no code: those stored by a release before 0.3, and errors in a file."""
    return phrase("verbatim", text=text) if text else NOTHING


def sentences(findings: Iterable[Finding]) -> Finding:
    """Whole sentences as one paragraph."""
    return _joined("sentences", findings)


def clauses(findings: Iterable[Finding]) -> Finding:
    """Clauses, such as the reasons why a model is out of range, with semicolons between them."""
    return _joined("clauses", findings)


def of_weight(findings: Iterable[Finding], weight: Weight) -> tuple[Finding, ...]:
    return tuple(one for one in findings if one.weight is weight)


def _joined(code: str, findings: Iterable[Finding]) -> Finding:
    """Each part stands once, and the whole weighs as much as its gravest part."""
    parts: list[Finding] = []
    for one in filter(None, findings):
        parts += one.parts if one.code == code else [one]
    parts = list(dict.fromkeys(parts))
    if len(parts) < 2:
        return parts[0] if parts else NOTHING
    gravest = next((weight for weight in Weight if of_weight(parts, weight)), None)
    return Finding(code, gravest, {"parts": parts})


def _frozen(value: Any) -> Any:
    """Lists and numpy's types become tuples and Python's, so that a finding can be stored."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
