"""Reading a file's bytes, within the limits."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.intake.cells import limits


def read_bytes(path: Path, name: str, limit: int) -> bytes:
    """The contents of a file that messages call `name`."""
    try:
        if not path.is_file():
            message = "is not a file" if path.exists() else "does not exist"
            raise InputError(Problem(name, message, "Check the path."))
        if path.stat().st_size > limit:
            message = f"is larger than the limit of {limit / limits.MEGABYTE:g} MB"
            raise InputError(Problem(name, message, "Split it, or export fewer rows."))
        return path.read_bytes()
    except OSError as error:
        remedy = "Close it in other programs and check its permissions."
        raise InputError(Problem(name, f"cannot be read: {error.strerror}", remedy)) from None


@dataclass(frozen=True)
class Folder:
    """A campaign's folder. It keeps the checksum of each file that is read through it."""

    root: Path
    checksums: dict[str, str] = field(default_factory=dict)

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def read(self, path: Path, limit: int) -> bytes:
        data = read_bytes(path, self.name(path), limit)
        self.checksums[self.name(path)] = hashlib.sha256(data).hexdigest()
        return data
