"""The files of a campaign's folder, and those that their names rule out."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, noted
from lapshear.intake.cells import limits
from lapshear.notation.words import category_key, vocabulary

Ignored = Callable[[Path], bool]
UNCLAIMED = doubtful("nothing in the campaign uses it", "Move it out of the campaign's folder.")
_PROSE = re.compile(
    r"(read[ _-]?me|licen[cs]e|copying|changelog|citation|liesmich|lisez-?moi)", re.I
)
_HIDDEN = (".", "~", "__")
_BY_ENDING = {
    "no_data": Fate("a picture, a document or a program"),
    "backups": noted("a backup copy", "Rename it if it is to be read."),
    "archives": doubtful("an archive is not opened", "Unpack it, or move it out of the campaign."),
}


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
        deep = doubtful(f"more than {limits.FOLDER_DEPTH} folders deep", "Move its files up.")
        too_deep = depth + 1 >= limits.FOLDER_DEPTH
        return (deep if any(path.glob("*")) else Fate("empty")) if too_deep else None
    if _PROSE.match(path.name) or not path.is_file():
        return Fate("prose, or no ordinary file")
    return next((fate for kind, fate in _BY_ENDING.items() if ends_as(path, kind)), None)


def list_files(root: Path, ignored: Ignored | None = None) -> dict[Path, Fate]:
    """Every file, and every folder that is not entered. One that may be read is UNCLAIMED."""
    found: dict[Path, Fate] = {}
    level, entered = [root], {root.resolve()}
    for depth in range(limits.FOLDER_DEPTH):
        entries = sorted(path for parent in level for path in _entries(parent, root))
        if len(found) + len(entries) > limits.FOLDER_FILES:
            message = f"the folder holds more than the limit of {limits.FOLDER_FILES:,} files"
            raise InputError(Problem("", message, "Give the campaign a folder of its own."))
        level = []
        # What is both hidden and ignored is on one machine alone, and must not change the results.
        entries = [
            p for p in entries if not (ignored and p.name.startswith(_HIDDEN) and ignored(p))
        ]
        for path in sorted(entries, key=Path.is_symlink):
            if (fate := fate_by_name(path, depth, ignored)) or not path.is_dir():
                found[path] = fate or UNCLAIMED
            elif path.resolve() in entered or root.resolve().is_relative_to(path.resolve()):
                found[path] = Fate(
                    "a link to a folder that is read already, or that holds this one"
                )
            else:
                level.append(path)
                entered.add(path.resolve())
    return {path: found[path] for path in sorted(sorted(found), key=_natural)}


def _natural(path: Path) -> list[tuple[str, int]]:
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
    found = (
        [path for path in entries if category_key(path.name) == key]
        or [path for path in alike if ends_as(path, "tables", "exports")]
        or [path for path in alike if not fate_by_name(path, 0, None)]
    )
    if len(found) != 1:
        raise ValueError("could be several files" if found else "does not exist")
    return found[0]
