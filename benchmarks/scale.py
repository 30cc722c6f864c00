"""How time and memory grow with specimens, and what one more campaign costs a project of 100."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from timing import ENV, make_campaign, seconds, show


def cost(campaign: Path) -> tuple[float, float]:
    """Seconds and peak megabytes of `lapshear run`."""
    command = [sys.executable, "-m", "lapshear", "run", campaign, "--out", f"{campaign}-out"]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, env=ENV, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    if process.returncode:
        sys.exit("lapshear run failed")
    return time.perf_counter() - start, peak / 1e6


def contents(lab: Path) -> dict[Path, bytes]:
    files = [*(lab / "reports").rglob("*"), *(lab / "data" / "processed").rglob("*")]
    return {path: path.read_bytes() for path in files if path.is_file()}


def main(work: Path) -> None:
    small, large = (cost(make_campaign(work / str(n), n)) for n in (10_000, 100_000))
    show("time, 100,000 against 10,000 specimens", large[0] / small[0], "≤ 12")
    show("memory, 100,000 against 10,000 specimens", large[1] / small[1], "≤ 12")
    print(f"100,000 specimens: {large[0]:.0f} s and {large[1]:.0f} MB; target under 1000 MB")

    lab = work / "lab"
    seconds("lapshear", "init", lab)
    for i in range(99):  # and the template
        make_campaign(lab / "data" / "raw" / f"campaign-{i}", 40, seed=i)
    seconds("dvc", "repro", cwd=lab)
    make_campaign(lab / "data" / "raw" / "one-more", 40, seed=99)
    added, stepwise = seconds("dvc", "repro", cwd=lab), contents(lab)
    for made in ("reports", "data/processed", ".dvc/cache"):
        shutil.rmtree(lab / made)
    full = seconds("dvc", "repro", cwd=lab)
    show(f"one more campaign against all 101 ({full:.0f} s)", added / full, "≤ 0.25")
    print(f"The same bytes as a full run: {stepwise == contents(lab)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
