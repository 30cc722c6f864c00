"""A DVC project on disk, and whether its stored results are current."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from lapshear.settings import Settings
from lapshear.stages import outputs
from lapshear.stages.graph import RAW, STAGES, folder_of
from lapshear.stages.params import read_settings

PACKAGE = Path(__file__).resolve().parents[1]


def _digest(root: Path, paths: Iterable[Path]) -> str:
    files = [(path.relative_to(root).as_posix(), path) for path in paths if path.is_file()]
    listing = sorted((name, outputs.checksum(path)) for name, path in files)
    return hashlib.sha256(ascii(listing).encode()).hexdigest()


def _everything_in(folder: Path) -> Iterable[Path]:
    """Follows links to folders, and visits each folder once."""
    pending, seen = [folder], set()
    while pending:
        path = pending.pop()
        if not path.is_dir():
            yield path
        elif path.resolve() not in seen:
            seen.add(path.resolve())
            pending += sorted(p for p in path.iterdir() if not _ignored(p))


def _ignored(path: Path) -> bool:
    return path.name.startswith((".", "~$")) or path.name in ("__pycache__", "__MACOSX")


@cache
def _code_digest() -> str:
    return _digest(PACKAGE, _everything_in(PACKAGE))


@dataclass(frozen=True)
class Project:
    root: Path

    @classmethod
    def around(cls, path: Path) -> "Project | None":
        """The nearest project that holds `path`."""
        path = path.absolute()
        for folder in (path, *path.parents):
            if (folder / folder_of(RAW)).is_dir() and (folder / "params.yaml").is_file():
                return cls(folder)
        return None

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.root / "params.yaml")

    def folder(self, stage: str, campaign: str = "") -> Path:
        return self.root / folder_of(stage) / campaign

    def entries(self, stage: str) -> list[Path]:
        folder = self.folder(stage)
        return sorted(p for p in folder.iterdir() if not _ignored(p)) if folder.is_dir() else []

    def campaigns(self) -> list[str]:
        return sorted(path.name for path in self.entries(RAW) if path.is_dir())

    def key(self, stage: str, campaign: str) -> str:
        """Changes with anything that could change this stage's result for this campaign."""
        parts = [campaign, _code_digest(), repr(getattr(self.settings, stage, None))]
        for source in STAGES[stage]:
            folder = self.folder(source, campaign)
            written = [folder / name for name in outputs.manifest_of(folder)[1]]
            parts.append(_digest(folder, _everything_in(folder) if source == RAW else written))
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def is_current_through(self, last: str, campaign: str) -> bool:
        """Whether every stage up to `last` holds what it would write now."""
        stages = list(STAGES)[: list(STAGES).index(last) + 1]
        return all(
            outputs.is_current(self.folder(s, campaign), self.key(s, campaign)) for s in stages
        )
