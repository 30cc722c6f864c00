"""The cells of a study: the specimens of one series on one size of coupon."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.experiments.roles import bare_header, is_dimension
from lapshear.analysis.statistics.ratio import Mean
from lapshear.analysis.statistics.sample import ROUNDING
from lapshear.campaign import Campaign, Factor
from lapshear.wording.grammar import batch_names

_WORTH_SAYING = 1.25  # the largest value of a dimension over its smallest


@dataclass(frozen=True)
class Sample:
    """Rows of single specimens or of published means: a value, a count and a stated deviation."""

    values: np.ndarray
    counts: np.ndarray
    stated: np.ndarray
    is_mean: np.ndarray

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def mean(self) -> float:
        return float(np.average(self.values, weights=self.counts))

    @property
    def sd(self) -> float | None:
        """Of the single specimens, including those that stand behind published means."""
        if self.values.size == 1:
            return None if np.isnan(self.stated[0]) else float(self.stated[0])
        if (self.is_mean & (np.isnan(self.stated) | (self.counts == 1))).any():
            return None
        within = (self.counts - 1) * np.nan_to_num(self.stated) ** 2
        between = self.counts * (self.values - self.mean) ** 2
        return float(np.sqrt((within + between).sum() / (self.n - 1)))

    @property
    def estimate(self) -> Mean:
        """Equal values claim no exact mean: their scatter is unknown."""
        sd = self.sd
        if sd is None or self.n < 2 or sd <= ROUNDING * self.mean:
            return Mean(self.mean, None, 0)
        return Mean(self.mean, float(sd / np.sqrt(self.n)), self.n - 1)

    def part(self, rows: np.ndarray) -> "Sample":
        return Sample(*(array[rows] for array in vars(self).values()))


def sample_of(rows: pd.DataFrame, area: np.ndarray | float = 1.0) -> Sample:
    """The rows' forces, or with `area` their stresses."""
    return Sample(
        values=rows["force_N"].to_numpy() / area,
        counts=np.nan_to_num(rows["n"].to_numpy(), nan=1.0),
        stated=rows["force_sd_N"].to_numpy() / area,
        is_mean=rows["is_mean"].to_numpy(),
    )


def joined(samples: Sequence[Sample]) -> Sample:
    return Sample(*map(np.concatenate, zip(*(vars(one).values() for one in samples), strict=True)))


@dataclass(frozen=True, eq=False)
class Cell:
    series: str
    plan: int
    overlap: float
    width: float
    tau: Sample
    batch: np.ndarray  # each row's label


def cells_of(campaign: Campaign) -> list[Cell]:
    """In the table's order, without the specimens that are excluded or held out."""
    table = campaign.specimens
    table = table[table["included"] & ~table["held_out"]]
    tau = sample_of(table, table["area_mm2"].to_numpy())
    columns = ["series", "plan", "nominal_overlap_mm", "nominal_width_mm"]
    names, keys = ("series", "plan", "overlap", "width"), table[columns].to_numpy()
    groups = sorted(table.groupby(columns[:2]).indices.values(), key=lambda rows: rows[0])
    batch = table["batch"].to_numpy()
    return [
        Cell(**dict(zip(names, keys[rows[0]], strict=True)), tau=tau.part(rows), batch=batch[rows])
        for rows in groups
    ]


def held_out_note(campaign: Campaign) -> str:
    table = campaign.specimens
    others = table["batch"][table["included"] & table["held_out"]]
    return f"Leaves out {batch_names(others)}, as not of the baseline." if len(others) else ""


def follows(factor: Factor, others: Sequence[Factor], series: Sequence[str]) -> bool:
    """Whether the values of `others` settle that of `factor`."""
    keys = [tuple(other.labels[name] for other in others) for name in series]
    return len(set(keys)) == len({*zip(keys, map(factor.labels.get, series), strict=True)})


def designed_factors(campaign: Campaign, series: Sequence[str]) -> tuple[list[Factor], list[str]]:
    """The factors that vary among the series, and a note on each dimension that is left out.

    A dimension that only goes with other factors, as a sheet's thickness does with its metal, is
    no factor of its own.
    """
    varying = [f for f in campaign.factors if len({f.labels[name] for name in series}) > 1]
    kept, notes = list(varying), []
    for factor in reversed(varying):
        others = [other for other in kept if other is not factor]
        if factor.column.endswith("_mm") and follows(factor, others, series):
            kept = others
            sizes = [factor.values[name] for name in series if name in factor.values]
            named_twice = any(is_dimension(o) and o.kind == factor.kind for o in others)
            if sizes and max(sizes) > _WORTH_SAYING * min(sizes) and not named_twice:
                notes.append(
                    f"The {bare_header(factor).lower()} changes with the series too, from "
                    f"{min(sizes):g} to {max(sizes):g} mm, and may explain some of it."
                )
    return kept, notes
