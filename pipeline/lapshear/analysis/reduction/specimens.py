"""Each specimen's stresses, and the mean and deviation of rows that may be published means."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lapshear.analysis.statistics.fieller import Mean
from lapshear.analysis.statistics.input_checks import ROUNDING


def reduce_specimens(table: pd.DataFrame) -> pd.DataFrame:
    """Adds τ, λ_p and, given thickness and bondline, σ_red, τ_red and k.

    The reduced stresses and the equations' numbers are those of Müller and Herák (2010).
    """
    force, width, overlap = table["force_N"], table["width_mm"], table["overlap_mm"]
    second = table["thickness_2_mm"].fillna(table["thickness_mm"])
    eccentricity = table["thickness_mm"] / 2 + table["bondline_mm"] + second / 2
    tau = force / table["area_mm2"]  # Eq. 1
    bending_ratio = 3 * eccentricity / overlap  # σ_o/τ, by Eqs. 3 and 4
    # The moment F·e/2 is that of a plain single lap; it says nothing about other joints.
    plain_lap = (table["joint"] == "single-lap") & table["tip_thickness_mm"].isna()
    # Eq. 7, free of the force, which may be zero. It is not Goland and Reissner's moment factor.
    k = np.sqrt(1 + bending_ratio**2 / 4).where(plain_lap)
    return table.assign(
        tau_MPa=tau,
        sigma_red_MPa=2 * k * tau,  # Eq. 2
        tau_red_MPa=k * tau,  # Eq. 6
        k=k,
        lambda_p=overlap / width,  # Eq. 8, which prints l/h
    )


@dataclass(frozen=True)
class Strengths:
    """The forces or stresses of some rows, each a single specimen or a published mean."""

    values: np.ndarray
    counts: np.ndarray  # of the specimens behind each row
    stated_sd: np.ndarray  # NaN where a row states none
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
            return None if np.isnan(self.stated_sd[0]) else float(self.stated_sd[0])
        if (self.is_mean & (np.isnan(self.stated_sd) | (self.counts == 1))).any():
            return None
        within = (self.counts - 1) * np.nan_to_num(self.stated_sd) ** 2
        between = self.counts * (self.values - self.mean) ** 2
        return float(np.sqrt((within + between).sum() / (self.n - 1)))

    @property
    def mean_with_error(self) -> Mean:
        """Equal values claim no exact mean: their scatter is unknown."""
        sd = self.sd
        if sd is None or self.n < 2 or sd <= ROUNDING * self.mean:
            return Mean(self.mean, None, 0)
        return Mean(self.mean, float(sd / np.sqrt(self.n)), self.n - 1)

    def take(self, rows: np.ndarray) -> "Strengths":
        return Strengths(
            self.values[rows], self.counts[rows], self.stated_sd[rows], self.is_mean[rows]
        )


def forces(rows: pd.DataFrame) -> Strengths:
    return _strengths(rows, area=1.0)


def stresses(rows: pd.DataFrame) -> Strengths:
    return _strengths(rows, area=rows["area_mm2"].to_numpy())


def _strengths(rows: pd.DataFrame, area: np.ndarray | float) -> Strengths:
    return Strengths(
        values=rows["force_N"].to_numpy() / area,
        counts=np.nan_to_num(rows["n"].to_numpy(), nan=1.0),
        stated_sd=rows["force_sd_N"].to_numpy() / area,
        is_mean=rows["is_mean"].to_numpy(),
    )


def concatenated(parts: Sequence[Strengths]) -> Strengths:
    return Strengths(
        values=np.concatenate([part.values for part in parts]),
        counts=np.concatenate([part.counts for part in parts]),
        stated_sd=np.concatenate([part.stated_sd for part in parts]),
        is_mean=np.concatenate([part.is_mean for part in parts]),
    )
