"""Write the synthetic example campaign. No number in it was measured.

python scripts/make_synthetic_campaign.py [FOLDER]
"""

import math
import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

SEED = 1465
FOLDER = Path(__file__).resolve().parents[1] / "data" / "raw" / "synthetic-surface-treatment"
OVERLAPS = (10, 20, 30, 45, 60)
BATCHES = ("B1", "B2", "B3")
REPLICATES_PER_BATCH = 2
WIDTH, THICKNESS, BONDLINE = 25.0, 2.0, 0.2
SLIPPED = "D30-4"
POINTS = 60
# N/mm, of the adherends and the machine in series.
STIFFNESS = 11_000.0

SETTINGS = """\
# Written by scripts/make_synthetic_campaign.py. No number here was measured.
title: Grit-blasted against degreased aluminium (synthetic)
provenance: synthetic
source: >-
  Made-up materials, forces and curves from a seeded script. They show how a campaign is laid out
  and are not for design.
defaults:
  adhesive: epoxy
  adherend: aluminium
  free_length: 62.5 mm
materials:
  epoxy:
    modulus: 2.2 GPa
    poisson: 0.36
    tensile_strength: 48 MPa
    shear_strength: 30 MPa
    shear_failure_strain: 25 %
  aluminium:
    modulus: 70 GPa
    poisson: 0.33
    yield_strength: 260 MPa
    tensile_strength: 310 MPa
factors: [treatment]
"""


@dataclass(frozen=True)
class Treatment:
    """Force per width is strength · overlap for a short bond, and levels off at `plateau`.

    `plateau` is a stress in the adherend, and lies below the adherend's tensile strength.
    """

    name: str
    letter: str
    strength: float
    plateau: float
    scatter: float
    cohesive_share: float

    def force(self, overlap: float, width: float, thickness: float) -> float:
        limit = self.plateau * thickness
        return width * limit * math.tanh(self.strength * overlap / limit)


TREATMENTS = (
    Treatment("grit-blasted", "G", 27.0, 255.0, 0.025, 0.95),
    Treatment("degreased", "D", 20.0, 190.0, 0.045, 0.25),
)


@dataclass(frozen=True)
class Specimen:
    name: str
    cells: tuple[str, ...]
    force: float


def noise(source: random.Random, deviation: float) -> float:
    """Nearly normal, from `random()` alone, whose sequence Python keeps between versions."""
    return deviation * (math.fsum(source.random() for _ in range(12)) - 6)


def failure_mode(source: random.Random, treatment: Treatment) -> str:
    cohesive = min(100, max(0, 10 * round(10 * (treatment.cohesive_share + noise(source, 0.12)))))
    return {0: "AF", 100: "CF"}.get(cohesive, f"{cohesive}% CF {100 - cohesive}% AF")


def level(
    source: random.Random, treatment: Treatment, nominal: int, effects: dict[str, float]
) -> Iterator[Specimen]:
    for number, batch in enumerate(sorted(BATCHES * REPLICATES_PER_BATCH), 1):
        name = f"{treatment.letter}{nominal}-{number}"
        overlap, width = nominal + noise(source, 0.12), WIDTH + noise(source, 0.06)
        thickness, bondline = THICKNESS + noise(source, 0.01), BONDLINE + noise(source, 0.008)
        factor = 1 + effects[batch] + noise(source, treatment.scatter)
        force = treatment.force(overlap, width, thickness) * factor
        mode, reason = failure_mode(source, treatment), ""
        if name == SLIPPED:
            force, mode, reason = 0.55 * force, "", "slipped in the grips"
        sizes = (f"{size:.2f}" for size in (overlap, width, thickness, bondline))
        cells = (name, treatment.name, batch, *sizes, f"{force:.0f}", mode, reason)
        yield Specimen(name, cells, force)


def curve(source: random.Random, specimen: Specimen) -> Iterator[str]:
    """A toe while the grips settle, a straight part, softening towards the peak, and the break."""
    yield from (f"Specimen ID,{specimen.name}", "Time,Displacement,Force", "(s),(mm),(N)")
    toe, stiffness = 0.04 + 0.03 * source.random(), STIFFNESS * (1 + noise(source, 0.02))
    travel = 0.0
    for step in range(POINTS + 1):
        share = step / POINTS
        force = share * specimen.force
        travel = force / stiffness * (1 + 0.25 * share**8) + toe * math.tanh(25 * share)
        force += noise(source, 3) if step < POINTS else 0
        yield f"{60 * travel:.2f},{travel:.4f},{force:.1f}"
    for step, share in enumerate((0.4, 0.0), 1):
        after = travel + 0.004 * step
        yield f"{60 * after:.2f},{after:.4f},{share * specimen.force:.1f}"
    yield ""


def make(folder: Path) -> None:
    source = random.Random(SEED)
    effects = {batch: noise(source, 0.01) for batch in BATCHES}
    table = [
        "specimen,treatment,batch,overlap_mm,width_mm,thickness_mm,bondline_mm,force_N,"
        "failure_mode,exclude"
    ]
    files = {"campaign.yaml": SETTINGS.splitlines(), "specimens.csv": table}
    for treatment in TREATMENTS:
        for overlap in OVERLAPS:
            specimens = list(level(source, treatment, overlap, effects))
            table += [",".join(specimen.cells) for specimen in specimens]
            lines = [line for specimen in specimens for line in curve(source, specimen)]
            files[f"exports/{treatment.name}-{overlap}mm.csv"] = ["Synthetic data", *lines[:-1]]
    (folder / "exports").mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_bytes("".join(f"{line}\n" for line in lines).encode())


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
