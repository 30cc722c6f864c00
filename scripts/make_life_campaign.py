"""Write the synthetic example of service life. No number in it was measured.

python scripts/make_life_campaign.py [FOLDER]
"""

import math
import random
import sys
from pathlib import Path

from make_synthetic_campaign import noise

SEED = 746
FOLDER = Path(__file__).resolve().parents[1] / "data" / "raw" / "synthetic-life"
# Each oven's temperature in °C, and its times in hours.
OVENS = {23: (0,), 100: (1000, 2000, 4000), 115: (500, 1000, 2000), 130: (125, 250, 500, 1000)}
REPLICATES = 5
OVERLAP, WIDTH = 12.5, 25.0
# The true curve: 24 MPa, which halve after 60,000 h at 70 °C.
STRENGTH, SHAPE, ENERGY = 24.0, 1.1, 0.95  # MPa, γ and eV
HALF_LIFE, SERVICE = 60_000.0, 70.0
SCATTER, SHARED = 0.8, 0.3  # MPa: of a specimen, and of a set that was aged together

SETTINGS = """\
# Written by scripts/make_life_campaign.py. No number here was measured.
title: Service life of an epoxy in dry heat (synthetic)
provenance: synthetic
source: >-
  Made-up strengths from a seeded script. They show how a life study is laid out and are not for
  design.
defaults: {adhesive: epoxy, adherend: steel, overlap: 12.5 mm, width: 25 mm}
life:
  retention: 50 %
  service_time: 100000 h
  service_temperature: 70 °C
"""


def true_strength(celsius: float, hours: float) -> float:
    colder = 1 / (celsius + 273.15) - 1 / (SERVICE + 273.15)
    half_life = HALF_LIFE * math.exp(ENERGY / 8.617333e-5 * colder)
    return STRENGTH / (1 + (hours / half_life) ** SHAPE)


def make(folder: Path) -> None:
    source = random.Random(SEED)
    table = ["Specimen,Ageing temperature (°C),Ageing time (h),Force (N),Failure mode"]
    for celsius, times in OVENS.items():
        for hours in times:
            mean = true_strength(celsius, hours) + noise(source, SHARED)
            for number in range(1, REPLICATES + 1):
                force = (mean + noise(source, SCATTER)) * OVERLAP * WIDTH
                table.append(f"{celsius}-{hours}-{number},{celsius},{hours},{force:.0f},CF")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "campaign.yaml").write_bytes(SETTINGS.encode())
    (folder / "specimens.csv").write_bytes("".join(f"{line}\n" for line in table).encode())


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
