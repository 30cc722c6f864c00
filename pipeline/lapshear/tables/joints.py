"""A joint's results as flat records."""

from dataclasses import asdict
from typing import Any

from lapshear.analysis.results.joints import Capacity, Failure, JointResult, Sweep


def _capacity(capacity: Capacity | None) -> dict[str, Any]:
    return {
        "capacity_N": capacity.load_N if capacity else None,
        "governed_by": capacity.governed_by if capacity else None,
        "criterion": capacity.criterion if capacity else None,
    }


def _failure(failure: Failure | None) -> dict[str, Any]:
    """Only the cohesive model follows a joint to failure."""
    return {
        "failure_load_N": failure.load_N if failure else None,
        "failure_mode": failure.mode if failure else None,
        "shear_share": failure.shear_share if failure else None,
        "first_damage_N": failure.first_damage_N if failure else None,
        "first_yield_N": failure.first_yield_N if failure else None,
    }


def path_records(result: JointResult) -> list[dict[str, float]]:
    if result.failure is None or (path := result.failure.path) is None:
        return []
    points = zip(path.displacement_mm.tolist(), path.load_N.tolist(), strict=True)
    return [{"displacement_mm": moved, "load_N": load} for moved, load in points]


def record(result: JointResult) -> dict[str, Any]:
    """One flat row: a line of joints.csv, and the head of `lapshear joint --json`."""
    caveats = result.all_caveats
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
