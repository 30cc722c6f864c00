"""What the user may say about an export, and the file's name for messages."""

from dataclasses import dataclass

from lapshear.errors import InputError, Problem

SET_COLUMN = "--force-column (`force_column` in campaign.yaml)"
SET_UNIT = "--force-unit (`force_unit` in campaign.yaml)"
SET_DECIMAL = "--decimal (`decimal` in campaign.yaml)"


class NotAnExportError(InputError):
    """The file holds neither a curve nor results: it may be notes, or a specimen table."""


class StressOnlyError(InputError):
    """A curve is in units of stress, and nothing gives its area."""


@dataclass(frozen=True)
class Options:
    file: str
    decimal: str | None = None
    encoding: str | None = None
    force_column: str | None = None
    force_unit: str | None = None

    def refusal(self, message: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(Problem(self.file, message, remedy, line))

    def warning(self, message: str, remedy: str = "", line: int | None = None) -> Problem:
        return Problem(self.file, message, remedy, line, severity="warning")
