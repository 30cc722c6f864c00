"""A joint's results as flat records."""

from dataclasses import asdict
from typing import Any

from lapshear.analysis.joints.results import Capacity, JointResult, Sweep


def _capacity(capacity: Capacity | None) -> dict[str, Any]:
    return {
        "capacity_N": capacity and capacity.load_N,
        "governed_by": capacity and capacity.governed_by,
        "criterion": capacity and capacity.criterion,
    }


def record(result: JointResult) -> dict[str, Any]:
    """One flat row: a line of joints.csv, and the head of `lapshear joint --json`."""
    reasons = f"{result.caveats}; {result.capacity.caveats if result.capacity else ''}".split("; ")
    caveats = "; ".join(dict.fromkeys(filter(None, reasons)))
    return {
        "name": result.name,
        "model": result.model,
        "variant": result.variant,
        **asdict(result.state),
        "at_capacity": result.at_capacity,
        **_capacity(result.capacity),
        "in_range": not caveats,
        "caveats": caveats,
    }


def sweep_records(sweep: Sweep) -> list[dict[str, Any]]:
    return [
        {"parameter": sweep.parameter, "value": point.value}
        | asdict(point.state)
        | _capacity(point.capacity)
        | {"in_range": not point.caveats, "caveats": point.caveats}
        for point in sweep.points
    ]


def joint_tables(results: tuple[JointResult, ...]) -> dict[str, list[dict[str, Any]]]:
    return {
        "joints": [record(result) for result in results],
        "sweeps": [
            {"name": result.name, "model": result.model} | row
            for result in results
            for sweep in result.sweeps
            for row in sweep_records(sweep)
        ],
        "steps": [{"name": one.name} | asdict(step) for one in results for step in one.steps],
    }
