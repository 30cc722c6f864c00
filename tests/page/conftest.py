import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from lapshear.page.server import create_app
from lapshear.stages import scaffold

TOKEN = "token"


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "lab"
    scaffold.init(root)
    return root


@pytest.fixture
def client(project):
    """Asks the application as the user's browser would, without a server."""
    app = create_app(project, TOKEN)
    inner = app.test_client()

    def ask(path, data=None, method=None, **options):
        method = method or ("GET" if data is None else "POST")
        options = {"base_url": "http://127.0.0.1:8000", "follow_redirects": False} | options
        return inner.open(
            path if path[0] == "/" else f"/{TOKEN}/{path}", method=method, data=data, **options
        )

    yield ask
    app.extensions["lapshear"].pipeline.stop()


@pytest.fixture
def serving():
    """`lapshear open` in a process of its own. Gives the address that it prints."""

    @contextmanager
    def serving(folder):
        command = [
            Path(sys.executable).with_name("lapshear"),
            "open",
            folder,
            "--no-browser",
            "--port",
            "0",
        ]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                yield server.stdout.readline().strip()
            finally:
                server.terminate()
                assert "Traceback" not in (printed := server.communicate(timeout=30)[1]), printed

    return serving
