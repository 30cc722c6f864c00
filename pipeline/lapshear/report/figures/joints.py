"""One joint: stresses along the bond, its deformed shape, and sweeps."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from lapshear.analysis.results.joints import Failure, JointResult, Path, Picture, Profile, Sweep
from lapshear.mechanics.joint import STRAP_KINDS
from lapshear.report.figures.style import (
    COLOURS,
    GREY,
    labels,
    legend_below,
    look,
    panels,
    quantity_axes,
    quantity_axis,
)
from lapshear.report.joints import swept_column
from lapshear.tables.joints import sweep_records
from lapshear.wording import Units

# An eight-node element as six triangles.
_TRIANGLES = np.array([[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 7], [5, 6, 7]])
_SWEPT = {
    ("Stress", "MPa"): {
        "peak_shear_MPa": "peak shear",
        "peak_peel_MPa": "peak peel",
        "adherend_stress_MPa": "adherend",
        "strap_stress_MPa": "strap",
    },
    ("Deflection", "mm"): {"deflection_mm": ""},
    ("Capacity", "N"): {"capacity_N": ""},
}
_SWEPT_TO_FAILURE = {
    ("Load", "N"): {
        "failure_load_N": "failure",
        "first_damage_N": "first damage",
        "first_yield_N": "first yield",
        "capacity_N": "capacity",
    }
}


def stresses(result: JointResult, units: Units) -> Figure:
    if result.failure and result.failure.path:
        return _fracture(result, result.failure, result.failure.path, units)
    figure, axes = panels(2 if result.picture else 1, 1, height=1.7, right=0.85)
    bond, strap = axes[0], result.joint.kind in STRAP_KINDS
    _tractions(bond, result.profile, strap, units)
    outside = " (outside the model's range)" if result.caveats else ""
    bond.set(title=f"{result.model} at {units.show(result.state.load_N, 'N')}{outside}")
    bond.legend(loc="upper center", ncols=2)
    if result.picture:
        _contours(figure, axes[1], result.picture, result.joint.overlap, strap, units)
    return figure


def _tractions(axes: Axes, profile: Profile, strap: bool, units: Units) -> None:
    axes.plot(profile.x_mm, profile.shear_MPa, color=COLOURS[0], label="shear")
    if profile.peel_MPa is not None:
        axes.plot(profile.x_mm, profile.peel_MPa, "--", color=COLOURS[1], label="peel")
    along = f"From the overlap's {'outer' if strap else 'first'} end"
    quantity_axes(axes, units, (along, "mm"), ("Stress", "MPa"))


def _fracture(result: JointResult, failure: Failure, path: Path, units: Units) -> Figure:
    """The path, and the bond at its peak."""
    figure, (load, bond) = panels(2, 2, height=2.1, right=0.55, below=0.2)
    load.plot(path.displacement_mm, path.load_N, color="black")
    top = int(np.argmax(path.load_N)) + 1
    highest = np.maximum.accumulate(path.load_N[:top])
    for name, value, marker, colour in (
        ("first damage", failure.first_damage_N, "s", COLOURS[2]),
        ("first yield", failure.first_yield_N, "^", COLOURS[3]),
        ("failure", failure.load_N, "o", "black"),
    ):
        if value is not None:
            moved = np.interp(value, highest, path.displacement_mm[:top])
            load.plot(moved, value, marker, color=colour, ms=5, label=name)
    outside = " (out of range)" if failure.caveats else ""
    title = f"{units.show(failure.load_N, 'N')}: {failure.mode}{outside}"
    load.set(title=title, ylim=(0, 1.08 * failure.load_N))
    quantity_axes(load, units, ("Elongation", "mm"), ("Load", "N"))
    _tractions(bond, path.at_peak, result.joint.kind in STRAP_KINDS, units)
    bond.set(title="The bond at the peak")
    damage = bond.twinx()
    damage.fill_between(path.at_peak.x_mm, path.damage, color="#e4e4e4", lw=0, label="damage")
    damage.set(ylabel="Damage", ylim=(0, 1))
    damage.spines["right"].set_visible(True)
    damage.grid(False)
    bond.set_zorder(1)
    bond.patch.set_visible(False)
    bond.grid(False)
    legend_below(figure, [load, bond, damage], 6)
    return figure


def compared(results: Sequence[JointResult], units: Units) -> Figure:
    """Failure loads of joints whose first sweeps vary the same dimension."""
    figure, axes = panels(1, 1, height=2.4, below=0.35)
    names = labels([result.title for result in results], 30)
    for i, result in enumerate(results):
        records = sorted(sweep_records(result.sweeps[0]), key=lambda record: record["value"])
        x, y = ([record[key] for record in records] for key in ("value", "failure_load_N"))
        axes[0].plot(x, y, label=names[i], **look(i))
        _mark_outside(axes[0], records, "failure_load_N")
    swept = swept_column(results[0].sweeps[0], results[0].joint.kind)
    quantity_axes(axes[0], units, (swept.name, swept.unit), ("Failure load", "N"))
    axes[0].set(xlim=0, ylim=0)
    legend_below(figure, axes, 3)
    return figure


def comparable(results: Sequence[JointResult]) -> list[JointResult]:
    """The joints for `compared`; none unless there are two."""
    swept = [result for result in results if result.failure and result.sweeps]
    alike = [one for one in swept if one.sweeps[0].parameter == swept[0].sweeps[0].parameter]
    return alike[: len(COLOURS)] if len(alike) > 1 else []


def capacities(results: Sequence[JointResult], units: Units) -> Figure:
    """A bar for each joint, and its failure load where that was followed."""
    figure, (axes,) = panels(1, 1, height=0.3 + 0.22 * len(results), left=2.2, below=0.2)
    for i, one in enumerate(results):
        if one.capacity:
            outside = bool(one.capacity.caveats)
            name, colour = (
                ("outside the model's range", GREY) if outside else ("capacity", COLOURS[0])
            )
            axes.barh(i, one.capacity.load_N, 0.6, color=colour, label=name)
        if one.failure:
            axes.plot(one.failure.load_N, i, "D", color="black", label="failure load")
    axes.set_yticks(range(len(results)), labels([one.name for one in results]))
    quantity_axis(axes.xaxis, "Load", "N", units)
    axes.set(xlim=0, ylim=(len(results) - 0.5, -0.5))
    axes.grid(False, axis="y")
    legend_below(figure, [axes], 3)
    return figure


def _mark_outside(axes: Axes, records: list[dict], key: str) -> None:
    points = [(r["value"], r[key]) for r in records if not r["in_range"] and r[key] is not None]
    if points:
        axes.plot(
            *np.array(points, float).T, "x", color=GREY, ms=8, label="outside the model's range"
        )


def _contours(
    figure: Figure, axes: Axes, picture: Picture, overlap: float, strap: bool, units: Units
) -> None:
    """The colours stop short of the highest stress, since that at the corners is singular."""
    x, y = (picture.outline + picture.shift).reshape(-1, 2).T
    triangles = (8 * np.arange(len(picture.outline))[:, None, None] + _TRIANGLES).reshape(-1, 3)
    stress = picture.von_mises.ravel()
    grid, top = Triangulation(x, y, triangles), float(np.quantile(stress, 0.99))
    mesh = axes.tripcolor(grid, stress, shading="gouraud", rasterized=True, vmin=0, vmax=top)
    scale = axes.inset_axes((1.015, 0, 0.018, 1))
    figure.colorbar(mesh, cax=scale, extend="max")
    quantity_axis(scale.yaxis, "von Mises", "MPa", units)
    axes.grid(False)
    axes.set_xlim(max(x.min(), -1.5 * overlap), min(x.max(), 2.5 * overlap))
    title = f"Deformed {'half joint' if strap else 'joint'}; the axes are not to the same scale"
    axes.set(title=title)
    quantity_axes(axes, units, ("x", "mm"), ("y", "mm"))


def sweep(study: Sweep, kind: str, units: Units) -> Figure:
    records = sweep_records(study)
    x = np.array([record["value"] for record in records], dtype=float)
    order, switch = np.argsort(x), isinstance(records[0]["value"], bool)
    to_failure = study.points[0].failure is not None
    swept = swept_column(study, kind)
    wanted = {}
    for measure, lines in (_SWEPT_TO_FAILURE if to_failure else _SWEPT).items():
        known = {
            key: name for key, name in lines.items() if any(r[key] is not None for r in records)
        }
        if known:
            wanted[measure] = known
    figure, axes = panels(len(wanted), len(wanted), height=1.6, below=0.25)
    for one, (measure, lines) in zip(axes, wanted.items(), strict=True):
        for i, (key, name) in enumerate(lines.items()):
            y = np.array([record[key] for record in records], dtype=float)
            style = look(i) if name else {"color": "black", "marker": "o"}
            if to_failure and key == "capacity_N":  # it often lies on one of the others
                style = {"color": "black", "marker": "o", "mfc": "none", "ms": 7, "lw": 0}
            one.plot(x[order], y[order], ls=":" if switch else "-", label=name, **style)
            _mark_outside(one, records, key)
        quantity_axes(one, units, (swept.name, swept.unit), measure)
        one.set_ylim(0, 1.04 * one.get_ylim()[1])
        if switch:
            one.set_xticks([0, 1], ["no", "yes"])
            one.set_xlim(-0.4, 1.4)
    if not to_failure:
        axes[0].set_title(f"At {units.show(records[0]['load_N'], 'N')}")
    legend_below(figure, axes, 5)
    return figure
