"""The weakest batch of a level, set against the others.

The k-sample test works on ranks, so it can miss one small batch however weak that is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lapshear.analysis.statistics.batches import Batches

ALPHA = 0.01  # for all batches together
# Shortfalls, as shares of the others' mean.
WORTH_NAMING, FAR_BELOW = 0.05, 0.10


@dataclass(frozen=True)
class Weakest:
    code: int
    shortfall: float  # as a share of the others' mean
    stands_apart: bool

    def clause(self, batches: Batches) -> str:
        name = batches.names[self.code]
        return f"batch {name} is {100 * self.shortfall:.0f} % weaker than the others"


def weakest_batch(batches: Batches) -> Weakest:
    """Needs two batches, scatter, and values that are not negative."""
    code = int(batches.means.argmin())
    own, others = batches.x[batches.code == code], batches.x[batches.code != code]
    gap, df = others.mean() - own.mean(), batches.x.size - 2
    # The others' scatter includes that between their batches.
    variance = (own.var() * own.size + others.var() * others.size) / max(df, 1)
    error = np.sqrt(variance * (1 / own.size + 1 / others.size))
    critical = special.stdtrit(max(df, 1), 1 - ALPHA / batches.count)
    shortfall = float(gap / others.mean())
    # A batch of one weak specimen is the outlier test's business.
    apart = own.size > 1 and shortfall > FAR_BELOW and gap > critical * error
    return Weakest(code, shortfall, bool(apart))
