"""How like a tested joint a part is: 1 for the very same, down to 0 for another.

It falls gradually, so that a resistance never jumps where a part stops being the tested joint.
"""

from lapshear.analysis.calibration.allowance import largest_ratio, ramp
from lapshear.analysis.calibration.coupons import SAME_BONDLINE
from lapshear.mechanics.adherend import first_known
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material

# Sizes and properties within the first ratio are the same, and from the second on are others.
_SAME, _OTHER = 1.05, 1.25
_OTHER_BONDLINE = 1.4
# A temperature change that differs by this many kelvin gives unlike adherends another mismatch.
_OTHER_KELVIN = 20.0


def likeness(part: Joint, coupon: Joint) -> float:
    """Overlap, width, free length and grips do not count: the check allows for those."""
    if (part.kind, part.gap_filled) != (coupon.kind, coupon.gap_filled):
        return 0.0
    shares = [
        _of_values(part.thickness, coupon.thickness),
        _of_values(part.second_thickness, coupon.second_thickness),
        _of_values(part.tip_thickness, coupon.tip_thickness),
        _of_values(part.gap, coupon.gap),
        _of_values(part.bondline, coupon.bondline, SAME_BONDLINE, _OTHER_BONDLINE),
        material_likeness(part.adherend, coupon.adherend),
        material_likeness(part.second_adherend, coupon.second_adherend),
    ]
    if part.adherend_2 is not None:
        kelvin = abs((part.temperature_change or 0) - (coupon.temperature_change or 0))
        shares.append(max(1 - kelvin / _OTHER_KELVIN, 0.0))
    return min(shares)


def material_likeness(own: Material, tested: Material) -> float:
    """By modulus and strength. Materials without either are alike only if they have one name."""
    strengths = [first_known(one, ("yield_strength", "tensile_strength")) for one in (own, tested)]
    if own.modulus is None and strengths[0] is None and own.name != tested.name:
        return 0.0
    return min(_of_values(own.modulus, tested.modulus), _of_values(*strengths))


def _of_values(
    own: float | None, tested: float | None, same: float = _SAME, other: float = _OTHER
) -> float:
    if own is None or tested is None:
        return float(own is None and tested is None)
    return 1 - ramp(largest_ratio([own], [tested]), same, other)
