"""Writes a folder of results whole or not at all, and touches only files that lapshear wrote.

A result may be a link into DVC's cache. So files are only ever replaced, never written to.
"""

import hashlib
import json
import shutil
from contextlib import suppress
from pathlib import Path, PurePosixPath

from lapshear.errors import InputError, Problem
from lapshear.stages.checksums import checksum

MANIFEST = ".lapshear.json"
_WORK = ".lapshear-work"


def manifest_of(folder: Path) -> tuple[str, dict[str, str]]:
    """The key of what the folder was made from, and the checksums of the files written there."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        files = manifest["files"].items()
        inside = _inside(folder, {(folder / name).parent for name, _ in files})
        return manifest["key"], {n: c for n, c in files if (folder / n).parent in inside}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return "", {}


def _inside(folder: Path, folders: set[Path]) -> set[Path]:
    return {one for one in folders if one.resolve().is_relative_to(folder.resolve())}


def _intact(folder: Path, files: dict[str, str]) -> list[str]:
    return [n for n, c in files.items() if checksum(folder / n) == c]


def is_current(folder: Path, key: str) -> bool:
    made_from, files = manifest_of(folder)
    return made_from == key and len(_intact(folder, files)) == len(files)


def refuse_foreign(folder: Path, names: list[str]) -> None:
    """Raises where writing `names` would replace a file that lapshear did not write."""
    ours = manifest_of(folder)[1]
    foreign = [name for name in names if (folder / name).exists() and name not in ours]
    remedy = "Move it, or choose another folder."
    message = "lapshear did not write this file, and will not replace it"
    if foreign:
        raise InputError(Problem(str(folder / name), message, remedy) for name in foreign)


def write(path: Path, data: bytes) -> None:
    """Replaces one file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{_WORK}-{path.name}")
    draft.unlink(missing_ok=True)
    draft.write_bytes(data)
    draft.replace(path)


def publish(folder: Path, files: dict[str, bytes], key: str = "") -> None:
    """Replaces the folder's earlier results. If any step fails, they are put back."""
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in sorted(files.items())}
    obsolete = {name: c for name, c in manifest_of(folder)[1].items() if name not in files}
    manifest = (json.dumps({"key": key, "files": sums}, indent=1) + "\n").encode()
    files = {**files, MANIFEST: manifest}
    for name in files:
        if (folder / name).is_dir():
            raise IsADirectoryError(21, "a folder stands where a file goes", str(folder / name))
    # Not `mkdtemp`: on Windows, files would keep that folder's owner-only rights when moved out.
    work = folder / _WORK
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    moves = [
        (folder / name, work / f"old-{i}")
        for i, name in enumerate([*_intact(folder, obsolete), *files])
        if (folder / name).exists()
    ]
    done: list[tuple[Path, Path]] = []
    try:
        for i, (name, data) in enumerate(files.items()):
            (work / f"new-{i}").write_bytes(data)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            moves.append((work / f"new-{i}", folder / name))
        for source, target in moves:
            done.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                target.replace(source)
        shutil.rmtree(work)
        _prune(folder, list(files))
        raise
    shutil.rmtree(work)
    _prune(folder, list(obsolete))


def withdraw(folder: Path) -> None:
    """Removes a folder's results, and the folder unless it holds other files too."""
    names = [*manifest_of(folder)[1], MANIFEST]
    for name in names:
        (folder / name).unlink(missing_ok=True)
    _prune(folder, names)


def _prune(folder: Path, names: list[str]) -> None:
    """Removes those folders of `names` that are empty."""
    parents = {parent for name in names for parent in PurePosixPath(name).parents}
    for parent in sorted(parents, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()
