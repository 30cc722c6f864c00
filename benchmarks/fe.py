"""Time the nonlinear strap against CalculiX on the same mesh: `python benchmarks/fe.py`.

Both run on one thread, and CalculiX takes the whole load in one increment.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from lapshear.fem import FeModel, FeOptions
from lapshear.fem.newton import TOLERANCE
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material

LOAD = 145.0
OPTIONS = FeOptions(refinement=2)
STRAP = Joint(
    kind="single-strap",
    overlap=40,
    gap=20,
    free_length=80,
    width=25,
    thickness=2.9,
    bondline=0.2,
    adhesive=Material(modulus=3000, poisson=0.35),
    adherend=Material(modulus=70000, poisson=0.33),
)
LEAST_RATIO, MOST_MEGABYTES, MOST_DIFFERENCE = 20, 500, 0.005
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def solve() -> None:
    """Mesh, assembly, solution and stress recovery."""
    FeModel(STRAP, OPTIONS).stresses(LOAD)


def fastest(action: Callable[[], object], repeats: int) -> float:
    """Seconds on the clock; the least of several runs is the one least disturbed."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def run(command: list[str], folder: str | None = None) -> str:
    return subprocess.run(
        command, cwd=folder, env=ONE_THREAD, check=True, capture_output=True, text=True
    ).stdout


def fair_deck(model: FeModel) -> str:
    """With our tolerance on the correction, and spared writing the results file."""
    controls = f"*CONTROLS, PARAMETERS=FIELD\n0.005, {TOLERANCE}\n*STATIC"
    return re.sub(r"\*(NODE|EL) FILE\n\w+\n", "", model.deck(LOAD)).replace("*STATIC", controls)


def calculix_results(folder: str) -> tuple[int, np.ndarray]:
    """Iterations and transverse displacements."""
    log = Path(folder, "strap.cvg").read_text()
    table = Path(folder, "strap.dat").read_text().split("displacements")[-1]
    iterations = len(re.findall(r"^ +\d+ +\d+ +\d+ +\d+", log, re.MULTILINE))
    return iterations, np.loadtxt(table.splitlines()[1:])[:, 2]


def peak_megabytes() -> float:
    """This process's largest resident size; NaN on Windows, which has no `resource`."""
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> int:
    if shutil.which("ccx") is None:
        print("This benchmark needs CalculiX (ccx) on the PATH.", file=sys.stderr)
        return 1
    once = [sys.executable, __file__, "--once"]
    megabytes = float(run(once))
    model = FeModel(STRAP, OPTIONS)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "strap.inp").write_text(fair_deck(model))
        # In turns, so that a busy spell on the machine falls on both.
        rounds = [
            (
                fastest(solve, 5),
                fastest(lambda: run(once), 1),
                fastest(lambda: run(["ccx", "strap"], folder), 1),
            )
            for _ in range(4)
        ]
        iterations, theirs = calculix_results(folder)
    warm, cold, ccx = np.min(rounds, axis=0)
    ours = model.field(LOAD).displacement[:, 1]
    difference = np.abs(ours - theirs).max() / np.abs(ours).max()

    print(f"nodes        {model.node_count}")
    print(f"CalculiX     {ccx:.2f} s, {iterations} iterations")
    print(f"lapshear     {warm:.3f} s, or {cold:.3f} s with start-up")
    print(f"ratio        {ccx / warm:.0f}, or {ccx / cold:.1f} with start-up")
    print(f"peak memory  {megabytes:.0f} MB")
    print(f"deflections  differ by {difference:.1e} of the largest")
    passed = ccx / warm >= LEAST_RATIO and difference < MOST_DIFFERENCE
    passed = passed and not megabytes >= MOST_MEGABYTES
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    if sys.argv[1:] == ["--once"]:
        solve()
        print(peak_megabytes())
    else:
        sys.exit(main())
