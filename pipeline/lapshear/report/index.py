"""What a project's reports share: the index page, the metrics and the data of `dvc plots`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from lapshear.errors import Problem
from lapshear.report.html import page
from lapshear.report.summary import Summary
from lapshear.tables.csv import as_csv

_METRICS = ("optimum_overlap_mm", "mean_force_N", "tau_MPa", "b_basis_N", "prediction_error_pct")


@dataclass(frozen=True)
class OutOfDate:
    """A campaign that could not be analysed. Its earlier numbers show only in its own report."""

    name: str
    errors: tuple[Problem, ...]
    has_report: bool


def project_files(
    summaries: list[Summary], out_of_date: Sequence[OutOfDate] = ()
) -> dict[str, bytes]:
    metrics = {summary.name: _metrics(summary) for summary in summaries}
    metrics |= {campaign.name: {"errors": len(campaign.errors)} for campaign in out_of_date}
    return {
        "index.html": page("index.html", summaries=summaries, out_of_date=out_of_date),
        "metrics.json": (json.dumps(metrics, indent=2) + "\n").encode(),
        "plots.csv": as_csv(_plot_points(summaries)),
    }


def _metrics(summary: Summary) -> dict[str, object]:
    def known(values: dict[str, float | None]) -> dict[str, float]:
        return {name: float(f"{value:.5g}") for name, value in values.items() if pd.notna(value)}

    series = {
        s.series: known({name: getattr(s, name) for name in _METRICS}) for s in summary.series
    }
    joints = {joint.name: known({"capacity_N": joint.capacity_N}) for joint in summary.joints}
    return {
        "provenance": summary.provenance,
        "specimens": summary.specimens,
        "warnings": len(summary.warnings),
        **({"series": series} if series else {}),
        **({"joints": joints} if joints else {}),
    }


def _plot_points(summaries: list[Summary]) -> pd.DataFrame:
    rows = [
        (f"{summary.name}: {series.series} ({summary.provenance})", *point)
        for summary in summaries
        for series in summary.series
        for point in series.points
    ]
    columns = ["series", "overlap_mm", "width_mm", "role", "mean_force_N", "predicted_N"]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(load_N_per_mm=table["mean_force_N"] / table["width_mm"])
