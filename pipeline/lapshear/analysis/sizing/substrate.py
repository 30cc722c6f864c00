"""Coupons that broke in the substrate, at a load that its known strength does not explain."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lapshear.analysis.calibration import allowance
from lapshear.analysis.calibration.evidence import Member
from lapshear.analysis.results.recommendation import DesignCurve
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint

# From this share of its ultimate force on, an adherend broke as the model expects.
_EXPLAINED = 0.85
_CAUTION = (
    "The longest coupons broke in the substrate, which the model does not foresee. The size is "
    "held under their load, scaled for thickness."
)


def capped(
    design: DesignCurve, part: Joint, members: Sequence[Member], margin: float
) -> DesignCurve:
    """The curve under `margin` times what such coupons of the part's adherends allow."""
    limits = [limit for member in members if (limit := _limit(part, member)) is not None]
    if not limits:
        return design
    loads = np.minimum(design.loads, margin * min(limits))
    return replace(design, loads=tuple(loads.tolist()), cautions=(*design.cautions, _CAUTION))


def _limit(part: Joint, member: Member) -> float | None:
    """Per width. A section breaks in proportion to its thickness, and delaminates by its root."""
    rows, coupon = member.rows, member.joints[0]
    longest = rows[rows["nominal_overlap_mm"] == rows["nominal_overlap_mm"].max()]
    broke = longest[longest["substrate"]]
    if broke.empty or "adherend" in allowance.differences(allowance.section_of([coupon]), part):
        return None
    load = float((broke["force_N"] / broke["width_mm"]).mean())
    ultimate = known_section_load(coupon, "tensile_strength")
    if ultimate is not None and load >= _EXPLAINED * ultimate:
        return None
    ratio = min(
        own / tested for (_, own), (_, tested) in zip(part.parts, coupon.parts, strict=False)
    )
    return load * min(ratio, ratio**0.5)
