"""The pipeline, which is `dvc repro` itself, and the results that it leaves."""

import os
import re
import subprocess
import sys
import sysconfig
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from flask import Blueprint, abort, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from lapshear.page import web
from lapshear.page.campaigns import results_of
from lapshear.stages import outputs
from lapshear.stages.checksums import checksum
from lapshear.stages.graph import STAGES

views = Blueprint("runs", __name__)
STEPS = {
    "ingest": "Reading the files",
    "validate": "Checking the rows",
    "reduce": "Stresses and statistics",
    "fit": "Trends and laws",
    "predict": "Failure loads",
    "report": "Writing the reports",
}
_STAGE = re.compile(r"(?:Running stage|Stage) '(\w+)'")
_SHOWN_LINES = 200
_SECONDS_TO_STOP = 5
# A report runs no script, and so can do nothing with the page's address.
_OF_REPORTS = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


@dataclass
class Pipeline:
    """The one run that the page has started, if any. `lines` are what it has printed."""

    root: Path
    lines: list[str] = field(default_factory=list)
    was_stopped: bool = False
    _process: "subprocess.Popen[str] | None" = None
    _reader: threading.Thread | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_running(self) -> bool:
        return self._reader is not None and self._reader.is_alive()

    @property
    def exit_status(self) -> int | None:
        return self._process.poll() if self._process else None

    @property
    def steps_done(self) -> int:
        begun = {match[1] for line in self.lines if (match := _STAGE.match(line))}
        return max(len(begun & STAGES.keys()) - 1, 0)

    def start(self) -> None:
        # The stages call `lapshear` by name, and must find this one.
        scripts = (str(Path(sys.executable).parent), sysconfig.get_path("scripts"))
        path = os.pathsep.join([*scripts, os.environ.get("PATH", "")])
        with self._lock:
            if self.is_running:
                return
            self.lines, self.was_stopped = [], False
            self._process = subprocess.Popen(
                [sys.executable, "-m", "dvc", "repro"],
                cwd=self.root,
                env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
            self._reader = threading.Thread(target=self._read, args=(self._process,), daemon=True)
            self._reader.start()

    def _read(self, process: "subprocess.Popen[str]") -> None:
        with process:
            for line in process.stdout or ():
                self.lines.append(line.rstrip())

    def stop(self) -> None:
        """What a stage has finished is saved, and the next run goes on from there."""
        with self._lock:
            if not self.is_running or self._process is None or self._reader is None:
                return
            self.was_stopped = True
            family = []
            with suppress(psutil.Error):
                dvc = psutil.Process(self._process.pid)
                family = [dvc, *dvc.children(recursive=True)]
            for end in (psutil.Process.terminate, psutil.Process.kill):
                for process in family:
                    with suppress(psutil.Error):
                        end(process)
                self._reader.join(_SECONDS_TO_STOP)


@views.get("/campaigns/<name>/results")
def show(name: str) -> ResponseReturnValue:
    if name not in web.project().campaigns():
        abort(404)
    pipeline = web.state().pipeline
    results = None if pipeline.is_running else results_of(web.project(), name)
    return web.render("results.html", name=name, results=results, **_progress())


@views.get("/run")
def of_project() -> ResponseReturnValue:
    project = web.project()
    names = [] if web.state().pipeline.is_running else project.campaigns()
    every = [results_of(project, name) for name in names]
    return web.render("run.html", campaigns=every, **_progress())


def _progress() -> dict[str, Any]:
    pipeline = web.state().pipeline
    return {
        "pipeline": pipeline,
        "steps": list(STEPS.values()),
        "log": "\n".join(pipeline.lines[-_SHOWN_LINES:]),
        "is_compiling": any("compiling" in line for line in pipeline.lines[-2:]),
    }


@views.post("/run")
def start_or_stop() -> ResponseReturnValue:
    if "stop" in request.form:
        web.state().pipeline.stop()
    else:
        web.state().pipeline.start()
    name = request.form.get("campaign")
    return redirect(url_for(".show", name=name) if name else url_for(".of_project"), 303)


@views.get("/reports/<name>/<path:file>")
def report(name: str, file: str) -> ResponseReturnValue:
    """Only what the pipeline wrote. That may be a link into DVC's cache, wherever that lies."""
    folder = web.project().folder("report", name)
    known = outputs.read_manifest(folder).checksums if name in web.project().campaigns() else {}
    path = folder / file
    if file not in known or not path.is_file():
        abort(404)
    if not web.is_inside(path) and checksum(path) != known[file]:
        abort(404)
    response = send_file(path, as_attachment=path.suffix not in (".html", ".svg"))
    response.headers["Content-Security-Policy"] = _OF_REPORTS
    return response
