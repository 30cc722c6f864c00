"""Failures of the substrate, such as delamination, which the cohesive model does not foresee."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.calibration.coupons import CouponSeries
from lapshear.analysis.design.likeness import material_likeness
from lapshear.findings import Finding, Quantity, decisive, phrase
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint

# From this share of its ultimate force on, an adherend broke as the model expects.
_EXPECTED_BREAK = 0.85


@dataclass(frozen=True, kw_only=True)
class SubstrateLimit:
    """A part's `loads` per width at the `overlaps` at which coupons broke in the same substrate.

    `keeps_rising` says that longer coupons did not break so.
    """

    overlaps: tuple[float, ...]
    loads: tuple[float, ...]
    keeps_rising: bool
    name: Finding
    finding: Finding

    def load(self, overlap: float) -> float:
        """A shorter joint bends more, and is taken to split in proportion to its overlap."""
        if self.keeps_rising and overlap > self.overlaps[-1]:
            return self.loads[-1] * overlap / self.overlaps[-1]
        return float(np.interp(overlap, (0, *self.overlaps), (0, *self.loads)))


def substrate_limits(
    part: Joint, tested: Sequence[CouponSeries], share: float
) -> list[SubstrateLimit]:
    """One for each series that broke in a substrate that the part has.

    `share` is that of the mean load which single joints exceed.
    """
    limits = (_limit(part, series, share) for series in tested)
    return [limit for limit in limits if limit is not None]


def _limit(part: Joint, series: CouponSeries, share: float) -> SubstrateLimit | None:
    rows, coupon = series.rows, series.joints[0]
    broke = rows[rows["substrate"] & (rows["force_N"] > 0)]
    scale = _scale(part, coupon)
    if broke.empty or scale is None:
        return None
    loads = (broke["force_N"] / broke["width_mm"]).groupby(broke["nominal_overlap_mm"]).mean()
    if (ultimate := known_section_load(coupon, "tensile_strength")) is not None:
        loads = loads[loads < _EXPECTED_BREAK * ultimate]
    if loads.empty:
        return None

    other_kind = allowance.KIND if part.kind != coupon.kind else 0.0
    margin = share * np.exp(-allowance.Z * np.hypot(allowance.LEAST, other_kind))
    widths = broke["width_mm"][broke["nominal_overlap_mm"] == loads.index[-1]]
    width = Quantity(round(widths.mean(), 1), "mm")
    force = Quantity(loads.iloc[-1] * widths.mean(), "N")
    return SubstrateLimit(
        overlaps=tuple(loads.index),
        loads=tuple((scale * margin * loads).tolist()),
        keeps_rising=bool(loads.index[-1] < rows["nominal_overlap_mm"].max()),
        name=phrase("step-substrate"),
        finding=decisive("substrate-limits-part", force=force, width=width),
    )


def _scale(part: Joint, coupon: Joint) -> float | None:
    """The part's load over the coupon's when a substrate that both have fails; None without one.

    A section breaks in proportion to its thickness, and delaminates by its root: the lower counts.
    Either adherend of the coupon may be the one that broke. A material that is only somewhat like
    it limits the part less.
    """
    scales = []
    for own, own_thickness in part.parts:
        for tested, tested_thickness in coupon.parts:
            if likeness := material_likeness(own, tested):
                ratio = own_thickness / tested_thickness
                scales.append(min(ratio, ratio**0.5) / likeness)
    return min(scales, default=None)
