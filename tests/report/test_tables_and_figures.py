"""Tables and figures in US units."""

import pytest

import lapshear
from campaigns import write_campaign
from lapshear.findings import Quantity, phrase
from lapshear.report import table
from lapshear.report.figures import experiments, style
from lapshear.report.table import Column
from lapshear.wording import Units

US = Units("us")
PSI, LBF = 0.006894757, 4.448222  # NIST Special Publication 811


def ticks(axis):
    return {tick.get_text(): tick.get_position() for tick in axis.get_ticklabels()}


def test_a_table_converts_before_it_rounds():
    columns = {
        "name": table.text_column("Specimen, 5 mm"),
        "l": table.OVERLAP,
        "tau": Column("Mean", "MPa", table.mean),
        "b": Column("B-basis", "MPa", table.allowable),
        "size": table.text_column("Size"),
        "unfilled": table.WIDTH,
    }
    size = phrase("coupon-size", overlap=Quantity(12.7, "mm"), width=Quantity(25.4, "mm"))
    row = {"name": "5 mm", "l": 12.7, "tau": (2500 * PSI, None), "b": (2019 * PSI, True)}
    shown = table.table_of([row | {"size": size}], columns, US)
    assert [column.unit for column in shown.columns] == ["", "in", "psi", "psi", ""]
    assert shown.rows == (("5 mm", "0.5", "2500", "2010 e", "0.5 × 1 in"),)


def test_a_figure_has_its_ticks_where_the_converted_values_lie():
    figure, (axes,) = style.panels(1, 1)
    axes.plot([0, 50.8], [0, 1000 * LBF], label="tape of 5 mm")
    style.quantity_axes(axes, US, ("Overlap", "mm"), ("Load", "N"))
    axes.legend()
    picture = style.render(lambda units: figure, "", units=US).decode()
    assert all(text in picture for text in ("Overlap, in", "Load, lbf", "tape of 5 mm"))
    assert ticks(axes.xaxis)["2"][0] == pytest.approx(50.8)
    assert ticks(axes.yaxis)["1000"][1] == pytest.approx(1000 * LBF)


def test_every_panel_of_an_interaction_plot_is_in_the_same_units(tmp_path):
    rows = [
        f"{a},{b},{c},12.5,25,{5000 + 900 * i + 400 * j + 150 * k + 30 * n}"
        for i, a in enumerate(("wiped", "ground"))
        for j, b in enumerate("AB")
        for k, c in enumerate(("none", "silane"))
        for n in range(3)
    ]
    text = "\n".join(["Surface,adhesive,Primer,overlap,width,force", *rows])
    effects = lapshear.analyse(write_campaign(tmp_path / "c", text))._reduced.effects
    figure = experiments.interaction(effects, True, US)
    figure.draw_without_rendering()
    assert len(figure.axes) == 2
    for axes in figure.axes:
        assert ticks(axes.yaxis)["2000"][1] == pytest.approx(2000 * PSI)
