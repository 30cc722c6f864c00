"""Which files of a campaign's folder are its table, its exports and its joints."""

import re
from pathlib import Path, PurePosixPath, PureWindowsPath

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits
from lapshear.intake.cells.files import Folder
from lapshear.intake.notation.words import category_key

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
EXPORT_SUFFIXES = (*TABLE_SUFFIXES, ".tra", ".dat", ".asc", ".raw", ".lvm", ".prn", ".lis")
_PROSE = re.compile(
    r"(read[ _-]?me|licen[cs]e|copying|changelog|citation|liesmich|lisez-?moi|campaign\.ya?ml)",
    re.I,
)


def _natural(path: Path) -> list[tuple[str, int]]:
    """Sorts specimen 2 before specimen 10, on every system alike."""
    parts = re.findall(r"([^0-9]*)([0-9]{0,18})", path.as_posix())
    return [(text.casefold(), int(digits or -1)) for text, digits in parts]


def list_files(folder: Folder) -> list[Path]:
    """The folder's files, without hidden ones, lock files, prose and links that lead outside."""
    found: list[Path] = []
    level = [folder.root]
    for _ in range(limits.FOLDER_DEPTH):
        entries = [path for parent in level for path in _entries(parent, folder)]
        if len(found) + len(entries) > limits.FOLDER_FILES:
            message = f"the folder holds more than the limit of {limits.FOLDER_FILES:,} files"
            raise InputError(Problem("", message, "Give the campaign a folder of its own."))
        level = [path for path in entries if path.is_dir() and not path.is_symlink()]
        found += [
            path
            for path in entries
            if path.is_file() and (path.parent == folder.root or folder.holds(path))
        ]
    return sorted(sorted(found), key=_natural)


def _entries(parent: Path, folder: Folder) -> list[Path]:
    try:
        entries = list(parent.iterdir())
    except OSError as error:
        problem = Problem(folder.name(parent), f"cannot be listed: {error.strerror}")
        raise InputError(problem) from None
    return [
        p for p in entries if not p.name.startswith((".", "~", "__")) and not _PROSE.match(p.name)
    ]


def is_joint_file(path: Path, folder: Folder) -> bool:
    in_joints = path.parent.name.lower() == "joints" and path.parent.parent == folder.root
    return in_joints and path.suffix.lower() in (".yaml", ".yml")


def resolve(typed: str, start: Path, folder: Folder) -> Path:
    """A path typed on any system, in any case, with or without its suffix. Raises ValueError."""
    if PureWindowsPath(typed).anchor:
        raise ValueError("is an absolute path")
    path = start
    for part in PurePosixPath(typed.replace("\\", "/")).parts:
        if part == ".." and path == folder.root:
            raise ValueError("leads outside the campaign's folder")
        path = path.parent if part == ".." else _child(path, part)
    if not folder.holds(path):
        raise ValueError("leads outside the campaign's folder")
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
    found = [path for path in entries if category_key(path.name) == key] or [
        path
        for path in entries
        if category_key(path.stem) == key and path.suffix.lower() in EXPORT_SUFFIXES
    ]
    if len(found) != 1:
        raise ValueError("could be several files" if found else "does not exist")
    return found[0]
