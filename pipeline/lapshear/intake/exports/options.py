"""What the user may say about an export, and the file's name for messages."""

from dataclasses import dataclass

from lapshear.errors import InputError, Problem

SET_COLUMN = "--force-column (`force_column` in campaign.yaml)"
SET_UNIT = "--force-unit (`force_unit` in campaign.yaml)"
SET_DECIMAL = "--decimal (`decimal` in campaign.yaml)"


class NotAnExportError(InputError):
    """The file holds neither a curve nor results, and nothing that could be a force."""


class NoForceError(NotAnExportError):
    """The file holds numbers or speaks of forces, but no test: notes, or a climate log."""


class CurveError(InputError):
    """The file holds a curve, or what may be one, that cannot be read."""


@dataclass(frozen=True)
class Options:
    """`per_area` lets stresses through, for a campaign to multiply by its bond areas."""

    file: str
    decimal: str | None = None
    encoding: str | None = None
    force_column: str | None = None
    force_unit: str | None = None
    per_area: bool = False
    error: type[InputError] = InputError

    def refusal(self, message: str, remedy: str, line: int | None = None) -> InputError:
        return self.error(Problem(self.file, message, remedy, line))

    def warning(self, message: str, remedy: str = "", line: int | None = None) -> Problem:
        return Problem(self.file, message, remedy, line, severity="warning")
