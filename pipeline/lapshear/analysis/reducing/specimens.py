"""Reduced stresses after Müller and Herák (2010)."""

import numpy as np
import pandas as pd

from lapshear.mechanics.joint import BONDS


def reduce_specimens(table: pd.DataFrame) -> pd.DataFrame:
    """Adds τ, σ_red, τ_red, k and λ_p. The reduced ones are NaN without thickness and bondline."""
    force, width, overlap = table["force_N"], table["width_mm"], table["overlap_mm"]
    second = table["thickness_2_mm"].fillna(table["thickness_mm"])
    eccentricity = table["thickness_mm"] / 2 + table["bondline_mm"] + second / 2
    tau = force / (table["joint"].map(BONDS) * width * overlap)  # Eq. 1
    bending = 3 * force * eccentricity / (width * overlap**2)  # Eqs. 3 and 4
    # The moment F·e/2 is that of a plain single lap; it says nothing about other joints.
    plain_lap = (table["joint"] == "single-lap") & table["tip_thickness_mm"].isna()
    sigma_red = np.sqrt(bending**2 + 4 * tau**2).where(plain_lap)  # Eq. 2
    return table.assign(
        tau_MPa=tau,
        sigma_red_MPa=sigma_red,
        tau_red_MPa=sigma_red / 2,  # Eq. 6
        k=sigma_red / 2 / tau,  # Eq. 7; not Goland and Reissner's moment factor
        lambda_p=overlap / width,  # Eq. 8, which prints l/h
    )
