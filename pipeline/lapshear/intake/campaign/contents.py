"""What each file of a campaign holds, read once and kept small, and what becomes of it."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, Fate, doubtful, noted
from lapshear.intake.campaign.listing import UNCLAIMED, ends_as
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import Folder
from lapshear.intake.documents.settings import Settings
from lapshear.intake.exports.curve import Curve, thinned
from lapshear.intake.exports.options import CurveError, NoForceError, NotAnExportError, Options
from lapshear.intake.exports.reader import parse_export
from lapshear.intake.tables import locate
from lapshear.mechanics.values import Array
from lapshear.notation.words import vocabulary
from lapshear.sources import Place, Source

PLOT_POINTS = 200
# The readings up to the peak by which a copy of a curve is known.
_RISE_POINTS = 50
UNLINKED = doubtful(
    "it matches no single specimen", "Name each file after its specimen, or add a `curve` column."
)
NOTES = doubtful(
    "it speaks of forces, but holds neither a curve nor a table of peaks",
    "If they are specimens, list them under a header such as 'Peak force (N)'.",
)
PROSE = Fate("it is neither a table nor a machine's export")


@dataclass(frozen=True, eq=False)
class Specimen:
    """A specimen of an export. Its curve is thinned for plotting; `rise` is not."""

    path: Path
    curve: Curve
    rise: Array | None


@dataclass(frozen=True)
class Contents:
    """`fates` has every file of the folder, and `parts` the account of those that were read.

    `lengths` are the rows under the header of each file whose `columns` were asked for, and
    `captions` the first lines of text in each export.
    """

    folder: Folder
    settings: Settings
    fates: dict[Path, Fate] = field(default_factory=dict)
    parts: dict[Path, list[Source]] = field(default_factory=dict)
    lengths: dict[Path, int] = field(default_factory=dict)
    captions: dict[Path, tuple[str, ...]] = field(default_factory=dict)
    _exports: dict[Path, list[Specimen] | InputError] = field(default_factory=dict)
    _columns: dict[Path, frozenset[str]] = field(default_factory=dict)

    def unclaimed(self) -> list[Path]:
        return [path for path, fate in self.fates.items() if fate is UNCLAIMED]

    def specimens(self, path: Path) -> list[Specimen] | InputError:
        """A file read as an export, or why it cannot be."""
        if path not in self._exports:
            given, name = self.settings, self.folder.name(path)
            options = Options(
                name, given.decimal, given.encoding, given.force_column, given.force_unit, True
            )
            try:
                export = parse_export(self.folder.read(path, limits.FILE_BYTES), options)
                self._exports[path] = [_small(path, curve) for curve in export.curves]
                self.captions[path] = export.captions
                self.parts.setdefault(path, list(export.sources))
            except InputError as error:
                self._exports[path] = error.with_traceback(None)
        return self._exports[path]

    def recordings(self, path: Path) -> list[Specimen]:
        """The specimens that have a curve, as none of a specimen table has."""
        found = self.specimens(path)
        return [] if isinstance(found, InputError) else [s for s in found if s.rise is not None]

    def may_be_recording(self, path: Path) -> bool:
        return bool(self.recordings(path)) or isinstance(self.specimens(path), CurveError)

    def columns(self, path: Path) -> frozenset[str]:
        """The columns that a file's header names, if it is a table at all."""
        if path not in self._columns:
            name, settings = self.folder.name(path), self.settings
            try:
                data = self.folder.read(path, limits.TABLE_BYTES)
                sheets = locate.choose_sheets(
                    locate.read_sheets(data, name, settings)[0], name, settings
                )
                header = locate.find_header(sheets[0], settings)
                self.lengths[path] = len(sheets[0].rows) - header.index - 1
                self._columns[path] = header.columns if header.is_convincing else frozenset()
            except InputError as error:
                several = isinstance(error, locate.SeveralSheetsError)
                self._columns[path] = frozenset(
                    ["overlap"] * (several and not self.recordings(path))
                )
        return self._columns[path]

    def fate_of_unreadable(self, path: Path) -> Fate | None:
        """None where the file is surely a test, so that its error must be shown."""
        error = self.specimens(path)
        assert isinstance(error, InputError)
        if remedy := vocabulary("files")["binary"].get(path.suffix.lower()):
            twin = any(other.stem == path.stem and other != path for other in self.parts)
            reason = "the machine's own binary format"
            return Fate(f"{reason}, beside its export") if twin else doubtful(reason, remedy)
        problem = error.problems[0]
        if isinstance(error, NoForceError):
            return doubtful(problem.message, problem.remedy) if problem.line else NOTES
        if isinstance(error, NotAnExportError):
            return PROSE
        if isinstance(error, CurveError) or ends_as(path, "tables", "exports"):
            return None
        return (noted if "binary" in problem.message else doubtful)(problem.message, problem.remedy)

    def account(self) -> Account:
        """A row for each file, and for each part of those that are used."""
        sources: list[Source] = []
        problems: list[Problem] = []
        for path, fate in self.fates.items():
            name = self.folder.name(path) + "/" * path.is_dir()
            sources += [fate.source(name), *(self.parts.get(path, ()) if fate.used else ())]
            problems += fate.problems(name) if fate is not UNLINKED else []
        if idle := [
            self.folder.name(path) for path, fate in self.fates.items() if fate is UNLINKED
        ]:
            names = ", ".join(idle[:6]) + ", ..." * (len(idle) > 6)
            message = f"skipped {len(idle)} export(s) that match no single specimen: {names}"
            problems.append(Problem("", message, UNLINKED.remedy, severity="warning"))
        return Account((*sources,), (*problems,))

    def skip(self, specimen: Specimen, fate: Fate) -> list[Problem]:
        """Leave out one specimen of a file that is used for others."""
        file = self.folder.name(specimen.path)
        place = Place(specimen=specimen.curve.name)
        self.parts[specimen.path].append(fate.source(file, place))
        return fate.problems(file, place)


def _small(path: Path, curve: Curve) -> Specimen:
    if curve.force is None:
        return Specimen(path, curve, None)
    rise = curve.force[: curve.force.argmax() + 1][-_RISE_POINTS:].copy()
    travel, force = thinned(curve, PLOT_POINTS) or (None, curve.force[:0].copy())
    return Specimen(path, replace(curve, displacement=travel, force=force), rise)
