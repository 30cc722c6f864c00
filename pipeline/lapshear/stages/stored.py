"""Recommendations from a project's stored fits, without loading the numerical libraries."""

from dataclasses import dataclass
from pathlib import Path

from lapshear.analysis.results.recommendation import Recommendation
from lapshear.errors import Problem
from lapshear.findings import Finding
from lapshear.stages import store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project
from lapshear.wording import Units


@dataclass(frozen=True)
class Stored:
    """With the campaign's warnings, and the units that it asks to be shown in."""

    recommendations: list[Recommendation]
    problems: list[Problem]
    units: Units


def stored_recommendations(path: Path) -> Stored | None:
    """None unless data, parameters and code are all as they were."""
    project, name = Project.around(path), path.absolute().name
    if project is None or path.absolute() != project.folder(RAW, name) or not path.is_dir():
        return None
    if not project.is_current_through("fit", name):
        return None
    fits = store.read(project.folder("fit", name) / "fits.json")
    problems = store.read(project.folder("validate", name) / "problems.json")["problems"]
    return Stored(
        [store.restore(Recommendation, one["recommendation"]) for one in fits["series"]],
        [store.restore(Problem, one) for one in problems],
        Units(fits["units"], store.restore(dict[str, Finding], fits["labels"])),
    )
