"""Arguments that commands share."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from lapshear.errors import InputError

CampaignPath = Annotated[
    Path,
    typer.Argument(
        metavar="PATH", help="A campaign folder, a bare table, or in a project a campaign's name."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
Params = Annotated[
    Path | None,
    typer.Option(help="A params.yaml. Default: that of the project that holds PATH, if any."),
]


class System(StrEnum):
    si = "si"
    us = "us"


UnitSystem = Annotated[
    System | None,
    typer.Option(
        "--units",
        case_sensitive=False,
        help="us: text and figures in lbf, in and psi. Default: the campaign's, or si.",
    ),
]


def quantity(kind: Any) -> Callable[[str], float]:
    """A parser for an option that takes a positive force or length, with or without a unit."""

    def parse(text: str) -> float:
        from lapshear.notation.units import parse_quantity

        try:
            value = parse_quantity(text, kind)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None
        if not 0 < value < math.inf:
            raise typer.BadParameter(f"'{text}' is not above zero.")
        return value

    return parse


Load = Annotated[
    float | None,
    typer.Option(
        parser=quantity("force"), metavar="FORCE", help="Such as 8kN; bare numbers are N."
    ),
]


def campaign_path(path: Path) -> Path:
    """A name that is no path is looked up among the campaigns of the project around here."""
    from lapshear.stages.graph import RAW
    from lapshear.stages.project import Project

    project = None if path.exists() else Project.around(Path.cwd())
    if project and str(path) in project.campaigns():
        return project.folder(RAW, str(path))
    return path


def params_for(path: Path, params: Path | None) -> Path | None:
    from lapshear.stages.project import Project

    project = Project.around(path)
    return params or (project.root / "params.yaml" if project else None)


@contextmanager
def files_named_from_here(path: Path) -> Iterator[None]:
    """Errors name a campaign's files by the path that the user gave."""
    try:
        yield
    except InputError as error:
        from lapshear.stages.runner import located

        folder = path if path.is_dir() else path.parent
        raise InputError(located(error.problems, folder.as_posix())) from None
