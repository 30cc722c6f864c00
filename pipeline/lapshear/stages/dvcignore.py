""".dvcignore, read as DVC reads it. DVC's own reader takes too long to import for `recommend`."""

import os
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from lapshear.errors import InputError, Problem

_NEVER_SEEN = (".git", ".hg", ".dvc")
_COMMENT = "# lapshear needs DVC to see these files. Keep this below the patterns that match them."


def folders_up_to_dvc_root(project: Path) -> list[Path]:
    """From the project's folder up to DVC's root, which is nearly always the same folder."""
    folders = [project, *project.parents]
    for i, folder in enumerate(folders):
        if (folder / ".dvc").is_dir():
            return folders[: i + 1]
    return [project]


def ignore_rule(project: Path) -> Callable[[Path], bool]:
    """Whether DVC overlooks a path of the raw data. It allows no .dvcignore within data/raw."""
    data = project / "data"
    patterns = _read_all([data, *folders_up_to_dvc_root(project)])

    @cache
    def is_hidden(path: Path, is_folder: bool) -> bool:
        return path.name in _NEVER_SEEN or _hidden_by(patterns, path, is_folder) is not None

    def ignored(path: Path) -> bool:
        path = Path(os.path.normpath(path.absolute()))
        if data not in path.parents:
            return False
        above = path.parents[: path.parents.index(data)]
        return any(is_hidden(folder, True) for folder in above) or is_hidden(path, path.is_dir())

    return ignored


def exempt(project: Path, files: Iterable[Path]) -> list[Path]:
    """Adds `!name` to each .dvcignore that hides one of these files, and gives those it changed."""
    inner = [project / "data" / "processed", project / "data"]
    patterns = _read_all([*inner, *folders_up_to_dvc_root(project)])
    exceptions: dict[Path, set[str]] = {}
    for file in files:
        if folder := _hidden_by(patterns, file, is_folder=False):
            exceptions.setdefault(folder / ".dvcignore", set()).add(f"!{file.name}")
    for path, lines in exceptions.items():
        text = path.read_bytes()
        newline = "\r\n" if b"\r\n" in text else "\n"
        path.write_bytes(text + newline.join(["", _COMMENT, *sorted(lines), ""]).encode())
    return list(exceptions)


def _hidden_by(patterns: dict[Path, list[Any]], path: Path, is_folder: bool) -> Path | None:
    """The folder whose .dvcignore hides a path. The nearest file's last matching line decides."""
    for folder, lines in patterns.items():
        if not path.is_relative_to(folder):
            continue
        name = path.relative_to(folder).as_posix()
        for pattern in reversed(lines):
            if _matches(pattern, name, is_folder):
                return folder if pattern.include else None
    return None


def _matches(pattern: Any, name: str, is_folder: bool) -> bool:
    """A pattern that ends in / is for folders only."""
    if is_folder:
        return bool(pattern.match_file(name) or pattern.match_file(f"{name}/"))
    return not pattern.pattern.endswith("/") and bool(pattern.match_file(name))


def _read_all(folders: list[Path]) -> dict[Path, list[Any]]:
    files = [folder / ".dvcignore" for folder in folders]
    return {file.parent: _read(file) for file in files if file.is_file()}


def _read(file: Path) -> list[Any]:
    from pathspec import GitIgnoreSpec

    try:
        lines = file.read_text(encoding="utf-8").splitlines()
        patterns: Any = GitIgnoreSpec.from_lines(map(str.strip, lines)).patterns
    except ValueError as error:
        remedy = "Write patterns as in .gitignore, and save the file as UTF-8."
        raise InputError(Problem(str(file), f"cannot be used: {error}", remedy)) from None
    return [pattern for pattern in patterns if pattern.include is not None]
