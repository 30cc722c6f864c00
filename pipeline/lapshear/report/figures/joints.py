"""One joint: stresses along the bond, its deformed shape, and sweeps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from lapshear.analysis.joints.results import JointResult, Picture, Sweep
from lapshear.report import joint_tables
from lapshear.report.figures.style import COLOURS, GREY, legend_below, look, panels
from lapshear.tables.joints import sweep_records
from lapshear.text import digits

STAMP = "Calculated, not measured"
# An eight-node element as six triangles.
_TRIANGLES = np.array([[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 7], [5, 6, 7]])
_SWEPT = {
    "Stress, MPa": {
        "peak_shear_MPa": "peak shear",
        "peak_peel_MPa": "peak peel",
        "adherend_stress_MPa": "adherend",
        "strap_stress_MPa": "strap",
    },
    "Deflection, mm": {"deflection_mm": ""},
    "Capacity, N": {"capacity_N": ""},
}


def stresses(result: JointResult) -> Figure:
    figure, axes = panels(2 if result.picture else 1, 1, height=1.7, right=0.85)
    bond, profile = axes[0], result.profile
    bond.plot(profile.x_mm, profile.shear_MPa, color=COLOURS[0], label="shear")
    if profile.peel_MPa is not None:
        bond.plot(profile.x_mm, profile.peel_MPa, "--", color=COLOURS[1], label="peel")
    strap = result.joint.kind == "single-strap"
    bond.set(xlabel=f"From the overlap's {'outer' if strap else 'first'} end, mm")
    outside = " (outside the model's range)" * bool(result.caveats)
    title = f"{result.model} at {digits(result.state.load_N)} N{outside}"
    bond.set(title=title, ylabel="Stress, MPa")
    bond.legend(loc="upper center", ncols=2)
    if result.picture:
        _contours(figure, axes[1], result.picture, result.joint.overlap, strap)
    return figure


def _contours(figure: Figure, axes: Axes, picture: Picture, overlap: float, strap: bool) -> None:
    """The colours stop short of the highest stress, since that at the corners is singular."""
    x, y = (picture.outline + picture.shift).reshape(-1, 2).T
    triangles = (8 * np.arange(len(picture.outline))[:, None, None] + _TRIANGLES).reshape(-1, 3)
    stress = picture.von_mises.ravel()
    grid, top = Triangulation(x, y, triangles), float(np.quantile(stress, 0.99))
    mesh = axes.tripcolor(grid, stress, shading="gouraud", rasterized=True, vmin=0, vmax=top)
    scale = axes.inset_axes((1.015, 0, 0.018, 1))
    figure.colorbar(mesh, cax=scale, label="von Mises, MPa", extend="max")
    axes.grid(False)
    axes.set_xlim(max(x.min(), -1.5 * overlap), min(x.max(), 2.5 * overlap))
    title = f"Deformed {'half joint' if strap else 'joint'}; the axes are not to the same scale"
    axes.set(title=title, xlabel="x, mm", ylabel="y, mm")


def sweep(study: Sweep) -> Figure:
    records = sweep_records(study)
    x = np.array([record["value"] for record in records], dtype=float)
    order, switch = np.argsort(x), isinstance(records[0]["value"], bool)
    outside = np.array([not record["in_range"] for record in records])
    wanted = {
        title: known
        for title, keys in _SWEPT.items()
        if (known := {key: name for key, name in keys.items() if records[0][key] is not None})
    }
    figure, axes = panels(len(wanted), len(wanted), height=1.6, below=0.25)
    for one, (title, keys) in zip(axes, wanted.items(), strict=True):
        for i, (key, name) in enumerate(keys.items()):
            y = np.array([record[key] for record in records])
            style = look(i) if name else {"color": "black", "marker": "o"}
            one.plot(x[order], y[order], ls=":" if switch else "-", label=name, **style)
            if outside.any():
                text = "outside the model's range"
                one.plot(x[outside], y[outside], "x", color=GREY, ms=8, label=text)
        one.set(xlabel=joint_tables.sweep_label(study), ylabel=title)
        one.set_ylim(0, 1.04 * one.get_ylim()[1])
        if switch:
            one.set_xticks([0, 1], ["no", "yes"])
            one.set_xlim(-0.4, 1.4)
    axes[0].set_title(f"At {digits(records[0]['load_N'])} N")
    legend_below(figure, axes, 5)
    return figure
