"""Runs one stage over a project's campaigns: those that changed, on all cores, all or none."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.stages import outputs
from lapshear.stages.graph import RAW, folder_of
from lapshear.stages.project import Project

Progress = Callable[[Iterable, int], Iterable]


@dataclass(frozen=True)
class Outcome:
    """What a stage made of one campaign."""

    files: dict[str, bytes]
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class StageRun:
    made: list[str]
    kept: list[str]
    warnings: list[Problem]


def _run_one(stage: str, project: Project, campaign: str) -> Outcome:
    """The stage's module is imported here, so a stage with nothing to do imports nothing."""
    try:
        outcome = import_module(f"lapshear.stages.{stage}").run(project, campaign)
    except InputError as error:
        outcome = Outcome({}, error.problems)
    return replace(outcome, problems=located(outcome.problems, f"{folder_of(RAW)}/{campaign}"))


def located(problems: Iterable[Problem], folder: str) -> tuple[Problem, ...]:
    """Problems with their files named from outside the campaign's folder."""
    return tuple(
        one
        if Path(one.file).is_absolute()
        else replace(one, file=f"{folder}/{one.file}".rstrip("/"))
        for one in problems
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_all(stage: str, project: Project, names: list[str], progress: Progress) -> list[Outcome]:
    workers = min(len(names), _cores(), 32)
    if workers < 2:
        return [_run_one(stage, project, name) for name in progress(names, len(names))]
    with ProcessPoolExecutor(workers) as pool:
        futures: list[Future] = [pool.submit(_run_one, stage, project, name) for name in names]
        for _ in progress(as_completed(futures), len(futures)):
            pass
    return [future.result() for future in futures]


def run_stage(stage: str, project: Project, progress: Progress) -> StageRun:
    """Raises InputError with every campaign's errors, before anything is written."""
    keys = {name: project.key(stage, name) for name in project.campaigns()}
    stale = [n for n, key in keys.items() if not outputs.is_current(project.folder(stage, n), key)]
    outcomes = _run_all(stage, project, stale, progress)
    problems = [problem for outcome in outcomes for problem in outcome.problems]
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise InputError(errors)

    project.folder(stage).mkdir(parents=True, exist_ok=True)
    for name, outcome in zip(stale, outcomes, strict=True):
        outputs.publish(project.folder(stage, name), outcome.files, keys[name])
    for path in project.entries(stage):
        if path.is_dir() and path.name not in keys:
            outputs.withdraw(path)
    if stage == "report":
        import_module("lapshear.stages.index").write(project)
    if stage == "ingest":
        problems += _loose_files(project)
    warnings = [problem for problem in problems if problem.severity == "warning"]
    return StageRun(stale, [name for name in keys if name not in stale], warnings)


def _loose_files(project: Project) -> list[Problem]:
    remedy = "To have it analysed, move it into a folder of its own."
    return [
        Problem(
            f"{folder_of(RAW)}/{path.name}", "this is in no campaign", remedy, severity="warning"
        )
        for path in project.entries(RAW)
        if path.is_file() and path.suffix.lower() != ".md"
    ]
