"""A project on disk: its campaigns, and whether their stored results are current."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lapshear.settings import Settings
from lapshear.stages import outputs
from lapshear.stages.checksums import checksum, digest, files_in, fingerprint
from lapshear.stages.graph import RAW, STAGES, folder_of

_LITTER = (".", "~$", "__MACOSX", "__pycache__")


@dataclass(frozen=True)
class Project:
    root: Path

    @classmethod
    def around(cls, path: Path) -> "Project | None":
        """The nearest project that holds `path`."""
        path = Path(os.path.normpath(path.absolute()))
        for folder in (path, *path.parents):
            if (folder / folder_of(RAW)).is_dir() and (folder / "params.yaml").is_file():
                return cls(folder)
        return None

    def __getstate__(self) -> dict[str, object]:
        """A worker that is spawned, not forked, gets the very settings that the keys hold."""
        return {"root": self.root, "settings": self.settings}

    @cached_property
    def settings(self) -> Settings:
        from lapshear.stages.params import read_settings

        return read_settings(self.root / "params.yaml")

    @cached_property
    def ignored(self) -> Callable[[Path], bool]:
        """Whether .dvcignore hides a path of the raw data."""
        from lapshear.stages.dvcignore import ignore_rule

        return ignore_rule(self.root)

    def folder(self, stage: str, campaign: str = "") -> Path:
        return self.root / folder_of(stage) / campaign

    def entries(self, stage: str) -> list[Path]:
        """What a stage's folder holds, without what systems and programs leave there."""
        folder = self.folder(stage)
        if not folder.is_dir():
            return []
        return [path for path in sorted(folder.iterdir()) if not path.name.startswith(_LITTER)]

    def campaigns(self) -> list[str]:
        return sorted(path.name for path in self.entries(RAW) if self._is_campaign(path))

    def _is_campaign(self, path: Path) -> bool:
        """Any folder, unless .dvcignore hides it or all that it holds.

        A link that leads nowhere is one too, so that a share's absence costs no report.
        """
        if path.is_file() or self.ignored(path):
            return False
        has_visible_file = next(files_in(path, self.ignored), None) is not None
        return has_visible_file or not any(path.iterdir())

    def holds_raw(self, path: Path) -> bool:
        """Whether a path is one of the campaigns, or lies in one."""
        path = Path(os.path.normpath(path.absolute()))
        return any(path.is_relative_to(self.folder(RAW, name)) for name in self.campaigns())

    def key(self, stage: str, campaign: str) -> str:
        """Changes with anything that could change this stage's result for this campaign."""
        inputs = [self._checksums(source, campaign) for source in STAGES[stage]]
        parameters = getattr(self.settings, stage, None)
        return digest((campaign, fingerprint(), parameters, inputs))

    def _checksums(self, source: str, campaign: str) -> list[tuple[str, str]]:
        """Of a campaign's raw data, or of the files that a stage wrote for it."""
        folder = self.folder(source, campaign)
        if source == RAW:
            files = list(files_in(folder, self.ignored))
        else:
            files = [folder / name for name in outputs.read_manifest(folder).checksums]
        return sorted((path.relative_to(folder).as_posix(), checksum(path)) for path in files)

    def is_current(self, stage: str, campaign: str) -> bool:
        return outputs.is_current(self.folder(stage, campaign), self.key(stage, campaign))

    def is_current_through(self, last: str, campaign: str) -> bool:
        """Whether every stage up to `last` holds what it would write now."""
        stages = list(STAGES)[: list(STAGES).index(last) + 1]
        return all(self.is_current(stage, campaign) for stage in stages)

    def results_without_campaign(self, stage: str, campaigns: list[str]) -> list[Path]:
        """The stage's folders for campaigns that were removed or renamed."""
        others = [path for path in self.entries(stage) if path.name not in campaigns]
        return [path for path in others if (path / outputs.MANIFEST).is_file()]
