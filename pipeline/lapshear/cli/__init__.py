"""The `lapshear` command. Each command imports what it needs when it runs, so start-up is quick."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from lapshear import compilation
from lapshear._version import __version__
from lapshear.cli import (
    accept,
    check,
    curve,
    joint,
    page,
    project,
    recommend,
    run,
    terminal,
    verify,
)
from lapshear.cli.progress import announce_compilation
from lapshear.errors import InputError, LapshearError

app = typer.Typer(
    help="Analyse tests of adhesively bonded joints, and size joints from them.",
    epilog=terminal.examples(
        "lapshear open lab",
        "lapshear run my-campaign --out results",
        "lapshear recommend my-campaign --load 8kN --width 40mm",
        "lapshear verify my-campaign --for bracket.yaml --out note",
        "lapshear joint strap.yaml --model fe",
    ),
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module, command in (
    (project, project.init),
    (page, page.open_page),
    (check, check.check),
    (run, run.run),
    (accept, accept.accept),
    (recommend, recommend.recommend),
    (verify, verify.verify),
    (curve, curve.curve),
    (joint, joint.joint),
    (project, project.stage),
):
    name = command.__name__.removesuffix("_page")
    app.command(name, epilog=terminal.examples(*module.EXAMPLES[name]))(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lapshear {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exit status: 0 done, 1 bad input, 2 bad usage, 3 a batch or a joint does not pass."""
    # The matrices are small, campaigns get a core each, and one thread gives the same bytes.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Imports and figures make many objects and little garbage; collecting less often saves a tenth.
    gc.set_threshold(100_000, 10, 10)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    compilation.hooks.announce = announce_compilation
    try:
        app(prog_name="lapshear")
    except InputError as error:
        terminal.fail([str(problem) for problem in error.problems])
    except LapshearError as error:
        terminal.fail([str(error)])
    except OSError as error:
        remedy = "Check the path, its permissions, and that no other program has it open."
        terminal.fail([f"{error.filename or 'A file'}: {error.strerror or error}. {remedy}"])
