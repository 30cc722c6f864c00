"""`joint`."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lapshear.cli import options, terminal
from lapshear.errors import InputError, LapshearError, Problem
from lapshear.wording import SI, Units, say

if TYPE_CHECKING:
    from lapshear.analysis.results.joints import JointResult
    from lapshear.campaign import JointCase

EXAMPLES = {
    "joint": (
        "lapshear joint strap.yaml --load 3kN --plot stresses.png",
        "lapshear joint strap.yaml --sweep overlap=20:60:5",
        "lapshear joint lap.yaml --model cohesive --clamped --plot path.png",
        "lapshear joint strap.yaml --model fe --sweep thickness_2=2.9,4.35,5.8",
    )
}
_MODELS = (
    "volkersen, goland-reissner, hart-smith, hart-smith-plastic, shahin-taheri, fe, "
    "fe-interface or cohesive. Default: cohesive with a toughness, else the first that covers "
    "the joint."
)
_SWEEP = "A dimension and its values: overlap=10,20,40 or overlap=10:50:5 (from:to:step)."
_ALIASES = {"strap_thickness": "thickness_2", "strap": "thickness_2", "taper": "tip_thickness"}
_MOST_POINTS = 500


def joint(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A joint file.")],
    model: Annotated[str | None, typer.Option(help=_MODELS)] = None,
    load: options.Load = None,
    linear: Annotated[bool, typer.Option("--linear", help="FE: small deflections.")] = False,
    plane_stress: Annotated[
        bool, typer.Option("--plane-stress", help="FE: a narrow joint.")
    ] = False,
    clamped: Annotated[
        bool, typer.Option("--clamped", help="FE and cohesive: grips, not pins.")
    ] = False,
    refine: Annotated[
        int,
        typer.Option(
            min=0, max=5, help="FE and cohesive: refine the mesh, and say what that moved."
        ),
    ] = 0,
    sweep: Annotated[str | None, typer.Option(metavar="NAME=VALUES", help=_SWEEP)] = None,
    plot: Annotated[Path | None, typer.Option(help="Save a .png, .svg or .pdf figure.")] = None,
    export_inp: Annotated[Path | None, typer.Option(help="Save a CalculiX/Abaqus deck.")] = None,
    system: options.UnitSystem = None,
    as_json: options.Json = False,
) -> None:
    """Calculate a joint's stresses and its failure load."""
    from lapshear.analysis.joints.joint_file import analyse_joint
    from lapshear.intake import read_joint
    from lapshear.mechanics.models import MODEL_NAMES

    if model is not None and model not in MODEL_NAMES:
        raise typer.BadParameter(f"'{model}' is none of {', '.join(MODEL_NAMES)}.")
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise typer.BadParameter("--plot takes a file that ends in .png, .svg or .pdf.")
    if export_inp is not None and export_inp.resolve() == file.resolve():
        raise typer.BadParameter("--export-inp would replace the joint file.")
    case = read_joint(file)
    units = Units(system or "si")
    case = replace(
        case,
        model=model or case.model or ("fe" if export_inp else None),
        load=load or case.load,
        linear=linear or case.linear,
        plane_stress=plane_stress or case.plane_stress,
        clamped=clamped or case.clamped,
        sweep=_sweep(sweep, case) if sweep else case.sweep,
    )
    try:
        with terminal.working("Solving"):
            result = analyse_joint(case, refine, partial(terminal.progress, label="Sweep"))
        if export_inp is not None:
            _export(case, refine, result.state.load_N, export_inp)
    except LapshearError as error:
        raise InputError(Problem(str(file), say(error.finding))) from None
    if plot is not None:
        _plot(result, plot, units, swept=sweep is not None)
    for warning in _warnings(result, units):
        terminal.tell(f"warning: {warning}")
    if as_json:
        terminal.say_json(_record(result))
    else:
        _show(result, units)


def _sweep(text: str, case: "JointCase") -> dict[str, tuple[float | bool, ...]]:
    """Without values, a dimension runs from half to twice the file's."""
    from lapshear.mechanics.joint import DIMENSIONS

    name, _, values = (part.strip() for part in text.partition("="))
    name = _ALIASES.get(name.replace("-", "_"), name.replace("-", "_"))
    if name in ("gap_filled", "linear") and not values:
        return {name: (False, True)}
    if name not in DIMENSIONS:
        raise typer.BadParameter(f"--sweep takes one of {', '.join(DIMENSIONS)}, not '{name}'.")
    length = options.quantity("length")
    if not values:
        base = case.joint.second_thickness if name == "thickness_2" else getattr(case.joint, name)
        if base is None:
            raise typer.BadParameter(f"The joint has no {name}: give values, as {name}=1,2,3.")
        return {name: tuple(base * share for share in (0.5, 0.75, 1, 1.25, 1.5, 2))}
    if ":" not in values:
        return {name: tuple(map(length, re.split(";" if ";" in values else ",", values)))}
    if values.count(":") != 2:
        raise typer.BadParameter("A range is from:to:step, as overlap=10:50:5.")
    start, stop, step = map(length, values.split(":"))
    points = int((stop - start) / step + 1e-9) + 1
    if stop < start or points > _MOST_POINTS:
        raise typer.BadParameter(f"A range must rise, in at most {_MOST_POINTS} steps.")
    return {name: tuple(round(start + i * step, 10) for i in range(points))}


def _export(case: "JointCase", refinement: int, load: float, path: Path) -> None:
    from lapshear.analysis.joints.model_selection import fe_options
    from lapshear.fem import FeModel

    model = FeModel(case.joint, fe_options(replace(case, model="fe"), refinement))
    path.write_text(model.deck(load / case.joint.width), encoding="utf-8")
    terminal.tell(f"Deck of the fe model: {path}")


def _plot(result: "JointResult", path: Path, units: Units, swept: bool) -> None:
    from lapshear.report.figures import joints, style

    draw = partial(joints.stresses, result)
    if swept:
        draw = partial(joints.sweep, result.sweeps[0], result.joint.kind)
    path.write_bytes(style.render(draw, style.CALCULATED, path.suffix.lower()[1:], units))
    terminal.tell(f"Figure: {path}")


def _warnings(result: "JointResult", units: Units) -> list[str]:
    warnings = list(map(units.say, result.warnings))
    if caveats := result.all_caveats:
        warnings.insert(0, f"{result.model} is outside its range: {units.say(caveats)}.")
    return warnings


def _record(result: "JointResult") -> dict[str, Any]:
    from lapshear.tables import joints

    return {
        **joints.record(result),
        **result.details,
        "warnings": _warnings(result, SI),
        "notes": result.notes,
        "limits": result.capacity.limits if result.capacity else (),
        "steps": result.steps,
        "sweep": [row for sweep in result.sweeps for row in joints.sweep_records(sweep)],
        "path": joints.path_records(result),
        "mesh_change_pct": result.mesh_change_pct,
    }


def _show(result: "JointResult", units: Units) -> None:
    from lapshear.report import joints

    kind = result.joint.kind
    sections = [
        (joints.capacity_sentence(result, units), joints.limits_table(result, units)),
        (joints.load_sentence(result, units), joints.state_table(result, units)),
    ]
    if result.picture:
        sections.append(("Load steps", joints.steps_table(result, units)))
    for sweep in result.sweeps:
        sections.append((joints.sweep_title(sweep, kind), joints.sweep_table(sweep, kind, units)))

    terminal.say(f"{result.title}: {joints.description(result, units)}")
    if result.failure:
        terminal.say(f"\n{joints.failure_sentence(result, units)}")
    for heading, table in sections:
        terminal.say(f"\n{heading}")
        terminal.say_table(table)
    terminal.say(f"\nModel: {joints.model_name(result, units)}")
    terminal.say(f"Range: {units.say(result.range)}.")
    for note in result.notes:
        terminal.say(units.say(note))
    terminal.say(f"\n{joints.NO_DESIGN_CHECK}")
