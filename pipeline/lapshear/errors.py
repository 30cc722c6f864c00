"""What is wrong with an input, said so that the user can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from lapshear.findings import NOTHING, Finding, Weight, decisive, verbatim
from lapshear.wording import SI, Units, say

Severity = Literal["error", "warning", "note"]
_SEVERITIES: dict[Weight | None, Severity] = {
    Weight.DECISIVE: "error",
    Weight.CAUTION: "warning",
    Weight.ASSUMPTION: "note",
}


@dataclass(frozen=True)
class Problem:
    """An error stops the analysis; a warning or a note goes into the report.

    The `value` is quoted from the file and the `remedy` says what to type, so neither is ever
    converted. A message that states a quantity is made from a `finding`, and can be.
    """

    file: str
    message: str
    remedy: str = ""
    line: int | None = None
    value: str | None = None
    severity: Severity = "error"
    finding: Finding = NOTHING

    @classmethod
    def of(
        cls,
        finding: Finding,
        file: str = "",
        remedy: str = "",
        line: int | None = None,
        value: str | None = None,
    ) -> "Problem":
        return cls(file, say(finding), remedy, line, value, _SEVERITIES[finding.weight], finding)

    def text(self, units: Units = SI) -> str:
        message = units.say(self.finding) if self.finding else self.message
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        text = f"{place}: {message}" if place else message
        if self.value is not None:
            text += f" (found '{self.value}')"
        return f"{text}. {self.remedy}".rstrip()

    def __str__(self) -> str:
        return self.text()


class LapshearError(Exception):
    """Base of the errors that are shown to the user without a traceback.

    Its argument is a finding: a clause without a full stop, which a result can give as its reason.
    `args` holds its words, as callers of the API expect.
    """

    def __init__(self, *reasons: object) -> None:
        super().__init__(*(say(one) if isinstance(one, Finding) else one for one in reasons))
        self._reason = reasons[0] if reasons else NOTHING

    @property
    def finding(self) -> Finding:
        return self._reason if isinstance(self._reason, Finding) else verbatim(str(self._reason))

    def __str__(self) -> str:
        return say(self.finding)


class InputError(LapshearError):
    """One or more inputs cannot be used."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    @property
    def finding(self) -> Finding:
        return verbatim(str(self).removesuffix("."))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class MissingInputError(LapshearError):
    """An analysis lacks inputs, which it names."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(dict.fromkeys(names))
        super().__init__(self.names)

    @property
    def finding(self) -> Finding:
        return decisive("needs-inputs", names=self.names)


class NotApplicableError(LapshearError):
    """A model does not cover this kind of joint."""


class ConvergenceError(LapshearError):
    """An iterative solution was not found."""
