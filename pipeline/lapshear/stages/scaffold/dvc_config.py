"""DVC's settings files, through DVC's own reader of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from configobj import ConfigObj, ConfigObjError

from lapshear.errors import InputError, Problem


@contextmanager
def edited(path: Path) -> Iterator[ConfigObj]:
    """The file is written only if its settings change."""
    try:
        config = ConfigObj(str(path), encoding="utf-8")
    except (ConfigObjError, UnicodeError) as error:
        remedy = "Mend it, or restore it from a copy."
        message = f"cannot be read: {error}".rstrip(".")
        raise InputError(Problem(str(path), message, remedy)) from None
    before = config.dict()
    yield config
    if config.dict() != before:
        config.write()


def note_git(local: ConfigObj, root: Path) -> None:
    """DVC has to be told when there is no git."""
    if any((folder / ".git").exists() for folder in (root.absolute(), *root.absolute().parents)):
        local.get("core", {}).pop("no_scm", None)
    else:
        local.setdefault("core", {})["no_scm"] = "true"
