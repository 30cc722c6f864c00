"""The specimens of a campaign that has no table: those of its exports, each counted once."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from lapshear.campaign import EXTRA, OF_FILE
from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful
from lapshear.intake.campaign.folder import PROSE, CampaignFolder, ExportedSpecimen
from lapshear.intake.campaign.link_curves import EXPORT, UNREADABLE, Links, name_key
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import IGNORE, LOADS, how_to_ignore
from lapshear.intake.exports.curve import times_area
from lapshear.intake.guessing.header_row import identify
from lapshear.intake.guessing.stated_sizes import SAME_SIZE
from lapshear.intake.layout.cell_values import keyword
from lapshear.mechanics.joint import bond_area
from lapshear.mechanics.values import Array
from lapshear.notation.header_units import split_heading
from lapshear.notation.numbers import scan
from lapshear.notation.summary_labels import Label, is_statistic, summary_label
from lapshear.notation.units import find_unit
from lapshear.notation.words import quoted

# A stated peak is rounded: by this share at most, or by the larger if its name fits too.
_ROUNDED, _ROUNDED_BY_HAND = 0.001, 0.02
_EXACT, _HALF_A_NEWTON = 1e-7, 0.51
_REMEDY = "If it holds specimens, list all specimens in a table."
LOOSE = doubtful("its forces match no curve, and no header calls them peaks", _REMEDY)
STATISTIC = doubtful("its force is the mean or the deviation of the others", _REMEDY)
MEAN_CURVE = doubtful("it is named as a statistic of the other curves", _REMEDY)
_CATEGORIES = ("adhesive", "adherend", "adherend_2", "batch", "failure_mode")
# A copy may have kept only every second reading, and so on up to this.
_MOST_THINNED = 17


# --- The specimens, without copies and means ---


def same_readings(one: ExportedSpecimen, other: ExportedSpecimen) -> bool:
    """As far as their kept readings show. `_copies` then compares the whole curves."""
    return one.rise is not None and other.rise is not None and agree_all_along(one.rise, other.rise)


def agree_all_along(one: Array, other: Array) -> bool:
    """From the peak to both ends, though a copy be cut short, rounded or evenly thinned."""
    peak = one.max()
    rounding = max(min(_HALF_A_NEWTON, _ROUNDED * peak), _ROUNDED / 10 * peak)
    if abs(other.max() - peak) > rounding:
        return False
    for (dense, sparse), step in product(((one, other), (other, one)), range(1, _MOST_THINNED)):
        top, its_top = int(dense.argmax()), int(sparse.argmax())
        thinned, top = dense[top % step :: step], top // step
        before = min(top, its_top)
        after = min(thinned.size - top, sparse.size - its_top)
        gaps = thinned[top - before : top + after] - sparse[its_top - before : its_top + after]
        largest = np.abs(gaps).max()
        # Rounding errs both ways.
        is_rounded = largest <= rounding and gaps.min() < 0 < gaps.max()
        if before >= 2 and (largest <= _EXACT * peak or is_rounded):
            return True
    return False


def same_peak(stated: ExportedSpecimen, other: ExportedSpecimen) -> bool:
    """A stated peak that is a curve's, or that another file states under the same name."""
    if stated.rise is not None or stated.path == other.path:
        return False
    own = name_key(stated.curve.name)
    names = (other.curve.name, other.path.stem)
    named = any(name_key(name)[-len(own) :] == own for name in names if own)
    gap = abs(stated.curve.peak_force - other.curve.peak_force)
    if other.rise is None:
        # Every file has a specimen 1.
        share = _EXACT if stated.curve.name.isdigit() else _ROUNDED
        return stated.curve.name == other.curve.name and gap <= share * other.curve.peak_force
    return gap <= (_ROUNDED_BY_HAND if named else _ROUNDED) * other.curve.peak_force


RULES: tuple[Callable[[ExportedSpecimen, ExportedSpecimen], bool], ...] = (
    same_readings,
    same_peak,
)


def table_of_exports(folder: CampaignFolder) -> tuple[pd.DataFrame, Links, list[Problem]]:
    """A row for each specimen of each export, and the curve of each row."""
    specimens, problems = _read_all(folder)
    skipped = _skipped(specimens, folder)
    kept = [specimen for specimen in specimens if specimen not in skipped]
    folder.fates.update({specimen.path: EXPORT for specimen in kept})
    for specimen, fate in skipped.items():
        if folder.fates[specimen.path].used:
            problems += folder.skip(specimen, fate)
        elif folder.fates[specimen.path] is not LOOSE:
            folder.fates[specimen.path] = fate
    stated = [specimen for specimen in kept if specimen.rise is None]
    if 0 < len(stated) < len(kept):
        names = ", ".join(specimen.curve.name for specimen in stated[:6])
        message = f"{len(stated)} stated peak(s) match no curve, and count as specimens: {names}"
        file = folder.name(stated[0].path)
        remedy = f"If they are none, set {how_to_ignore(file)} in campaign.yaml."
        problems.append(Problem(file, message, remedy, severity="warning"))
    table = pd.DataFrame(
        {
            "specimen": _names(kept, folder),
            "file": [folder.name(specimen.path) for specimen in kept],
            "line": 1,
            "unreadable": "",
            "exclude": ["the test was aborted" if s.curve.aborted else "" for s in kept],
        }
    )
    table, of_sizes = _with_extra_columns(table, kept, folder.settings)
    return table, dict(enumerate(kept)), problems + of_sizes


def _read_all(folder: CampaignFolder) -> tuple[list[ExportedSpecimen], list[Problem]]:
    # All are read first, since the fate of a binary file depends on the exports beside it.
    read = {path: folder.specimens(path) for path in folder.unclaimed()}
    specimens: list[ExportedSpecimen] = []
    problems: list[Problem] = []
    for path, outcome in read.items():
        if not isinstance(outcome, InputError):
            specimens += outcome
        elif fate := folder.fate_of_unreadable(path):
            folder.fates[path] = replace(fate, severity="note") if fate is PROSE else fate
        else:
            folder.fates[path] = UNREADABLE
            problems += outcome.problems
    return specimens, problems


def _skipped(
    specimens: list[ExportedSpecimen], folder: CampaignFolder
) -> dict[ExportedSpecimen, Fate]:
    scaled = {specimen: _in_newtons(specimen, folder) for specimen in specimens}
    peaks = {specimen: scaled[specimen].curve.peak_force for specimen in specimens}

    def tells_less(one: ExportedSpecimen) -> tuple[bool, ...]:
        """Of two copies a curve is kept: a described one, of forces, with a displacement."""
        curve = one.curve
        return one.rise is None, not curve.is_described, curve.per_area, curve.stiffness is None

    ordered = sorted(specimens, key=tells_less)
    skipped = {}
    for copy, original in _copies(ordered, scaled, folder).items():
        reason = f"it repeats {folder.name(original.path)}, whose specimens are counted once"
        ignore = how_to_ignore(folder.name(copy.path), reason="a copy")
        remedy = "If it is a test of its own, list the specimens in a table."
        if original.path != copy.path:
            remedy += f" If the whole file is a copy, say so with {ignore} in campaign.yaml."
        skipped[copy] = doubtful(reason, remedy)
    return skipped | _statistics([s for s in ordered if s not in skipped], peaks)


def _copies(
    specimens: list[ExportedSpecimen],
    scaled: dict[ExportedSpecimen, ExportedSpecimen],
    folder: CampaignFolder,
) -> dict[ExportedSpecimen, ExportedSpecimen]:
    """Each copy with the earlier specimen that it repeats. A file repeats each at most once."""
    peaks = {specimen: scaled[specimen].curve.peak_force for specimen in specimens}

    def whole(one: ExportedSpecimen) -> Array:
        return folder.whole_curve(one) * (_area(one, folder) if one.curve.per_area else 1.0)

    def repeats(one: ExportedSpecimen, other: ExportedSpecimen) -> bool:
        if one.curve.is_described or not any(rule(scaled[one], scaled[other]) for rule in RULES):
            return False
        return one.rise is None or agree_all_along(whole(one), whole(other))

    originals: dict[ExportedSpecimen, ExportedSpecimen] = {}
    repeated_in: dict[Path, set[ExportedSpecimen]] = defaultdict(set)
    kept: list[ExportedSpecimen] = []
    for specimen in specimens:
        peak = peaks[specimen]
        near = [other for other in kept if abs(peaks[other] - peak) <= _ROUNDED_BY_HAND * peak]
        for other in sorted(near, key=lambda other: abs(peaks[other] - peak)):
            if other not in repeated_in[specimen.path] and repeats(specimen, other):
                repeated_in[specimen.path].add(other)
                originals[specimen] = other
                break
        if specimen not in originals:
            kept.append(specimen)
    return originals


def _statistics(
    specimens: list[ExportedSpecimen], peaks: dict[ExportedSpecimen, float]
) -> dict[ExportedSpecimen, Fate]:
    """Beside real curves: a mean curve, and stated forces that are statistics or no peaks."""
    means = [specimen for specimen in specimens if _is_called_a_mean(specimen)]
    measured = [peaks[s] for s in specimens if s.rise is not None and s not in means]
    if not measured:
        return {}
    skipped = {mean: MEAN_CURVE for mean in means if peaks[mean] < max(measured)}
    for specimen in specimens:
        if specimen.rise is not None:
            continue
        if specimen.curve.loose:
            skipped[specimen] = LOOSE
        elif is_statistic(peaks[specimen], measured):
            skipped[specimen] = STATISTIC
    return skipped


def _is_called_a_mean(specimen: ExportedSpecimen) -> bool:
    """As "Average" is. "Total Bond 2" is numbered, and so a specimen."""
    name = specimen.curve.name
    is_label = summary_label(name) is Label.SURE and not any(map(str.isdigit, name))
    return is_label and specimen.rise is not None and not specimen.curve.is_described


def _area(specimen: ExportedSpecimen, folder: CampaignFolder) -> float:
    given = folder.settings.defaults | specimen.curve.given
    overlap, width = float(given.get("overlap", 1)), float(given.get("width", 1))
    return float(bond_area(str(given.get("joint")), overlap, width))


def _in_newtons(specimen: ExportedSpecimen, folder: CampaignFolder) -> ExportedSpecimen:
    if not specimen.curve.per_area:
        return specimen
    area = _area(specimen, folder)
    rise = None if specimen.rise is None else specimen.rise * area
    return ExportedSpecimen(specimen.path, times_area(specimen.curve, area), rise)


def _names(kept: list[ExportedSpecimen], folder: CampaignFolder) -> list[str]:
    """The file's name; with the specimen's if it holds several, and its folder's if need be."""
    names = []
    for specimen in kept:
        siblings = folder.specimens(specimen.path)
        alone = isinstance(siblings, list) and len(siblings) == 1
        name = specimen.path.stem + ("" if alone else f" {specimen.curve.name}")
        names.append(str(specimen.curve.given.get("specimen", name)))
    if len(set(names)) < len(names):
        parents = [specimen.path.relative_to(folder.root).parent.parts for specimen in kept]
        names = ["/".join([*parts, name]) for parts, name in zip(parents, names, strict=True)]
    return names


# --- What the exports say of them beside the force ---


def _with_extra_columns(
    table: pd.DataFrame, kept: list[ExportedSpecimen], settings: Settings
) -> tuple[pd.DataFrame, list[Problem]]:
    """A column that changes within a table of results is one of the campaign's.

    What parts whole files or curves into groups may be a mere setting of the machine. It is headed
    "File ...", and parts no series: `records` warns if the forces depend on it.
    """
    table = table.copy()
    files = table["file"]
    problems = []
    folders = [str(PurePosixPath(file).parent) for file in files]
    stated = pd.DataFrame([dict(specimen.curve.further) for specimen in kept])
    listed = [specimen.rise is None for specimen in kept]
    for header, cells in stated.assign(folder=folders, name=files).items():
        name = _column(header, settings)
        texts = cells.fillna("").tolist()
        if name in ("overlap", "width"):
            problems += _other_size(header, name, texts, files, settings)
        elif name in (*LOADS, "curve", IGNORE):
            continue
        elif cells[listed].groupby(files).nunique().max() > 1:
            if name == "exclude":
                reasons = pd.Series([keyword(name, text) for text in texts])
                table[name] = reasons.where(reasons != "", table[name])
            else:
                table[column_for(header, settings)] = texts
        elif 1 < cells.nunique() <= len(kept) / 2 and _column(OF_FILE + header, settings) != IGNORE:
            table[EXTRA + OF_FILE + header] = texts
    return table, problems


def column_for(header: str, settings: Settings) -> str:
    """The campaign's column for one of a table of results."""
    name = _column(header, settings)
    return name if name in (*_CATEGORIES, "exclude") else EXTRA + header


def _column(header: str, settings: Settings) -> str:
    return match.column if (match := identify(header, split_heading(header), settings)) else ""


def _other_size(
    header: str, name: str, cells: list[str], files: pd.Series, settings: Settings
) -> list[Problem]:
    """A machine's sizes may be left from another test, so they are checked and not taken."""
    given = float(settings.defaults.get(name, 0))
    for file, cell in zip(files, cells, strict=True):
        if not (number := scan(cell)) or not (size := number.certain or number.point):
            continue
        unit = find_unit(number.unit) or split_heading(header).unit
        if not math.isclose(size * (unit.factor if unit else 1), given, rel_tol=SAME_SIZE):
            message = f"'{header}' differs from the {name} in `defaults`, which is used"
            remedy = (
                "Correct `defaults`, or list the specimens with their sizes in specimens.csv. If "
                f"the export is wrong, set `columns: {{{quoted(header)}: ignore}}`."
            )
            return [Problem(file, message, remedy, value=cell, severity="warning")]
    return []
