"""Sizing a part from one tested coupon, in a warm process: `python benchmarks/sizing.py`.

Each of 48 seeded adhesives is tested in five coupons of ISO 4587, and every other one has its
tensile strength given. The part is a lap of another thickness, under 60 % of its load at 30 mm.
The time runs from the table of specimens to the size.
"""

import sys
import time

import numpy as np
import pandas as pd

import lapshear
from timing import baseline, show

ADHESIVES = 48
MOST_MEDIAN, MOST = 0.15, 1.0
SHEETS = (
    {"modulus": 72e3, "poisson": 0.33, "yield_strength": 325, "tensile_strength": 470},
    {"modulus": 210e3, "poisson": 0.3, "yield_strength": 355, "tensile_strength": 510},
)
COUPON = {"thickness": 1.6, "bondline": 0.2, "free_length": 50}


def job(seed: int) -> tuple[pd.DataFrame, dict, lapshear.Joint, float]:
    """The specimens, their description, the part and its load."""
    rng = np.random.default_rng(seed)
    strength, toughness = rng.uniform(20, 60), np.exp(rng.uniform(np.log(0.1), np.log(3)))
    known = {"modulus": rng.uniform(1500, 4000), "poisson": 0.35}
    true = lapshear.Material(
        **known,
        tensile_strength=strength,
        shear_strength=rng.uniform(0.58, 1) * strength,
        toughness_1=toughness,
        toughness_2=np.exp(rng.uniform(0, np.log(8))) * toughness,
    )
    if seed % 2:
        known["tensile_strength"] = strength
    sheet = SHEETS[rng.integers(2)]
    coupon = lapshear.Joint(
        overlap=12.5, width=25, adhesive=true, adherend=lapshear.Material(**sheet), **COUPON
    )
    forces = lapshear.failure(coupon, clamped=True).load_N * rng.normal(1, 0.05, 5)
    description = {
        "defaults": {"adhesive": "glue", "adherend": "sheet", **COUPON},
        "materials": {"glue": known, "sheet": sheet},
    }
    part = coupon.changed(overlap=30, width=40, thickness=round(rng.uniform(1, 4), 1))
    load = 0.6 * lapshear.failure(part, clamped=False).load_N
    table = pd.DataFrame({"overlap": 12.5, "width": 25, "force": forces})
    return table, description, part.changed(adhesive=lapshear.Material(**known)), load


def seconds_to_size(seed: int) -> float:
    table, description, part, load = job(seed)
    start = time.perf_counter()
    (found,) = lapshear.analyse(table, description=description).size(load, joint=part).values()
    assert found.required_overlap_mm or found.at_overlap_mm
    return time.perf_counter() - start


def main() -> int:
    unit = baseline()
    seconds_to_size(ADHESIVES)  # loads the libraries and the solver
    ratios = np.array([seconds_to_size(seed) for seed in range(ADHESIVES)]) / unit
    print(f"Baseline: {unit:.2f} s")
    show("sizing from one coupon, median", float(np.median(ratios)), f"≤ {MOST_MEDIAN}")
    show("sizing from one coupon, slowest", ratios.max(), f"≤ {MOST}")
    return int(np.median(ratios) > MOST_MEDIAN or ratios.max() > MOST)


if __name__ == "__main__":
    sys.exit(main())
