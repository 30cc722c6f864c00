"""Writes a folder of results whole or not at all, and touches only files that lapshear wrote.

A result may be a link into DVC's cache. So files are only ever replaced, never written to.
"""

import errno
import hashlib
import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from lapshear._version import __version__
from lapshear.errors import InputError, Problem
from lapshear.stages.checksums import checksum

MANIFEST = ".lapshear.json"
_WORK = ".lapshear-work"


@dataclass(frozen=True)
class Manifest:
    """The key of what a folder's results were made from, and the checksum of each of its files.

    `version` is that of the lapshear that made them. Releases before 0.3 did not note it.
    """

    key: str
    checksums: dict[str, str]
    version: str = ""


def read_manifest(folder: Path) -> Manifest:
    """Empty where it is missing or damaged. Files that it names outside the folder are left out."""
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        parents = {(folder / name).parent for name in stored["files"]}
        inside = {one for one in parents if one.resolve().is_relative_to(folder.resolve())}
        files = stored["files"].items()
        checksums = {name: value for name, value in files if (folder / name).parent in inside}
        return Manifest(stored["key"], checksums, stored.get("version", ""))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return Manifest("", {})


def is_current(folder: Path, key: str) -> bool:
    """Whether the results were made from `key`, and none has been changed since."""
    manifest = read_manifest(folder)
    return manifest.key == key and all(
        checksum(folder / name) == written for name, written in manifest.checksums.items()
    )


def refuse_foreign(folder: Path, names: list[str]) -> None:
    """Raises where writing `names` would replace a file that lapshear did not write."""
    ours = read_manifest(folder).checksums
    if foreign := [name for name in names if (folder / name).exists() and name not in ours]:
        raise InputError(_foreign(folder / name) for name in foreign)


def _foreign(path: Path) -> Problem:
    message = "lapshear did not write this file, and will not replace it"
    return Problem(str(path), message, "Move it, or choose another folder.")


def write(path: Path, data: bytes) -> None:
    """Replaces one file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{_WORK}-{path.name}")
    draft.unlink(missing_ok=True)
    draft.write_bytes(data)
    draft.replace(path)


def replace_own(path: Path, data: bytes, signature: bytes) -> None:
    """Writes a file that belongs to no folder of results. An earlier one must hold `signature`."""
    if path.exists() and signature not in path.read_bytes():
        raise InputError(_foreign(path))
    write(path, data)


def publish(folder: Path, files: dict[str, bytes], key: str = "") -> None:
    """Replaces the folder's earlier results. If any step fails, they are put back.

    An earlier result that has no successor is removed, unless someone has edited it.
    """
    obsolete = [
        name
        for name, written in read_manifest(folder).checksums.items()
        if name not in files and checksum(folder / name) == written
    ]
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in sorted(files.items())}
    manifest = json.dumps({"key": key, "version": __version__, "files": checksums}, indent=1) + "\n"
    files = {**files, MANIFEST: manifest.encode()}
    for name in files:
        if (folder / name).is_dir():
            message = "a folder stands where a file goes"
            raise IsADirectoryError(errno.EISDIR, message, str(folder / name))

    # Not `mkdtemp`: on Windows, files would keep that folder's owner-only rights when moved out.
    work = folder / _WORK
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    earlier = [folder / name for name in (*obsolete, *files) if (folder / name).exists()]
    moves = [(path, work / f"old-{i}") for i, path in enumerate(earlier)]
    begun: list[tuple[Path, Path]] = []
    try:
        for i, (name, data) in enumerate(files.items()):
            (work / f"new-{i}").write_bytes(data)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            moves.append((work / f"new-{i}", folder / name))
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        shutil.rmtree(work)
        _remove_empty_folders(folder, list(files))
        raise
    shutil.rmtree(work)
    _remove_empty_folders(folder, obsolete)


def remove(folder: Path) -> None:
    """Removes a folder's results, and the folder unless it holds other files too."""
    names = [*read_manifest(folder).checksums, MANIFEST]
    for name in names:
        (folder / name).unlink(missing_ok=True)
    _remove_empty_folders(folder, names)


def _remove_empty_folders(folder: Path, names: list[str]) -> None:
    """Of those that held the files `names`."""
    parents = {parent for name in names for parent in PurePosixPath(name).parents}
    for parent in sorted(parents, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()
