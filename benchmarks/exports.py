"""Time and memory of reading a long export, as ratios measured in one run.

python benchmarks/exports.py
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.intake import read_campaign, read_export

ROWS = 1_000_000
TABLE_ROWS = 100_000
REPEATS = 7
MOST_AGAINST_PANDAS = 3.0
MOST_FOR_TEN_TIMES = 12.0
# The header of each dialect, and how its numbers are written.
DIALECTS = {
    "plain CSV": ("Time (s),Displacement (mm),Force (N)\n", {}),
    "preamble, decimal commas, cp1252": (
        "Prüfer;\r\nBreite;25;mm\r\nPrüfzeit;Standardweg;Standardkraft\r\ns;mm;N\r\n",
        {"sep": ";", "decimal": ",", "lineterminator": "\r\n"},
    ),
    "every cell quoted": (
        "Time,Displacement,Force\r\n(s),(mm),(N)\r\n",
        {"quoting": 1, "lineterminator": "\r\n"},
    ),
}


def readings(rows: int) -> pd.DataFrame:
    share = np.linspace(0, 1, rows)
    force = 9000 * np.tanh(3 * share) * (share < 0.95) + np.random.default_rng(1).normal(0, 2, rows)
    return pd.DataFrame({"time": 1000 * share, "travel": 2 * share, "force": force}).round(6)


def write(path: Path, header: str, numbers: pd.DataFrame, style: dict) -> Path:
    text = numbers.to_csv(header=False, index=False, **{"lineterminator": "\n", **style})
    path.write_bytes((header + text).encode("cp1252"))
    return path


def seconds(*jobs: Callable[[], object]) -> list[float]:
    """The best elapsed time of each job. They take turns, so that load falls on all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(REPEATS):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def export_meets_targets(folder: Path, dialect: str) -> bool:
    header, style = DIALECTS[dialect]
    numbers = readings(ROWS)
    plain = write(folder / "plain.csv", "time,travel,force\n", numbers, {})
    long = partial(read_export, write(folder / "long.txt", header, numbers, style))
    short = partial(read_export, write(folder / "short.txt", header, readings(ROWS // 10), style))
    if not np.isclose(long()[0].peak_force, numbers["force"].max(), rtol=1e-12):
        raise SystemExit(f"{dialect}: the peak is wrong")
    told = partial(
        pd.read_csv,
        folder / "long.txt",
        skiprows=header.count("\n"),
        header=None,
        encoding="utf-8" if header.isascii() else "cp1252",
        **{key: style[key] for key in ("sep", "decimal") if key in style},
    )
    # Ten short reads in a row meet as much of the machine's other load as one long one.
    on_plain, on_same, slow, ten_quick = seconds(
        partial(pd.read_csv, plain), told, long, lambda: [short() for _ in range(10)]
    )
    quick = ten_quick / 10
    memory = peak_bytes(long) / peak_bytes(short)
    print(
        f"{dialect}: {slow:.2f} s\n"
        f"  against pandas.read_csv: {slow / on_same:.2f} x on this file, told its dialect; "
        f"{slow / on_plain:.2f} x on a plain CSV\n"
        f"  ten times the rows: {slow / quick:.1f} x time, {memory:.1f} x memory"
    )
    scales = max(slow / quick, memory) <= MOST_FOR_TEN_TIMES
    return scales and slow / on_same <= MOST_AGAINST_PANDAS


def time_table(folder: Path) -> None:
    random = np.random.default_rng(2)
    table = pd.DataFrame(
        {
            "specimen": [f"S{row}" for row in range(TABLE_ROWS)],
            "treatment": random.choice(["blasted", "degreased"], TABLE_ROWS),
            "overlap_mm": random.normal(12.5, 0.1, TABLE_ROWS).round(2),
            "width_mm": random.normal(25, 0.1, TABLE_ROWS).round(2),
            "force_N": random.normal(6000, 300, TABLE_ROWS).round(2),
        }
    )
    table.to_csv(folder / "table.csv", index=False)
    (best,) = seconds(partial(read_campaign, folder / "table.csv"))
    print(f"a table of {TABLE_ROWS:,} specimens: {best:.2f} s")


def main() -> int:
    print(f"{ROWS:,} rows; targets {MOST_AGAINST_PANDAS:g} x and {MOST_FOR_TEN_TIMES:g} x")
    with tempfile.TemporaryDirectory() as folder:
        met = [export_meets_targets(Path(folder), dialect) for dialect in DIALECTS]
        time_table(Path(folder))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
