"""Which file of a folder is its specimen table: the first rule that finds any decides."""

from collections.abc import Callable
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.contents import Contents
from lapshear.intake.campaign.listing import ends_as, resolve
from lapshear.intake.tables.locate import LOADS
from lapshear.notation.words import fold

# A curve of this many readings is one even beside a column of overlaps.
_SURE_CURVE = 30


def _has_geometry(contents: Contents) -> bool:
    return {"overlap", "width"} <= contents.settings.defaults.keys()


def named_in_settings(files: list[Path], contents: Contents) -> list[Path]:
    typed, root = contents.settings.table, contents.folder.root
    try:
        return [resolve(typed, root, root)] if typed else []
    except ValueError as error:
        remedy = "Give its path from the campaign's folder."
        raise InputError(Problem("campaign.yaml", f"table {error}", remedy, value=typed)) from None


def called_specimens(files: list[Path], contents: Contents) -> list[Path]:
    return [path for path in files if fold(path.stem) == "specimens"]


def has_overlaps_or_curves(files: list[Path], contents: Contents) -> list[Path]:
    """A column that no machine's curve has, unless its readings repeat the specimen's sizes."""
    found = [path for path in files if contents.columns(path) & {"overlap", "curve"}]
    unsure = [path for path in found if not _is_sure_curve(path, contents)]
    return unsure if len(found) == 1 else [p for p in found if not contents.recordings(p)]


def _is_sure_curve(path: Path, contents: Contents) -> bool:
    rises = (specimen.rise for specimen in contents.recordings(path))
    return any(r is not None and r.size > _SURE_CURVE and (r[:-5] <= r[5:]).all() for r in rises)


def only_list_of_specimens(files: list[Path], contents: Contents) -> list[Path]:
    """With the sizes in `defaults`, identifiers or forces make a table. Several are results."""
    if not _has_geometry(contents):
        return []
    lists = [p for p in files if contents.columns(p) and not contents.may_be_recording(p)]
    named = [path for path in lists if "specimen" in contents.columns(path)]
    # Without identifiers it could not be tied to curves, which would all be lost.
    alone = not any(map(contents.recordings, contents.unclaimed()))
    found = named or [path for path in lists if alone and _lists_results(path, contents)]
    stresses = all("force" not in contents.columns(path) for path in found)
    return found if len(found) == 1 or stresses else []


def _lists_results(path: Path, contents: Contents) -> bool:
    """A long column of forces that cannot be read as an export's results may yet be a curve."""
    columns = contents.columns(path)
    if columns == {"force"} and contents.lengths[path] > _SURE_CURVE:
        return isinstance(contents.specimens(path), list)
    return bool(columns & LOADS)


def likeliest(files: list[Path], contents: Contents) -> list[Path]:
    """No table is in order: let the likeliest say what it lacks."""
    if _has_geometry(contents):
        return []
    rest = [path for path in files if not contents.recordings(path)]
    found = [p for p in rest if contents.columns(p)] or [p for p in rest if p.suffix != ".txt"]
    return found or (rest if len(rest) == len(contents.unclaimed()) == 1 else [])


RULES: tuple[Callable[[list[Path], Contents], list[Path]], ...] = (
    named_in_settings,
    called_specimens,
    has_overlaps_or_curves,
    only_list_of_specimens,
    likeliest,
)


def find_tables(contents: Contents) -> list[Path]:
    root = contents.folder.root
    files = [
        path for path in contents.unclaimed() if path.parent == root and ends_as(path, "tables")
    ]
    return next((found for rule in RULES if (found := rule(files, contents))), [])
