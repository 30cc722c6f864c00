"""Where a campaign's specimens come from: one table, or else its exports."""

from pathlib import Path

import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import TABLE_SUFFIXES, resolve
from lapshear.intake.campaign.library import Library
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import read_bytes
from lapshear.intake.exports.curve import Curve
from lapshear.intake.exports.options import NotAnExportError
from lapshear.intake.notation.words import fold
from lapshear.intake.tables.locate import locate


def find_tables(files: list[Path], library: Library) -> list[Path]:
    """The files that could be the specimen table: by `table`, by name, or else by content."""
    folder, settings = library.folder, library.settings
    if settings.table:
        try:
            return [resolve(settings.table, folder.root, folder)]
        except ValueError as error:
            remedy = "Give its path from the campaign's folder."
            problem = Problem("campaign.yaml", f"table {error}", remedy, value=settings.table)
            raise InputError(problem) from None
    top = [p for p in files if p.parent == folder.root and p.suffix.lower() in TABLE_SUFFIXES]
    if named := [path for path in top if fold(path.stem) == "specimens"]:
        return named
    columns = {path: _columns(path, library) for path in top}
    tables = [path for path in top if "overlap" in columns[path] or "curve" in columns[path]]
    if len(tables) == 1:
        return tables
    if tables := [path for path in tables if not library.is_recording(path)]:
        return tables
    rest = [path for path in top if not library.is_recording(path)]
    if {"overlap", "width"} <= settings.defaults.keys():
        # With the geometry in `defaults`, a list of specimens or of forces is a table.
        rest = [path for path in rest if columns[path]]
        listed = [path for path in rest if len(columns[path]) > 1 or "specimen" in columns[path]]
        tables = listed or [path for path in rest if isinstance(library.curves(path), list)]
        return tables if len(tables) == 1 else []
    # No table is in order: let the likeliest say what it lacks.
    tables = [path for path in rest if columns[path]] or [p for p in rest if p.suffix != ".txt"]
    return tables or (rest if len(rest) == len(files) == 1 else [])


def is_other_table(path: Path, library: Library) -> bool:
    """Whether a file is a second specimen table, such as an old copy, and so no export."""
    return not library.is_recording(path) and "overlap" in _columns(path, library)


def _columns(path: Path, library: Library) -> frozenset[str]:
    """The columns that a file's header names, if it is a table at all."""
    name = library.folder.name(path)
    try:
        found, _ = locate(read_bytes(path, name, limits.TABLE_BYTES), name, library.settings)
    except InputError as error:
        several = "several sheets" in error.problems[0].message
        return frozenset({"overlap"} if several and not library.is_recording(path) else ())
    return found[0][1].columns if found[0][1].score >= 1.5 else frozenset()


def table_of_exports(
    exports: list[Path], library: Library
) -> tuple[pd.DataFrame, dict[int, tuple[Path, Curve]], list[Problem]]:
    """A row for each specimen of each export, and the curve of each row."""
    found: list[tuple[Path, Curve, str]] = []
    problems: list[Problem] = []
    for path in exports:
        curves = library.curves(path)
        if isinstance(curves, NotAnExportError):
            message = "is not a machine export, and was not used"
            problems.append(Problem(library.folder.name(path), message, severity="note"))
        elif isinstance(curves, InputError):
            problems += curves.problems
        else:
            found += [
                (path, curve, path.stem if len(curves) == 1 else f"{path.stem} {curve.name}")
                for curve in curves
            ]
    found = _without_repeats(found, library, problems)
    names = [name for _, _, name in found]
    if len(set(names)) < len(names):
        names = [library.folder.name(path.parent / "_")[:-1] + name for path, _, name in found]
    table = pd.DataFrame(
        {
            "specimen": names,
            "file": [library.folder.name(path) for path, _, _ in found],
            "line": 1,
            "unreadable": "",
            "exclude": ["the test was aborted" if curve.aborted else "" for _, curve, _ in found],
        }
    )
    return table, {row: (path, curve) for row, (path, curve, _) in enumerate(found)}, problems


def _without_repeats(
    found: list[tuple[Path, Curve, str]], library: Library, problems: list[Problem]
) -> list[tuple[Path, Curve, str]]:
    """A specimen counts once, though it be exported twice or listed among results as well."""
    kept: list[tuple[Path, Curve, str]] = []
    repeated: dict[Path, Path] = {}
    for entry in sorted(found, key=lambda entry: entry[1].force is None):
        path, curve, _ = entry
        twin = next((p for p, c, _ in kept if p != path and _same_test(curve, c)), None)
        if twin:
            repeated[path] = twin
        else:
            kept.append(entry)
    for path, twin in repeated.items():
        message = f"repeats specimens of {library.folder.name(twin)}, which are counted once"
        problems.append(Problem(library.folder.name(path), message, severity="warning"))
    chosen = {id(curve) for _, curve, _ in kept}
    return [entry for entry in found if id(entry[1]) in chosen]


def _same_test(curve: Curve, earlier: Curve) -> bool:
    if curve.force is None:
        close = abs(curve.peak_force - earlier.peak_force) <= 0.001 * earlier.peak_force
        return close and (earlier.force is not None or curve.name == earlier.name)
    figures = [(c.peak_force, c.energy_to_peak) for c in (curve, earlier)]
    return figures[0] == figures[1] and curve.energy_to_peak is not None
