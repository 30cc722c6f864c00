"""Tie the rows of a specimen table to curves, and take their figures."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.campaign.folder import resolve
from lapshear.intake.campaign.library import Library
from lapshear.intake.campaign.specimens import is_unreadable
from lapshear.intake.exports.curve import Curve
from lapshear.intake.exports.options import NotAnExportError
from lapshear.intake.notation.words import tokens, word_set

Links = dict[int, tuple[Path, Curve]]
# A typed force further than this from its curve's peak is worth a warning.
_AGREEMENT = 0.02
_FIGURES = {
    "displacement_at_peak_mm": "displacement_at_peak",
    "stiffness_N_per_mm": "stiffness",
    "energy_to_peak_J": "energy_to_peak",
}


def _key(name: str) -> tuple[str, ...]:
    """The same for "Specimen 07" and "7", and for "a-1" and "A1"; not for "1-11" and "11-1"."""
    words = tokens(name)
    if len(words) > 1 and words[0] in word_set("channels", "specimen"):
        words = words[1:]
    return tuple(word.lstrip("0") if word.isdigit() else word for word in words)


def _spoil(table: pd.DataFrame, row: int, found: list[Problem]) -> list[Problem]:
    """Problems with a row's curve: errors, unless the row is excluded anyway."""
    if table.at[row, "exclude"]:
        return [replace(problem, severity="warning") for problem in found]
    table.at[row, "unreadable"] += " curve" + " force" * bool(np.isnan(table.at[row, "force"]))
    return found


def link_by_path(
    table: pd.DataFrame, source: Path, library: Library
) -> tuple[Links, list[Problem]]:
    """Follow the `curve` column: a path, with #name after it for one specimen of several."""
    file = library.folder.name(source)
    wanted: dict[Path, list[tuple[int, str]]] = defaultdict(list)
    links: Links = {}
    problems: list[Problem] = []

    taken: set[int] = set()

    def fail(row: int, message: str, remedy: str) -> None:
        line, typed = int(table.at[row, "line"]), table.at[row, "curve"]
        problems.extend(_spoil(table, row, [Problem(file, message, remedy, line, typed)]))

    for row, typed in table.loc[table["curve"] != "", "curve"].items():
        parts = re.fullmatch(r"(.*\.\w+)\s*#\s*(.+)", typed)
        try:
            path = resolve(parts[1] if parts else typed, source.parent, library.folder)
            wanted[path].append((row, parts[2] if parts else ""))
        except ValueError as error:
            fail(row, f"curve {error}", "Give the export's path from the table's folder.")
    for path, rows in wanted.items():
        curves = library.curves(path)
        if isinstance(curves, InputError):
            for row, _ in rows:
                problems += _spoil(table, row, list(curves.problems))
            continue
        by_name = {_key(curve.name): curve for curve in curves}
        found = [by_name.get(_key(name or table.at[row, "specimen"])) for row, name in rows]
        if not any(found) and len(rows) == len(curves) and not any(name for _, name in rows):
            found = list(curves)
            if len(curves) > 1:
                message = "its specimens are matched with the table's rows in order, not by name"
                remedy = "To choose, write `file#name` under `curve`."
                problems.append(
                    Problem(library.folder.name(path), message, remedy, severity="note")
                )
        for (row, name), curve in zip(rows, found, strict=True):
            if (
                curve is None
                and name.isdecimal()
                and len(name) < 6
                and 0 < int(name) <= len(curves)
            ):
                curve = curves[int(name) - 1]
            if curve is None or id(curve) in taken:
                names = ", ".join(curve.name for curve in curves[:12])
                message = "curve does not pick out one specimen of its own"
                fail(row, message, f"Write `file#name`, a different one in each row: {names}.")
            else:
                links[row] = path, curve
                taken.add(id(curve))
    return links, problems


def link_by_name(
    table: pd.DataFrame, exports: list[Path], library: Library
) -> tuple[Links, list[Problem]]:
    """Match identifiers with the names of files, of the specimens in them, or with files' ends."""
    free = table[(table["curve"] == "") & (table["specimen"] != "")]
    if not exports or free.empty:
        return {}, []
    counts = Counter(map(_key, table["specimen"]))
    offers: dict[tuple[str, ...], list[tuple[int, Path, Curve | None]]] = defaultdict(list)
    for path in exports:
        curves = library.curves(path)
        stem = _key(path.stem)
        if isinstance(curves, InputError):
            offers[stem] += [] if isinstance(curves, NotAnExportError) else [(0, path, None)]
            continue
        for each in curves:
            ranks = {stem + _key(each.name): 1, _key(each.name): 2 + 2 * (each.force is None)}
            if len(curves) == 1:
                ranks |= {stem[i:]: 3 for i in range(1, len(stem)) if stem[i:] not in ranks}
                ranks[stem] = 0
            for key, rank in ranks.items():
                offers[key].append((rank, path, each))
    best = {}
    for row, name in free["specimen"].items():
        if counts[key := _key(name)] == 1 and (found := offers.get(key)):
            best[row] = [offer for offer in found if offer[0] == min(o[0] for o in found)]
    links: Links = {}
    problems: list[Problem] = []
    taken = set()
    for row, ((_, path, curve), *rivals) in sorted(best.items(), key=lambda item: item[1][0][0]):
        if curve is None and isinstance(error := library.curves(path), InputError):
            needed = np.isnan(table.at[row, "force"]) and np.isnan(table.at[row, "strength"])
            warnings = [replace(problem, severity="warning") for problem in error.problems]
            problems += _spoil(table, row, list(error.problems)) if needed else warnings
        elif curve and all(other == curve for _, _, other in rivals) and id(curve) not in taken:
            links[row] = path, curve
            taken.add(id(curve))
    problems += _unused(exports, links, problems, library)
    return links, problems


def _unused(
    exports: list[Path], links: Links, problems: list[Problem], library: Library
) -> list[Problem]:
    used = {library.folder.name(path) for path, _ in links.values()} | {p.file for p in problems}
    idle = [path for path in exports if not isinstance(library.curves(path), NotAnExportError)]
    names = [name for path in idle if (name := library.folder.name(path)) not in used]
    message = f"{len(names)} export(s) match no single specimen: {', '.join(names[:6])}"
    remedy = "Name each file after its specimen, or add a `curve` column."
    return [Problem("", message, remedy, severity="warning")] if names else []


def take_figures(
    table: pd.DataFrame, links: Links, library: Library
) -> tuple[pd.DataFrame, list[Problem]]:
    """Fill in what the curves give, and return their points. A force in the table goes first."""
    problems: list[Problem] = []
    points = [pd.DataFrame({"row": np.array([], int), "displacement_mm": [], "force_N": []})]
    lacking = table["force"].isna() & ~is_unreadable(table, "force")
    filled = 0
    table[list(_FIGURES)] = np.nan
    for row, (path, curve) in sorted(links.items()):
        file, line = table.at[row, "file"], int(table.at[row, "line"])
        table.at[row, "curve"] = library.folder.name(path)
        problems += curve.problems
        if curve.aborted:
            if lacking[row]:
                remedy = "Give a reason under `exclude`."
                problems += _spoil(
                    table, row, [Problem(file, "the test was aborted", remedy, line)]
                )
            continue
        if lacking[row]:
            table.at[row, "force"] = curve.peak_force
            filled += 1
        elif abs((typed := table.at[row, "force"]) / curve.peak_force - 1) > _AGREEMENT:
            message = (
                f"the force of {typed:g} N, which is used, differs from the peak of "
                f"{curve.peak_force:g} N in {library.folder.name(path)}"
            )
            remedy = "Check the number, and that the curve is this specimen's."
            problems.append(Problem(file, message, remedy, line, severity="warning"))
        for column, figure in _FIGURES.items():
            table.at[row, column] = np.nan if (value := getattr(curve, figure)) is None else value
        if curve.displacement is not None:
            columns = {"row": row, "displacement_mm": curve.displacement, "force_N": curve.force}
            points.append(pd.DataFrame(columns))
    if filled:
        message = f"the force of {filled} specimen(s) is the peak in their machine export"
        problems.append(Problem("", message, severity="note"))
    return pd.concat(points, ignore_index=True), problems
