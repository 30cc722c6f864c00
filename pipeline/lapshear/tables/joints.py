"""A joint's results as flat records."""

from dataclasses import asdict
from typing import Any

from lapshear.analysis.results.joints import Capacity, Failure, JointResult, Sweep


def _capacity(capacity: Capacity | None) -> dict[str, Any]:
    return {
        "capacity_N": capacity and capacity.load_N,
        "governed_by": capacity and capacity.governed_by,
        "criterion": capacity and capacity.criterion,
    }


def _failure(failure: Failure | None) -> dict[str, Any]:
    """Only the cohesive model follows a joint to failure."""
    return {
        "failure_load_N": failure and failure.load_N,
        "failure_mode": failure and failure.mode,
        "shear_share": failure and failure.shear_share,
        "first_damage_N": failure and failure.first_damage_N,
        "first_yield_N": failure and failure.first_yield_N,
    }


def path_records(result: JointResult) -> list[dict[str, float]]:
    if result.failure is None or (path := result.failure.path) is None:
        return []
    points = zip(path.displacement_mm.tolist(), path.load_N.tolist(), strict=True)
    return [{"displacement_mm": moved, "load_N": load} for moved, load in points]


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
        **_failure(result.failure),
    }


def sweep_records(sweep: Sweep) -> list[dict[str, Any]]:
    return [
        {"parameter": sweep.parameter, "value": point.value}
        | asdict(point.state)
        | _capacity(point.capacity)
        | {"in_range": not point.caveats, "caveats": point.caveats}
        | _failure(point.failure)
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
        "paths": [{"name": one.name} | row for one in results for row in path_records(one)],
    }
