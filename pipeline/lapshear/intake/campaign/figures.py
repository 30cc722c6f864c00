"""What the rows of a table take from their curves, and from stated strengths."""

import numpy as np
import pandas as pd

from lapshear.errors import Problem
from lapshear.intake.campaign.contents import Contents
from lapshear.intake.campaign.linking import Links, spoil
from lapshear.intake.campaign.specimens import is_unreadable
from lapshear.intake.exports.curve import times_area
from lapshear.mechanics.joint import BONDS, bond_area

# A typed force further than this from its curve's peak is worth a warning.
_AGREEMENT = 0.02
_FIGURES = {
    "displacement_at_peak_mm": "displacement_at_peak",
    "stiffness_N_per_mm": "stiffness",
    "energy_to_peak_J": "energy_to_peak",
}


def _areas(table: pd.DataFrame) -> pd.Series:
    return bond_area(table["joint"], table["overlap"], table["width"])


def take_figures(
    table: pd.DataFrame, links: Links, contents: Contents
) -> tuple[pd.DataFrame, list[Problem]]:
    """Fill in what the curves give, and return their points. A force in the table goes first."""
    problems: list[Problem] = []
    points = [pd.DataFrame({"row": np.array([], int), "displacement_mm": [], "force_N": []})]
    lacking, areas = table["force"].isna() & ~is_unreadable(table, "force"), _areas(table)
    table[list(_FIGURES)] = np.nan
    for row, specimen in sorted(links.items()):
        file, line = table.at[row, "file"], int(table.at[row, "line"])
        table.at[row, "curve"] = export = contents.folder.name(specimen.path)
        curve = times_area(specimen.curve, areas[row])
        problems += curve.problems
        if specimen.curve.per_area:
            message = "holds stresses and no force; they were multiplied by the bond area"
            remedy = "Check that the machine divided by that area, or export the force in N."
            problems.append(Problem(export, message, remedy, severity="warning"))
        if curve.aborted:
            aborted = Problem(file, "the test was aborted", "Give a reason under `exclude`.", line)
            problems += spoil(table, row, [aborted]) if lacking[row] else []
            continue
        if lacking[row]:
            table.at[row, "force"] = curve.peak_force
        elif abs((typed := table.at[row, "force"]) / curve.peak_force - 1) > _AGREEMENT:
            message = (
                f"the force of {typed:g} N, which is used, differs from the peak of "
                f"{curve.peak_force:g} N in {export}"
            )
            remedy = "Check the number, and that the curve is this specimen's."
            problems.append(Problem(file, message, remedy, line, severity="warning"))
        for column, figure in _FIGURES.items():
            table.at[row, column] = np.nan if (value := getattr(curve, figure)) is None else value
        if curve.displacement is not None:
            columns = {"row": row, "displacement_mm": curve.displacement, "force_N": curve.force}
            points.append(pd.DataFrame(columns))
    if filled := (lacking & table["force"].notna()).sum():
        message = f"the force of {filled} specimen(s) is the peak in their machine export"
        problems.append(Problem("", message, severity="note"))
    return pd.concat(points, ignore_index=True), problems


def force_from_strength(table: pd.DataFrame) -> list[Problem]:
    """Fill in strength × bond area where there is no force."""
    area = _areas(table)
    table["force_sd"] = table["force_sd"].fillna(table["strength_sd"] * area)
    lacking = table["force"].isna() & ~is_unreadable(table, "force")
    derived = lacking & table["strength"].notna()
    table.loc[derived, "force"] = (table["strength"] * area)[derived]
    table.loc[derived, "strength"] = np.nan
    # The cause has an error of its own: a missing force would only repeat it.
    spoilt = table["force"].isna() & lacking & (derived | is_unreadable(table, "strength"))
    table.loc[spoilt & (table["unreadable"] != ""), "unreadable"] += " force"
    if not derived.any():
        return []
    message = f"the force of {derived.sum()} specimen(s) is their strength × overlap × width"
    message += " × 2 bonds" * bool((table["joint"].map(BONDS)[derived] == 2).any())
    remedy = "Add a force column to use measured forces."
    return [Problem(table.at[0, "file"], message, remedy, severity="note")]
