"""The tables that the stages hand on: each column's type, range and meaning.

`reduce` and `predict` check their tables against these. The CSV files take their columns from
here, and so does docs/columns.md, which `scripts/document_columns.py` writes.
"""

from typing import Any, Literal, get_args

import pandas as pd
import pandera.pandas as pa

from lapshear.campaign import Provenance
from lapshear.findings import Finding

# Whether a column is in the CSV file: always, only where a row has a value in it, or never.
InFile = Literal["always", "if filled", "never"]


def _column(dtype: Any, meaning: str, in_file: InFile = "always", **rules: Any) -> pa.Column:
    return pa.Column(dtype, description=meaning, metadata={"in_file": in_file}, **rules)


def _text(meaning: str, in_file: InFile = "always") -> pa.Column:
    return _column(str, meaning, in_file)


def _one_of(values: tuple[str, ...], meaning: str) -> pa.Column:
    listed = ", ".join(f"`{value}`" for value in values)
    return _column(str, f"{meaning}: {listed}", checks=pa.Check.isin(values))


def _finding(meaning: str) -> pa.Column:
    return _column(object, meaning, checks=pa.Check(_are_findings))


def _are_findings(cells: pd.Series) -> bool:
    return all(isinstance(cell, Finding) for cell in cells)


def _flag(meaning: str, in_file: InFile = "always") -> pa.Column:
    return _column(bool, meaning, in_file)


def _count(meaning: str, least: int = 0, in_file: InFile = "always") -> pa.Column:
    return _column(int, meaning, in_file, checks=pa.Check.ge(least))


def _positive(meaning: str, optional: bool = False) -> pa.Column:
    return _column(float, meaning, checks=pa.Check.gt(0), nullable=optional)


def _zero_or_more(meaning: str, optional: bool = False) -> pa.Column:
    return _column(float, meaning, checks=pa.Check.ge(0), nullable=optional)


def _number(meaning: str, in_file: InFile = "always") -> pa.Column:
    """Any number, or none."""
    return _column(float, meaning, in_file, nullable=True)


_SERIES = _text("The series' name: the values that tell it from the others")
_ROLE = _one_of(("calibration", "validation"), "Whether fits may use it, or are only tried on it")
_PROVENANCE = _one_of(get_args(Provenance), "Where the data came from")
_NOMINAL_OVERLAP = _positive("The nominal overlap")
_NOMINAL_WIDTH = _positive("The nominal width")

# An excluded row may hold anything, so the ranges of the inputs are checked by `records`.
SPECIMENS = pa.DataFrameSchema(
    name="specimens",
    description=(
        "A row for each specimen or published mean, excluded ones too. Your own columns come last."
    ),
    columns={
        "specimen": _text("Its name"),
        "series": _SERIES,
        "overlap_mm": _number("The overlap l, as measured"),
        "width_mm": _number("The width b, as measured"),
        "force_N": _number("The failure load F; zero if it fell apart"),
        "tau_MPa": _number("The shear strength τ: F over the area of all its bonds"),
        "sigma_red_MPa": _number("Müller and Herák's reduced stress, for a plain single lap"),
        "tau_red_MPa": _number("Half of that"),
        "k": _number("τred / τ. It is not Goland and Reissner's moment factor."),
        "lambda_p": _number("l / b"),
        "nominal_overlap_mm": _number("The overlap of its level"),
        "nominal_width_mm": _number("The width of its level"),
        "role": _text("`calibration`, or `validation` if no fit may use it"),
        "exclude": _text("Why it counts in nothing; empty if it counts"),
        "outlier": _flag("The outlier test flags it. It still counts."),
        "provenance": _PROVENANCE,
        "file": _text("The file that it was read from"),
        "line": _count("Its line there"),
        "thickness_mm": _number("Of the adherend", "if filled"),
        "thickness_2_mm": _number("Of the second adherend, the strap or the base", "if filled"),
        "bondline_mm": _number("The adhesive's thickness", "if filled"),
        "free_length_mm": _number("From the overlap to the grip", "if filled"),
        "gap_mm": _number("Between the adherends of a strap joint", "if filled"),
        "tip_thickness_mm": _number("Of a tapered adherend, at its tip", "if filled"),
        "force_sd_N": _number("The standard deviation behind a published mean", "if filled"),
        "n": _number("The specimens behind a published mean", "if filled"),
        "stated_strength_MPa": _number("The stress that your table gives", "if filled"),
        "displacement_at_peak_mm": _number("From its load curve", "if filled"),
        "stiffness_N_per_mm": _number("Likewise; it includes the machine's own", "if filled"),
        "energy_to_peak_J": _number("Likewise", "if filled"),
        "joint": _text("The kind of joint", "if filled"),
        "adhesive": _text("Its name", "if filled"),
        "adherend": _text("Its name", "if filled"),
        "adherend_2": _text("The second adherend's name", "if filled"),
        "curve": _text("The export that holds its load curve", "if filled"),
        "batch": _text("Its batch or panel", "if filled"),
        "failure_mode": _text("As you typed it", "if filled"),
        "held_out": _flag("Not of the baseline batches, so in no allowable or study", "if filled"),
        "included": _flag("It is not excluded", "never"),
        "is_mean": _flag("The row is a published mean", "never"),
        "fell_apart": _flag("It carried no load", "never"),
        "baseline": _flag("campaign.yaml's `baseline` names it", "never"),
        "gap_filled": _flag("A strap joint's gap is filled", "never"),
        "substrate": _flag("It broke mostly outside the bond", "never"),
        "mode": _text("Its key in `Campaign.mode_shares`", "never"),
        "area_mm2": _number("Of all the bonds that share the load", "never"),
        "level": _count("Its level's number; -1 if it is excluded and has none", -1, "never"),
        "plan": _count("Shared by joints of like kind, overlap and width", 0, "never"),
        "geometry": _count("Shared by those whose sheets are alike too", 0, "never"),
    },
).update_column("provenance", required=False)  # the campaign holds it, and the file repeats it

LEVELS = pa.DataFrameSchema(
    name="levels",
    description="A row for each level: the specimens of a series at one nominal overlap and width.",
    strict=True,
    ordered=True,
    columns={
        "series": _SERIES,
        "overlap_mm": _NOMINAL_OVERLAP,
        "width_mm": _NOMINAL_WIDTH,
        "role": _ROLE,
        "n": _count("The specimens; 1 for a published mean without a count", 1),
        "mean_force_N": _zero_or_more("The mean failure load"),
        "sd_force_N": _zero_or_more("Its standard deviation", optional=True),
        "cv_pct": _zero_or_more("Its coefficient of variation", optional=True),
        "mean_low_N": _number("The low end of the mean's confidence interval"),
        "mean_high_N": _number("Its high end"),
        "mean_tau_MPa": _zero_or_more("The mean shear strength"),
        "sd_tau_MPa": _zero_or_more("Its standard deviation", optional=True),
        "mean_tau_red_MPa": _zero_or_more("The mean reduced shear stress", optional=True),
        "k": _positive("The mean of τred / τ", optional=True),
        "lambda_p": _positive("The nominal overlap over the nominal width"),
        "b_basis_N": _positive(
            "90 % of such joints exceed it, with 95 % confidence", optional=True
        ),
        "a_basis_N": _positive("99 % of them do", optional=True),
        "b_basis_MPa": _positive("The B-basis value as a stress", optional=True),
        "basis_method": _text("The distribution or method behind them"),
        "b_is_estimate": _flag("The data are too few, or a check fails, for a true B-basis value"),
        "a_is_estimate": _flag("Likewise for the A-basis value"),
        "basis_note": _finding("Why it is an estimate, or why there is none"),
        "failure_modes": _text("The mean share of each ISO 10365 code"),
        "substrate_failures": _count("The specimens that broke mostly outside the bond"),
        "yield_force_N": _positive("At which the weaker adherend's section yields", optional=True),
        "is_mean": _flag("It holds a published mean"),
        "provenance": _PROVENANCE,
        "area_mm2": _positive("The mean area of all the bonds of a specimen"),
        "fell_apart": _count("The specimens that carried no load"),
        "basis_n": _count("The specimens behind the allowables"),
        "b_basis_modified_cv_N": _positive("With the handbook's modified CV", optional=True),
        "b_basis_modified_cv_MPa": _positive("The same as a stress", optional=True),
        "b_basis_pooled_N": _positive("With the scatter pooled over conditions", optional=True),
        "b_basis_pooled_MPa": _positive("The same as a stress", optional=True),
        "pooled_is_estimate": _flag("The pooled value is only an estimate"),
        "pooled_note": _finding("What was pooled, and why it is an estimate"),
        "level": _count("Its number, as in the specimens", 0, "never"),
    },
)

PREDICTIONS = pa.DataFrameSchema(
    name="predictions",
    description="A row for each level and method.",
    strict=True,
    ordered=True,
    columns={
        "series": _SERIES,
        "overlap_mm": _NOMINAL_OVERLAP,
        "width_mm": _NOMINAL_WIDTH,
        "role": _ROLE,
        "model": _text("The stress model. The rows of `recommended` are the ones to use."),
        "criterion": _text("The failure criterion, or the ceiling that governs"),
        "measured_N": _zero_or_more("The level's mean failure load"),
        "predicted_N": _zero_or_more("The predicted one, if there is any", optional=True),
        "error_pct": _number("Of the prediction; above zero is unsafe"),
        "error_kind": _one_of(
            ("prediction", "calibration", "test is a lower bound"), "What that error is of"
        ),
        "held_out_N": _number("The prediction with this overlap left out of the fit"),
        "held_out_error_pct": _number("Its error"),
        "governed_by": _text("The part that fails"),
        "method": _text("The model and criterion that gave the load"),
        "in_range": _flag("The model is inside its range"),
        "caveats": _finding("Why it is not"),
        "provenance": _PROVENANCE,
        "predicted_low_N": _number("The low end of a 95 % interval for the level's mean"),
        "predicted_high_N": _number("Its high end"),
        "failure_mode": _text("How the joint fails, by the cohesive model"),
        "capped": _flag("A ceiling governs the recommended prediction", "never"),
    },
)


def check(schema: pa.DataFrameSchema, table: pd.DataFrame) -> None:
    """An error here is a fault of lapshear's, which stops the analysis before it spreads."""
    if len(table):  # an empty table's columns have no types
        schema.validate(table, inplace=True)


def file_columns(schema: pa.DataFrameSchema, in_file: InFile = "always") -> list[str]:
    columns = schema.columns.items()
    return [name for name, column in columns if column.metadata["in_file"] == in_file]
