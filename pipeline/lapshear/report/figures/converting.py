"""A drawn figure in other units: the data stay, and the ticks and the words change."""

from collections.abc import Iterator, Sequence

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from lapshear.report.units import Units


class _RoundTicks(MaxNLocator):
    """Ticks at values that are round once they are multiplied by `factor`."""

    def __init__(self, factor: float) -> None:
        super().__init__(5, steps=[1, 2, 5, 10])
        self.factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin * self.factor, vmax * self.factor)
        return [tick / self.factor for tick in ticks]


def convert(figure: Figure, units: Units) -> None:
    for axis in _axes(figure):
        name, factor = units.heading(axis.get_label_text())
        if factor != 1:
            axis.label.set_text(name)
            _rescale(axis, factor)
        elif isinstance(axis.get_major_locator(), FixedLocator):
            axis.set_ticklabels([units.text(text.get_text()) for text in axis.get_ticklabels()])
    for text in figure.findobj(Text):
        text.set_text(units.text(text.get_text()))


def _axes(figure: Figure) -> Iterator[Axis]:
    """With those of colour bars."""
    for outer in figure.axes:
        for axes in (outer, *outer.child_axes):
            yield from (axes.xaxis, axes.yaxis)


def _rescale(axis: Axis, factor: float) -> None:
    if axis.get_scale() == "linear":
        axis.set_major_locator(_RoundTicks(factor))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value * factor + 0.0:.6g}".replace("-", "−"))
    )
