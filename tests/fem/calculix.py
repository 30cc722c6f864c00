"""Runs CalculiX on a deck."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

CCX = shutil.which("ccx")


def displacements(deck: str, folder: Path) -> np.ndarray:
    """The displacements (nodes, 2) at the full load, on one thread."""
    (folder / "joint.inp").write_text(deck)
    run = subprocess.run(
        [CCX, "joint"],
        cwd=folder,
        env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "*ERROR" not in run.stdout, run.stdout[-2000:]
    title, _, table = (folder / "joint.dat").read_text().split("displacements")[-1].partition("\n")
    assert float(title.split()[-1]) == 1
    return np.loadtxt(table.splitlines())[:, 1:3]
