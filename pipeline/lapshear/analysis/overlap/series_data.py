"""What the fits read of a series: its calibration loads, and what each tested size carried."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lapshear.analysis.results.recommendation import Breakage
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.statistics.basis_methods import B_SHARE, CONFIDENCE
from lapshear.analysis.statistics.nonparametric import bounding_rank
from lapshear.mechanics.values import Array


@dataclass(frozen=True, kw_only=True)
class SeriesData:
    """A series' calibration rows. Forces are scaled to `width` by load per width.

    `overlap` (as measured), `force`, `group` and `batch` have an entry for each row. `overlaps` are
    the nominal ones in rising order, and `group` is each row's index into them.
    `rows_are_specimens` is false where a row is a mean, or a point reconstructed from a curve.
    """

    overlap: Array
    force: Array
    group: np.ndarray
    batch: list[str]
    overlaps: Array
    width: float
    provenance: str
    rows_are_specimens: bool = True
    several_widths: bool = False
    substrate_failures: int = 0
    longest_broke_in_substrate: bool = False

    @cached_property
    def counts(self) -> np.ndarray:
        """The number of rows at each nominal overlap."""
        return np.bincount(self.group)

    @cached_property
    def means(self) -> Array:
        """The mean force at each nominal overlap."""
        return self.mean_of(self.force)

    @cached_property
    def relative_deviations(self) -> Array:
        """Each force's deviation from its overlap's mean, as a share of that mean."""
        means = self.means[self.group]
        return np.divide(self.force - means, means, out=np.zeros_like(means), where=means > 0)

    @property
    def replicate_df(self) -> int:
        """Degrees of freedom of the scatter between like specimens."""
        return len(self.force) - len(self.overlaps) if self.rows_are_specimens else 0

    @cached_property
    def pooled_cv(self) -> float:
        """Scatter as a share of the mean, over all overlaps; 0 without replicates."""
        if not self.replicate_df:
            return 0.0
        cv = float(np.sqrt((self.relative_deviations**2).sum() / self.replicate_df))
        return cv if cv > 1e-12 else 0.0

    def mean_of(self, values: Array) -> Array:
        """The mean at each nominal overlap, of values that have an entry for each row."""
        return np.bincount(self.group, values) / self.counts


def series_data(rows: pd.DataFrame, width: float, provenance: str) -> SeriesData:
    widths = rows["nominal_width_mm"]
    overlaps, group = np.unique(rows["nominal_overlap_mm"], return_inverse=True)
    return SeriesData(
        overlap=rows["overlap_mm"].to_numpy(),
        force=(rows["force_N"] * (width / widths)).to_numpy(),
        group=group,
        batch=rows["batch"].tolist(),
        overlaps=overlaps,
        width=width,
        provenance=provenance,
        rows_are_specimens=not rows["is_mean"].any() and provenance != "reconstructed",
        several_widths=widths.nunique() > 1,
        substrate_failures=int(rows["substrate"].sum()),
        longest_broke_in_substrate=bool(rows["substrate"][group == group.max()].any()),
    )


def breakages(rows: pd.DataFrame) -> tuple[Breakage, ...]:
    """Each tested size's weakest specimen, whatever its role.

    From 46 specimens on it is the one whose rank is their B-basis value, as the weakest of very
    many says less about the joint than about how many were tested.
    """
    tests = []
    for (width, overlap), of_size in rows.groupby(["nominal_width_mm", "nominal_overlap_mm"]):
        forces = of_size["force_N"]
        rank = max(bounding_rank(len(forces), B_SHARE, CONFIDENCE), 1)
        tests.append(
            Breakage(
                overlap_mm=float(overlap),
                width_mm=float(width),
                force_N=float(np.partition(forces.to_numpy(), rank - 1)[rank - 1]),
                mean_N=float(forces.mean()),
                is_validation=not (of_size["role"] == "calibration").any(),
            )
        )
    return tuple(tests)


def without_incoming_batches(reduced: Reduced) -> Reduced:
    """Incoming batches, which `baseline` keeps out of the allowables, stay out of the fits too.

    Their rows become validation rows, and the levels describe the rows that are left.
    """
    table = reduced.campaign.specimens
    if "held_out" not in table or not table["held_out"].any():
        return reduced
    incoming = table["held_out"]
    kept_forces = table[table["included"] & ~incoming].groupby("level")["force_N"]
    kept_levels = kept_forces.size().index

    levels = reduced.levels.set_index("level")
    mixed = levels.index.intersection(table["level"][incoming]).intersection(kept_levels)
    levels.loc[mixed, "n"] = kept_forces.size()
    levels.loc[mixed, "mean_force_N"] = kept_forces.mean()
    levels.loc[mixed, "cv_pct"] = 100 * kept_forces.std() / kept_forces.mean()
    levels.loc[~levels.index.isin(kept_levels), "role"] = "validation"

    table = table.assign(role=table["role"].mask(incoming, "validation"))
    campaign = replace(reduced.campaign, specimens=table)
    return replace(reduced, campaign=campaign, levels=levels.reset_index())
