"""Design jobs whose truth is known, sized from each step of evidence.

`python tests/analysis/design_trials.py [RUNS [STEP ...]]` prints the table of docs/design.md.
"""

import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import lapshear
from lapshear import Joint, Material
from lapshear.cohesive import peaks
from lapshear.mechanics.material import LapShearCoupon

SHEETS = {
    "2024": Material(modulus=72e3, poisson=0.33, yield_strength=325, tensile_strength=470),
    "6082": Material(modulus=70e3, poisson=0.33, yield_strength=260, tensile_strength=310),
    "S355": Material(modulus=210e3, poisson=0.3, yield_strength=355, tensile_strength=510),
    "DP800": Material(modulus=210e3, poisson=0.3, yield_strength=550, tensile_strength=800),
}
SHEETS = {name: replace(sheet, name=name) for name, sheet in SHEETS.items()}
KINDS = ("single-lap", "single-lap", "single-lap", "double-lap", "single-strap", "double-strap")
CV, SPECIMENS = 0.05, 5
# Nine joints in ten carry this share of their mean load.
NINE_IN_TEN = 1 - 1.282 * CV


@dataclass(frozen=True)
class Job:
    """`part` has the true adhesive. The lab and the data sheet know only what `known` has."""

    part: Joint
    clamped: bool
    load: float
    known: Material
    coupon: Joint
    seed: int

    def true_force(self, overlap, width):
        return float(peaks(self.part.changed(overlap=overlap), self.clamped).load) * width


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_job(seed):
    """Its load is a half to the whole of what some overlap of 8 to 50 mm truly carries."""
    rng = np.random.default_rng(seed)
    tensile, toughness = rng.uniform(20, 60), log_uniform(rng, 0.1, 2.5)
    known = Material(name="glue", modulus=rng.uniform(1500, 4000), poisson=0.35)
    adhesive = replace(
        known,
        tensile_strength=tensile,
        shear_strength=rng.uniform(0.58, 1.0) * tensile,
        toughness_1=toughness,
        toughness_2=log_uniform(rng, 1, 8) * toughness,
    )
    if rng.random() < 0.5:
        known = replace(known, tensile_strength=tensile)

    kind, thickness = rng.choice(KINDS), round(rng.uniform(1.2, 4), 1)
    first, second = (SHEETS[name] for name in rng.choice(list(SHEETS), 2))
    unlike = rng.random() < 0.4
    second_thickness = thickness / (2 if kind.startswith("double") else 1)
    part = Joint(
        kind=str(kind),
        overlap=log_uniform(rng, 8, 50),
        width=25,
        thickness=thickness,
        thickness_2=round(second_thickness * (rng.uniform(0.7, 1.6) if unlike else 1), 1),
        bondline=0.2,
        gap=1.0 if "strap" in kind else None,
        adhesive=adhesive,
        adherend=first,
        adherend_2=second if unlike else None,
    )
    clamped = bool(rng.integers(2))
    elastic = min(material.yield_strength * t for material, t in part.parts)
    carried = min(NINE_IN_TEN * float(peaks(part, clamped).load), elastic)
    coupon = Joint(
        overlap=12.7,
        width=25,
        thickness=1.6,
        bondline=0.2,
        free_length=63.5,
        adhesive=adhesive,
        adherend=SHEETS[rng.choice(["2024", "S355"])],
    )
    return Job(part, clamped, rng.uniform(0.5, 1) * carried * part.width, known, coupon, seed)


# What the engineer has, at each step of evidence: a joint, and a campaign or None.


def tested(job, joint, overlaps, clamped):
    rng = np.random.default_rng(job.seed + 1)
    means = peaks(joint.changed(overlap=np.array(overlaps)), clamped).load * joint.width
    forces = np.repeat(means, SPECIMENS) * rng.normal(1, CV, SPECIMENS * len(overlaps))
    table = pd.DataFrame({"overlap": np.repeat(overlaps, SPECIMENS), "force": forces})
    defaults = {"joint": joint.kind, "adhesive": "glue", "adherend": joint.adherend.name}
    if joint.adherend_2 is not None:
        defaults["adherend_2"] = joint.adherend_2.name
    defaults |= {key: value for key, value in joint.dimensions.items() if key != "overlap"}
    materials = {
        one.name: {key: float(getattr(one, key)) for key in one.given}
        for one in (job.known, *SHEETS.values())
    }
    description = {"defaults": defaults, "materials": materials, "clamped": clamped}
    return job.part.changed(adhesive=job.known), lapshear.analyse(table, description=description)


def own_tests(job):
    return tested(job, job.part, [8.0, 15.0, 30.0, 50.0], job.clamped)


def three_coupons(job):
    return tested(job, job.coupon, [12.5, 25.0, 40.0], True)


def one_coupon(job):
    return tested(job, job.coupon, [12.5], True)


def given_toughness(job):
    """G_Ic was measured in another bondline, and is off by 20 % as a standard deviation."""
    true, error = job.part.adhesive, np.random.default_rng(job.seed + 1).lognormal(0, 0.2)
    adhesive = replace(true, toughness_1=error * true.toughness_1, toughness_2=None)
    return job.part.changed(adhesive=adhesive), None


def data_sheet(job):
    """Half of the data sheets describe their coupon."""
    rng, coupon = np.random.default_rng(job.seed + 1), job.coupon
    strength = (
        float(peaks(coupon, True).load) / coupon.overlap * rng.normal(1, CV, SPECIMENS).mean()
    )
    stated = LapShearCoupon(overlap=12.7, thickness=1.6, bondline=0.2, adherend=coupon.adherend)
    adhesive = replace(
        job.known, lap_shear_strength=strength, lap_shear_coupon=stated if job.seed % 2 else None
    )
    return job.part.changed(adhesive=adhesive), None


def strengths_alone(job):
    adhesive = replace(job.part.adhesive, toughness_1=None, toughness_2=None)
    return job.part.changed(adhesive=adhesive), None


STEPS = (own_tests, three_coupons, one_coupon, given_toughness, data_sheet, strengths_alone)


def size(job, joint, analysis):
    if analysis is None:
        return lapshear.size_joint(joint, job.load, clamped=job.clamped)
    (found,) = analysis.size(job.load, joint=joint, clamped=job.clamped).values()
    return found


def verify(job, joint, analysis):
    if analysis is None:
        return lapshear.verify(joint, job.load, clamped=job.clamped)
    (found,) = analysis.verify(joint, job.load, clamped=job.clamped).values()
    return found


def trial(step, seed):
    """The true mean failure load of the proposed joint over its design load, or NaN if none is."""
    job = random_job(seed)
    found = size(job, *step(job))
    overlap = found.required_overlap_mm or found.at_overlap_mm
    width = found.required_width_mm or job.part.width
    reserve = job.true_force(overlap, width) / job.load if overlap else np.nan
    return {"reserve": reserve, "widened": found.required_width_mm is not None}


def summary(trials):
    reserves = trials["reserve"]
    return (
        f"{len(trials)} jobs: {(reserves < 1 / NINE_IN_TEN).sum()} unsafe, "
        f"reserve least {reserves.min():.2f} and median {reserves.median():.2f}, "
        f"{trials['widened'].sum()} widened, {reserves.isna().sum()} refused"
    )


if __name__ == "__main__":
    runs, names = int(sys.argv[1]) if len(sys.argv) > 1 else 100, sys.argv[2:]
    for step in (step for step in STEPS if not names or step.__name__ in names):
        trials = pd.DataFrame([trial(step, seed) for seed in range(runs)])
        print(f"{step.__name__:16} {summary(trials)}", flush=True)
