"""`curve`."""

from pathlib import Path
from typing import Annotated

import typer

from lapshear.cli import options, terminal
from lapshear.notation.rounding import digits
from lapshear.report.table import Column, four_digits, table_of, text_column

EXAMPLES = {"curve": ("lapshear curve specimen_1.csv", "lapshear curve test.TRA --json")}


def curve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A testing machine's export.")],
    decimal: Annotated[str | None, typer.Option(help="comma or point, where unclear.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1250, where unclear.")] = None,
    force_column: Annotated[
        str | None, typer.Option(help="Its header or number, where unclear; 2,4,6 for several.")
    ] = None,
    force_unit: Annotated[str | None, typer.Option(help="Where the file gives none.")] = None,
    as_json: options.Json = False,
) -> None:
    """Read a testing machine's export.

    Gives peak force, displacement at peak, stiffness and energy. The last three include the
    machine's own compliance.
    """
    from lapshear.intake import read_export

    curves = read_export(
        file, decimal=decimal, encoding=encoding, force_column=force_column, force_unit=force_unit
    )
    terminal.warn(dict.fromkeys(problem for one in curves for problem in one.problems), notes=True)
    records = [
        {
            "specimen": one.name,
            "peak_force_N": None if one.aborted else one.peak_force,
            "displacement_at_peak_mm": one.displacement_at_peak,
            "stiffness_N_per_mm": one.stiffness,
            "energy_to_peak_J": one.energy_to_peak,
            "aborted": one.aborted,
            "warnings": [str(p) for p in one.problems if p.severity == "warning"],
        }
        for one in curves
    ]
    if as_json:
        terminal.say_json(records)
        return
    columns = {
        "specimen": text_column("Specimen"),
        "peak_force_N": Column("Peak force", "N", four_digits),
        "displacement_at_peak_mm": Column("Displacement at peak", "mm", digits),
        "stiffness_N_per_mm": Column("Stiffness", "N/mm", digits),
        "energy_to_peak_J": Column("Energy to peak", "J", digits),
        "aborted": Column("Note", show=lambda aborted: "aborted" if aborted else ""),
    }
    terminal.say_table(table_of(records, columns))
