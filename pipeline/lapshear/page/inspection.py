"""A campaign as far as it can be read: where it is refused, the page still shows its files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lapshear.campaign import Campaign
from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import CampaignFolder, ExportedSpecimen
from lapshear.intake.campaign.link_curves import Links
from lapshear.intake.campaign.reader import read_folder
from lapshear.intake.entries import Entry
from lapshear.intake.guessing.table import DoubtfulTableError
from lapshear.page import web
from lapshear.records import validate
from lapshear.sources import Source

# Who says how a file is read. What is only "offered" is not read until the user agrees.
Origin = Literal["user", "guess", "offered"]


@dataclass
class Inspection:
    """`read` is the campaign before its rows are checked, and `campaign` after, if they pass.

    `proposed` are the entries of a guess for the table, whether it was read or refused.
    """

    folder: CampaignFolder
    read: Campaign | None = None
    campaign: Campaign | None = None
    problems: tuple[Problem, ...] = ()
    proposed: tuple[Entry, ...] = ()
    is_offered: bool = False
    links: Links | None = None

    @property
    def sources(self) -> tuple[Source, ...]:
        known = self.campaign or self.read
        return known.sources if known else self.folder.account().sources

    def of_severity(self, severity: str) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == severity]

    def files(self) -> dict[str, Path]:
        return {self.folder.name(path): path for path in self.folder.fates if path.is_file()}

    def entries_of(self, path: Path) -> tuple[list[Entry], Origin]:
        if given := self.folder.entries_for(path):
            return given, "user"
        if own := [entry for entry in self.proposed if entry.file == self.folder.name(path)]:
            return own, "offered" if self.is_offered else "guess"
        found = [one.curve.entry for one in self.folder.exported(path) if one.curve.entry]
        return [entry for at, entry in enumerate(found) if entry not in found[at - 1 : at]], "guess"

    def curves(self) -> list[ExportedSpecimen]:
        exported = (one for path in self.folder.fates for one in self.folder.exported(path))
        return [specimen for specimen in exported if specimen.rise is not None]


def inspected(name: str) -> Inspection:
    folder = web.campaign_folder(name)
    return web.remembered("inspection", folder, lambda: _inspect(name, folder))


def _inspect(name: str, root: Path) -> Inspection:
    found = Inspection(CampaignFolder.blank(root, name))
    try:
        reading = read_folder(name, found.folder.opened(web.project().ignored))
        found.read, found.links = reading.campaign, reading.linked.links
        found.proposed = reading.linked.table.entries
        found.campaign = validate(reading.campaign)
        found.problems = found.campaign.problems
    except InputError as error:
        lesser = (p for p in (found.read.problems if found.read else ()) if p.severity != "error")
        found.problems = tuple(dict.fromkeys((*error.problems, *lesser)))
        if isinstance(error, DoubtfulTableError):
            found.proposed, found.is_offered = error.entries, error.offered
    return found
