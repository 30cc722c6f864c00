"""A campaign: its settings, its table, its exports and its joint files."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from lapshear.campaign import Campaign, JointCase
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, Fate, doubtful, used
from lapshear.intake.campaign.folder import CampaignFolder, Ignored, ends_as
from lapshear.intake.campaign.link_curves import (
    Links,
    account_for_exports,
    link_by_name,
    link_by_path,
    take_from_curves,
    take_given,
)
from lapshear.intake.campaign.specimen_table import (
    as_specimens,
    as_unit_joints,
    check_sizes,
    description_of,
    final_name,
    force_from_strength,
    joined,
    with_defaults,
    with_file,
)
from lapshear.intake.campaign.table_file import find_tables, table_files
from lapshear.intake.campaign.without_table import table_of_exports
from lapshear.intake.documents.campaign_yaml import Settings, find_settings
from lapshear.intake.documents.joint_file import parse_joint
from lapshear.intake.documents.materials import check_moduli
from lapshear.intake.entries import BLANK, Entry, how_to_ignore
from lapshear.intake.files import limits
from lapshear.intake.files.cells import Sheet
from lapshear.intake.guessing.table import DoubtfulTableError, guess_table
from lapshear.intake.tables.reader import Table
from lapshear.intake.tables.sheets import read_sheets
from lapshear.notation.words import quoted

SPECIMEN_TABLE = used("the specimen table")
ANOTHER_TABLE = Fate("another table was chosen")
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


@dataclass(frozen=True)
class Reading:
    """A campaign, with how it was read."""

    campaign: Campaign
    folder: CampaignFolder
    linked: LinkedTable


def read_campaign(path: Path, ignored: Ignored | None = None) -> Campaign:
    """Read a campaign folder or a bare table, without the files of which `ignored` is true.

    Errors in cells are left in `problems`. InputError is raised where there is no table to give.
    """
    return read_in_detail(path, ignored).campaign


def read_in_detail(
    path: Path, ignored: Ignored | None = None, entries: tuple[Entry, ...] | None = None
) -> Reading:
    """`entries` take the place of those in campaign.yaml."""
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
        return read_folder(name, CampaignFolder.blank(path, name).opened(ignored, entries))
    return read_folder(path.stem, _open_table(path, ignored, entries), path)


def read_folder(name: str, folder: CampaignFolder, table: Path | None = None) -> Reading:
    """All of it, or only this `table`. After an InputError the folder has what was read so far."""
    sources = [table] if table else _tables_in(folder)
    joints = _read_joints(folder, wanted=table is None)
    try:
        if sources:
            linked = _from_files(sources, folder, bool(folder.settings.table or table))
        else:
            linked = _from_exports(folder, joints)
        return Reading(assemble(name, folder, linked, joints), folder, linked)
    except InputError as error:
        if joints.problems:
            raise InputError([*error.problems, *joints.problems]) from None
        raise


def _tables_in(folder: CampaignFolder) -> list[Path]:
    tables = find_tables(folder)
    if len(tables) > 1:
        message = (
            f"several files could be the specimen table: {', '.join(p.name for p in tables[:10])}"
        )
        remedy = (
            f"Choose one in campaign.yaml, as with `table: {quoted(tables[0].name)}`, or describe "
            "each under `read` to read them all."
        )
        raise InputError(Problem("", message, remedy))
    return [*folder.described_tables(), *tables]


def _open_table(
    path: Path, ignored: Ignored | None, entries: tuple[Entry, ...] | None
) -> CampaignFolder:
    """A table takes the campaign.yaml beside it, unless that belongs to another table."""
    alone = CampaignFolder.blank(path.parent, path.stem)
    if file := find_settings(path.parent):
        folder = CampaignFolder.blank(path.parent, path.stem).opened(ignored, entries)
        described = [table.name for table in folder.described_tables()]
        guessed = [table.name for table in find_tables(folder)]
        if path.name in described or guessed == [path.name] or not described + guessed:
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


def _from_files(sources: list[Path], folder: CampaignFolder, is_chosen: bool) -> LinkedTable:
    """`is_chosen` where the user named the table, so that any other needs no warning."""
    described = folder.described_tables()
    folder.fates |= {path: ANOTHER_TABLE for path in described if path not in sources}
    folder.fates |= {path: SPECIMEN_TABLE for path in sources if path not in described}
    _skip_other_tables(folder, is_chosen)
    tables = []
    for path in sources:
        table = folder.described(path).table if path in described else None
        tables.append(with_file(table or _guessed(path, folder), folder.name(path)))
    start = sources[0].parent if len(sources) == 1 else folder.root
    return linked_to_exports(joined(tables), start, folder)


def _guessed(path: Path, folder: CampaignFolder) -> Table:
    data = folder.read(path, limits.TABLE_BYTES)
    sheets, notes = read_sheets(data, folder.name(path), folder.settings.encoding)
    table = guessed_from(sheets, path, folder)
    return replace(table, account=Account(problems=tuple(notes)) + table.account)


def guessed_from(sheets: list[Sheet], source: Path, folder: CampaignFolder) -> Table:
    has_exports = any(path != source for path in folder.unclaimed())
    table = guess_table(sheets, folder.name(source), folder.settings, has_exports=has_exports)
    folder.parts[source] = list(table.account.sources)
    return table


def _skip_other_tables(folder: CampaignFolder, is_chosen: bool) -> None:
    """A second specimen table, such as an old copy, is no export."""
    for path in folder.unclaimed():
        is_table = ends_as(path, "tables") and not folder.entries_for(path)
        if is_table and not folder.recordings(path) and "overlap" in folder.columns(path):
            ignore = how_to_ignore(folder.name(path))
            remedy = f"Describe it under `read` in campaign.yaml, or leave it out with {ignore}."
            second = doubtful("a second specimen table", remedy)
            folder.fates[path] = ANOTHER_TABLE if is_chosen else second


def linked_to_exports(table: Table, start: Path, folder: CampaignFolder) -> LinkedTable:
    """`start` is the folder from which the paths in a `curve` column lead."""
    frame = with_defaults(table.frame, folder.settings)
    links, by_path = link_by_path(frame, start, folder)
    taken = {specimen.path for specimen in links.values()}
    exports = dict.fromkeys([*folder.unclaimed(), *folder.described_exports()])
    more, by_name = link_by_name(frame, [path for path in exports if path not in taken], folder)
    links |= more
    idle = account_for_exports(frame, links, folder)
    given = take_given(frame, table.frame, links)
    problems = [*table.account.problems, *by_path, *by_name, *idle, *given]
    return LinkedTable(replace(table, frame=frame), links, problems)


def _from_exports(folder: CampaignFolder, joints: JointFiles) -> LinkedTable:
    candidates = table_files(folder)
    typed, links, problems = table_of_exports(folder)
    errors = [problem for problem in problems if problem.severity == "error"]
    if not links and (errors or not (joints.cases or joints.problems)):
        if not errors and not folder.settings.force_column:
            _offer_likeliest(candidates, folder)
        remedy = "Add specimens.csv or specimens.xlsx, machine exports, or joint files in joints/."
        doubts = [p for p in folder.account().problems if p.severity == "warning"]
        lacking = [Problem("", "the folder holds no specimen table", remedy)]
        raise InputError(errors or [*lacking, *(replace(p, severity="error") for p in doubts)])
    frame = with_defaults(typed, folder.settings)
    problems += take_given(frame, typed, links)
    missing = [key for key in ("overlap", "width") if frame[key].isna().any()]
    is_described = all(folder.entries_for(specimen.path) for specimen in links.values())
    are_forces = not any(specimen.curve.per_area for specimen in links.values())
    has_no_sizes = frame[["overlap", "width"]].isna().all(axis=None)
    if missing and not (is_described and are_forces and has_no_sizes):
        message = f"the folder holds exports, but no specimen table and no {' or '.join(missing)}"
        sizes = ", ".join(f"{key}: {BLANK} mm" for key in missing)
        remedy = f"Add a table, or give `defaults: {{{sizes}}}` in campaign.yaml."
        raise InputError([Problem("", message, remedy), *errors])
    captions = dict.fromkeys(t for s in links.values() for t in folder.captions[s.path])
    return LinkedTable(Table(frame, captions=tuple(captions)), links, problems)


def _offer_likeliest(files: list[Path], folder: CampaignFolder) -> None:
    """Raises the error of the first file that has columns which may be failure loads."""
    for path in files:
        try:
            _guessed(path, folder)
        except InputError as error:
            if isinstance(error, DoubtfulTableError) and error.offered:
                raise


def assemble(
    name: str, folder: CampaignFolder, linked: LinkedTable, joints: JointFiles
) -> Campaign:
    table = linked.table
    check_sizes(table)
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
