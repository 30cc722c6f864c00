"""A campaign: its settings, its table, its exports and its joint files."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from lapshear.campaign import Campaign, JointCase
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.campaign.folder import UNCLAIMED, CampaignFolder, Ignored, ends_as, list_files
from lapshear.intake.campaign.link_curves import (
    Links,
    account_for_exports,
    link_by_name,
    link_by_path,
    take_from_curves,
)
from lapshear.intake.campaign.specimen_table import (
    as_specimens,
    as_unit_joints,
    description_of,
    final_name,
    force_from_strength,
    with_defaults,
)
from lapshear.intake.campaign.table_file import find_tables
from lapshear.intake.campaign.without_table import table_of_exports
from lapshear.intake.documents.campaign_yaml import Settings, find_settings
from lapshear.intake.documents.joint_file import parse_joint
from lapshear.intake.documents.materials import check_moduli
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Sheet
from lapshear.intake.tables.reader import Table, read_table
from lapshear.intake.tables.sheets import read_sheets
from lapshear.notation.words import quoted

SPECIMEN_TABLE = used("the specimen table")
STRAY_SETTINGS = doubtful(
    "it was not read", "Settings go in campaign.yaml, and joint files in joints/."
)


@dataclass(frozen=True)
class LinkedTable:
    """The specimens, the curves that their rows are tied to, and the problems met so far."""

    table: Table
    links: Links
    problems: list[Problem]


@dataclass(frozen=True)
class JointFiles:
    """Those that could be read, and the errors of the others."""

    cases: list[JointCase] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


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
        folder, source = _open_folder(path, name, ignored)
    else:
        name = path.stem
        folder = _open_table(path, ignored)
        source = path
    joints = _read_joints(folder, wanted=path.is_dir())
    try:
        if source is None:
            linked = _from_exports(folder, joints)
        else:
            linked = _from_file(source, folder, bool(folder.settings.table) or path.is_file())
        return assemble(name, folder, linked, joints)
    except InputError as error:
        raise InputError([*error.problems, *joints.problems]) from None


def _open(root: Path, name: str, ignored: Ignored | None) -> CampaignFolder:
    folder = CampaignFolder.blank(root, name)
    folder.fates = list_files(root, ignored)
    file = find_settings(root)
    if file is not None and folder.fates.get(file) is UNCLAIMED:
        folder.read_settings(file)
    return folder


def _open_folder(
    root: Path, name: str, ignored: Ignored | None
) -> tuple[CampaignFolder, Path | None]:
    folder = _open(root, name, ignored)
    tables = find_tables(folder)
    if len(tables) > 1:
        message = (
            f"several files could be the specimen table: {', '.join(p.name for p in tables[:10])}"
        )
        remedy = f"Keep one, or choose with `table: {quoted(tables[0].name)}` in campaign.yaml."
        raise InputError(Problem("", message, remedy))
    return folder, next(iter(tables), None)


def _open_table(path: Path, ignored: Ignored | None) -> CampaignFolder:
    """A table takes the campaign.yaml beside it, unless that belongs to another table."""
    alone = CampaignFolder.blank(path.parent, path.stem)
    if file := find_settings(path.parent):
        folder = _open(path.parent, path.stem, ignored)
        if [table.name for table in find_tables(folder)] in ([], [path.name]):
            return folder
        reason = "it was not used, as it does not belong to this table alone"
        alone.fates[file] = doubtful(reason, f"To use it, set `table: {quoted(path.name)}` in it.")
    return alone


def _read_joints(folder: CampaignFolder, *, wanted: bool) -> JointFiles:
    """The YAML files in joints/. Any other gets its fate here too."""
    joints = JointFiles()
    for path in folder.unclaimed():
        if not ends_as(path, "settings"):
            continue
        if not wanted:
            folder.fates[path] = Fate("only the table was asked for")
        elif path.parent.name.lower() != "joints" or path.parent.parent != folder.root:
            folder.fates[path] = STRAY_SETTINGS
        else:
            folder.fates[path] = used("a joint file")
            try:
                data = folder.read(path, limits.YAML_BYTES)
                materials = folder.settings.definitions
                joints.cases.append(parse_joint(data, folder.name(path), path.stem, materials))
            except InputError as error:
                joints.problems.extend(error.problems)
    return joints


def _from_file(source: Path, folder: CampaignFolder, is_chosen: bool) -> LinkedTable:
    """`is_chosen` where the user named the table, so that any other needs no warning."""
    folder.fates[source] = SPECIMEN_TABLE
    _skip_other_tables(source, folder, is_chosen)
    data = folder.read(source, limits.TABLE_BYTES)
    sheets, notes = read_sheets(data, folder.name(source), folder.settings)
    return from_sheets(sheets, source, folder, notes)


def _skip_other_tables(source: Path, folder: CampaignFolder, is_chosen: bool) -> None:
    """A second specimen table, such as an old copy, is no export."""
    table = quoted(folder.name(source))
    remedy = f"Add its rows to the table, or set `table: {table}` in campaign.yaml to leave it out."
    if is_chosen:
        fate = Fate("another table was chosen")
    else:
        fate = doubtful("a second specimen table", remedy)
    for path in folder.unclaimed():
        if ends_as(path, "tables") and not folder.recordings(path):
            folder.fates[path] = fate if "overlap" in folder.columns(path) else UNCLAIMED


def from_sheets(
    sheets: list[Sheet], source: Path, folder: CampaignFolder, notes: list[Problem]
) -> LinkedTable:
    file = folder.name(source)
    settings = folder.settings
    table = read_table(sheets, file, settings, has_exports=bool(folder.unclaimed()))
    folder.parts[source] = list(table.account.sources)
    frame = with_defaults(table.frame.assign(file=file), settings)
    links, by_path = link_by_path(frame, source.parent, folder)
    taken = {specimen.path for specimen in links.values()}
    free = [path for path in folder.unclaimed() if path not in taken]
    more, by_name = link_by_name(frame, free, folder)
    idle = account_for_exports(frame, links | more, folder)
    problems = [*notes, *table.account.problems, *by_path, *by_name, *idle]
    return LinkedTable(replace(table, frame=frame), links | more, problems)


def _from_exports(folder: CampaignFolder, joints: JointFiles) -> LinkedTable:
    frame, links, problems = table_of_exports(folder)
    errors = [problem for problem in problems if problem.severity == "error"]
    has_joint_files = bool(joints.cases or joints.problems)
    if not links and (errors or not has_joint_files):
        remedy = "Add specimens.csv or specimens.xlsx, machine exports, or joint files in joints/."
        doubts = [p for p in folder.account().problems if p.severity == "warning"]
        lacking = [Problem("", "the folder holds no specimen table", remedy)]
        raise InputError(errors or [*lacking, *(replace(p, severity="error") for p in doubts)])
    missing = [key for key in ("overlap", "width") if key not in folder.settings.defaults]
    if links and missing:
        message = f"the folder holds exports, but no specimen table and no {' or '.join(missing)}"
        remedy = "Add a table, or `defaults: {overlap: 12.5 mm, width: 25 mm}` in campaign.yaml."
        raise InputError([Problem("", message, remedy), *errors])
    captions = dict.fromkeys(t for s in links.values() for t in folder.captions[s.path])
    table = Table(with_defaults(frame, folder.settings), captions=tuple(captions))
    return LinkedTable(table, links, problems)


def assemble(
    name: str, folder: CampaignFolder, linked: LinkedTable, joints: JointFiles
) -> Campaign:
    table = linked.table
    curves, of_curves = take_from_curves(table.frame, linked.links, folder)
    measured = as_unit_joints(table.frame, table.headers)
    of_strengths = force_from_strength(table.frame)
    specimens = as_specimens(table.frame, folder.settings)
    account = folder.account()
    problems = [
        *linked.problems,
        *account.problems,
        *of_strengths,
        *_check_roles(specimens, folder.settings),
        *of_curves,
        *joints.problems,
    ]
    return Campaign(
        name=name,
        description=description_of(table.frame, folder.settings),
        specimens=specimens,
        curves=curves,
        joints=tuple(joints.cases),
        problems=tuple(dict.fromkeys(problems)),
        checksums=dict(sorted(folder.checksums.items())),
        sources=account.sources,
        headers={final_name(column): header for column, header in table.headers.items()},
        captions=table.captions,
        measured=measured,
    )


def _check_roles(specimens: pd.DataFrame, settings: Settings) -> list[Problem]:
    """The moduli once more, now that the table says which materials are adherends."""
    if settings.document is None:
        return []
    adherends = {*specimens["adherend"].unique(), *specimens["adherend_2"].unique()}
    check_moduli(settings.definitions.values(), set(specimens["adhesive"].unique()), adherends)
    return list(settings.document.problems)
