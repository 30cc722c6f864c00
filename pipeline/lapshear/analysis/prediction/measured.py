"""What the tests of a series measured at each level, and a prediction's error against that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis import scatter
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.values import Array


@dataclass(frozen=True)
class MeasuredLevels:
    """Each array has one entry for each level, and loads are per width.

    `loads` is the mean failure load of all its specimens, and `bond_loads` of those that failed in
    the bond (NaN if none did). `variance` is that of the mean's logarithm, from their scatter.
    """

    joints: Joint
    overlaps: Array
    loads: Array
    bond_loads: Array
    variance: Array
    is_calibration: np.ndarray

    @property
    def can_choose(self) -> np.ndarray:
        """The levels that may choose a method: those for calibration that failed in the bond."""
        return self.is_calibration & np.isfinite(self.bond_loads)

    @property
    def enough_to_choose(self) -> bool:
        return bool(self.can_choose.sum() >= 2)

    @property
    def search_from(self) -> Array:
        """The loads that a solver starts from: those measured, unless the specimens fell apart."""
        return np.where(self.loads > 0, self.loads, 1.0)

    @property
    def plotted(self) -> list[int]:
        """The levels whose stresses are plotted: the shortest and the longest overlap."""
        ends = {int(self.overlaps.argmin()), int(self.overlaps.argmax())}
        return sorted(i for i in ends if self.loads[i] > 0)

    def errors_pct(self, predicted: Array, calibration: bool) -> Array:
        """Positive on the unsafe side; at the calibration levels or at the validation ones."""
        used = (self.is_calibration == calibration) & np.isfinite(self.bond_loads)
        return 100 * (predicted[used] / self.bond_loads[used] - 1)


def measured_levels(rows: pd.DataFrame, levels: pd.DataFrame, joints: Joint) -> MeasuredLevels:
    """From a series' specimens, its rows of the table of levels, and a joint for each of those."""
    bond = rows[~rows["substrate"]]
    counts = bond["n"].fillna(1)
    totals = pd.DataFrame({"force": bond["force_N"] * counts, "width": bond["width_mm"] * counts})
    totals = totals.groupby(bond["level"]).sum().reindex(levels["level"])
    bond_loads = totals["force"] / totals["width"]
    is_calibration = (levels["role"] == "calibration").to_numpy()
    return MeasuredLevels(
        joints=joints,
        overlaps=levels["overlap_mm"].to_numpy(),
        loads=levels["mean_force_N"].to_numpy() / joints.width,
        bond_loads=bond_loads.where(bond_loads > 0).to_numpy(),
        variance=scatter.likely_cv(levels[is_calibration]) ** 2 / scatter.counts(levels),
        is_calibration=is_calibration,
    )
