"""Which file of a folder is its specimen table: the first rule that finds any decides."""

from collections.abc import Callable
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import CampaignFolder, ends_as, resolve
from lapshear.intake.guessing.header_row import ANY_LOAD
from lapshear.notation.words import fold

# A curve of this many readings is one even beside a column of overlaps.
_SURE_CURVE = 30


def _has_geometry(folder: CampaignFolder) -> bool:
    return {"overlap", "width"} <= folder.settings.defaults.keys()


def named_in_settings(files: list[Path], folder: CampaignFolder) -> list[Path]:
    typed = folder.settings.table
    root = folder.root
    try:
        return [resolve(typed, root, root)] if typed else []
    except ValueError as error:
        remedy = "Give its path from the campaign's folder."
        raise InputError(Problem("campaign.yaml", f"table {error}", remedy, value=typed)) from None


def called_specimens(files: list[Path], folder: CampaignFolder) -> list[Path]:
    return [path for path in files if fold(path.stem) == "specimens"]


def has_overlaps_or_curves(files: list[Path], folder: CampaignFolder) -> list[Path]:
    """A column that no machine's curve has, unless its readings repeat the specimen's sizes."""
    tables = [path for path in files if folder.columns(path) & {"overlap", "curve"}]
    unsure = [path for path in tables if not _is_sure_curve(path, folder)]
    return unsure if len(tables) == 1 else [p for p in tables if not folder.recordings(p)]


def _is_sure_curve(path: Path, folder: CampaignFolder) -> bool:
    rises = (specimen.rise for specimen in folder.recordings(path))
    return any(r is not None and r.size > _SURE_CURVE and (r[:-5] <= r[5:]).all() for r in rises)


def only_list_of_specimens(files: list[Path], folder: CampaignFolder) -> list[Path]:
    """With the sizes in `defaults`, identifiers or forces make a table. Several are results."""
    if not _has_geometry(folder):
        return []
    lists = [p for p in files if folder.columns(p) and not folder.may_be_recording(p)]
    named = [path for path in lists if "specimen" in folder.columns(path)]
    # Without identifiers it could not be tied to curves, which would all be lost.
    alone = not any(map(folder.recordings, folder.unclaimed()))
    tables = named or [path for path in lists if alone and _lists_results(path, folder)]
    stresses = all("force" not in folder.columns(path) for path in tables)
    return tables if len(tables) == 1 or stresses else []


def _lists_results(path: Path, folder: CampaignFolder) -> bool:
    """A long column of forces that cannot be read as an export's results may yet be a curve."""
    columns = folder.columns(path)
    if columns == {"force"} and folder.lengths[path] > _SURE_CURVE:
        return isinstance(folder.specimens(path), list)
    return bool(columns & ANY_LOAD)


def likeliest(files: list[Path], folder: CampaignFolder) -> list[Path]:
    """No table is in order: let the likeliest say what it lacks."""
    if _has_geometry(folder) or folder.described_exports():
        return []
    rest = [path for path in files if not folder.recordings(path)]
    tables = [p for p in rest if folder.columns(p)] or [p for p in rest if p.suffix != ".txt"]
    if not tables and len(rest) == len(folder.unclaimed()) == 1:
        return rest
    return tables


RULES: tuple[Callable[[list[Path], CampaignFolder], list[Path]], ...] = (
    named_in_settings,
    called_specimens,
    has_overlaps_or_curves,
    only_list_of_specimens,
    likeliest,
)


def table_files(folder: CampaignFolder) -> list[Path]:
    """Those that could be a table, and that `read` does not name."""
    files = (path for path in folder.unclaimed() if not folder.entries_for(path))
    return [path for path in files if path.parent == folder.root and ends_as(path, "tables")]


def find_tables(folder: CampaignFolder) -> list[Path]:
    """Beside tables that `read` describes, only one that is named as a table is guessed."""
    rules = (named_in_settings, called_specimens) if folder.described_tables() else RULES
    found = next((tables for rule in rules if (tables := rule(table_files(folder), folder))), [])
    return [path for path in found if not folder.entries_for(path)]
