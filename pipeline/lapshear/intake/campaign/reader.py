"""A campaign: its settings, its table, its exports and its joint files."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from lapshear.campaign import Campaign, Description, JointCase
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.campaign import linking
from lapshear.intake.campaign.choosing import find_tables
from lapshear.intake.campaign.contents import Contents
from lapshear.intake.campaign.exported import table_of_exports
from lapshear.intake.campaign.figures import force_from_strength, take_figures
from lapshear.intake.campaign.listing import UNCLAIMED, Ignored, ends_as, list_files
from lapshear.intake.campaign.specimens import described, final_name, finish, with_defaults
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import Folder
from lapshear.intake.cells.sheets import Sheet
from lapshear.intake.documents.joint_file import parse_joint
from lapshear.intake.documents.materials import check_moduli
from lapshear.intake.documents.settings import Settings, find_settings, parse_settings
from lapshear.intake.tables.locate import read_sheets
from lapshear.intake.tables.reader import Table, read_table
from lapshear.notation.words import quoted

Joints = tuple[tuple[JointCase, ...], list[Problem]]
STRAY_SETTINGS = doubtful(
    "it was not read", "Settings go in campaign.yaml, and joint files in joints/."
)


def read_campaign(path: Path, ignored: Ignored | None = None) -> Campaign:
    """Read a campaign folder or a bare table, without the files of which `ignored` is true.

    Errors in cells are left in `problems`. InputError is raised where there is no table to give.
    """
    path = Path(path)
    if not path.exists():
        raise InputError(Problem(path.name, "does not exist", "Check the path."))
    if path.is_file() and ends_as(path, "settings"):
        if path != find_settings(path.parent):
            remedy = "Give a campaign folder or a table; read a joint file with `lapshear joint`."
            raise InputError(Problem(path.name, "is not a specimen table", remedy))
        path = path.parent
    if path.is_dir():
        name = (path.resolve() if path.name in ("", "..") else path).name
        contents, source = _open_folder(path, name, ignored)
    else:
        name, contents, source = path.stem, _open_table(path, ignored), path
    joints = _read_joints(contents, wanted=path.is_dir())
    try:
        if source is None:
            return assemble(name, contents, *_from_exports(contents, joints), joints)
        contents.fates[source] = used("the specimen table")
        _settle_other_tables(
            source, contents, chosen=bool(contents.settings.table) or path.is_file()
        )
        file = contents.folder.name(source)
        sheets, notes = read_sheets(
            contents.folder.read(source, limits.TABLE_BYTES), file, contents.settings
        )
        return assemble(name, contents, *from_sheets(sheets, source, contents, notes), joints)
    except InputError as error:
        raise InputError([*error.problems, *joints[1]]) from None


def _open(root: Path, name: str, ignored: Ignored | None) -> Contents:
    folder, files = Folder(root), list_files(root, ignored)
    file = find_settings(root)
    if file is None or files.get(file) is not UNCLAIMED:
        return Contents(folder, Settings(description=Description(title=name)), files)
    settings = parse_settings(folder.read(file, limits.YAML_BYTES), file.name, name)
    return Contents(folder, settings, files | {file: used("the settings")})


def _open_folder(root: Path, name: str, ignored: Ignored | None) -> tuple[Contents, Path | None]:
    contents = _open(root, name, ignored)
    tables = find_tables(contents)
    if len(tables) > 1:
        message = (
            f"several files could be the specimen table: {', '.join(p.name for p in tables[:10])}"
        )
        remedy = f"Keep one, or choose with `table: {quoted(tables[0].name)}` in campaign.yaml."
        raise InputError(Problem("", message, remedy))
    return contents, next(iter(tables), None)


def _open_table(path: Path, ignored: Ignored | None) -> Contents:
    """A table takes the campaign.yaml beside it, unless that belongs to another table."""
    fates = {}
    if file := find_settings(path.parent):
        contents = _open(path.parent, path.stem, ignored)
        if [table.name for table in find_tables(contents)] in ([], [path.name]):
            return contents
        reason = "it was not used, as it does not belong to this table alone"
        fates[file] = doubtful(reason, f"To use it, set `table: {quoted(path.name)}` in it.")
    settings = Settings(description=Description(title=path.stem))
    return Contents(Folder(path.parent), settings, fates)


def _read_joints(contents: Contents, *, wanted: bool) -> Joints:
    joints: list[JointCase] = []
    problems: list[Problem] = []
    folder = contents.folder
    for path in (path for path in contents.unclaimed() if ends_as(path, "settings")):
        if not wanted or path.parent.name.lower() != "joints" or path.parent.parent != folder.root:
            contents.fates[path] = (
                STRAY_SETTINGS if wanted else Fate("only the table was asked for")
            )
            continue
        contents.fates[path] = used("a joint file")
        try:
            data, file = folder.read(path, limits.YAML_BYTES), folder.name(path)
            joints.append(parse_joint(data, file, path.stem, contents.settings.definitions))
        except InputError as error:
            problems += error.problems
    return tuple(joints), problems


def _settle_other_tables(source: Path, contents: Contents, *, chosen: bool) -> None:
    """A second specimen table, such as an old copy, is no export."""
    table = quoted(contents.folder.name(source))
    remedy = f"Add its rows to the table, or set `table: {table}` in campaign.yaml to leave it out."
    fate = (
        Fate("another table was chosen") if chosen else doubtful("a second specimen table", remedy)
    )
    for path in contents.unclaimed():
        if ends_as(path, "tables") and not contents.recordings(path):
            contents.fates[path] = fate if "overlap" in contents.columns(path) else UNCLAIMED


def from_sheets(
    sheets: list[Sheet], source: Path, contents: Contents, notes: list[Problem]
) -> tuple[Table, linking.Links, list[Problem]]:
    file, settings = contents.folder.name(source), contents.settings
    table = read_table(sheets, file, settings, has_exports=bool(contents.unclaimed()))
    contents.parts[source] = list(table.account.sources)
    frame = with_defaults(table.frame.assign(file=file), settings)
    links, by_path = linking.link_by_path(frame, source.parent, contents)
    taken = {specimen.path for specimen in links.values()}
    free = [path for path in contents.unclaimed() if path not in taken]
    more, by_name = linking.link_by_name(frame, free, contents)
    idle = linking.settle_exports(frame, links | more, contents)
    problems = [*notes, *table.account.problems, *by_path, *by_name, *idle]
    return replace(table, frame=frame), links | more, problems


def _from_exports(contents: Contents, joints: Joints) -> tuple[Table, linking.Links, list[Problem]]:
    frame, links, problems = table_of_exports(contents)
    errors = [problem for problem in problems if problem.severity == "error"]
    if not links and (errors or not any(joints)):
        remedy = "Add specimens.csv or specimens.xlsx, machine exports, or joint files in joints/."
        doubts = [p for p in contents.account().problems if p.severity == "warning"]
        lacking = [Problem("", "the folder holds no specimen table", remedy)]
        raise InputError(errors or [*lacking, *(replace(p, severity="error") for p in doubts)])
    missing = [key for key in ("overlap", "width") if key not in contents.settings.defaults]
    if links and missing:
        message = f"the folder holds exports, but no specimen table and no {' or '.join(missing)}"
        remedy = "Add a table, or `defaults: {overlap: 12.5 mm, width: 25 mm}` in campaign.yaml."
        raise InputError([Problem("", message, remedy), *errors])
    captions = dict.fromkeys(t for s in links.values() for t in contents.captions[s.path])
    return Table(with_defaults(frame, contents.settings), captions=(*captions,)), links, problems


def assemble(
    name: str,
    contents: Contents,
    table: Table,
    links: linking.Links,
    problems: list[Problem],
    joints: Joints = ((), []),
) -> Campaign:
    curves, of_figures = take_figures(table.frame, links, contents)
    of_strengths = force_from_strength(table.frame)
    specimens, account = finish(table.frame, contents.settings), contents.account()
    problems = [*problems, *account.problems, *of_strengths]
    problems += _check_roles(specimens, contents.settings) + of_figures + joints[1]
    return Campaign(
        name=name,
        description=described(table.frame, contents.settings),
        specimens=specimens,
        curves=curves,
        joints=joints[0],
        problems=tuple(dict.fromkeys(problems)),
        checksums=dict(sorted(contents.folder.checksums.items())),
        sources=account.sources,
        headers={final_name(column): header for column, header in table.headers.items()},
        captions=table.captions,
    )


def _check_roles(specimens: pd.DataFrame, settings: Settings) -> list[Problem]:
    """The moduli once more, now that the table says which materials are adherends."""
    if settings.document is None:
        return []
    adherends = {*specimens["adherend"].unique(), *specimens["adherend_2"].unique()}
    check_moduli(settings.definitions.values(), set(specimens["adhesive"].unique()), adherends)
    return list(settings.document.problems)
