"""Runs one stage over the campaigns that changed. Each is saved, or fails, on its own."""

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from lapshear.errors import InputError, Problem
from lapshear.stages import outputs, status
from lapshear.stages.graph import RAW, STAGES, folder_of
from lapshear.stages.project import Project

# Gets the number of campaigns finished, the number to do, and the names of those in hand.
Progress = Callable[[int, int, list[str]], None]


@dataclass(frozen=True)
class Outcome:
    """What a stage made of one campaign."""

    files: dict[str, bytes]
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class StageRun:
    made: list[str]
    kept: list[str]
    failed: status.Failures
    warnings: list[Problem]


def located(problems: Iterable[Problem], folder: str) -> tuple[Problem, ...]:
    """Problems with their files named from outside the campaign's folder."""
    return tuple(
        one
        if Path(one.file).is_absolute()
        else replace(one, file=f"{folder}/{one.file}".rstrip("/"))
        for one in problems
    )


def run_stage(stage: str, project: Project, progress: Progress, force: bool = False) -> StageRun:
    """A campaign that fails, here or earlier, keeps the results that it had."""
    from lapshear.stages.workers import run_each

    campaigns = project.campaigns()
    earlier = [status.failures(project, source) for source in STAGES[stage] if source != RAW]
    failed = {name: found[name] for found in earlier for name in campaigns if name in found}
    keys = {name: project.key(stage, name) for name in campaigns if name not in failed}
    kept = [n for n in keys if not force and outputs.is_current(project.folder(stage, n), keys[n])]
    stale = [name for name in keys if name not in kept]

    status.reopen(project, stage)
    # Before anything is written: where case does not count, "abc" is the folder of a former "ABC".
    for folder in project.orphans(stage, campaigns):
        outputs.withdraw(folder)
    if stale:
        with suppress(Exception):  # Once for all workers; they report a failure themselves.
            import_module(f"lapshear.stages.{stage}")
    found: dict[str, tuple[Problem, ...]] = {}
    job = partial(_run_one, stage, project)
    with closing(
        run_each(job, stale, lambda names: progress(len(found), len(stale), names))
    ) as run:
        for name, outcome in run:
            problems = _save(stage, project, name, keys[name], outcome or _killed(stage))
            found[name] = _from_root(problems, project, name)
    failed |= {name: errors for name in stale if (errors := _of("error", found[name]))}

    if stage == "report":
        import_module("lapshear.stages.index").write(project, failed)
    status.close(project, stage, failed)
    warnings = [warning for name in stale for warning in _of("warning", found[name])]
    warnings += _loose_files(project) if stage == "ingest" else []
    return StageRun([name for name in stale if name not in failed], kept, failed, warnings)


def _of(severity: str, problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
    return tuple(problem for problem in problems if problem.severity == severity)


def _run_one(stage: str, project: Project, campaign: str) -> Outcome:
    """The stage's module is imported on demand, so a stage with nothing to do imports nothing."""
    try:
        return import_module(f"lapshear.stages.{stage}").run(project, campaign)
    except InputError as error:
        return Outcome({}, error.problems)
    except Exception as error:
        message = f"{stage} failed unexpectedly with {type(error).__name__}: {error}"
        remedy = "Please report this; `lapshear run` on the campaign shows the details."
        return Outcome({}, (Problem("", message.rstrip(".: "), remedy),))


def _killed(stage: str) -> Outcome:
    message = f"the process that ran {stage} was killed, perhaps for lack of memory"
    return Outcome({}, (Problem("", message, "Run `dvc repro` again."),))


def _save(
    stage: str, project: Project, campaign: str, key: str, outcome: Outcome
) -> tuple[Problem, ...]:
    """Writes a sound outcome, and gives its problems."""
    if _of("error", outcome.problems):
        return outcome.problems
    if project.key(stage, campaign) != key:
        message = f"its files changed while {stage} read them"
        return (Problem("", message, "Run `dvc repro` again."),)
    folder = project.folder(stage, campaign)
    try:
        outputs.publish(folder, outcome.files, key)
    except OSError as error:
        remedy = "Close its files in other programs, and check the permissions and the free space."
        return (Problem(str(folder), f"cannot be written: {error.strerror}", remedy),)
    return outcome.problems


def _from_root(problems: Iterable[Problem], project: Project, campaign: str) -> tuple[Problem, ...]:
    """Errors are stored and shared, so they name no path of this machine."""
    return tuple(
        replace(one, file=Path(one.file).relative_to(project.root).as_posix())
        if Path(one.file).is_relative_to(project.root)
        else one
        for one in located(problems, f"{folder_of(RAW)}/{campaign}")
    )


def _loose_files(project: Project) -> list[Problem]:
    message = "this is in no campaign"
    remedy = "To have it analysed, move it into a folder of its own."
    return [
        Problem(f"{folder_of(RAW)}/{path.name}", message, remedy, severity="warning")
        for path in project.entries(RAW)
        if path.is_file() and path.suffix.lower() not in (".md", ".dvc")
        if not project.ignored(path)
    ]
