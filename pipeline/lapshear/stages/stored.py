"""Recommendations from a project's stored fits, without loading the numerical libraries."""

from pathlib import Path

from lapshear.analysis.recommendation import Recommendation
from lapshear.errors import Problem
from lapshear.stages import store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project


def stored_recommendations(path: Path) -> tuple[list[Recommendation], list[Problem]] | None:
    """With the campaign's warnings; None unless data, parameters and code are all as they were."""
    project, name = Project.around(path), path.absolute().name
    if project is None or path.absolute() != project.folder(RAW, name) or not path.is_dir():
        return None
    if not project.is_current_through("fit", name):
        return None
    series = store.read(project.folder("fit", name) / "fits.json")["series"]
    problems = store.read(project.folder("validate", name) / "problems.json")["problems"]
    return (
        [store.restore(Recommendation, one["recommendation"]) for one in series],
        [store.restore(Problem, one) for one in problems],
    )
