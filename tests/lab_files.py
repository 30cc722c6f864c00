"""Files as laboratories and their machines write them, with known peaks."""

import math

from lapshear.errors import InputError
from lapshear.intake import read_campaign

PEAKS = [4321.5, 3987.25, 5102.75]
GEOMETRY = "defaults: {overlap: 12.5 mm, width: 25 mm}\n"
HEAD = "Time (s),Travel (mm),Load (N)\n"
LBF = 4.4482216152605


def points(peak, steps=40):
    """Time, travel and force: up to the peak at 1.2 mm, a little curved, then the break."""
    shares = [step / steps for step in range(steps + 1)]
    rise = [(4 * share, 1.2 * share, peak * math.sin(share) / math.sin(1)) for share in shares]
    return [*rise, (4.1, 1.23, 0.4 * peak), (4.2, 1.26, 0.0)]


def rows(form="{t:.1f},{d:.3f},{f:.2f}", peak=PEAKS[0], part=slice(None), comma=False):
    """`k` is the force in kN, `lb` in lbf, and `s` the stress on 12.5 × 25 mm."""
    readings = list(enumerate(points(peak), 1))[part]
    text = "".join(
        form.format(i=i, t=t, d=d, f=f, k=f / 1000, lb=f / LBF, s=f / 312.5, inch=d / 25.4) + "\n"
        for i, (t, d, f) in readings
    )
    return text.replace(".", ",") if comma else text


def side_by_side(form, between=","):
    columns = [rows(form, peak).splitlines() for peak in PEAKS]
    return "".join(between.join(cells) + "\n" for cells in zip(*columns, strict=True))


def listed(form, forces=PEAKS):
    return "".join(form.format(i=i, f=f, k=f / 1000) + "\n" for i, f in enumerate(forces, 1))


CURVES = {f"j{i}.csv": HEAD + rows(peak=peak) for i, peak in enumerate(PEAKS, 1)}
# Three series of six, each stronger than the one before.
SERIES = [mean + off for mean in (2000, 3000, 4000) for off in (-31, 5, -16, 12, 15, -52)]


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            (folder / name).unlink()
        else:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def outcome(path):
    """The forces to 0.01 N, or None if refused; and the errors and warnings, as text."""
    try:
        read = read_campaign(path)
    except InputError as error:
        return None, [str(problem) for problem in error.problems]
    loud = [str(problem) for problem in read.problems if problem.severity != "note"]
    return read.specimens["force_N"].round(2).fillna(-1).tolist(), loud
