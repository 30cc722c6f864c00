"""What the benchmarks of whole commands share: clocks, the baseline and made-up campaigns."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
ENV = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
DESCRIPTION = """provenance: synthetic
defaults: {adhesive: epoxy, adherend: steel, thickness: 1.6, bondline: 0.2}
materials:
  epoxy: {modulus: 2500, poisson: 0.35, tensile_strength: 55, shear_strength: 30}
  steel: {modulus: 210000, poisson: 0.3, yield_strength: 350, tensile_strength: 450}
"""


def seconds(*command: object, cwd: Path = ROOT, repeats: int = 1) -> float:
    """The shortest wall time of a command."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run(list(map(str, command)), cwd=cwd, env=ENV, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def baseline() -> float:
    stack = "import pandera.pandas, statsmodels.api, lmfit, matplotlib.pyplot"
    return seconds(sys.executable, "-c", stack, repeats=5)


def show(what: str, ratio: float, target: str) -> None:
    print(f"{what:<58}{ratio:8.2f}   target {target}", flush=True)


def make_campaign(folder: Path, specimens: int, seed: int = 0) -> Path:
    """Two treatments at five overlaps, with materials, so that every analysis runs."""
    rng, row = np.random.default_rng(seed), np.arange(specimens)
    overlap = np.array([10, 20, 30, 40, 50])[row % 5]
    force = 10500 * np.tanh(overlap / 18) * (1 - 0.1 * (row % 2))
    folder.mkdir(parents=True)
    (folder / "campaign.yaml").write_text(DESCRIPTION)
    pd.DataFrame(
        {
            "specimen": row,
            "treatment": np.array(["blasted", "wiped"])[row % 2],
            "batch": row // 10 % 3,
            "overlap": rng.normal(overlap, 0.1).round(2),
            "width": rng.normal(25, 0.05, specimens).round(2),
            "force": (force * rng.normal(1, 0.04, specimens)).round(),
        }
    ).to_csv(folder / "specimens.csv", index=False)
    return folder
