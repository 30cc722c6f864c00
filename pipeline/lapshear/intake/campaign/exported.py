"""The specimens of a campaign that has no table: those of its exports, each counted once."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.campaign.contents import PROSE, Contents, Specimen
from lapshear.intake.campaign.further import with_further
from lapshear.intake.campaign.linking import Links, name_key
from lapshear.intake.exports.curve import times_area
from lapshear.mechanics.joint import bond_area
from lapshear.notation.summary_labels import Label, is_statistic, summary_label

# A stated peak is rounded: by this share at most, or by the larger if its name fits too.
_ROUNDED, _ROUNDED_BY_HAND = 0.001, 0.02
_EXACT, _HALF_A_NEWTON = 1e-7, 0.51
_REMEDY = "If it holds specimens, list all specimens in a table."
LOOSE = doubtful("its forces match no curve, and no header calls them peaks", _REMEDY)
STATISTIC = doubtful("its force is the mean or the deviation of the others", _REMEDY)
MEAN_CURVE = doubtful("it is named as a statistic of the other curves", _REMEDY)


def same_readings(one: Specimen, other: Specimen) -> bool:
    """Up to the peak, though a copy be cut short or rounded. Rounding errs both ways."""
    if one.rise is None or other.rise is None or (count := min(one.rise.size, other.rise.size)) < 3:
        return False
    peak, gaps = one.rise[-1], one.rise[-count:] - other.rise[-count:]
    rounding = max(min(_HALF_A_NEWTON, _ROUNDED * peak), _ROUNDED / 10 * peak)
    largest = np.abs(gaps).max()
    return bool(largest <= _EXACT * peak or (largest <= rounding and gaps.min() < 0 < gaps.max()))


def thinned_copy(one: Specimen, other: Specimen) -> bool:
    """The same peak, and the last readings before it among those of the other."""
    if one.rise is None or other.rise is None or one.rise[-1] != other.rise[-1]:
        return False
    pairs = ((one.rise[-4:], other.rise), (other.rise[-4:], one.rise))
    # Whole newtons would be met by chance.
    return any(np.isin(few, all_).all() and (few % 1).any() for few, all_ in pairs)


def same_peak(stated: Specimen, other: Specimen) -> bool:
    """A stated peak that is a curve's, or that another file states under the same name."""
    if stated.rise is not None or stated.path == other.path:
        return False
    own, names = name_key(stated.curve.name), (other.curve.name, other.path.stem)
    named = any(name_key(name)[-len(own) :] == own for name in names if own)
    gap = abs(stated.curve.peak_force - other.curve.peak_force)
    if other.rise is None:
        # Every file has a specimen 1.
        share = _EXACT if stated.curve.name.isdigit() else _ROUNDED
        return stated.curve.name == other.curve.name and gap <= share * other.curve.peak_force
    return gap <= (_ROUNDED_BY_HAND if named else _ROUNDED) * other.curve.peak_force


RULES: tuple[Callable[[Specimen, Specimen], bool], ...] = (same_readings, thinned_copy, same_peak)


def table_of_exports(contents: Contents) -> tuple[pd.DataFrame, Links, list[Problem]]:
    """A row for each specimen of each export, and the curve of each row."""
    found, problems = _read_all(contents)
    skipped = _skipped(found, contents)
    kept = [specimen for specimen in found if specimen not in skipped]
    contents.fates.update({specimen.path: used("a machine's export") for specimen in kept})
    for specimen, fate in skipped.items():
        if contents.fates[specimen.path].used:
            problems += contents.skip(specimen, fate)
        elif contents.fates[specimen.path] is not LOOSE:
            contents.fates[specimen.path] = fate
    if stated := [s for s in kept if s.rise is None and any(o.rise is not None for o in kept)]:
        names = ", ".join(specimen.curve.name for specimen in stated[:6])
        message = f"{len(stated)} stated peak(s) match no curve, and count as specimens: {names}"
        remedy = "Move the file out of the campaign if they do not belong to it."
        file = contents.folder.name(stated[0].path)
        problems.append(Problem(file, message, remedy, severity="warning"))
    table = pd.DataFrame(
        {
            "specimen": _names(kept, contents),
            "file": [contents.folder.name(specimen.path) for specimen in kept],
            "line": 1,
            "unreadable": "",
            "exclude": ["the test was aborted" * specimen.curve.aborted for specimen in kept],
        }
    )
    table, of_sizes = with_further(table, kept, contents.settings)
    return table, dict(enumerate(kept)), problems + of_sizes


def _read_all(contents: Contents) -> tuple[list[Specimen], list[Problem]]:
    read = {path: contents.specimens(path) for path in contents.unclaimed()}
    problems: list[Problem] = []
    for path, error in read.items():
        if isinstance(error, InputError):
            fate = contents.fate_of_unreadable(path)
            fate = replace(fate, severity="note") if fate is PROSE else fate
            contents.fates[path] = fate or Fate("it cannot be read")
            problems += [] if fate else error.problems
    return [s for found in read.values() if isinstance(found, list) for s in found], problems


def _skipped(found: list[Specimen], contents: Contents) -> dict[Specimen, Fate]:
    """Of two copies the one that tells more is kept."""
    skipped: dict[Specimen, Fate] = {}
    kept: list[Specimen] = []
    twins: dict[Path, set[Specimen]] = defaultdict(set)
    scaled = {specimen: _in_newtons(specimen, contents) for specimen in found}
    order = sorted(
        found, key=lambda s: (s.rise is None, s.curve.per_area, s.curve.stiffness is None)
    )
    for specimen in order:
        own = scaled[specimen]
        peak = own.curve.peak_force
        near = [
            s for s in kept if abs(scaled[s].curve.peak_force - peak) <= _ROUNDED_BY_HAND * peak
        ]
        near.sort(key=lambda other: abs(scaled[other].curve.peak_force - peak))
        free = (other for other in near if other not in twins[specimen.path])
        if twin := next((o for o in free if any(rule(own, scaled[o]) for rule in RULES)), None):
            twins[specimen.path].add(twin)
            reason = (
                f"it repeats {contents.folder.name(twin.path)}, whose specimens are counted once"
            )
            skipped[specimen] = doubtful(reason, "Delete the copy, or move it out of the campaign.")
        else:
            kept.append(specimen)
    means = [specimen for specimen in kept if _is_called_a_mean(specimen)]
    peaks = [scaled[s].curve.peak_force for s in kept if s.rise is not None and s not in means]
    skipped |= {s: MEAN_CURVE for s in means if scaled[s].curve.peak_force < max(peaks, default=0)}
    for specimen in (specimen for specimen in kept if peaks and specimen.rise is None):
        if specimen.curve.loose or is_statistic(specimen.curve.peak_force, peaks):
            skipped[specimen] = LOOSE if specimen.curve.loose else STATISTIC
    return skipped


def _is_called_a_mean(specimen: Specimen) -> bool:
    """As "Average" is. "Total Bond 2" is numbered, and so a specimen."""
    name = specimen.curve.name
    is_label = summary_label(name) is Label.SURE and not any(map(str.isdigit, name))
    return is_label and specimen.rise is not None


def _in_newtons(specimen: Specimen, contents: Contents) -> Specimen:
    if not specimen.curve.per_area or specimen.rise is None:
        return specimen
    given = contents.settings.defaults
    overlap, width = float(given.get("overlap", 1)), float(given.get("width", 1))
    area = float(bond_area(str(given.get("joint")), overlap, width))
    return Specimen(specimen.path, times_area(specimen.curve, area), specimen.rise * area)


def _names(kept: list[Specimen], contents: Contents) -> list[str]:
    """The file's name; with the specimen's if it holds several, and its folder's if need be."""
    names = []
    for specimen in kept:
        siblings = contents.specimens(specimen.path)
        alone = isinstance(siblings, list) and len(siblings) == 1
        names.append(specimen.path.stem + ("" if alone else f" {specimen.curve.name}"))
    if len(set(names)) < len(names):
        folders = [contents.folder.name(specimen.path.parent / "_")[:-1] for specimen in kept]
        names = [folder + name for folder, name in zip(folders, names, strict=True)]
    return names
