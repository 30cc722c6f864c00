"""What every view needs: the project, a campaign's folder, and the templates."""

import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from flask import abort, current_app, url_for
from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup, escape

from lapshear.errors import InputError, Problem
from lapshear.notation.words import printable
from lapshear.report.html import environment
from lapshear.stages.checksums import files_in
from lapshear.stages.graph import RAW
from lapshear.stages.project import Project
from lapshear.wording import SI, Units

if TYPE_CHECKING:
    from lapshear.page.runs import Pipeline

T = TypeVar("T")
_MOST_REMEMBERED = 8


@dataclass
class State:
    """`remembered` only saves time: each value is made again once its files change."""

    root: Path
    pipeline: "Pipeline"
    remembered: dict[object, tuple[object, Any]] = field(default_factory=dict)
    # Held while a file is checked and replaced, so that two tabs cannot overwrite each other.
    writing: threading.Lock = field(default_factory=threading.Lock)


def state() -> State:
    return current_app.extensions["lapshear"]


def has_project() -> bool:
    return Project.around(state().root) == Project(state().root)


def project() -> Project:
    """A new one each time, since it keeps the parameters that it has read."""
    return Project(state().root)


def is_inside(path: Path) -> bool:
    """With links followed."""
    return path.resolve().is_relative_to(state().root)


def campaign_folder(name: str) -> Path:
    """The pipeline follows a link out of the project. The page neither reads nor writes there."""
    if name not in project().campaigns():
        abort(404)
    folder = project().folder(RAW, name)
    files = files_in(folder, lambda path: False)
    if not is_inside(folder) or not all(map(is_inside, files)):
        message = "it is a link out of the project, or holds one, so the page does not open it"
        remedy = "Run analyses it all the same. To change it, edit its files."
        raise InputError(Problem(name, message, remedy))
    return folder


def remembered(key: object, folder: Path, make: Callable[[], T]) -> T:
    """What `make` gave, if no file in the folder and no setting of the project has changed."""
    root = state().root
    paths = [*files_in(folder, lambda path: False), root / "params.yaml", root / ".dvcignore"]
    stats = [(path, path.stat()) for path in paths if path.exists()]
    signature = [(path, s.st_size, s.st_mtime_ns, s.st_ctime_ns, s.st_ino) for path, s in stats]
    known = state().remembered
    made = known.pop((key, folder), None)
    if made is None or made[0] != signature:
        made = signature, make()
    known[key, folder] = made
    for old in list(known)[:-_MOST_REMEMBERED]:
        known.pop(old, None)
    return made[1]


def render(template: str, units: Units = SI, **values: Any) -> str:
    shared = {"units": units, "project_name": state().root.name, "url": url_for}
    return printable(_environment().get_template(f"page/{template}").render(values | shared))


def _with_code(text: object) -> Markup:
    """What a message sets in backticks is shown as code. All of it is escaped first."""
    return Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))


@cache
def _environment() -> Environment:
    """The reports' own, so that both have one style and one way to show a table."""
    reports = environment()
    assert reports.loader is not None
    page = reports.overlay(loader=ChoiceLoader([PackageLoader("lapshear.page"), reports.loader]))
    page.filters = reports.filters | {"code": _with_code}
    return page
