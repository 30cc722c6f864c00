"""The tables of text that a campaign's page shows."""

from collections.abc import Mapping

import pandas as pd

from lapshear.analysis.results.fits import PointStressLaw, SeriesFit, Trend
from lapshear.analysis.results.reduced import Comparison
from lapshear.report.grid import Format, Grid, grid, precise, signed, size, whole
from lapshear.text import digits

Columns = Mapping[str, tuple[str, Format]]
_LEVEL: Columns = {"overlap_mm": ("Overlap, mm", size), "width_mm": ("Width, mm", size)}
_QUANTITIES = {"force_N": "F, N", "tau_MPa": "τ, MPa", "tau_red_MPa": "τred, MPa"}
_POWERS = ("", "·{}", "·{}²", "·{}³", "·{}⁴", "·{}⁵")


def _head(table: pd.DataFrame, columns: Columns, most: int) -> Grid:
    return grid(table.to_dict("records"), columns, most)


def _role(table: pd.DataFrame) -> pd.Series:
    return table["role"].where(table["role"] == "validation", "")


def levels(table: pd.DataFrame, most: int) -> Grid:
    def marked(name: str) -> pd.Series:
        mark = table[f"{name}_is_estimate"].map({True: " e", False: ""})
        return table[f"{name}_basis_N"].map(digits) + mark

    span = table["mean_low_N"].map(digits) + " to " + table["mean_high_N"].map(digits)
    table = table.assign(
        role=_role(table),
        n=table["n"].astype(str).where(~table["is_mean"] | (table["n"] > 1), "a mean"),
        span=span.where(table["mean_low_N"].notna(), ""),
        b=marked("b"),
        a=marked("a"),
    )
    columns: Columns = {
        **_LEVEL,
        "role": ("Role", str),
        "n": ("n", format),
        "mean_force_N": ("Mean, N", digits),
        "span": ("Its interval, N", format),
        "sd_force_N": ("SD, N", digits),
        "cv_pct": ("CV, %", lambda value: f"{value:.1f}"),
        "mean_tau_MPa": ("τ, MPa", digits),
        "mean_tau_red_MPa": ("τred, MPa", digits),
        "b": ("B-basis, N", format),
        "a": ("A-basis, N", format),
        "basis_method": ("Method", str),
        "failure_modes": ("Failure", str),
    }
    return _head(table, columns, most)


def grouped_by_level(table: pd.DataFrame, keys: list[str], total: int) -> list[dict[str, str]]:
    """One record for each distinct set of `keys`, saying at which overlaps it holds."""
    records = []
    for values, rows in table.groupby(keys, sort=False):
        overlaps = [size(overlap) for overlap in rows["overlap_mm"].unique()]
        listed = ", ".join(overlaps[:12]) + " …" * (len(overlaps) > 12) + " mm"
        where = "every level" if len(rows) == total else listed
        records.append(dict(zip(keys, map(str, values), strict=True)) | {"where": where})
    return records


def diagnostics(table: pd.DataFrame, total: int, most: int) -> Grid:
    """A check that passed is one line, however many levels it passed at."""
    table = table.assign(detail=table["detail"].where(table["status"] != "passed", ""))
    records = grouped_by_level(table, ["diagnostic", "status", "detail"], total)
    order = list(table["diagnostic"].unique())
    records.sort(key=lambda record: order.index(record["diagnostic"]))
    headers = {"diagnostic": "Check", "status": "Result", "where": "At", "detail": "Finding"}
    return _head(pd.DataFrame(records), {key: (text, str) for key, text in headers.items()}, most)


def _polynomial(terms: tuple[float, ...], errors: tuple[float, ...] | None, symbol: str) -> str:
    parts = []
    for i, term in enumerate(terms):
        error = "" if errors is None else f" ± {digits(errors[i], 2)}"
        value = f"({term:.5g}{error})" if error or term < 0 else f"{term:.5g}"
        parts.append(value.replace(" ", "\xa0") + _POWERS[len(terms) - 1 - i].format(symbol))
    return " + ".join(parts)


def trends(fit: SeriesFit) -> Grid:
    def record(trend: Trend) -> dict[str, object]:
        in_lambda = _polynomial(trend.coefficients_lambda_p, trend.standard_errors_lambda_p, "λp")
        return {
            "quantity": _QUANTITIES[trend.quantity],
            "l": f"{_polynomial(trend.coefficients, trend.standard_errors, 'l')}\n= {in_lambda}",
            "r2": trend.r_squared,
            "p": trend.lack_of_fit_p,
        }

    columns: Columns = {
        "quantity": ("Trend", str),
        "l": ("In the overlap l (mm) and in λp, ± standard error", str),
        "r2": ("R²", lambda value: f"{value:.4f}"),
        "p": ("Lack of fit, p", lambda value: "< 0.001" if value < 0.001 else f"{value:.3f}"),
    }
    return grid(map(record, fit.trends), columns)


def law_sentence(law: PointStressLaw) -> str:
    if law.coefficient is None or law.exponent is None:
        text = "not identifiable."
    elif law.coefficient_se is None or law.exponent_se is None:
        text = f"C = {law.coefficient:.4g}, m = {law.exponent:.4g} ({law.status})."
    else:
        text = (
            f"C = {law.coefficient:.4g} ± {law.coefficient_se:.2g}, "
            f"m = {law.exponent:.4g} ± {law.exponent_se:.2g} (standard errors)."
        )
    total = law.without_length + len(law.lengths_mm)
    without = (
        f" {law.without_length} of {total} rows have no characteristic length: their shear never "
        "crosses the strength."
    )
    return f"{law.model}: {text} {law.note}{without if law.without_length else ''}"


def recommended(table: pd.DataFrame, most: int) -> Grid:
    """Errors of calibration and of prediction stand in columns of their own."""
    table = table[table["model"] == "recommended"]
    seen = table["error_kind"] == "calibration"
    table = table.assign(
        role=_role(table),
        fitted=table["error_pct"].where(seen),
        unseen=table["error_pct"].where(~seen),
        governed_by=table["governed_by"] + " (" + table["criterion"] + ")",
    )
    columns: Columns = {
        **_LEVEL,
        "role": ("Role", str),
        "measured_N": ("Test, N", digits),
        "predicted_N": ("Predicted, N", digits),
        "fitted": ("Calibration error, %", signed),
        "held_out_error_pct": ("When left out, %", signed),
        "unseen": ("Prediction error, %", signed),
        "governed_by": ("Governed by", str),
        "caveats": ("Outside the model's range", str),
    }
    return _head(table, columns, most)


def methods(table: pd.DataFrame, predictions: pd.DataFrame) -> Grid:
    outside = (
        (~predictions["in_range"])
        .groupby(predictions["method"][predictions["model"] != "recommended"])
        .sum()
    )
    table = table[table["model"] != "recommended"]
    names = table["model"] + " " + table["criterion"]
    table = table.assign(
        name=names + table["chosen"].map({True: " (chosen)", False: ""}),
        outside=names.map(outside).replace(0, None),
    )
    columns: Columns = {
        "name": ("Method", str),
        "error_kind": ("Error on calibration levels", str),
        "mean_abs_error_pct": ("Mean error, %", lambda value: f"{value:.1f}"),
        "unsafe_pct": ("Unsafe, % of levels", whole),
        "validation_mean_abs_error_pct": ("Validation error, %", lambda value: f"{value:.1f}"),
        "validation_unsafe_pct": ("Unsafe, % of those", whole),
        "outside": ("Levels out of range", whole),
    }
    return grid(table.sort_values("mean_abs_error_pct", kind="stable").to_dict("records"), columns)


def differences(comparisons: tuple[Comparison, ...], most: int) -> Grid:
    records = [
        {
            "overlap_mm": one.overlap_mm,
            "width_mm": one.width_mm,
            "pair": f"{pair.first} − {pair.second}",
            "difference": pair.difference_N,
            "span": f"{digits(pair.low_N)} to {digits(pair.high_N)}",
            "finding": "differ" if pair.differs else "cannot be told apart",
        }
        for one in comparisons
        for pair in one.differences
    ]
    columns: Columns = {
        **_LEVEL,
        "pair": ("Pair", str),
        "difference": ("Difference, N", digits),
        "span": ("Simultaneous interval, N", format),
        "finding": ("Finding", str),
    }
    return _head(pd.DataFrame(records), columns, most)


def specimens(table: pd.DataFrame, most: int) -> Grid:
    if table.empty:
        return grid([], {})
    flags = (
        _role(table).mask(table["outlier"], "outlier, kept").mask(~table["included"], "excluded")
    )
    series = table["series"] if table["series"].nunique() > 1 else ""
    columns: Columns = {
        "specimen": ("Specimen", str),
        "series": ("Series", str),
        "batch": ("Batch", str),
        **_LEVEL,
        "force_N": ("Force, N", precise),
        "tau_MPa": ("τ, MPa", digits),
        "sigma_red_MPa": ("σred, MPa", digits),
        "tau_red_MPa": ("τred, MPa", digits),
        "k": ("k", precise),
        "lambda_p": ("λp", digits),
        "failure_mode": ("Failure", str),
        "flags": ("Note", str),
    }
    return _head(table.assign(flags=flags, series=series), columns, most)


def exclusions(table: pd.DataFrame, most: int) -> Grid:
    columns: Columns = {
        "specimen": ("Specimen", str),
        "series": ("Series", str),
        "line": ("Line", whole),
        "force_N": ("Force, N", precise),
        "exclude": ("Reason", str),
    }
    return _head(table[table["exclude"] != ""], columns, most)
