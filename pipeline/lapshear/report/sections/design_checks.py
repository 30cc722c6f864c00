"""The design checks of a campaign's joint files. Each has a calculation note of its own."""

from collections.abc import Sequence
from typing import Any

from lapshear.analysis.results.note import CalculationNote
from lapshear.campaign import Campaign
from lapshear.report import design
from lapshear.report.calculation_note import Origin, note_page
from lapshear.wording import Units


def note_files(
    notes: Sequence[CalculationNote], campaign: Campaign, units: Units
) -> dict[str, bytes]:
    by_file: dict[str, list[CalculationNote]] = {}
    for note in notes:
        by_file.setdefault(f"notes/{note.case.name}.html", []).append(note)
    return {
        name: note_page(checks, _origin(checks[0], campaign), units)
        for name, checks in by_file.items()
    }


def _origin(note: CalculationNote, campaign: Campaign) -> Origin:
    stem = f"joints/{note.case.name}"
    own = {name: one for name, one in campaign.checksums.items() if name.rpartition(".")[0] == stem}
    return Origin(joint_file=next(iter(own), stem), checksums=own).with_campaign(campaign)


def rows(notes: Sequence[CalculationNote], units: Units) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "file": note.case.name,
            "outcome": design.outcome(note.verification),
            "sentences": design.in_short(note.verification, units),
        }
        for name, note in zip(design.check_names(notes, units), notes, strict=True)
    ]
