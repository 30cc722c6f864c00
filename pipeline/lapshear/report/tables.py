"""Every result as a flat table, for the CSV files and the workbook."""

from dataclasses import asdict, fields

import pandas as pd

from lapshear.analysis.results import Fits, Predicted, Reduced
from lapshear.inputs import EXTRA, NUMBER_COLUMNS, TEXT_COLUMNS, Campaign
from lapshear.report import joint_tables

_SPECIMEN_COLUMNS = (
    *("specimen", "series", "overlap_mm", "width_mm", "force_N", "tau_MPa", "sigma_red_MPa"),
    *("tau_red_MPa", "k", "lambda_p", "nominal_overlap_mm", "nominal_width_mm", "role", "exclude"),
    *("outlier", "provenance", "file", "line"),
)


def specimens(campaign: Campaign) -> pd.DataFrame:
    """The fixed columns, then whichever others the campaign fills, then the user's own."""
    table = campaign.specimens.assign(provenance=campaign.description.provenance)
    optional = [c for c in (*NUMBER_COLUMNS, *TEXT_COLUMNS) if c not in _SPECIMEN_COLUMNS]
    filled = [c for c in optional if (table[c].notna() & (table[c] != "")).any()]
    own = [column for column in table if column.startswith(EXTRA)]
    taken = {*_SPECIMEN_COLUMNS, *optional}
    names = {c: c.removeprefix(EXTRA) for c in own if c.removeprefix(EXTRA) not in taken}
    return table.reindex(columns=[*_SPECIMEN_COLUMNS, *filled, *own]).rename(columns=names)


def reduced_tables(reduced: Reduced) -> dict[str, pd.DataFrame]:
    differences = [
        {name: getattr(one, name) for name in ("overlap_mm", "width_mm", "welch_f", "welch_p")}
        | asdict(difference)
        for one in reduced.comparisons
        for difference in one.differences
    ]
    optional = {"diagnostics": reduced.diagnostics, "comparisons": pd.DataFrame(differences)}
    return {
        "specimens": specimens(reduced.campaign),
        "levels": reduced.levels.drop(columns="level"),
        **_marked(optional, reduced.campaign.description.provenance),
    }


def fit_tables(fits: Fits) -> dict[str, pd.DataFrame]:
    trends = [
        {"series": one.series, "quantity": trend.quantity, "power": trend.degree - i}
        | {
            column: None if values is None else values[i]
            for column, values in (
                ("coefficient", trend.coefficients),
                ("standard_error", trend.standard_errors),
                ("coefficient_lambda_p", trend.coefficients_lambda_p),
                ("standard_error_lambda_p", trend.standard_errors_lambda_p),
            )
        }
        | {"r_squared": trend.r_squared, "lack_of_fit_p": trend.lack_of_fit_p, "n": trend.n}
        for one in fits.series
        for trend in one.trends
        for i in range(trend.degree + 1)
    ]
    laws = [{"series": one.series} | _scalars(law) for one in fits.series for law in one.power_laws]
    found = [
        _scalars(one.recommendation) | {"notes": " ".join(one.recommendation.notes)}
        for one in fits.series
    ]
    tables = {"recommendations": found, "trends": trends, "power_laws": laws}
    return _marked({name: pd.DataFrame(rows) for name, rows in tables.items()}, fits.provenance)


def predicted_tables(predicted: Predicted, provenance: str) -> dict[str, pd.DataFrame]:
    sweeps = [
        {"name": result.name, "model": result.model} | row
        for result in predicted.joints
        for sweep in result.sweeps
        for row in joint_tables.sweep_records(sweep)
    ]
    steps = [{"name": one.name} | asdict(step) for one in predicted.joints for step in one.steps]
    joints = {
        "joints": map(joint_tables.record, predicted.joints),
        "sweeps": sweeps,
        "steps": steps,
    }
    return {
        "predictions": predicted.predictions,
        **_marked({"methods": predicted.methods}, provenance),
        **_marked({name: pd.DataFrame(list(rows)) for name, rows in joints.items()}, "calculated"),
    }


def _scalars(result: object) -> dict[str, object]:
    skipped = ("design", "covariance")
    values = {f.name: getattr(result, f.name) for f in fields(result)}  # type: ignore[arg-type]
    return {k: v for k, v in values.items() if k not in skipped and not isinstance(v, tuple)}


def _marked(tables: dict[str, pd.DataFrame], provenance: str) -> dict[str, pd.DataFrame]:
    """The tables that have rows, each saying where its data came from."""
    return {name: t.assign(provenance=provenance) for name, t in tables.items() if len(t)}


def as_csv(table: pd.DataFrame) -> bytes:
    """UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def defuse(value: object) -> object:
        risky = isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n"))
        return f"'{value}" if risky else value

    texts = table.select_dtypes(exclude=["number", "bool"])
    safe = table.copy()
    for column in texts:
        safe[column] = texts[column].map(defuse)
    text = safe.rename(columns=defuse).to_csv(
        index=False, float_format="%.12g", lineterminator="\n"
    )
    return text.encode(errors="replace")


def csv_files(tables: dict[str, pd.DataFrame]) -> dict[str, bytes]:
    return {f"{name}.csv": as_csv(table) for name, table in tables.items()}
