"""Reduced stresses after Müller and Herák (2010)."""

import numpy as np
import pandas as pd


def reduce_specimens(table: pd.DataFrame) -> pd.DataFrame:
    """Adds τ, λ_p and, given thickness and bondline, σ_red, τ_red and k."""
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
