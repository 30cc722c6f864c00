"""`open`."""

from pathlib import Path
from typing import Annotated

import typer

EXAMPLES = {"open": ("lapshear open", "lapshear open lab --port 8800 --no-browser")}


def open_page(
    project: Annotated[
        Path, typer.Argument(metavar="[PROJECT]", help="Default: the project around here.")
    ] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Work on a project in your browser.

    Add files, see how they were read, run the analysis and design a joint.
    """
    from lapshear.page.server import serve

    serve(project, port, browser=not no_browser)
