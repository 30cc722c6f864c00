"""A joint's results as tables and sentences."""

from collections.abc import Sequence
from dataclasses import asdict

from lapshear.analysis.results.joints import Failure, JointResult, Sweep, SweepPoint
from lapshear.notation.rounding import digits
from lapshear.report.grid import Format, Grid, grid, precise, size, typed
from lapshear.report.units import Units
from lapshear.tables.joints import record, sweep_records

STATE_COLUMNS: dict[str, tuple[str, Format]] = {
    "load_N": ("Load, N", digits),
    "peak_shear_MPa": ("Shear, MPa", digits),
    "peak_peel_MPa": ("Peel, MPa", digits),
    "von_mises_MPa": ("von Mises, MPa", digits),
    "hill_index": ("Hill index", digits),
    "shear_strain": ("Shear strain", digits),
    "adherend_stress_MPa": ("Adherend, MPa", digits),
    "strap_stress_MPa": ("Strap, MPa", digits),
    "filler_stress_MPa": ("Gap filler, MPa", digits),
    "deflection_mm": ("Deflection, mm", digits),
}
_OUTCOME: dict[str, tuple[str, Format]] = {
    "failure_load_N": ("Failure load, N", digits),
    "failure_mode": ("Failure mode", str),
    **{key: spec for key, spec in STATE_COLUMNS.items() if key != "von_mises_MPa"},
    "capacity_N": ("Capacity, N", digits),
    "governed_by": ("Governed by", str),
    "caveats": ("Outside the model's range", str),
}

# What a joint file's keys are called in a sentence or on an axis.
NAMES = {
    "overlap": "overlap",
    "width": "width",
    "thickness": "adherend thickness",
    "thickness_2": "second thickness",
    "bondline": "bondline",
    "free_length": "free length",
    "gap": "gap",
    "tip_thickness": "tip thickness",
    "gap_filled": "filled gap",
    "linear": "linear solution",
}
_SECOND_PART = {
    "single-strap": "strap",
    "double-strap": "strap",
    "double-lap": "outer adherend",
    "bonded-strip": "base",
}
ROLES = ("adhesive", "adherend", "adherend_2")  # the names of materials written in place
_FAHRENHEIT = 1.8  # degrees in a kelvin


def name_of(key: str, kind: str) -> str:
    if key == "thickness_2" and kind in _SECOND_PART:
        return f"{_SECOND_PART[kind]} thickness"
    return NAMES[key]


def _outcome(rows: Sequence[JointResult | SweepPoint]) -> dict[str, tuple[str, Format]]:
    """Stresses say little about joints that were all followed to failure."""
    if not all(row.failure for row in rows):
        return _OUTCOME
    return {key: spec for key, spec in _OUTCOME.items() if key not in STATE_COLUMNS}


def sweep_title(sweep: Sweep, kind: str) -> str:
    return f"Sweep of {name_of(sweep.parameter, kind)}"


def sweep_label(sweep: Sweep, kind: str) -> str:
    name = name_of(sweep.parameter, kind).capitalize()
    return name + ("" if isinstance(sweep.points[0].value, bool) else ", mm")


def _yes_or_no(value: bool) -> str:
    return "yes" if value else "no"


def sweep_grid(sweep: Sweep, kind: str) -> Grid:
    columns = {key: spec for key, spec in _outcome(sweep.points).items() if key != "load_N"}
    show = _yes_or_no if isinstance(sweep.points[0].value, bool) else size
    return grid(sweep_records(sweep), {"value": (sweep_label(sweep, kind), show), **columns})


def steps_grid(result: JointResult) -> Grid:
    return grid(map(asdict, result.steps), STATE_COLUMNS)


def summary_grid(results: tuple[JointResult, ...]) -> Grid:
    return grid(
        map(record, results),
        {"name": ("Joint", typed), "model": ("Model", str), **_outcome(results)},
    )


def limits_grid(result: JointResult) -> Grid:
    limits = sorted(result.capacity.limits if result.capacity else (), key=lambda one: one.load_N)
    return grid(
        (asdict(limit) | {"per_width": limit.load_N / result.joint.width} for limit in limits),
        {
            "part": ("Limit of", str),
            "criterion": ("Criterion", str),
            "load_N": ("Load, N", precise),
            "per_width": ("Per width, N/mm", precise),
        },
    )


def figures_grid(result: JointResult, units: Units) -> Grid:
    """The state and its details, one figure a row."""
    labels = {key: label for key, (label, _) in STATE_COLUMNS.items()}
    labels |= {
        "moment_factor": "Moment factor",
        "capacity_N": "Capacity, N",
        "failure_load_N": "Failure load, N",
    }
    values = asdict(result.state) | result.details
    changes = result.mesh_change_pct or {}
    values |= {
        key: record(result)[key] for key in ("capacity_N", "failure_load_N") if key in changes
    }
    rows = []
    for key, value in values.items():
        if value is not None:
            name, factor = units.heading(labels.get(key) or _label(key))
            rows.append({"name": name, "value": value * factor, "change": changes.get(key)})
    change = ("Moved by the last refinement, %", lambda value: f"{value:+.2f}")
    return grid(rows, {"name": ("Figure", str), "value": ("Value", precise), "change": change})


def _label(key: str) -> str:
    for suffix, unit in (("_N_mm_per_mm", "N·mm/mm"), ("_N_per_mm", "N/mm"), ("_MPa", "MPa")):
        if key.endswith(suffix):
            return f"{key.removesuffix(suffix).replace('_', ' ').capitalize()}, {unit}"
    return key


def description(result: JointResult, units: Units) -> str:
    joint = result.joint
    sizes = [f"{name_of(key, joint.kind)} {value:g} mm" for key, value in joint.dimensions.items()]
    materials = (joint.adhesive, joint.adherend, joint.adherend_2)
    names = [
        material.name for material in materials if material and material.name not in ("", *ROLES)
    ]
    heated = []
    if change := joint.temperature_change:
        amount = f"{change * _FAHRENHEIT:.4g} °F" if units.is_us else f"{change:g} K"
        heated = [f"temperature change {amount}"]
    parts = [joint.kind, *sizes, *["gap filled"] * joint.gap_filled, *heated]
    return ", ".join([*map(units.text, parts), *dict.fromkeys(names)])


def failure_sentence(result: JointResult, brief: bool = False) -> str:
    if (failure := result.failure) is None:
        return ""
    told = result.capacity is not None and result.capacity.caveats == failure.caveats
    outside = [f"Outside the model's range: {failure.caveats}."] * bool(
        failure.caveats and not told
    )
    if brief:
        return " ".join([f"Fails at {digits(failure.load_N)} N by {failure.mode}.", *outside])
    firsts = (("damage", failure.first_damage_N), ("yield", failure.first_yield_N))
    before = [_first(what, load) for what, load in firsts if load is not None] + outside
    per_width = digits(failure.load_N / result.joint.width)
    return " ".join(
        [f"Fails at {digits(failure.load_N)} N ({per_width} N/mm) by {_mode(failure)}.", *before]
    )


def _mode(failure: Failure) -> str:
    if failure.shear_share is None:
        return failure.mode
    shear = round(100 * failure.shear_share)
    return f"{failure.mode}, {shear} % in shear and {100 - shear} % in peel"


def _first(what: str, load: float) -> str:
    return f"First {what} {f'at {digits(load)} N' if load else 'from the temperature alone'}."


def capacity_sentence(result: JointResult) -> str:
    if (capacity := result.capacity) is None:
        return "No capacity."
    outside = f" Outside the model's range: {capacity.caveats}." if capacity.caveats else ""
    return (
        f"Capacity {digits(capacity.load_N)} N ({digits(capacity.load_N / result.joint.width)} "
        f"N/mm), governed by the {capacity.governed_by} ({capacity.criterion}).{outside}"
    )


def load_sentence(result: JointResult) -> str:
    if result.state.peak_shear_MPa is None:
        return f"The joint does not reach {digits(result.state.load_N)} N."
    where = (
        "No load was given, so stresses are at the capacity"
        if result.at_capacity
        else "Stresses under"
    )
    outside = f" Outside the model's range: {result.caveats}." if result.caveats else ""
    return f"{where}{',' * result.at_capacity} {digits(result.state.load_N)} N.{outside}"
