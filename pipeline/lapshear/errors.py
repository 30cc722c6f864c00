"""What is wrong with an input, said so that the user can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    """An error stops the analysis; a warning or a note goes into the report."""

    file: str
    message: str
    remedy: str = ""
    line: int | None = None
    value: str | None = None
    severity: Literal["error", "warning", "note"] = "error"

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        text = f"{place}: {self.message}" if place else self.message
        if self.value is not None:
            text += f" (found '{self.value}')"
        return f"{text}. {self.remedy}".rstrip()


class LapshearError(Exception):
    """Base of the errors that are shown to the user without a traceback."""


class InputError(LapshearError):
    """One or more inputs cannot be used."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class MissingInputError(LapshearError):
    """An analysis lacks inputs, which it names."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(dict.fromkeys(names))
        super().__init__(self.names)

    def __str__(self) -> str:
        return "needs " + ", ".join(self.names)


class NotApplicableError(LapshearError):
    """A model does not cover this kind of joint."""


class ConvergenceError(LapshearError):
    """An iterative solution was not found."""
