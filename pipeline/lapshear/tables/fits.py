"""The tables of the fit step."""

from dataclasses import fields

import pandas as pd

from lapshear.analysis.results.fits import Fits
from lapshear.tables.csv import marked
from lapshear.wording import say, worded

_LAW_COLUMNS = (
    *("law", "adhesive", "bondline_mm", "conditions", "series"),
    *("parameter", "value", "low", "high", "unit", "status", "note"),
    *("levels", "error_pct", "model_error_pct"),
)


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
        _scalars(one.recommendation) | {"notes": " ".join(map(say, one.recommendation.notes))}
        for one in fits.series
    ]
    tables = {"recommendations": found, "trends": trends, "power_laws": laws}
    tables["cohesive_laws"] = cohesive_laws(fits).to_dict("records")
    return marked({name: pd.DataFrame(rows) for name, rows in tables.items()}, fits.provenance)


def cohesive_laws(fits: Fits) -> pd.DataFrame:
    """A row for each parameter of each law."""
    rows = [
        (
            *(law.name, law.adhesive, law.bondline_mm, law.conditions, "; ".join(law.series)),
            *(one.name, one.value, one.low, one.high, one.unit, one.status, one.note),
            *(law.levels, law.error_pct, 100 * law.model_error),
        )
        for law in worded(fits.laws)
        for one in law.parameters
    ]
    table = pd.DataFrame(rows, columns=list(_LAW_COLUMNS))
    return table.astype(dict.fromkeys(("low", "high", "error_pct"), float))


def _scalars(result: object) -> dict[str, object]:
    skipped = ("design", "covariance", "predicted", "no_design")
    values = {f.name: getattr(result, f.name) for f in fields(result)}  # type: ignore[arg-type]
    return {k: v for k, v in values.items() if k not in skipped and not isinstance(v, tuple)}
