"""CR1/AV119 as tested by Broughton et al., and the strap of Sandu et al. (2010)."""

from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material

AV119 = Material(
    modulus=3050, poisson=0.34, shear_modulus=1100, tensile_strength=71.3, shear_strength=41
)
CR1 = Material(modulus=206000, poisson=0.38, yield_strength=206, tensile_strength=334)
CR1_LAP = Joint(overlap=12.5, width=25, thickness=2.5, bondline=0.25, adhesive=AV119, adherend=CR1)
STRAP = Joint(
    kind="single-strap",
    overlap=40,
    gap=20,
    free_length=80,
    width=25,
    thickness=2.9,
    bondline=0.2,
    adhesive=Material(
        modulus=3000, poisson=0.35, shear_modulus=1110, tensile_strength=70, shear_strength=47
    ),
    adherend=Material(modulus=70000, poisson=0.33, allowable_stress=180),
)
