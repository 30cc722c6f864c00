"""Small campaigns, and the command line, for tests."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.analysis import design

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "data" / "raw"
ENV = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
BARE = "overlap,width,force\n12.5,25,6100\n12.5,25,6300\n12.5,25,6250\n12.5,25,5900\n12.5,25,6050\n"
CR1_AV119 = """
defaults: {adhesive: AV119, adherend: CR1, thickness: 2.5, bondline: 0.25, width: 25}
materials:
  AV119: {modulus: 3050, poisson: 0.34, shear_modulus: 1100, tensile_strength: 71.3,
          shear_strength: 41}
  CR1: {modulus: 206000, poisson: 0.38, yield_strength: 206, tensile_strength: 334}
"""


def write_campaign(folder, table, description=""):
    """`table` is CSV text, or a mapping of columns."""
    folder.mkdir(parents=True, exist_ok=True)
    text = table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False)
    (folder / "specimens.csv").write_text(text, encoding="utf-8")
    if description:
        (folder / "campaign.yaml").write_text(description, encoding="utf-8")
    return folder


def replicated(curve, overlaps, n=5, cv=0.03, seed=0):
    overlap = np.repeat(overlaps, n).astype(float)
    scatter = np.random.default_rng(seed).normal(1, cv, len(overlap))
    return {"overlap": overlap, "width": 25, "force": curve(overlap) * scatter}


def shell(*command, cwd=ROOT, status=0):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=ENV, capture_output=True, encoding="utf-8"
    )
    assert "Traceback" not in done.stdout + done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def size(series, load, **more):
    """The size for a load, from a series' recommendation."""
    return design.size(design.design_of_series(series), design.Duty(load, **more))


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)
