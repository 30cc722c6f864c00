"""The options and the closing lines that `recommend` and `verify` share."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import options
from lapshear.findings import Finding
from lapshear.report import design
from lapshear.wording import Units
from lapshear.wording.grammar import PROVENANCE


def _finite(factor: float | None) -> float | None:
    if factor is not None and not math.isfinite(factor):
        raise typer.BadParameter("--safety-factor takes a finite number.")
    return factor


def _figure_file(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise typer.BadParameter("--plot takes a file that ends in .png, .svg or .pdf.")
    return path


_PATH = "A campaign folder, a bare table, in a project a campaign's name, or a joint file."
Subject = Annotated[Path, typer.Argument(metavar="PATH", help=_PATH)]
For = Annotated[
    Path | None,
    typer.Option("--for", metavar="JOINT.yaml", help="This joint, by the campaign's tests."),
]
Series = Annotated[str | None, typer.Option(help="A series' name, or a part of it.")]
Width = Annotated[
    float | None,
    typer.Option(
        parser=options.quantity("length"),
        metavar="LENGTH",
        help="Default: the joint file's, or as tested.",
    ),
]
SafetyFactor = Annotated[
    float | None,
    typer.Option(
        min=1, callback=_finite, help="Multiplies the load. Default: the joint file's, or 1."
    ),
]
AllowYield = Annotated[
    bool, typer.Option("--allow-yield", help="Let the adherend's whole section yield.")
]
Plot = Annotated[
    Path | None,
    typer.Option(callback=_figure_file, help="Save load against overlap as .png, .svg or .pdf."),
]
Assumptions = Annotated[
    bool, typer.Option("--assumptions", help="Also list every warning and assumption.")
]


def closing_lines(warnings: Iterable[Finding], provenance: str, units: Units) -> list[str]:
    """What holds for all the answers."""
    lines = list(map(units.say, design.closing(warnings)))
    if mark := PROVENANCE.get(provenance):
        lines.append(f"{mark}.")
    return lines
