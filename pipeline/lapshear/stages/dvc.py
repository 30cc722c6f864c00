"""What the stages need to know of DVC. Its own modules take too long to import."""

import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from lapshear.errors import InputError, Problem

_NEVER_SEEN = (".git", ".hg", ".dvc")
_FORCE = re.compile(r"--force(-downstream)?|-[iqvspPR]*f[iqvspPR]*")
_GOES_FURTHER = re.compile(r"--(downstream|pipeline|all-pipelines)|-[fiqvR]*[pP][fiqvR]*")


def _folders_to_root(project: Path) -> list[Path]:
    """From the project's folder up to DVC's root, which is nearly always the same folder."""
    folders = [project, *project.parents]
    roots = [i for i, folder in enumerate(folders) if (folder / ".dvc").is_dir()]
    return folders[: roots[0] + 1] if roots else [project]


def _patterns(folder: Path) -> list[Any]:
    from pathspec import GitIgnoreSpec

    if not (file := folder / ".dvcignore").is_file():
        return []
    try:
        lines = file.read_text(encoding="utf-8").splitlines()
        patterns: Any = GitIgnoreSpec.from_lines(map(str.strip, lines)).patterns
    except ValueError as error:
        remedy = "Write patterns as in .gitignore, and save the file as UTF-8."
        raise InputError(Problem(str(file), f"cannot be used: {error}", remedy)) from None
    return [pattern for pattern in patterns if pattern.include is not None]


def ignore_rule(project: Path) -> Callable[[Path], bool]:
    """Whether DVC overlooks a path of the raw data. It allows no .dvcignore within data/raw."""
    folders = (project / "data", *_folders_to_root(project))
    patterns = [(folder, _patterns(folder)) for folder in folders]

    @cache
    def matches(path: Path, is_folder: bool) -> bool:
        """The last pattern of the nearest file decides. One that ends in / is for folders."""
        for folder, found in patterns:
            name = path.relative_to(folder).as_posix()
            for pattern in reversed(found):
                if is_folder:
                    applies = pattern.match_file(name) or pattern.match_file(f"{name}/")
                else:
                    applies = not pattern.pattern.endswith("/") and pattern.match_file(name)
                if applies:
                    return pattern.include
        return path.name in _NEVER_SEEN

    def ignored(path: Path) -> bool:
        path, data = Path(os.path.normpath(path.absolute())), project / "data"
        if data not in path.parents:
            return False
        above = path.parents[: path.parents.index(data)]
        return any(matches(folder, True) for folder in above) or matches(path, path.is_dir())

    return ignored


@dataclass(frozen=True)
class Caller:
    """The DVC command that is running a stage."""

    pid: int | None = None
    words: tuple[str, ...] = ()

    @property
    def forces(self) -> bool:
        return any(_FORCE.fullmatch(word) for word in self.words)

    def ends_at(self, stage: str) -> bool:
        """As in `dvc repro fit`."""
        named = any(word.rpartition(":")[2] == stage for word in self.words)
        return named and not any(_GOES_FURTHER.fullmatch(word) for word in self.words)

    def is_gone(self) -> bool:
        """DVC passes no signal on, so a stage has to notice by itself that DVC was ended."""
        import psutil

        try:
            return bool(self.pid) and psutil.Process(self.pid).status() == psutil.STATUS_ZOMBIE
        except psutil.Error as error:
            return isinstance(error, psutil.NoSuchProcess)


def caller(project: Path, output: Path) -> Caller | None:
    """None unless DVC runs this process.

    DVC tells a stage nothing of its options, but notes its command beside the output it locks.
    """
    if "DVC_STAGE" not in os.environ:
        return None
    try:
        locks = json.loads((_folders_to_root(project)[-1] / ".dvc/tmp/rwlock").read_bytes())
        lock = next(v for path, v in locks["write"].items() if _same(Path(path), output))
    except (OSError, ValueError, KeyError, StopIteration):
        return Caller()
    words = lock["cmd"].split()
    start = next((i for i, word in enumerate(words) if word in ("repro", "run")), len(words))
    return Caller(lock["pid"], tuple(words[start + 1 :]))


def _same(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve()
