"""The figures of a report."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from lapshear.report.figures import style
from lapshear.report.units import Units


@dataclass(frozen=True)
class Picture:
    svg: bytes
    caption: str


@dataclass
class Album:
    """Draws figures for the page and keeps each as a file. `stamp` marks data not measured."""

    stamp: str
    units: Units
    files: dict[str, bytes] = field(default_factory=dict)

    def add(
        self, name: str, draw: Callable[[], Figure], caption: str, stamp: str | None = None
    ) -> Picture:
        slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
        svg = style.render(draw, self.stamp if stamp is None else stamp, units=self.units)
        self.files[f"figures/{len(self.files) + 1:02d}-{slug}.svg"] = svg
        return Picture(svg, caption)


def first_of(shown: int, total: int, what: str) -> str:
    """For a caption, where a figure leaves some out."""
    return f" It shows the first {shown} of {total} {what}." if total > shown else ""
