"""Write the synthetic ageing example. No number in it was measured.

python scripts/make_ageing_campaign.py [FOLDER]
"""

import math
import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from make_synthetic_campaign import noise

SEED = 9142
FOLDER = Path(__file__).resolve().parents[1] / "data" / "raw" / "synthetic-ageing"
HOURS = (0, 250, 500, 1000, 2000)
REPLICATES = 6
OVERLAP, WIDTH = 12.5, 25.0
SCATTER = 0.045  # of the strength

SETTINGS = """\
# Written by scripts/make_ageing_campaign.py. No number here was measured.
title: Anodised against abraded aluminium in damp heat (synthetic)
provenance: synthetic
source: >-
  Made-up strengths from a seeded script. They show how an ageing campaign is laid out and are not
  for design.
defaults:
  adhesive: epoxy
  adherend: aluminium
baseline: {Exposure (h): 0}
specification:
  mean_strength: 15 MPa
  min_strength: 12 MPa
  max_cv: 10 %
report:
  test_speed: 1.3 mm/min
"""


@dataclass(frozen=True)
class Treatment:
    """Strength decays from `strength` MPa towards a share `lasting` of it, over `decay` hours."""

    name: str
    letter: str
    strength: float
    lasting: float
    decay: float

    def retention(self, hours: float) -> float:
        return self.lasting + (1 - self.lasting) * math.exp(-hours / self.decay)


TREATMENTS = (
    Treatment("anodised", "N", 25.0, 0.86, 600.0),
    Treatment("abraded", "B", 23.0, 0.35, 900.0),
)


def failure_mode(source: random.Random, retention: float) -> str:
    """The interface takes over as the strength falls."""
    cohesive = min(100, max(0, 10 * round(10 * (1.5 * retention - 0.5 + noise(source, 0.05)))))
    return {0: "AF", 100: "CF"}.get(cohesive, f"{cohesive}% CF {100 - cohesive}% AF")


def rows(source: random.Random, treatment: Treatment, hours: int) -> Iterator[str]:
    retention = treatment.retention(hours)
    for number in range(1, REPLICATES + 1):
        overlap, width = OVERLAP + noise(source, 0.1), WIDTH + noise(source, 0.06)
        force = treatment.strength * retention * overlap * width * (1 + noise(source, SCATTER))
        yield (
            f"{treatment.letter}{hours}-{number},{treatment.name},{hours},"
            f"{overlap:.2f},{width:.2f},{force:.0f},{failure_mode(source, retention)}"
        )


def make(folder: Path) -> None:
    source = random.Random(SEED)
    table = ["Specimen,Treatment,Exposure (h),Overlap (mm),Width (mm),Force (N),Failure mode"]
    table += [row for one in TREATMENTS for hours in HOURS for row in rows(source, one, hours)]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "campaign.yaml").write_bytes(SETTINGS.encode())
    (folder / "specimens.csv").write_bytes("".join(f"{line}\n" for line in table).encode())


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
