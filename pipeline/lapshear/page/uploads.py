"""Dropped files, stored byte for byte: all of them or none, and never over another."""

import filecmp
import re
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from werkzeug.datastructures import FileStorage

from lapshear.errors import InputError, Problem
from lapshear.intake.files import limits
from lapshear.notation.words import category_key

# One upload may be as large as one file, with room for the names.
UPLOAD_BYTES = limits.FILE_BYTES + 10 * limits.MEGABYTE
# What some system cannot store, or takes for a path.
_UNFIT = re.compile(
    r'[\x00-\x1f\x7f<>:"/\\|?*]|[. ]$|^ |^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I
)
_LONGEST_NAME = 200
# DVC would take these for parts of the pipeline.
_OF_DVC = re.compile(r"dvc\.(yaml|lock)|.*\.dvc", re.I)


def check_name(name: str, what: str) -> None:
    """Of one file or folder."""
    if not name:
        raise InputError(Problem("", f"the {what} needs a name", "Type one."))
    if (
        _UNFIT.search(name)
        or name.startswith((".", "~$", "__"))
        or len(name.encode()) > _LONGEST_NAME
    ):
        remedy = 'Use a short name without < > : " / \\ | ? *, and with no dot at either end.'
        raise InputError(Problem("", f"'{name}' cannot be the name of a {what}", remedy))


def sorted_out(
    files: Sequence[FileStorage], *, is_new: bool
) -> tuple[dict[str, FileStorage], list[str]]:
    """The files by their paths in the campaign, and those that are no data and are left out.

    The one folder that a new campaign is made of becomes that campaign's.
    """
    named = [(file.filename.replace("\\", "/").split("/"), file) for file in files if file.filename]
    if len(named) > limits.FOLDER_FILES:
        raise _refusal(f"these are more than the limit of {limits.FOLDER_FILES:,} files")
    if any(part in ("", ".", "..") for parts, _ in named for part in parts):
        raise _refusal("a file's path leads out of the campaign")
    if is_new and all(len(parts) > 1 and parts[0] == named[0][0][0] for parts, _ in named):
        named = [(parts[1:], file) for parts, file in named]
    kept: dict[str, FileStorage] = {}
    left_out = []
    for parts, file in named:
        if any(part.startswith((".", "~$", "__")) for part in parts) or _OF_DVC.fullmatch(
            parts[-1]
        ):
            left_out.append("/".join(parts))
            continue
        for part in parts:
            check_name(part, "file")
        if len(parts) > limits.FOLDER_DEPTH:
            raise _refusal(f"'{'/'.join(parts)}' lies over {limits.FOLDER_DEPTH} folders deep")
        if file.stream.seek(0, 2) > limits.FILE_BYTES:
            size = limits.FILE_BYTES / limits.MEGABYTE
            raise _refusal(f"'{parts[-1]}' is larger than the limit of {size:g} MB")
        kept["/".join(parts)] = file
    if len(set(map(str.casefold, kept))) < len(named) - len(left_out):
        raise _refusal("two of the files have one name", "Put them in folders of their own.")
    if not kept:
        raise _refusal("no file was chosen", "Choose or drop the files first.")
    return kept, left_out


def _refusal(message: str, remedy: str = "Nothing was stored.") -> InputError:
    return InputError(Problem("", message, remedy))


def store(files: dict[str, FileStorage], folder: Path, scratch: Path) -> None:
    """`scratch` is a folder on the same disk that the pipeline does not read."""
    there = {category_key(p.relative_to(folder).as_posix()): p for p in folder.rglob("*")}
    with tempfile.TemporaryDirectory(dir=scratch, prefix=".lapshear-upload-") as work:
        new = {}
        for at, (name, file) in enumerate(files.items()):
            draft = Path(work, str(at))
            file.stream.seek(0)
            file.save(draft)
            if (other := there.get(category_key(name))) is None:
                new[folder / PurePosixPath(name)] = draft
            elif not other.is_file() or not filecmp.cmp(draft, other, shallow=False):
                message = f"the campaign has another '{name}' already, which is never replaced"
                raise _refusal(message, "Rename the new file, or make a new campaign.")
        if len(there) + len(new) > limits.FOLDER_FILES:
            raise _refusal(f"a campaign holds at most {limits.FOLDER_FILES:,} files")
        _copy_all(new)


def _copy_all(drafts: dict[Path, Path]) -> None:
    """Copied, not moved: on Windows a file would keep the rights of its temporary folder."""
    made: list[Path] = []
    try:
        for path, draft in drafts.items():
            for parent in reversed(path.parents):
                if not parent.exists():
                    parent.mkdir()
                    made.append(parent)
            with draft.open("rb") as source, path.open("xb") as target:
                made.append(path)
                shutil.copyfileobj(source, target)
    except BaseException:
        for path in reversed(made):
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()
        raise
