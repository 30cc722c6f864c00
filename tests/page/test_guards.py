"""Who is let in, what stays inside the project, and what an upload may do."""

import http.client
import io
import re
from urllib.parse import urlsplit

import psutil
import pytest

from lab_files import GEOMETRY, put
from lapshear.intake.files import limits

SCRIPT = "<script>alert(1)</script>"


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def upload(client, files, name="new", to="campaigns"):
    parts = [(io.BytesIO(data), path) for path, data in files.items()]
    return client(to, {"name": name, "files": parts})


@pytest.mark.parametrize("path", ["/", "/tokeN/", "/static/page.js", "/tökén/", "/other/design"])
def test_the_token_is_needed(client, path):
    refused = client(path)
    assert refused.status_code == 403 and "template" not in refused.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "lab.example:8000"},
        {"Host": "127.0.0.1:8001"},
        {"Origin": "http://lab.example"},
        {"Origin": "http://127.0.0.1:8001"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(client, headers):
    own = {"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}
    port = {"environ_overrides": {"SERVER_PORT": "8000"}}
    assert client("design", {}, headers=own, **port).status_code == 200
    assert client("design", {}, headers=own | headers, **port).status_code == 403


def test_the_server_listens_on_loopback_and_refuses_a_large_upload_unread(serving, project):
    before = everything_in(project)
    with serving(project) as address:
        url = urlsplit(address)
        own = (one for child in psutil.Process().children() for one in child.net_connections())
        assert {one.laddr.ip for one in own if one.laddr.port == url.port} == {"127.0.0.1"}
        connection = http.client.HTTPConnection(url.hostname, url.port, timeout=60)
        connection.putrequest("POST", f"{url.path}campaigns")
        connection.putheader("Content-Length", str(2 * limits.FILE_BYTES))
        connection.endheaders()
        assert connection.getresponse().status == 413
    assert everything_in(project) == before


@pytest.mark.parametrize(
    "path",
    [
        "campaigns/../",
        "campaigns/template/?file=../../../params.yaml",
        "campaigns/template/?file=../../../../beside.csv",
        "reports/template/../../params.yaml",
        "reports/../params.yaml",
        "design?opened=../../../beside.yaml",
        "design?evidence=..",
        "static/../server.py",
    ],
)
def test_no_path_leaves_its_folder(client, project, path):
    put(project.parent, {"beside.csv": "private,1\n", "beside.yaml": "width: private"})
    assert client(path).status_code == 404


def test_a_link_out_of_the_project_is_not_opened(client, project):
    put(project.parent, {"share/specimens.csv": "force\nprivate\n"})
    raw = project / "data" / "raw"
    (raw / "linked").symlink_to(project.parent / "share")
    (raw / "template" / "more.csv").symlink_to(project.parent / "share" / "specimens.csv")
    before = everything_in(project.parent / "share")
    for name in ("linked", "template"):
        answers = [client(f"campaigns/{name}/{view}") for view in ("", "settings")]
        answers.append(upload(client, {"a.csv": b"1"}, to=f"campaigns/{name}/files"))
        assert all(one.status_code == 422 and "private" not in one.text for one in answers)
    assert everything_in(project.parent / "share") == before


@pytest.mark.parametrize(
    ("files", "name", "words"),
    [
        ({"a.csv": b"1", "../b.csv": b"2"}, "new", "leads out"),
        ({"a.csv": b"1", "/b.csv": b"2"}, "new", "leads out"),
        ({"a.csv": b"1", "C:b.csv": b"2"}, "new", "cannot be the name"),
        ({"a.csv": b"1"}, "../new", "cannot be the name"),
        ({"a.csv": b"1"}, "Template", "already"),
        ({"a.csv": b"1", "A.CSV": b"2"}, "new", "one name"),
        ({"a.csv": b"1", "b/c/d/e/f.csv": b"2"}, "new", "folders deep"),
        ({"a.csv": b"1", "b.csv": b"2" * 101}, "new", "larger than the limit"),
        ({"a.csv": b"1", "a.csv/b": b"2"}, "new", "cannot be used"),
        ({}, "new", "No file was chosen"),
    ],
)
def test_a_refused_upload_leaves_nothing(client, project, files, name, words, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    before = everything_in(project.parent)
    refused = upload(client, files, name)
    assert refused.status_code in (409, 422) and words in refused.text
    assert everything_in(project.parent) == before


def test_files_are_stored_as_they_are_and_never_replaced(client, project):
    data = b"\xff\xfeK\x00r\x00\r\x00\n\x00"
    made = upload(client, {"May/raw/a.txt": data, "May/.DS_Store": b"", "May/dvc.yaml": b""})
    assert ".DS_Store, dvc.yaml" in client(made.location).text
    folder = project / "data" / "raw" / "new"
    again = upload(client, {"b.txt": b"1", "raw/A.txt": b"other"}, to="campaigns/new/files")
    assert "never replaced" in again.text
    assert everything_in(folder) == {folder / "raw": False, folder / "raw" / "a.txt": data}
    added = upload(client, {"b.txt": b"1", "raw/a.txt": data}, to="campaigns/new/files")
    assert added.status_code == 303 and (folder / "b.txt").read_bytes() == b"1"


def test_the_users_text_stays_text(client, project):
    table = f"specimen,{SCRIPT},adhesive,force\n{SCRIPT},{SCRIPT},{SCRIPT},`{SCRIPT}`\n"
    settings = f'{GEOMETRY}title: "\\"{SCRIPT}"'
    put(project / "data" / "raw" / "<i>", {"specimens.csv": table, "campaign.yaml": settings})
    pages = [client(path) for path in ("campaigns/<i>/", "campaigns/<i>/settings")]
    pages += [client("/token/"), client("design", {"was:load": "", "load": SCRIPT, "name": SCRIPT})]
    for page in pages:
        assert "&lt;" in page.text and not re.search("<script>|<i>", page.text)
        assert "script-src 'self'" in page.headers["Content-Security-Policy"]
