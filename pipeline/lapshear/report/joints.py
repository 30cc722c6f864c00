"""A joint's results as sentences and tables, for the terminal and the report."""

from collections.abc import Sequence

from lapshear.analysis.results.joints import Failure, JointResult, Sweep, SweepPoint
from lapshear.findings import Finding
from lapshear.notation.rounding import digits
from lapshear.report.table import Column, Table, four_digits, given, table_of, text_column
from lapshear.tables.joints import record, sweep_records
from lapshear.wording import Units

_STATE_COLUMNS = {
    "load_N": Column("Load", "N", digits),
    "peak_shear_MPa": Column("Shear", "MPa", digits),
    "peak_peel_MPa": Column("Peel", "MPa", digits),
    "von_mises_MPa": Column("von Mises", "MPa", digits),
    "hill_index": Column("Hill index", show=digits),
    "shear_strain": Column("Shear strain", show=digits),
    "adherend_stress_MPa": Column("Adherend", "MPa", digits),
    "strap_stress_MPa": Column("Strap", "MPa", digits),
    "filler_stress_MPa": Column("Gap filler", "MPa", digits),
    "deflection_mm": Column("Deflection", "mm", digits),
}
_OUTCOME_COLUMNS = {
    "failure_load_N": Column("Failure load", "N", digits),
    "failure_mode": text_column("Failure mode"),
    **{key: column for key, column in _STATE_COLUMNS.items() if key != "von_mises_MPa"},
    "capacity_N": Column("Capacity", "N", digits),
    "governed_by": text_column("Governed by"),
    "caveats": text_column("Outside the model's range"),
}
_ENDS = ("first", "second", "outer", "inner")
_DETAIL_COLUMNS = {
    "moment_factor": Column("Moment factor"),
    **{f"{e}_end_moment_N_mm_per_mm": Column(f"{e.title()} end moment", "N·mm/mm") for e in _ENDS},
    **{
        f"{e}_end_shear_force_N_per_mm": Column(f"{e.title()} end shear force", "N/mm")
        for e in _ENDS
    },
    "inner_half_peak_shear_MPa": Column("Inner half peak shear", "MPa"),
    "inner_half_peak_peel_MPa": Column("Inner half peak peel", "MPa"),
    "strap_centre_stress_MPa": Column("Strap centre stress", "MPa"),
}
# What a joint file's keys are called in a sentence or on an axis.
_NAMES = {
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
# A material that is written in place in a joint file is named after its role.
MATERIAL_ROLES = ("adhesive", "adherend", "adherend_2")
NO_DESIGN_CHECK = (
    "These figures have no margin, safety factor, service condition or reduction in them. "
    "`lapshear verify` checks the design."
)


def name_of(key: str, kind: str) -> str:
    if key == "thickness_2" and kind in _SECOND_PART:
        return f"{_SECOND_PART[kind]} thickness"
    return _NAMES[key]


def description(result: JointResult, units: Units) -> str:
    joint = result.joint
    parts: list[str] = [joint.kind]
    for key, value in joint.dimensions.items():
        parts.append(f"{name_of(key, joint.kind)} {units.show(value, 'mm'):g}")
    if joint.gap_filled:
        parts.append("gap filled")
    if change := joint.temperature_change:
        parts.append(f"temperature change {units.show(change, 'K'):g}")
    names = [one.name for one in (joint.adhesive, joint.adherend, joint.adherend_2) if one]
    return ", ".join([*parts, *dict.fromkeys(n for n in names if n not in ("", *MATERIAL_ROLES))])


def model_name(result: JointResult, units: Units) -> str:
    return f"{result.model} ({units.say(result.variant)})" if result.variant else result.model


def failure_sentence(result: JointResult, units: Units, brief: bool = False) -> str:
    if (failure := result.failure) is None:
        return ""
    load = units.show(failure.load_N, "N")
    if brief:
        text = f"Fails at {load} by {failure.mode}."
    else:
        per_width = units.show(failure.load_N / result.joint.width, "N/mm")
        text = f"Fails at {load} ({per_width}) by {_failure_mode(failure)}."
        for event, first in (("damage", failure.first_damage_N), ("yield", failure.first_yield_N)):
            if first:
                text += f" First {event} at {units.show(first, 'N')}."
            elif first is not None:
                text += f" First {event} from the temperature alone."
    said_of_capacity = result.capacity is not None and result.capacity.caveats == failure.caveats
    return text if said_of_capacity else _with_caveats(text, failure.caveats, units)


def capacity_sentence(result: JointResult, units: Units) -> str:
    if (capacity := result.capacity) is None:
        return "No capacity."
    per_width = units.show(capacity.load_N / result.joint.width, "N/mm")
    text = (
        f"Capacity {units.show(capacity.load_N, 'N')} ({per_width}), governed by the "
        f"{capacity.governed_by} ({capacity.criterion})."
    )
    return _with_caveats(text, capacity.caveats, units)


def load_sentence(result: JointResult, units: Units) -> str:
    load = units.show(result.state.load_N, "N")
    if result.state.peak_shear_MPa is None:
        return f"The joint does not reach {load}."
    text = f"Stresses under {load}."
    if result.at_capacity:
        text = f"No load was given, so stresses are at the capacity, {load}."
    return _with_caveats(text, result.caveats, units)


def _failure_mode(failure: Failure) -> str:
    if failure.shear_share is None:
        return failure.mode
    shear = round(100 * failure.shear_share)
    return f"{failure.mode}, {shear} % in shear and {100 - shear} % in peel"


def _with_caveats(text: str, caveats: Finding, units: Units) -> str:
    return f"{text} Outside the model's range: {units.say(caveats)}." if caveats else text


def summary_table(results: Sequence[JointResult], units: Units) -> Table:
    names = {"name": text_column("Joint"), "model": text_column("Model")}
    return table_of(map(record, results), names | _outcome_columns(results), units)


def limits_table(result: JointResult, units: Units) -> Table:
    limits = sorted(result.capacity.limits if result.capacity else (), key=lambda one: one.load_N)
    columns = {
        "part": text_column("Limit of"),
        "criterion": text_column("Criterion"),
        "load_N": Column("Load", "N", four_digits),
        "per_width": Column("Per width", "N/mm", four_digits),
    }
    records = (vars(one) | {"per_width": one.load_N / result.joint.width} for one in limits)
    return table_of(records, columns, units)


def steps_table(result: JointResult, units: Units) -> Table:
    return table_of(map(vars, result.steps), _STATE_COLUMNS, units)


def state_table(result: JointResult, units: Units) -> Table:
    """The state and its details, one figure a row."""
    changes = result.mesh_change_pct or {}
    values = vars(result.state) | result.details
    values |= {k: record(result)[k] for k in ("capacity_N", "failure_load_N") if k in changes}
    figures = _OUTCOME_COLUMNS | _STATE_COLUMNS | _DETAIL_COLUMNS
    rows = []
    for key, value in values.items():
        if value is not None:
            unit, factor = units.of(figures[key].unit)
            name = f"{figures[key].name}, {unit}" if unit else figures[key].name
            rows.append({"name": name, "value": value * factor, "change": changes.get(key)})
    columns = {
        "name": text_column("Figure"),
        "value": Column("Value", show=four_digits),
        "change": Column("Moved by the last refinement", "%", "{:+.2f}".format),
    }
    return table_of(rows, columns)


def sweep_title(sweep: Sweep, kind: str) -> str:
    return f"Sweep of {name_of(sweep.parameter, kind)}"


def swept_column(sweep: Sweep, kind: str) -> Column:
    """What the sweep varies: a dimension, or a switch."""
    name = name_of(sweep.parameter, kind).capitalize()
    if isinstance(sweep.points[0].value, bool):
        return Column(name, show=lambda value: "yes" if value else "no")
    return Column(name, "mm", given)


def sweep_table(sweep: Sweep, kind: str, units: Units) -> Table:
    columns = {"value": swept_column(sweep, kind), **_outcome_columns(sweep.points)}
    columns.pop("load_N", None)
    return table_of(sweep_records(sweep), columns, units)


def _outcome_columns(rows: Sequence[JointResult | SweepPoint]) -> dict[str, Column]:
    """Stresses say little about joints that were all followed to failure."""
    if not all(row.failure for row in rows):
        return _OUTCOME_COLUMNS
    return {key: column for key, column in _OUTCOME_COLUMNS.items() if key not in _STATE_COLUMNS}
