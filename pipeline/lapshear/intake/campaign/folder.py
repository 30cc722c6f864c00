"""A campaign's folder: its files, what each of them holds, and what becomes of it."""

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath, PureWindowsPath

from lapshear.campaign import Description
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, Fate, doubtful, noted, used
from lapshear.intake.described.file import Described, read_described
from lapshear.intake.documents.campaign_yaml import Settings, find_settings, parse_settings
from lapshear.intake.entries import Entry
from lapshear.intake.exports.curve import Curve, thinned
from lapshear.intake.exports.options import CurveError, NoForceError, NotAnExportError, Options
from lapshear.intake.exports.reader import Export, parse_export
from lapshear.intake.files import limits
from lapshear.intake.files.encodings import BinaryFileError
from lapshear.intake.guessing.header_row import find_header
from lapshear.intake.guessing.sheets import SeveralSheetsError, choose_sheets, outline
from lapshear.intake.tables.sheets import read_sheets
from lapshear.mechanics.values import Array
from lapshear.notation.words import category_key, nearest, vocabulary
from lapshear.sources import Place, Source

PLOT_POINTS = 200
# The readings up to the peak that are kept, to rule out that a curve is a copy of another.
_RISE_POINTS = 50
UNLINKED = doubtful(
    "it matches no single specimen", "Name each file after its specimen, or add a `curve` column."
)
NOTES = doubtful(
    "it speaks of forces, but holds neither a curve nor a table of peaks",
    "If they are specimens, list them under a header such as 'Peak force (N)'.",
)
PROSE = Fate("it is neither a table nor a machine's export")
DESCRIBED = used("as `read` describes it")
_MOST_OFFERED = 30
Ignored = Callable[[Path], bool]
UNCLAIMED = doubtful("nothing in the campaign uses it", "Move it out of the campaign's folder.")
_PROSE_FILE = re.compile(
    r"(read[ _-]?me|licen[cs]e|copying|changelog|citation|liesmich|lisez-?moi)", re.I
)
_HIDDEN = (".", "~", "__")
_BY_ENDING = {
    "no_data": Fate("a picture, a document or a program"),
    "backups": noted("a backup copy", "Rename it if it is to be read."),
    "archives": doubtful("an archive is not opened", "Unpack it, or move it out of the campaign."),
}


# --- What the files hold, read once and kept small ---


@dataclass(frozen=True, eq=False)
class ExportedSpecimen:
    """Its curve is thinned for plotting. `rise` has the last forces up to the peak, unthinned.

    A specimen from a table of results has no `rise`.
    """

    path: Path
    curve: Curve
    rise: Array | None


@dataclass
class CampaignFolder:
    """`fates` has every file of the folder, and `parts` the account of those that were read.

    `lengths` are the rows under the header of each file whose `columns` were asked for, and
    `captions` the first lines of text in each export. Each file that is read leaves its checksum.
    """

    root: Path
    settings: Settings
    fates: dict[Path, Fate] = field(default_factory=dict)
    parts: dict[Path, list[Source]] = field(default_factory=dict)
    lengths: dict[Path, int] = field(default_factory=dict)
    captions: dict[Path, tuple[str, ...]] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)
    _exports: dict[Path, list[ExportedSpecimen] | InputError] = field(default_factory=dict)
    _columns: dict[Path, frozenset[str]] = field(default_factory=dict)
    _described: dict[Path, Described] = field(default_factory=dict)

    @classmethod
    def blank(cls, root: Path, title: str) -> "CampaignFolder":
        """With no files listed yet, and the settings of a campaign that has no campaign.yaml."""
        return cls(root, Settings(description=Description(title=title)))

    def opened(
        self, ignored: Ignored | None, entries: tuple[Entry, ...] | None = None
    ) -> "CampaignFolder":
        """Lists its files, and reads its settings. `entries` take the place of those there."""
        self.fates = list_files(self.root, ignored)
        file = find_settings(self.root)
        if file is not None and self.fates.get(file) is UNCLAIMED:
            self.read_settings(file)
        if entries is not None:
            self.settings = replace(self.settings, read=entries)
        self._apply_entries()
        return self

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def read(self, path: Path, limit: int) -> bytes:
        data = limits.read_bytes(path, self.name(path), limit)
        self.checksums[self.name(path)] = hashlib.sha256(data).hexdigest()
        return data

    def read_settings(self, path: Path) -> None:
        data = self.read(path, limits.YAML_BYTES)
        self.settings = parse_settings(data, path.name, self.settings.description.title)
        self.fates[path] = used("the settings")

    def unclaimed(self) -> list[Path]:
        return [path for path, fate in self.fates.items() if fate is UNCLAIMED]

    def entries_for(self, path: Path) -> list[Entry]:
        return [entry for entry in self.settings.read if entry.is_for(self.name(path))]

    def _apply_entries(self) -> None:
        """Reads the files that `read` names. A pattern leaves out backups and the like."""
        files = {self.name(path): path for path in self.fates if path.is_file()}
        named: dict[Path, None] = {}
        problems = []
        for entry in self.settings.read:
            paths = [path for name, path in files.items() if entry.is_for(name)]
            if entry.is_pattern:
                paths = [p for p in paths if self.fates[p] is UNCLAIMED or entry.ignore]
            named |= {path: None for path in paths if not self.fates[path].used}
            if not paths:
                remedy = nearest(entry.file, list(files)[:_MOST_OFFERED])
                message = "`read` names no file of the campaign"
                problems.append(Problem("campaign.yaml", message, remedy, entry.line, entry.file))
        for path in named:
            whole = (entry.ignore for entry in self.entries_for(path) if not entry.sheet)
            if reason := next(filter(None, whole), None):
                self.fates[path] = Fate(f"`read` says to ignore it: {reason}")
                continue
            try:
                described = self.described(path)
            except InputError as error:
                problems += error.problems
            else:
                self.fates[path] = (
                    UNCLAIMED if described.curves and not described.table else DESCRIBED
                )
        if problems:
            raise InputError(dict.fromkeys(problems))

    def described(self, path: Path) -> Described:
        """Its curves are kept small, as `specimens`."""
        if path not in self._described:
            described = self._read_described(path)
            self._exports[path] = small = [_thinned_specimen(path, c) for c in described.curves]
            self._described[path] = replace(described, curves=[s.curve for s in small])
            self.captions[path] = described.captions
            self.parts[path] = list(described.account.sources)
        return self._described[path]

    def _read_described(self, path: Path) -> Described:
        data = self.read(path, limits.FILE_BYTES)
        return read_described(data, self.name(path), self.entries_for(path), self.settings)

    def described_tables(self) -> list[Path]:
        return [p for p in self.fates if p in self._described and self._described[p].table]

    def described_exports(self) -> list[Path]:
        return [p for p in self.fates if p in self._described and self._described[p].curves]

    def _read_export(self, path: Path) -> Export:
        options = Options(
            file=self.name(path),
            decimal=self.settings.decimal,
            encoding=self.settings.encoding,
            force_column=self.settings.force_column,
            force_unit=self.settings.force_unit,
            per_area=True,
        )
        return parse_export(self.read(path, limits.FILE_BYTES), options)

    def whole_curve(self, specimen: ExportedSpecimen) -> Array:
        """Its forces, read once more."""
        path = specimen.path
        whole = self._read_described(path) if path in self._described else self._read_export(path)
        specimens = self._exports[path]
        assert isinstance(specimens, list)
        force = whole.curves[specimens.index(specimen)].force
        assert force is not None
        return force

    def specimens(self, path: Path) -> list[ExportedSpecimen] | InputError:
        """A file read as an export, or why it cannot be."""
        if path not in self._exports:
            try:
                if self.entries_for(path):
                    self.described(path)
                    return self._exports[path]
                export = self._read_export(path)
                self._exports[path] = [_thinned_specimen(path, curve) for curve in export.curves]
                self.captions[path] = export.captions
                self.parts.setdefault(path, list(export.sources))
            except InputError as error:
                self._exports[path] = error.with_traceback(None)
        return self._exports[path]

    def exported(self, path: Path) -> list[ExportedSpecimen]:
        """The specimens of a file that has been read as an export, and could be."""
        specimens = self._exports.get(path)
        return specimens if isinstance(specimens, list) else []

    def recordings(self, path: Path) -> list[ExportedSpecimen]:
        """The specimens that have a curve, as none of a specimen table has."""
        specimens = self.specimens(path)
        return (
            []
            if isinstance(specimens, InputError)
            else [s for s in specimens if s.rise is not None]
        )

    def may_be_recording(self, path: Path) -> bool:
        return bool(self.recordings(path)) or isinstance(self.specimens(path), CurveError)

    def columns(self, path: Path) -> frozenset[str]:
        """The columns that a file's header names, if it is a table at all."""
        if path not in self._columns:
            self._columns[path] = self._read_columns(path)
        return self._columns[path]

    def _read_columns(self, path: Path) -> frozenset[str]:
        name = self.name(path)
        try:
            sheets, _ = read_sheets(
                self.read(path, limits.TABLE_BYTES), name, self.settings.encoding
            )
            sheet = choose_sheets(sheets, name, self.settings)[0]
            found = outline(sheet, self.settings, name)
        except SeveralSheetsError:
            # It counts as a specimen table, so that reading it asks the user to choose a sheet.
            return frozenset() if self.recordings(path) else frozenset({"overlap"})
        except InputError:
            return frozenset()
        # `force_column` says that a file with several forces side by side is an export.
        header = find_header(sheet, self.settings) if self.settings.force_column else found.header
        self.lengths[path] = len(found.sheet.rows) - header.index - 1
        return header.columns if header.is_convincing else frozenset()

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
        if isinstance(error, BinaryFileError):
            return noted(problem.message, problem.remedy)
        return doubtful(problem.message, problem.remedy)

    def account(self) -> Account:
        """A row for each file, and for each part of those that are used."""
        sources: list[Source] = []
        problems: list[Problem] = []
        unlinked = []
        for path, fate in self.fates.items():
            name = f"{self.name(path)}/" if path.is_dir() else self.name(path)
            sources.append(fate.source(name))
            if fate.used:
                sources += self.parts.get(path, ())
            if fate is UNLINKED:
                unlinked.append(name)
            else:
                problems += fate.problems(name)
        for path in filter(self._described.__contains__, self.fates):
            problems += self._described[path].account.problems
        if unlinked:
            names = ", ".join(unlinked if len(unlinked) <= 6 else [*unlinked[:6], "..."])
            message = f"skipped {len(unlinked)} export(s) that match no single specimen: {names}"
            problems.append(Problem("", message, UNLINKED.remedy, severity="warning"))
        return Account(tuple(sources), tuple(problems))

    def skip(self, specimen: ExportedSpecimen, fate: Fate) -> list[Problem]:
        """Leave out one specimen of a file that is used for others."""
        file = self.name(specimen.path)
        place = Place(specimen=specimen.curve.name)
        self.parts[specimen.path].append(fate.source(file, place))
        return fate.problems(file, place)


def _thinned_specimen(path: Path, curve: Curve) -> ExportedSpecimen:
    if curve.force is None:
        return ExportedSpecimen(path, curve, None)
    rise = curve.force[: curve.force.argmax() + 1][-_RISE_POINTS:].copy()
    travel, force = thinned(curve, PLOT_POINTS)
    return ExportedSpecimen(path, replace(curve, displacement=travel, force=force), rise)


# --- Listing the files, and ruling some out by their names ---


def ends_as(path: Path, *kinds: str) -> bool:
    """Whether a file's ending is in one of these lists of files.toml."""
    return any(path.suffix.lower() in vocabulary("files")[kind] for kind in kinds)


def fate_by_name(path: Path, depth: int, ignored: Ignored | None) -> Fate | None:
    """Why a file or a folder is not looked into; None if it is."""
    if path.suffix == ".dvc" or path.name in (".gitignore", ".dvcignore", ".dvc"):
        return Fate("DVC's or git's own")
    if ignored and ignored(path):
        return Fate(".dvcignore hides it")
    if path.name.startswith(_HIDDEN):
        return Fate("hidden, or a program's lock or cache")
    if not path.exists():
        return doubtful("a link that leads nowhere", "Restore it, as `dvc checkout` does.")
    if path.is_dir():
        if (path / ".lapshear.json").exists():
            return Fate("results that lapshear wrote")
        if depth + 1 < limits.FOLDER_DEPTH:
            return None
        if not any(path.glob("*")):
            return Fate("empty")
        return doubtful(f"more than {limits.FOLDER_DEPTH} folders deep", "Move its files up.")
    if _PROSE_FILE.match(path.name) or not path.is_file():
        return Fate("prose, or no ordinary file")
    return next((fate for kind, fate in _BY_ENDING.items() if ends_as(path, kind)), None)


def list_files(root: Path, ignored: Ignored | None = None) -> dict[Path, Fate]:
    """Every file, and every folder that is not entered. One that may be read is UNCLAIMED."""
    fates: dict[Path, Fate] = {}
    level = [root]
    entered = {root.resolve()}
    for depth in range(limits.FOLDER_DEPTH):
        entries = sorted(path for parent in level for path in _entries(parent, root))
        if len(fates) + len(entries) > limits.FOLDER_FILES:
            message = f"the folder holds more than the limit of {limits.FOLDER_FILES:,} files"
            raise InputError(Problem("", message, "Give the campaign a folder of its own."))
        level = []
        # What is both hidden and ignored is on one machine alone, and must not change the results.
        entries = [
            p for p in entries if not (ignored and p.name.startswith(_HIDDEN) and ignored(p))
        ]
        for path in sorted(entries, key=Path.is_symlink):
            if (fate := fate_by_name(path, depth, ignored)) or not path.is_dir():
                fates[path] = fate or UNCLAIMED
            elif path.resolve() in entered or root.resolve().is_relative_to(path.resolve()):
                fates[path] = Fate(
                    "a link to a folder that is read already, or that holds this one"
                )
            else:
                level.append(path)
                entered.add(path.resolve())
    return {path: fates[path] for path in sorted(sorted(fates), key=_natural_order)}


def _natural_order(path: Path) -> list[tuple[str, int]]:
    """Sorts specimen 2 before specimen 10, on every system alike."""
    parts = re.findall(r"([^0-9]*)([0-9]{0,18})", path.as_posix())
    return [(text.casefold(), int(digits or -1)) for text, digits in parts]


def _entries(parent: Path, root: Path) -> Iterator[Path]:
    try:
        yield from parent.iterdir()
    except OSError as error:
        name = parent.relative_to(root).as_posix()
        raise InputError(Problem(name, f"cannot be listed: {error.strerror}")) from None


def resolve(typed: str, root: Path, start: Path) -> Path:
    """A path typed on any system, in any case, with or without its suffix. Raises ValueError."""
    if PureWindowsPath(typed).anchor:
        raise ValueError("is an absolute path")
    path = start
    for part in PurePosixPath(typed.replace("\\", "/")).parts:
        if part == ".." and path == root:
            raise ValueError("leads outside the campaign's folder")
        path = path.parent if part == ".." else _child(path, part)
    if not path.is_file():
        raise ValueError("is not a file")
    return path


def _child(parent: Path, name: str) -> Path:
    try:
        if (parent / name).exists():
            return parent / name
        entries = list(parent.iterdir())
    except (OSError, ValueError):
        entries = []
    key = category_key(name)
    alike = [path for path in entries if category_key(path.stem) == key]
    matches = (
        [path for path in entries if category_key(path.name) == key]
        or [path for path in alike if ends_as(path, "tables", "exports")]
        or [path for path in alike if not fate_by_name(path, 0, None)]
    )
    if len(matches) != 1:
        raise ValueError("could be several files" if matches else "does not exist")
    return matches[0]
