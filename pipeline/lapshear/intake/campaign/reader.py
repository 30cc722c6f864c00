"""A campaign: its settings, its table, its exports and its joint files."""

from pathlib import Path

import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.inputs import Campaign, Description, JointCase
from lapshear.intake.campaign.folder import EXPORT_SUFFIXES, is_joint_file, list_files
from lapshear.intake.campaign.library import Library
from lapshear.intake.campaign.linking import Links, link_by_name, link_by_path, take_figures
from lapshear.intake.campaign.sources import find_tables, is_other_table, table_of_exports
from lapshear.intake.campaign.specimens import described, finish, force_from_strength, with_defaults
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import Folder
from lapshear.intake.documents.joint_file import parse_joint
from lapshear.intake.documents.materials import check_moduli
from lapshear.intake.documents.settings import Settings, find_settings, parse_settings
from lapshear.intake.notation.words import vocabulary
from lapshear.intake.tables.reader import read_table

Found = tuple[pd.DataFrame, Links, list[Problem]]


def read_campaign(path: Path) -> Campaign:
    """Read a campaign folder or a bare table.

    Errors in cells are left in `problems`. InputError is raised where there is no table to give.
    """
    path = Path(path)
    if not path.exists():
        raise InputError(Problem(path.name, "does not exist", "Check the path."))
    if path.is_file() and path.suffix.lower() in (".yaml", ".yml"):
        if path != find_settings(path.parent):
            remedy = "Give a campaign folder or a table; read a joint file with `lapshear joint`."
            raise InputError(Problem(path.name, "is not a specimen table", remedy))
        path = path.parent
    name = path.resolve().name if path.is_dir() else path.stem
    library, source, files, problems = (_open_folder if path.is_dir() else _open_table)(path, name)
    settings = library.settings
    exports = [p for p in files if p.suffix.lower() in EXPORT_SUFFIXES and p != source]
    exports = [p for p in exports if library.folder.holds(p)]
    joint_files = [p for p in files if path.is_dir() and is_joint_file(p, library.folder)]
    joints, joint_problems = _read_joints(joint_files, library)
    try:
        if source:
            table, links, found = _from_table(source, exports, library)
        else:
            table, links, found = _from_exports(exports, files, library, bool(joint_files))
    except InputError as error:
        raise InputError([*error.problems, *joint_problems]) from None
    curves, figure_problems = take_figures(table, links, library)
    if source:
        found += force_from_strength(table, library.folder.name(source))
    specimens = finish(table, settings)
    found += _check_roles(specimens, settings) + figure_problems + joint_problems
    return Campaign(
        name=name,
        description=described(table, settings),
        specimens=specimens,
        curves=curves,
        joints=joints,
        problems=tuple(dict.fromkeys(problems + found)),
        checksums=dict(sorted(library.folder.checksums.items())),
    )


def _library(root: Path, file: Path | None, name: str) -> Library:
    folder = Folder(root)
    if file is None:
        return Library(folder, Settings(description=Description(title=name)))
    return Library(folder, parse_settings(folder.read(file, limits.YAML_BYTES), file.name, name))


def _open_folder(root: Path, name: str) -> tuple[Library, Path | None, list[Path], list[Problem]]:
    files = list_files(Folder(root))
    library = _library(root, find_settings(root), name)
    tables = find_tables(files, library)
    if len(tables) > 1:
        listed = ", ".join(path.name for path in tables[:10])
        remedy = f"Keep one, or choose with `table: {tables[0].name}` in campaign.yaml."
        raise InputError(
            Problem("", f"several files could be the specimen table: {listed}", remedy)
        )
    stray = [p.name for p in files if p.parent == root and p.suffix.lower() in (".yaml", ".yml")]
    remedy = "Settings go in campaign.yaml, and joint files in joints/."
    problems = [Problem(file, "was not read", remedy, severity="warning") for file in stray]
    return library, next(iter(tables), None), files, problems


def _open_table(path: Path, name: str) -> tuple[Library, Path | None, list[Path], list[Problem]]:
    """A table takes the campaign.yaml beside it, unless that belongs to another table."""
    root, problems = path.parent, []
    if file := find_settings(root):
        library, files = _library(root, file, name), list_files(Folder(root))
        if [table.name for table in find_tables(files, library)] in ([], [path.name]):
            return library, path, files, []
        message = "was not used: it does not belong to this table alone"
        remedy = f"To use it, set `table: {path.name}` in it."
        problems.append(Problem(file.name, message, remedy, severity="warning"))
    return _library(root, None, name), path, [], problems


def _from_table(source: Path, exports: list[Path], library: Library) -> Found:
    file = library.folder.name(source)
    data = library.folder.read(source, limits.TABLE_BYTES)
    table, problems = read_table(data, file, library.settings, has_exports=bool(exports))
    table = with_defaults(table.assign(file=file), library.settings)
    links, by_path = link_by_path(table, source, library)
    used = {path for path, _ in links.values()}
    free = [p for p in exports if p not in used and not is_other_table(p, library)]
    more, by_name = link_by_name(table, free, library)
    return table, links | more, problems + by_path + by_name


def _from_exports(
    exports: list[Path], files: list[Path], library: Library, has_joints: bool
) -> Found:
    table, links, problems = table_of_exports(exports, library)
    exported = {path.stem for path in exports}
    for path in files:
        remedy = vocabulary("channels")["binary"].get(path.suffix.lower())
        if remedy and path.stem not in exported:
            message = "is the machine's own binary format, and was not read"
            file = library.folder.name(path)
            problems.append(
                Problem(file, message, remedy, severity="warning" if links else "error")
            )
    errors = [problem for problem in problems if problem.severity == "error"]
    if not links and (errors or not has_joints):
        remedy = "Add specimens.csv or specimens.xlsx, machine exports, or joint files in joints/."
        raise InputError(errors or Problem("", "the folder holds no specimen table", remedy))
    lacking = [key for key in ("overlap", "width") if key not in library.settings.defaults]
    if links and lacking:
        message = f"the folder holds exports, but no specimen table and no {' or '.join(lacking)}"
        remedy = "Add a table, or `defaults: {overlap: 12.5 mm, width: 25 mm}` in campaign.yaml."
        raise InputError([Problem("", message, remedy), *errors])
    return with_defaults(table, library.settings), links, problems


def _read_joints(
    paths: list[Path], library: Library
) -> tuple[tuple[JointCase, ...], list[Problem]]:
    joints: list[JointCase] = []
    problems: list[Problem] = []
    for path in paths:
        try:
            data, file = library.folder.read(path, limits.YAML_BYTES), library.folder.name(path)
            joints.append(parse_joint(data, file, path.stem, library.settings.definitions))
        except InputError as error:
            problems += error.problems
    return tuple(joints), problems


def _check_roles(specimens: pd.DataFrame, settings: Settings) -> list[Problem]:
    """The moduli once more, now that the table says which materials are adherends."""
    if settings.document is None:
        return []
    adherends = {*specimens["adherend"].unique(), *specimens["adherend_2"].unique()}
    check_moduli(settings.definitions.values(), set(specimens["adhesive"].unique()), adherends)
    return list(settings.document.problems)
