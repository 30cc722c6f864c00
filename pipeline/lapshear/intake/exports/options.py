"""What the user may say about an export, and the file's name for messages."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lapshear.errors import InputError, Problem

SET_COLUMN = "--force-column (`force_column` in campaign.yaml)"
SET_UNIT = "--force-unit (`force_unit` in campaign.yaml)"
SET_DECIMAL = "--decimal (`decimal` in campaign.yaml)"


def if_several(indices: Iterable[int]) -> str:
    """The remedy for columns that may be specimens side by side."""
    every = ",".join(str(index + 1) for index in sorted(indices))
    return f"Choose one with {SET_COLUMN}, or give {every} if each is a specimen."


class NotAnExportError(InputError):
    """The file holds neither a curve nor results, and nothing that could be a force."""


class NoForceError(NotAnExportError):
    """The file holds numbers or speaks of forces, but no test: notes, or a climate log."""


class CurveError(InputError):
    """The file holds a curve, or what may be one, that cannot be read."""


@dataclass(frozen=True)
class Options:
    """`per_area` lets stresses through, for a campaign to multiply by its bond areas.

    `error` is the kind of error that a `refusal` is, in the step of reading that has the options.
    """

    file: str
    decimal: str | None = None
    encoding: str | None = None
    force_column: str | None = None
    force_unit: str | None = None
    per_area: bool = False
    error: type[InputError] = InputError

    @property
    def force_columns(self) -> list[str]:
        parts = re.split(r"[,;]|(?<=\d) +(?=\d)", self.force_column or "")
        return [part for part in parts if part.strip()]

    def refusal(self, message: str, remedy: str, line: int | None = None) -> InputError:
        return self.error(Problem(self.file, message, remedy, line))

    def warning(self, message: str, remedy: str = "", line: int | None = None) -> Problem:
        return Problem(self.file, message, remedy, line, severity="warning")
