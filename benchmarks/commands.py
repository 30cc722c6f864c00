"""Whole commands, as ratios to importing the libraries that lapshear builds on."""

import shutil
import tempfile
from pathlib import Path

from timing import ROOT, baseline, make_campaign, seconds, show


def main(work: Path) -> None:
    unit = baseline()
    print(f"Baseline: {unit:.2f} s")
    show("--help", seconds("lapshear", "--help", repeats=5) / unit, "≤ 0.15")
    campaign = make_campaign(work / "forty", 40)
    run = seconds("lapshear", "run", campaign, "--out", work / "out", repeats=3)
    show("run, 40 specimens", run / unit, "≤ 1.5")
    cr1 = ROOT / "data" / "raw" / "cr1-av119"
    run = seconds("lapshear", "run", cr1, "--out", work / "cr1", repeats=3)
    show("run, CR1/AV119 with calibration", run / unit, "≤ 3")

    lab = work / "lab"
    seconds("lapshear", "init", lab)
    shutil.rmtree(lab / "data" / "raw")
    shutil.copytree(ROOT / "data" / "raw", lab / "data" / "raw")
    show("dvc repro of the examples, from clean", seconds("dvc", "repro", cwd=lab) / unit, "≤ 6")
    stored = seconds("lapshear", "recommend", "muller-herak", "--load", "7kN", cwd=lab, repeats=5)
    show("recommend, from stored fits", stored / unit, "≤ 0.1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
