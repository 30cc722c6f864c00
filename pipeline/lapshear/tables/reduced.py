"""The tables of the reduce step."""

from dataclasses import asdict

import pandas as pd

from lapshear.analysis.results.reduced import Reduced
from lapshear.inputs import EXTRA, NUMBER_COLUMNS, TEXT_COLUMNS, Campaign
from lapshear.tables.csv import marked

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
        **marked(optional, reduced.campaign.description.provenance),
    }
