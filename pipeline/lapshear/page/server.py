"""The server: Flask's views behind the guard, on waitress."""

import logging
import secrets
import signal
import sys
import threading
import webbrowser
from importlib import import_module
from pathlib import Path

from flask import Flask, request
from flask.typing import ResponseReturnValue
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from lapshear.errors import InputError, LapshearError, Problem
from lapshear.intake.files import limits
from lapshear.page import campaigns, design, reading, runs, settings, web
from lapshear.page.guard import LOOPBACK, Guard
from lapshear.page.uploads import UPLOAD_BYTES
from lapshear.stages.project import Project


def create_app(root: Path, token: str) -> Flask:
    app = Flask(__name__)
    app.config |= {"MAX_CONTENT_LENGTH": UPLOAD_BYTES, "MAX_FORM_PARTS": limits.FOLDER_FILES + 10}
    app.extensions["lapshear"] = web.State(root.resolve(), runs.Pipeline(root.resolve()))
    for module in (campaigns, reading, settings, runs, design):
        app.register_blueprint(module.views)
    app.before_request(_offer_a_project)
    app.register_error_handler(Exception, _explain)
    app.wsgi_app = Guard(app.wsgi_app, token)  # type: ignore[assignment]
    return app


def _offer_a_project() -> ResponseReturnValue | None:
    if web.has_project() or request.endpoint in ("static", "campaigns.make_project"):
        return None
    return campaigns.no_project()


def _explain(error: Exception) -> ResponseReturnValue:
    """No traceback reaches the page. That of a fault of lapshear's goes to the terminal."""
    if isinstance(error, HTTPException):
        status = error.code or 400
        message = "The page has nothing at this address." if status == 404 else error.description
    elif isinstance(error, LapshearError):
        status, message = 422, str(error)
    elif isinstance(error, OSError):
        remedy = "Close it in other programs, and check its permissions and the free space."
        status, message = 409, f"A file cannot be used: {error.strerror}. {remedy}"
    else:
        logging.getLogger(__name__).error("The page failed", exc_info=error)
        status, message = 500, "lapshear failed unexpectedly. Its terminal has the details."
    return web.render("error.html", message=message), status


def serve(folder: Path, port: int, *, browser: bool) -> None:
    """Until Ctrl-C."""
    if folder.exists() and not folder.is_dir():
        raise InputError(Problem(str(folder), "this is a file", "Name a project's folder."))
    project = Project.around(folder) if folder.exists() else None
    token = secrets.token_urlsafe(18)
    app = create_app(project.root if project else folder, token)
    logging.getLogger("waitress").setLevel(logging.ERROR)
    try:
        server = create_server(
            app, host=LOOPBACK, port=port, threads=6, max_request_body_size=UPLOAD_BYTES
        )
    except OSError as error:
        message = f"port {port} cannot be used: {error.strerror}"
        raise InputError(Problem("", message, "Leave --port out to take a free one.")) from None
    address = f"http://{LOOPBACK}:{getattr(server, 'effective_port', port)}/{token}/"
    print(address, flush=True)
    print("lapshear serves this address until you press Ctrl-C.", file=sys.stderr, flush=True)
    threading.Thread(target=_load_solver, daemon=True).start()
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        app.extensions["lapshear"].pipeline.stop()


def _load_solver() -> None:
    """While the user reads the first screen. After an installation this compiles it."""
    with design.SOLVING:
        import_module("lapshear.cohesive.__main__")
