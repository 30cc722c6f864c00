"""Projects made by lapshear 0.1, whose stages depend on `remote://lapshear`.

That is no storage: .dvc/config.local points it at the installed package. Such a project keeps
running as it is. `move` edits its dvc.yaml as text, so the user's stages and comments stay.
"""

import re
from contextlib import suppress
from pathlib import Path
from textwrap import dedent, indent

from configobj import ConfigObj

from lapshear.errors import InputError, Problem
from lapshear.intake.documents.tree import Node, load_tree
from lapshear.stages import outputs
from lapshear.stages.checksums import PACKAGE
from lapshear.stages.graph import FINGERPRINT, FIRST, LAST
from lapshear.stages.scaffold import dvc_config

_DEPENDENCY = re.compile(rb"^([^#\n]*?)remote://lapshear(?![\w.-])[\w./-]*", re.MULTILINE)
_REMOTE = 'remote "lapshear"'
_README_ADVICE = re.compile(
    rb"\r?\nAfter copying this folder to another computer,[^`]*`[^`]*` here once.\s*"
)


def is_due(root: Path) -> bool:
    pipeline = root / "dvc.yaml"
    return pipeline.is_file() and bool(_DEPENDENCY.search(pipeline.read_bytes()))


def link_remote(local: ConfigObj, root: Path) -> None:
    """Points the remote at this installation, or removes it once the project has been moved."""
    if is_due(root):
        local.setdefault(_REMOTE, {})["url"] = PACKAGE.as_posix()
    elif _is_package(Path(local.get(_REMOTE, {}).get("url", ""))):
        _drop_remote(local)


def _is_package(path: Path) -> bool:
    """As against real storage that someone has given the same name."""
    return path.name == "lapshear" and (
        path.parent.name in ("site-packages", "dist-packages") or (path / "_version.py").is_file()
    )


def _drop_remote(settings: ConfigObj) -> None:
    del settings[_REMOTE]
    if settings.get("core", {}).get("remote") == "lapshear":
        del settings["core"]["remote"]


def move(root: Path, template: str) -> None:
    """`template` is the dvc.yaml of a new project."""
    pipeline = root / "dvc.yaml"
    text = _DEPENDENCY.sub(rb"\1" + FINGERPRINT.encode(), pipeline.read_bytes())
    moved = _with_first_and_last_steps(text, template.encode(), str(pipeline))
    with dvc_config.edited(root / ".dvc" / "config") as shared:
        outputs.write(pipeline, moved)
        if shared.get(_REMOTE, {}).get("url") == "unlinked":
            _drop_remote(shared)
    with suppress(OSError):
        (root / ".dvc" / "unlinked" / "README.md").unlink()
        (root / ".dvc" / "unlinked").rmdir()
    if (readme := root / "README.md").is_file():
        readme.write_bytes(_README_ADVICE.sub(b"", readme.read_bytes()))


def _stages(text: bytes, file: str) -> dict[str, Node]:
    root = load_tree(text, file)[0].value
    stages = root["stages"].value if isinstance(root, dict) and "stages" in root else {}
    return stages if isinstance(stages, dict) else {}


def _depth(line: bytes) -> int:
    return len(line) - len(line.lstrip(b" "))


def _span(lines: list[bytes], stage: Node) -> slice:
    """The lines of a stage: its name, and those below it that are indented further."""
    start = end = stage.line - 1
    for i, line in enumerate(lines[start + 1 :], start + 1):
        if line.strip() and not line.lstrip().startswith(b"#"):
            if _depth(line) <= _depth(lines[start]):
                break
            end = i
    return slice(start, end + 1)


def _with_first_and_last_steps(text: bytes, template: bytes, file: str) -> bytes:
    """They are copied from the template: the first before `ingest`, and the last after `report`."""
    own_stages = _stages(text, file)
    lines = text.splitlines()
    newline = b"\r\n" if b"\r\n" in text else b"\n"
    for step, beside in ((LAST, "report"), (FIRST, "ingest")):
        neighbour = _stages(newline.join(lines), file).get(beside)
        if not neighbour or not lines[neighbour.line - 1].strip().startswith(beside.encode()):
            message = f"the stage '{beside}' must begin a line for the project to be moved"
            remedy = "Write it as in a new project, and run this again."
            raise InputError(Problem(file, message, remedy, neighbour.line if neighbour else None))
        if step in own_stages:
            message = f"lapshear needs the name '{step}' for a stage of its own"
            remedy = "Rename yours, and run this again."
            raise InputError(Problem(file, message, remedy, own_stages[step].line))
        span = _span(lines, neighbour)
        block = indent(_text_of_stage(template, step), " " * _depth(lines[span.start]))
        at = span.stop if step == LAST else span.start
        lines[at:at] = block.encode().splitlines()
    return newline.join([*lines, b""])


def _text_of_stage(pipeline: bytes, name: str) -> str:
    lines = pipeline.splitlines()
    span = _span(lines, _stages(pipeline, "dvc.yaml")[name])
    return dedent(b"\n".join(lines[span]).decode())
