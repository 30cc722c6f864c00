"""The joints of the finite-element tests, and their reference figures."""

from typing import NamedTuple

from joints import CR1_LAP, STRAP
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material

ALUMINIUM = Material(modulus=70000, poisson=0.33)
STEEL = Material(modulus=206000, poisson=0.3)
RUBBER = Material(modulus=3, poisson=0.49)

TAPERED = STRAP.changed(tip_thickness=0.5)
NARROW = STRAP.changed(overlap=20, gap=0.4, thickness_2=3.5)
FILLED = NARROW.changed(gap_filled=True)

LAP = CR1_LAP.changed(free_length=87.5)
UNLIKE = LAP.changed(
    overlap=25,
    free_length=75,
    thickness=1.5,
    thickness_2=3,
    bondline=0.2,
    adherend=STEEL,
    adherend_2=ALUMINIUM,
)


class Reference(NamedTuple):
    joint: Joint
    load: float
    deflection: float | None
    centre_stress: float | None
    peel: float
    shear: float
    linear: bool = False


# CalculiX 2.20 on meshes made apart from this project: plane strain, pinned ends, 0.02 mm elements
# at the overlap's ends and six through the bondline. With the gap filled, peel and shear are the
# peaks in the inner half of the overlap.
CALCULIX = {
    "strap": Reference(STRAP, 145, 1.471, 219.2, 56.3, 36.3),
    "strap, linear": Reference(STRAP, 145, 4.875, 370.7, 96.6, 56.8, linear=True),
    "thick strap": Reference(STRAP.changed(thickness_2=4.35), 125, 0.837, 147.5, 42.9, 29.2),
    "tapered": Reference(TAPERED, 145, 0.362, 85.1, 11.9, 13.5),
    "narrow gap": Reference(NARROW, 145, 0.302, None, 71.2, 46.1),
    "filled gap": Reference(FILLED, 145, 0.120, None, 9.8, 3.3),
    "lap 12.5": Reference(LAP, 354, None, None, 65.4, 49.5),
    "lap 50": Reference(LAP.changed(overlap=50, free_length=50), 633, None, None, 64.4, 54.5),
    "unlike lap": Reference(UNLIKE, 300, None, None, 73.1, 56.2),
}
