"""Checksums of files, folders and lapshear's own source. None depends on a path or a date."""

import hashlib
import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# What Python, numba, editors and file managers leave among the source.
_LITTER = (".pyc", ".pyo", ".nbi", ".nbc", ".orig", ".bak", "~", "Thumbs.db", "desktop.ini")


def digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


def checksum(path: Path) -> str:
    """Of the bytes that a path leads to; "" where they cannot be read."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def files_in(
    folder: Path, skip: Callable[[Path], bool], above: tuple[Path, ...] = ()
) -> Iterator[Path]:
    """Follows links, but not in a circle. A folder that cannot be listed counts as a file."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    above = (*above, folder.resolve())
    for path in entries:
        if skip(path):
            continue
        if not path.is_dir():
            yield path
        elif path.resolve() not in above:
            yield from files_in(path, skip, above)


def _is_source(name: str) -> bool:
    return not name.startswith((".", "__pycache__")) and not name.endswith(_LITTER)


def _source_digest(folder: str | Path) -> str:
    """By `scandir`, which is quicker than pathlib: `recommend` waits for this."""
    listing = []
    with os.scandir(folder) as entries:
        for entry in entries:
            if not _is_source(entry.name):
                continue
            if entry.is_dir():
                if inner := _source_digest(entry.path):
                    listing.append((entry.name, inner))
            else:
                with open(entry, "rb") as file:  # noqa: PTH123
                    text = file.read().replace(b"\r\n", b"\n")
                listing.append((entry.name, hashlib.sha256(text).hexdigest()))
    return digest(sorted(listing)) if listing else ""


@cache
def fingerprint(package: Path = PACKAGE) -> str:
    """The same for everyone who has this version, however it was installed or checked out."""
    return _source_digest(package)
