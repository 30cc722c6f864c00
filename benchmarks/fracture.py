"""Failure loads against CalculiX loading one yielding lap: `python benchmarks/fracture.py`.

CalculiX takes the 50 mm CR1 lap to 640 N/mm with an undamaged bond, on one thread and the default
`fe` mesh, in steps of its own choice from a tenth of the load. lapshear follows the same joint
through its failure, and then a batch of 100 with overlaps of 10 to 100 mm. Last come the tests'
300 seeded joints from all over practice, one by one, for the tail of slow ones.
"""

import re
import shutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import lapshear
from fe import fastest, peak_megabytes, run
from lapshear.cohesive import peaks
from lapshear.fem import FeModel, FeOptions
from timing import ROOT

LOAD = 640.0
LAP = lapshear.Joint(
    overlap=50,
    width=25,
    thickness=2.5,
    bondline=0.25,
    free_length=62.5,
    adhesive=lapshear.Material(
        modulus=3050, poisson=0.386, tensile_strength=71.3, shear_strength=41, toughness_1=0.67
    ),
    adherend=lapshear.Material(
        modulus=206e3,
        poisson=0.38,
        yield_strength=206,
        tensile_strength=334,
        ultimate_strain=0.0423,
    ),
)
BATCH = LAP.changed(overlap=np.linspace(10, 100, 100))
LEAST_SINGLE, LEAST_BATCH, MOST_MEGABYTES = 400, 600, 500
SEEDED, MOST_TAIL = 300, 20


def yielding_deck(model: FeModel) -> str:
    """The power law as true stress against plastic strain, and no results file."""
    strain, stress = np.geomspace(0.001, 0.0423, 20), np.geomspace(206, 334, 20)
    true = stress * (1 + strain)
    plastic = np.log1p(strain) - true / 206e3
    table = "".join(f"{s:.6g}, {p:.6g}\n" for s, p in zip(true, plastic - plastic[0], strict=True))
    deck = re.sub(
        r"(\*SOLID SECTION, ELSET=(FIRST|SECOND))", rf"*PLASTIC\n{table}\1", model.deck(LOAD)
    )
    return re.sub(r"\*(NODE|EL) FILE\n\w+\n", "", deck).replace("1., 1., 1e-6", "0.1, 1., 1e-6")


def seeded_joints() -> tuple[np.ndarray, int]:
    """The time that each takes, and how many are resolved coarsely."""
    sys.path.append(str(ROOT / "tests"))
    from cohesive_joints import from_practice

    jobs = [from_practice(seed) for seed in range(SEEDED)]
    times = [fastest(partial(lapshear.failure, one, clamped=ends), 3) for one, ends in jobs]
    return np.array(times), sum(bool(peaks(*job).unresolved) for job in jobs)


def main() -> int:
    if shutil.which("ccx") is None:
        print("This benchmark needs CalculiX (ccx) on the PATH.", file=sys.stderr)
        return 1
    model = FeModel(LAP, FeOptions(plane_stress=True, clamped=True))
    lapshear.failure(LAP, clamped=True)  # loads the compiled kernel
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lap.inp").write_text(yielding_deck(model))
        ccx = fastest(lambda: run(["ccx", "lap"], folder), 3)
        title, *rows = Path(folder, "lap.dat").read_text().split("displacements")[-1].splitlines()
    single = fastest(lambda: lapshear.failure(LAP, clamped=True), 10)
    started = time.process_time()
    batch = fastest(lambda: lapshear.failure(BATCH, clamped=True), 3) / 100
    one_core = (time.process_time() - started) / 300

    times, coarse = seeded_joints()
    median, tail = np.percentile(times, [50, 99])

    elongation = -np.loadtxt(rows)[:, 1].min()
    print(f"CalculiX     {ccx:.2f} s, {model.node_count} nodes, elongation {elongation:.3f} mm")
    print(f"one joint    {1e3 * single:.1f} ms, {ccx / single:.0f} times faster")
    print(f"in a batch   {1e3 * batch:.1f} ms, {ccx / batch:.0f} times faster")
    print(f"  core time  {1e3 * one_core:.1f} ms, {ccx / one_core:.0f} times faster")
    print(
        f"seeded joints: median {1e3 * median:.1f} ms, 99th percentile {tail / median:.1f} medians"
    )
    print(f"  slowest {times.max() / ccx:.2f} CalculiX runs, {coarse} resolved coarsely")
    print(f"peak memory  {peak_megabytes():.0f} MB")
    passed = ccx / single >= LEAST_SINGLE and ccx / batch >= LEAST_BATCH
    passed = passed and tail <= MOST_TAIL * median and times.max() < ccx and not coarse
    passed = passed and float(title.split()[-1]) == 1 and not peak_megabytes() >= MOST_MEGABYTES
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
