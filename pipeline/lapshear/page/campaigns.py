"""The first screen: each campaign with its answer, and making a project or a campaign."""

from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.page import uploads, web
from lapshear.page.forms import sentence
from lapshear.report.summary import Summary
from lapshear.stages import outputs, scaffold, status, store
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project

views = Blueprint("campaigns", __name__)
LIMITS = {"bytes": limits.FILE_BYTES, "files": limits.FOLDER_FILES}


@dataclass(frozen=True)
class Results:
    """What the last run left of a campaign. `files` are those in its folder of reports."""

    name: str
    summary: Summary | None
    is_current: bool
    errors: tuple[Problem, ...]
    files: tuple[str, ...]

    @property
    def state(self) -> str:
        if self.is_current:
            return "Up to date"
        if self.errors:
            return "The last run had errors"
        return "Out of date" if self.summary else "Not run yet"


def results_of(project: Project, name: str) -> Results:
    folder = project.folder("report", name)
    try:
        summary = store.load(Summary, folder / "summary.json")
    except (InputError, OSError):
        summary = None
    is_current = project.is_current_through("report", name)
    errors = () if is_current else status.failures(project, "report").get(name, ())
    files = [file for file in outputs.read_manifest(folder).checksums if (folder / file).is_file()]
    return Results(name, summary, is_current, errors, tuple(files))


@views.get("/")
def index() -> ResponseReturnValue:
    return _index()


def _index(typed: str = "", errors: dict[str, str] | None = None) -> str:
    project = web.project()
    return web.render(
        "campaigns.html",
        campaigns=[results_of(project, name) for name in project.campaigns()],
        typed=typed,
        errors=errors or {},
        limits=LIMITS,
    )


@views.post("/campaigns")
def make() -> ResponseReturnValue:
    name = request.form.get("name", "").strip()
    raw = web.project().folder(RAW)
    field = "files"
    try:
        files, left_out = uploads.sorted_out(request.files.getlist("files"), is_new=True)
        field = "name"
        name = name or Path(request.files.getlist("files")[0].filename or "").parts[0].split(".")[0]
        uploads.check_name(name, "campaign")
        with web.state().writing:
            if any(path.name.casefold() == name.casefold() for path in raw.iterdir()):
                raise InputError(
                    Problem("", f"there is a '{name}' already", "Choose another name.")
                )
            if not web.is_inside(raw) or web.project().ignored(raw / name):
                message = "data/raw leads out of the project, or .dvcignore hides this name"
                raise InputError(Problem("", message, "Copy the files there yourself."))
            field = "files"
            uploads.store(files, raw / name, web.state().root)
    except InputError as error:
        return _index(name, {field: sentence(error.problems[0])}), 422
    return redirect(url_for("reading.show", name=name, left_out=left_out[:10]), 303)


def no_project(typed: str | None = None, error: str = "") -> str:
    root = web.state().root
    if typed is None:
        typed = "lab" if root.is_dir() and any(root.iterdir()) else ""
    return web.render("no_project.html", root=root, typed=typed, error=error)


@views.post("/project")
def make_project() -> ResponseReturnValue:
    state, name = web.state(), request.form.get("folder", "").strip()
    if not web.has_project():
        try:
            if name:
                uploads.check_name(name, "folder")
            if not web.is_inside(state.root / name):
                raise InputError(Problem("", "that is a link to elsewhere", "Choose another name."))
            scaffold.init(state.root / name)
        except InputError as error:
            return no_project(name, str(error)), 422
        state.root = state.pipeline.root = state.root / name
    return redirect(url_for(".index"), 303)
