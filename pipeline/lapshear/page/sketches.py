"""A test's curve as a small picture, with its peak marked."""

from dataclasses import dataclass

import numpy as np

from lapshear.intake.campaign.folder import ExportedSpecimen
from lapshear.page.inspection import Inspection
from lapshear.wording import Units

WIDTH, HEIGHT = 160, 84
_MARGIN = 6


@dataclass(frozen=True, kw_only=True)
class Sketch:
    """`place` counts the curves of its file. Any `remark` says why it does not count."""

    name: str
    file: str
    place: int
    points: str
    peak_at: tuple[float, float]
    peak: str
    remark: str
    is_excluded_here: bool


def sketch(specimen: ExportedSpecimen, found: Inspection, units: Units) -> Sketch:
    curve = specimen.curve
    assert curve.force is not None
    along = np.arange(curve.force.size) if curve.displacement is None else curve.displacement
    x = _MARGIN + (WIDTH - 2 * _MARGIN) * _shares(along)
    y = HEIGHT - _MARGIN - (HEIGHT - 2 * _MARGIN) * _shares(np.append(curve.force, 0))[:-1]
    top = int(curve.force.argmax())
    name, remark = _in_campaign(specimen, found)
    return Sketch(
        name=name,
        file=found.folder.name(specimen.path),
        place=found.folder.exported(specimen.path).index(specimen),
        points=" ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True)),
        peak_at=(round(x[top], 1), round(y[top], 1)),
        peak=f"{units.show(curve.peak_force, 'MPa' if curve.per_area else 'N'):.4g}",
        remark=remark,
        is_excluded_here="exclude" in curve.given,
    )


def _shares(values: np.ndarray) -> np.ndarray:
    return (values - values.min()) / (np.ptp(values) or 1)


def _in_campaign(specimen: ExportedSpecimen, found: Inspection) -> tuple[str, str]:
    campaign = found.campaign or found.read
    if campaign is None or found.links is None:
        return specimen.curve.name, ""
    row = next((row for row, linked in found.links.items() if linked is specimen), None)
    if row is None:
        fate = found.folder.fates[specimen.path]
        return specimen.curve.name, "Not used" if fate.used else f"Not used: {fate.reason}"
    name, reason = campaign.specimens.loc[row, ["specimen", "exclude"]]
    return name, f"Excluded: {reason}" if reason else ""
