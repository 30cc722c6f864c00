"""Hill capacity of 100,000 joints at once, against a scalar brentq loop over the same model."""

import time

import numpy as np
from scipy.optimize import brentq

from lapshear import Joint, Material
from lapshear.analysis.series import pick
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.criteria import HILL, at_ends
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from timing import show

COUNT, LOOPED = 100_000, 500


def scalar_load(model: Model, joint: Joint) -> float:
    ends = at_ends(joint)
    return brentq(lambda load: HILL.utilisation(joint, model.solve(joint, load, ends)) - 1, 1, 1e4)


def main() -> None:
    rng = np.random.default_rng(0)
    laps = Joint(
        overlap=rng.uniform(10, 100, COUNT),
        width=np.full(COUNT, 25),
        thickness=rng.uniform(1, 4, COUNT),
        bondline=rng.uniform(0.1, 0.5, COUNT),
        free_length=np.full(COUNT, 80),
        adhesive=Material(modulus=3000, poisson=0.35, tensile_strength=70, shear_strength=47),
        adherend=Material(modulus=70000, poisson=0.33),
    )
    straps = laps.changed(kind="single-strap", gap=rng.uniform(10, 40, COUNT))
    for name, joints in (("goland-reissner", laps), ("shahin-taheri", straps)):
        model, singles = CLOSED_FORMS[name], [pick(joints, i) for i in range(LOOPED)]
        start = time.perf_counter()
        together = failure_load(model, joints, HILL)
        middle = time.perf_counter()
        looped = [scalar_load(model, joint) for joint in singles]
        ratio = (time.perf_counter() - middle) / LOOPED / ((middle - start) / COUNT)
        np.testing.assert_allclose(together[:LOOPED], looped, rtol=1e-8)
        show(f"{name}: times faster a joint than the loop", ratio, "≥ 50")


if __name__ == "__main__":
    main()
