"""The exports of a campaign, each read once and kept small."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from lapshear.errors import InputError
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import Folder
from lapshear.intake.documents.settings import Settings
from lapshear.intake.exports.curve import Curve, thinned
from lapshear.intake.exports.options import Options
from lapshear.intake.exports.reader import parse_export

PLOT_POINTS = 200


@dataclass(frozen=True)
class Library:
    folder: Folder
    settings: Settings
    _read: dict[Path, list[Curve] | InputError] = field(default_factory=dict)

    def curves(self, path: Path) -> list[Curve] | InputError:
        """A file's specimens with their curves thinned for plotting, or why it cannot be read."""
        if path not in self._read:
            given = self.settings
            options = Options(
                self.folder.name(path),
                given.decimal,
                given.encoding,
                given.force_column,
                given.force_unit,
            )
            try:
                curves = parse_export(self.folder.read(path, limits.FILE_BYTES), options)
                self._read[path] = [_small(curve) for curve in curves]
            except InputError as error:
                self._read[path] = error.with_traceback(None)
        return self._read[path]

    def is_recording(self, path: Path) -> bool:
        """Whether a file holds a curve, which a specimen table does not."""
        curves = self.curves(path)
        return isinstance(curves, list) and any(curve.force is not None for curve in curves)


def _small(curve: Curve) -> Curve:
    if points := thinned(curve, PLOT_POINTS):
        return replace(curve, displacement=points[0], force=points[1])
    return curve if curve.force is None else replace(curve, force=curve.force[:0].copy())
