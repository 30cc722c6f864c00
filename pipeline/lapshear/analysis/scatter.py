"""How much like specimens scatter, from the table of levels."""

import numpy as np
import pandas as pd

from lapshear.findings import decisive
from lapshear.mechanics.values import Array

# The reason for every result that is withheld because a specimen carried no load.
FELL_APART = decisive("fell-apart")
# Usual for lap-shear tests. It counts like three specimens, so it matters only where there are few.
USUAL_CV, USUAL_DF = 0.05, 2
# What a published mean without a count is taken to stand for: the fewest that give a deviation.
SPECIMENS_IN_A_MEAN = 3
# Two means differ past this many standard errors. It is above 2, as many pairs are looked at.
_STANDARD_ERRORS = 2.5


def counts(levels: pd.DataFrame) -> Array:
    """The number of specimens behind each level's mean."""
    uncounted = levels["is_mean"] & (levels["n"] == 1)
    return np.where(uncounted, SPECIMENS_IN_A_MEAN, levels["n"]).astype(float)


def likely_cv(levels: pd.DataFrame) -> float:
    """The scatter as a share of the mean, pooled over the levels."""
    cv = levels["cv_pct"].to_numpy(dtype=float) / 100
    known = np.isfinite(cv)
    df = counts(levels)[known] - 1
    return float(np.sqrt((df @ cv[known] ** 2 + USUAL_DF * USUAL_CV**2) / (df.sum() + USUAL_DF)))


def chance_gap(cv: float, n: float, m: float) -> float:
    """The share by which means of n and of m like specimens may differ by chance."""
    return _STANDARD_ERRORS * cv * float(np.sqrt(1 / n + 1 / m))
