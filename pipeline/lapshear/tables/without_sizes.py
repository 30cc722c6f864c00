"""The tables of a campaign that has strengths alone, or forces alone."""

import numpy as np
import pandas as pd

_OF_SIZES = (
    *("overlap_mm", "width_mm", "nominal_overlap_mm", "nominal_width_mm", "area_mm2", "lambda_p"),
    *("k", "sigma_red_MPa", "tau_red_MPa", "mean_tau_red_MPa", "yield_force_N"),
)


def as_measured(table: pd.DataFrame, measured: str) -> pd.DataFrame:
    """With empty cells for the sizes, and for the stresses or forces that would need them.

    `measured` is `Campaign.measured`. A study's results are stresses, so of forces alone they go
    into further columns: `effect_N` beside an empty `effect_MPa`.
    """
    if not measured:
        return table
    lacking = "_N" if measured == "MPa" else "_MPa"
    numbers = table.select_dtypes("number").columns
    empty = [name for name in numbers if name in _OF_SIZES or lacking in name]
    if measured == "N" and not {"force_N", "mean_force_N"} & set(table):
        as_forces = {
            name.replace("tau_", "force_").replace("_MPa", "_N"): table[name]
            for name in empty
            if lacking in name
        }
        table = table.assign(**as_forces)
    return table.assign(**dict.fromkeys([name for name in empty if "_N_per" not in name], np.nan))
