"""A series' calibration rows, as the fits see them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lapshear.mechanics.values import Array


@dataclass(frozen=True, kw_only=True)
class Sample:
    """`overlap` (measured), `force`, `group` and `batch` have an entry for each row.

    `group` indexes `overlaps`, the nominal ones in rising order. Forces are scaled to `width` by
    load per width. `single` says that every row is one specimen: no mean, no reconstructed point.
    """

    overlap: Array
    force: Array
    group: np.ndarray
    batch: list[str]
    overlaps: Array
    width: float
    provenance: str
    single: bool = True
    several_widths: bool = False
    substrate_failures: int = 0
    longest_broke_in_substrate: bool = False

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.group)

    @cached_property
    def means(self) -> Array:
        return self.mean_of(self.force)

    @cached_property
    def relative(self) -> Array:
        """Each force's deviation from its overlap's mean, as a share of that mean."""
        means = self.means[self.group]
        return np.divide(self.force - means, means, out=np.zeros_like(means), where=means > 0)

    @property
    def replicates(self) -> int:
        """Degrees of freedom of the scatter between like specimens."""
        return len(self.force) - len(self.overlaps) if self.single else 0

    @cached_property
    def pooled_cv(self) -> float:
        """Scatter as a share of the mean, over all overlaps; 0 without replicates."""
        if not self.replicates:
            return 0.0
        cv = float(np.sqrt((self.relative**2).sum() / self.replicates))
        return cv if cv > 1e-12 else 0.0

    def mean_of(self, values: Array) -> Array:
        return np.bincount(self.group, values) / self.counts


def sample_of(rows: pd.DataFrame, width: float, provenance: str) -> Sample:
    widths = rows["nominal_width_mm"]
    overlaps, group = np.unique(rows["nominal_overlap_mm"], return_inverse=True)
    return Sample(
        overlap=rows["overlap_mm"].to_numpy(),
        force=(rows["force_N"] * (width / widths)).to_numpy(),
        group=group,
        batch=rows["batch"].tolist(),
        overlaps=overlaps,
        width=width,
        provenance=provenance,
        single=not rows["is_mean"].any() and provenance != "reconstructed",
        several_widths=widths.nunique() > 1,
        substrate_failures=int(rows["substrate"].sum()),
        longest_broke_in_substrate=bool(rows["substrate"][group == group.max()].any()),
    )
