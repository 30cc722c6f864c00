"""Campaigns simulated from a known cohesive law. Run it to count how often the intervals cover."""

import numpy as np
import pandas as pd

from lapshear import Joint, Material, analyse
from lapshear.cohesive import peaks

GLUE = {"modulus": 2000, "poisson": 0.35, "tensile_strength": 30}
LAW = {"shear_strength": 22, "toughness_1": 1.0, "toughness_2": 2.0}
SHEETS = {
    "bonded-strip": {"modulus": 160000, "poisson": 0.3},
    "other": {"modulus": 70000, "poisson": 0.33, "yield_strength": 450, "tensile_strength": 520},
}


def section(kind):
    outer = {"thickness_2": 1.5} if kind.startswith("double") else {}
    return {"width": 25, "thickness": 3 if outer else 1.5, "bondline": 0.3, **outer}


def true_force(kind, overlaps, law=LAW, **changes):
    sheet = Material(**SHEETS.get(kind, SHEETS["other"]))
    sizes = section(kind) | changes
    joints = Joint(
        kind=kind, overlap=overlaps, adhesive=Material(**GLUE, **law), adherend=sheet, **sizes
    )
    return peaks(joints, clamped=True).load * sizes["width"]


def specimens(kind, overlaps, rng=None, n=4, cv=0.05, role="calibration", law=LAW, **changes):
    forces = np.repeat(true_force(kind, overlaps, law, **changes), n)
    scatter = 1 if rng is None else rng.normal(1, cv, len(forces))
    columns = {"overlap": np.repeat(overlaps, n), "force": forces * scatter, "role": role}
    return pd.DataFrame(columns | section(kind) | changes | {"joint": kind})


def analysed(*tables, **given):
    """`given` is what the lab knows of the law."""
    table = pd.concat(tables, ignore_index=True).assign(adhesive="glue")
    table["adherend"] = table["joint"].where(table["joint"].isin(SHEETS), "other")
    return analyse(table, description={"materials": {"glue": GLUE | given, **SHEETS}})


def parameters(analysis):
    return analysis.cohesive_laws.set_index("parameter")


def coverage(kind, runs, model_error, seed=0):
    """Counts over campaigns whose levels also stray from the model by `model_error`."""
    rng, found = np.random.default_rng(seed), []
    overlaps, unseen = (
        ([15, 30, 60, 120], [20, 45, 200]) if "strip" in kind else ([6, 12, 25], [9, 18, 35])
    )
    tables = [specimens(kind, overlaps), specimens(kind, unseen, role="validation")]
    for _ in range(runs):
        table = pd.concat(tables)
        table["force"] *= np.repeat(rng.lognormal(0, model_error, len(table) // 4), 4)
        table["force"] *= rng.normal(1, 0.05, len(table))
        analysis = analysed(table)
        law = parameters(analysis).fillna({"high": np.inf})
        rows = analysis.predictions.query("model == 'cohesive' and role == 'validation'")
        low, high = rows["predicted_low_N"], rows["predicted_high_N"]
        found.append(
            {name: law["low"][name] <= LAW[name] <= law["high"][name] for name in LAW}
            | {
                "loads": rows["measured_N"].between(low, high).mean(),
                "ratio": (high / low).median(),
            }
        )
    return pd.DataFrame(found).mean()


if __name__ == "__main__":
    for kind in ("bonded-strip", "single-lap"):
        for error in (0, 0.10):
            print(kind, error, coverage(kind, 40, error).round(2).to_dict(), flush=True)
