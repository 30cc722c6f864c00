"""One look for every figure, and the same bytes for the same data."""

import math
import re
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from io import BytesIO

import matplotlib as mpl
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from lapshear.notation.words import printable
from lapshear.wording import SI, Units

# Okabe and Ito's palette for colour-blind readers, without its yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
GREY = "#666666"
CALCULATED = "Calculated, not measured"
Draw = Callable[[Units], Figure]
_WIDTH = 7.4  # inches: the text width of an A4 page
_RC = {
    "font.size": 8,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "lapshear",
}
_NO_DATES = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


@dataclass(frozen=True)
class Picture:
    svg: bytes
    caption: str


@dataclass
class Figures:
    """Draws a report's figures and keeps each as a file. `stamp` marks data not measured."""

    stamp: str
    units: Units
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, name: str, draw: Draw, caption: str, stamp: str | None = None) -> Picture:
        slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
        svg = render(draw, self.stamp if stamp is None else stamp, units=self.units)
        self.files[f"figures/{len(self.files) + 1:02d}-{slug}.svg"] = svg
        return Picture(svg, caption)


def first_of(shown: int, total: int, what: str) -> str:
    """For a caption, where a figure leaves some out."""
    return f" It shows the first {shown} of {total} {what}." if total > shown else ""


def render(draw: Draw, stamp: str, kind: str = "svg", units: Units = SI) -> bytes:
    """Draws and saves a figure. `stamp` marks data that were not measured."""
    with mpl.rc_context(), warnings.catch_warnings():
        # An SVG file holds text as text, so the reader's fonts supply the missing glyphs.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        mpl.rcdefaults()
        mpl.rcParams.update(_RC)  # type: ignore[arg-type]
        figure, output = draw(units), BytesIO()
        figure.text(
            0.995, 0.008, stamp, ha="right", va="bottom", color=GREY, size=7, style="italic"
        )
        figure.savefig(output, format=kind, dpi=170, metadata=_NO_DATES[kind])
    return output.getvalue()


def panels(
    count: int,
    columns: int,
    *,
    height: float = 2.0,
    left: float = 0.7,
    right: float = 0.15,
    gap: float = 0.72,
    below: float = 0.0,
) -> tuple[Figure, list[Axes]]:
    """Fixed margins in inches: a layout engine would double the drawing time."""
    rows = math.ceil(count / columns)
    top, between, bottom = 0.3, 0.75, 0.6 + below
    total = rows * height + (rows - 1) * between + top + bottom
    width = (_WIDTH - left - right - gap * (columns - 1)) / columns
    figure, axes = Figure((_WIDTH, total)), []
    for i in range(count):
        x = left + i % columns * (width + gap)
        y = total - top - height - i // columns * (height + between)
        axes.append(figure.add_axes((x / _WIDTH, y / total, width / _WIDTH, height / total)))
        for axis in (axes[-1].xaxis, axes[-1].yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return figure, axes


def quantity_axis(axis: Axis, name: str, unit: str, units: Units) -> None:
    """Names an axis whose data are in `unit`. In other units only its ticks change."""
    shown, factor = units.of(unit)
    axis.set_label_text(f"{name}, {shown}" if name and shown else name)
    if factor == 1:
        return
    if axis.get_scale() == "linear":
        axis.set_major_locator(_RoundTicks(factor))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value * factor + 0.0:.6g}".replace("-", "−"))
    )


def quantity_axes(axes: Axes, units: Units, x: tuple[str, str], y: tuple[str, str]) -> None:
    """Each axis has a name and a unit."""
    quantity_axis(axes.xaxis, *x, units)
    quantity_axis(axes.yaxis, *y, units)


class _RoundTicks(MaxNLocator):
    """Ticks at values that are round once they are multiplied by `factor`."""

    def __init__(self, factor: float) -> None:
        super().__init__(5, steps=[1, 2, 5, 10])
        self.factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin * self.factor, vmax * self.factor)
        return [tick / self.factor for tick in ticks]


def label(text: str, most: int = 34) -> str:
    """A user's text, shortened in the middle. The zero-width space keeps "_x" in a legend."""
    text = " ".join(printable(text).split())
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    return f"\u200b{text}" if text.startswith("_") else text


def labels(texts: Sequence[str], most: int = 34) -> list[str]:
    """Where shortening would make texts alike, the words that all of them share go first."""
    short = [label(text, most) for text in texts]
    if len(set(short)) == len(set(texts)):
        return short
    shared = set.intersection(*(set(text.split()) for text in texts))
    own = (" ".join("…" if word in shared else word for word in text.split()) for text in texts)
    return [label(re.sub("…( …)+", "…", text), most) for text in own]


def wrapped(text: str, letters: int) -> str:
    """On two lines at most, with no break between a number and a short unit after it."""
    whole = re.sub(r"(?<=\d) (?=\D{1,3}\b)", "\xa0", label(text, 2 * letters))
    first, *rest = textwrap.wrap(
        whole, letters, break_long_words=False, break_on_hyphens=False
    ) or [""]
    return f"{first}\n{' '.join(rest)}".strip().replace("\xa0", " ")


def legend_below(figure: Figure, axes: Sequence[Axes], columns: int, title: str = "") -> None:
    entries: dict[str, Artist] = {}
    for one in axes:
        handles, labels = one.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    anchor = (0.5, 0.12 / figure.get_figheight())
    place: dict = {"loc": "lower center", "bbox_to_anchor": anchor, "ncols": columns}
    figure.legend(entries.values(), entries.keys(), title=title or None, **place)


def look(i: int) -> dict:
    return {"color": COLOURS[i % len(COLOURS)], "marker": MARKERS[i % len(MARKERS)]}


def thinned(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    return rows if len(rows) <= most else rows.sample(most, random_state=0)
