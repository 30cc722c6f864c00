"""Runs one stage over the campaigns that changed. Each is saved, or fails, on its own."""

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

from lapshear._version import __version__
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
    """The campaigns that a stage has done anew, left unchanged, and failed on."""

    done: list[str]
    unchanged: list[str]
    failed: status.Failures
    warnings: list[Problem]


def located(problems: Iterable[Problem], folder: str) -> tuple[Problem, ...]:
    """Problems with their files named from outside the campaign's folder."""

    def from_outside(file: str) -> str:
        return file if Path(file).is_absolute() else f"{folder}/{file}".rstrip("/")

    return tuple(replace(problem, file=from_outside(problem.file)) for problem in problems)


def run_stage(stage: str, project: Project, progress: Progress, force: bool = False) -> StageRun:
    """A campaign that fails, here or earlier, keeps the results that it had."""
    campaigns = project.campaigns()
    failed = _failed_earlier(stage, project, campaigns)
    keys = {name: project.key(stage, name) for name in campaigns if name not in failed}
    stale = {
        name: key
        for name, key in keys.items()
        if force or not outputs.is_current(project.folder(stage, name), key)
    }

    status.mark_unfinished(project, stage)
    # Before anything is written: where case does not count, "abc" is the folder of a former "ABC".
    for folder in project.results_without_campaign(stage, campaigns):
        outputs.remove(folder)
    problems = _run_in_workers(stage, project, stale, progress)

    warnings: list[Problem] = []
    for name in stale:
        warnings += _of_severity("warning", problems[name])
        if errors := _of_severity("error", problems[name]):
            failed[name] = errors
    if stage == "ingest":
        warnings += _files_in_no_campaign(project)
    if stage == "report":
        import_module("lapshear.stages.index").write(project, failed)
    status.mark_done(project, stage, failed)
    done = [name for name in stale if name not in failed]
    return StageRun(done, [name for name in keys if name not in stale], failed, warnings)


def stages_to_renew_first(stage: str, project: Project) -> list[str]:
    """All those before `stage`, if another release made its inputs; otherwise none.

    Such results open, but may lack what this release reads: before 0.3 they held no findings.
    """
    campaigns = project.campaigns()
    failed = _failed_earlier(stage, project, campaigns)
    sources = [source for source in STAGES[stage] if source != RAW]
    for campaign, source in product(campaigns, sources):
        manifest = outputs.read_manifest(project.folder(source, campaign))
        if campaign not in failed and manifest.checksums and manifest.version != __version__:
            return list(STAGES)[: list(STAGES).index(stage)]
    return []


def _failed_earlier(stage: str, project: Project, campaigns: list[str]) -> status.Failures:
    failed: status.Failures = {}
    for source in STAGES[stage]:
        if source != RAW:
            failed |= status.failures(project, source)
    return {name: failed[name] for name in campaigns if name in failed}


def _run_in_workers(
    stage: str, project: Project, keys: dict[str, str], progress: Progress
) -> dict[str, tuple[Problem, ...]]:
    """Saves each campaign of `keys` as it finishes, and gives its problems."""
    from lapshear.stages.workers import run_each

    if keys:
        with suppress(Exception):  # Once for all workers; they report a failure themselves.
            import_module(f"lapshear.stages.{stage}")
    problems: dict[str, tuple[Problem, ...]] = {}

    def tick(in_hand: list[str]) -> None:
        progress(len(problems), len(keys), in_hand)

    with closing(run_each(partial(_run_one, stage, project), list(keys), tick)) as finished:
        for name, outcome in finished:
            saved = _save(stage, project, name, keys[name], outcome or _killed(stage))
            problems[name] = _named_from_root(saved, project, name)
    return problems


def _of_severity(severity: str, problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
    return tuple(problem for problem in problems if problem.severity == severity)


def _run_one(stage: str, project: Project, campaign: str) -> Outcome:
    """The stage's module is imported on demand, so a stage with nothing to do imports nothing."""
    try:
        return import_module(f"lapshear.stages.{stage}").run(project, campaign)
    except InputError as error:
        return Outcome({}, error.problems)
    except Exception as error:
        message = f"{stage} failed unexpectedly with {type(error).__name__}"
        if reason := str(error).rstrip(". "):  # a library's words, which may end a sentence
            message += f": {reason}"
        remedy = "Please report this; `lapshear run` on the campaign shows the details."
        return Outcome({}, (Problem("", message, remedy),))


def _killed(stage: str) -> Outcome:
    message = f"the process that ran {stage} was killed, perhaps for lack of memory"
    return Outcome({}, (Problem("", message, "Run `dvc repro` again."),))


def _save(
    stage: str, project: Project, campaign: str, key: str, outcome: Outcome
) -> tuple[Problem, ...]:
    """Writes a sound outcome, and gives its problems."""
    if _of_severity("error", outcome.problems):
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


def _named_from_root(
    problems: Iterable[Problem], project: Project, campaign: str
) -> tuple[Problem, ...]:
    """Errors are stored and shared, so they name no path of this machine."""

    def from_root(file: str) -> str:
        if Path(file).is_relative_to(project.root):
            return Path(file).relative_to(project.root).as_posix()
        return file

    problems = located(problems, f"{folder_of(RAW)}/{campaign}")
    return tuple(replace(problem, file=from_root(problem.file)) for problem in problems)


def _files_in_no_campaign(project: Project) -> list[Problem]:
    message = "this is in no campaign"
    remedy = "To have it analysed, move it into a folder of its own."
    return [
        Problem(f"{folder_of(RAW)}/{path.name}", message, remedy, severity="warning")
        for path in project.entries(RAW)
        if path.is_file() and path.suffix.lower() not in (".md", ".dvc")
        if not project.ignored(path)
    ]
