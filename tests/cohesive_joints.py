"""Joints for the cohesive model: those of the reference tables, and seeded ones from practice."""

import numpy as np

from lapshear.mechanics.joint import JOINT_KINDS, Joint
from lapshear.mechanics.material import Material


def adhesive(*values):
    names = ("modulus", "shear_modulus", "tensile_strength", "shear_strength")
    return Material(**dict(zip((*names, "toughness_1", "toughness_2"), values, strict=True)))


def metal(*values):
    names = ("modulus", "shear_modulus", "yield_strength", "tensile_strength", "ultimate_strain")
    return Material(**dict(zip(names, values, strict=False)))


AV138 = adhesive(4890, 1560, 39.45, 30.2, 0.2, 0.38)
ARALDITE = adhesive(1850, 560, 21.63, 17.9, 0.43, 4.7)
SIKAFORCE = adhesive(490, 190, 11.48, 10.17, 2.36, 5.41)
AV119 = adhesive(3050, 1100, 71.3, 41, 0.67, 1.34)
ALUMINIUM = metal(70070, 26950, 261.7, 324, 0.10)
CR1 = metal(206000, 74640, 206, 334, 0.0423)
ELASTIC_STEEL = metal(206000, 74640)


def joint(overlap=25, **changes):
    """The CR1/AV119 lap, unless changed."""
    values = {"width": 25, "thickness": 2.5, "bondline": 0.25, "free_length": 62.5}
    return Joint(overlap=overlap, **values | {"adhesive": AV119, "adherend": CR1} | changes)


def from_practice(seed):
    """A joint and whether it is clamped: brittle epoxy to thick polyurethane, on any sheet."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def sheet():
        family = rng.integers(5)
        if family == 0:
            return Material(
                modulus=(modulus := between(20e3, 160e3)),
                flexural_modulus=modulus * between(0.6, 1.2),
                shear_modulus=between(2500, 5000),
                tensile_strength=between(400, 2000),
                expansion=1e-6,
            )
        steel, strength = family < 3, between(120, 1000 if family < 3 else 480)
        return Material(
            modulus=206e3 if steel else 70e3,
            poisson=0.3,
            yield_strength=strength if rng.random() < 0.9 else None,
            tensile_strength=strength * between(1.05, 1.8) if rng.random() < 0.8 else None,
            ultimate_strain=between(0.04, 0.3) if rng.random() < 0.5 else None,
            expansion=12e-6 if steel else 23e-6,
        )

    # Ranges of modulus, tensile strength, G_Ic and bondline.
    modulus, strength, toughness, bondline = (
        between(*limits)
        for limits in (
            ((2500, 12000), (25, 70), (0.05, 0.4), (0.1, 1)),
            ((1000, 3500), (20, 60), (0.4, 4), (0.1, 1)),
            ((100, 800), (8, 20), (1, 5), (0.2, 2)),
            ((3, 30), (2, 10), (1, 10), (1, 2)),
        )[rng.integers(4)]
    )
    glue = Material(
        modulus=modulus,
        poisson=0.35 if modulus > 50 else 0.48,
        tensile_strength=strength,
        shear_strength=strength * between(0.55, 1),
        toughness_1=toughness,
        toughness_2=toughness * between(1, 8),
    )
    kind, thickness = JOINT_KINDS[seed % len(JOINT_KINDS)], between(0.5, 6)
    second = between(0.5, 6) if kind.startswith("double") or rng.random() < 0.4 else None
    unlike, overlap = rng.random() < 0.35, between(5, 200)
    tapered = rng.random() < 0.15 and overlap > 2 * thickness
    made = Joint(
        kind=kind,
        overlap=overlap,
        width=25,
        thickness=thickness,
        thickness_2=second,
        bondline=bondline,
        free_length=between(25, 200) if rng.random() < 0.7 else None,
        gap=between(0.5, 30) if kind.endswith("strap") else None,
        tip_thickness=min(thickness, second or 9) * between(0.15, 0.8) if tapered else None,
        temperature_change=rng.uniform(-40, 20) if unlike and rng.random() < 0.3 else None,
        adhesive=glue,
        adherend=sheet(),
        adherend_2=sheet() if unlike else None,
    )
    return made, bool(rng.random() < 0.6)


def strip(length, shear_modulus, strength, toughness, **changes):
    """CFRP with E·t = 229600 N/mm, on a 1 mm bondline."""
    glue = Material(shear_modulus=shear_modulus, shear_strength=strength, toughness_2=toughness)
    values = {"thickness": 1.4, "bondline": 1, "adherend": Material(modulus=164000)} | changes
    return joint(length, kind="bonded-strip", adhesive=glue, **values)
