"""Tie the rows of a specimen table to the curves in exports, and take what those give."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.findings import Quantity, caution
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.campaign.folder import UNLINKED, CampaignFolder, ExportedSpecimen, resolve
from lapshear.intake.campaign.specimen_table import bond_areas, is_unreadable
from lapshear.intake.entries import Meaning
from lapshear.intake.exports.curve import times_area
from lapshear.notation.words import tokens, word_set

# The specimen of each row that has one.
Links = dict[int, ExportedSpecimen]
Key = tuple[str, ...]
# How well a name fits, and the specimen, or else the unreadable file that should have held it.
Offer = tuple[int, ExportedSpecimen | Path]
# How well a name fits, the best first: a file's, a file's and its specimen's, a specimen's alone,
# the end of a file's, and that of a specimen without a curve.
_FILE, _BOTH, _SPECIMEN, _END_OF_FILE, _RESULT = range(5)
# A stated peak within this share of a known force is that force.
_ROUNDED = 0.005
UNREADABLE = Fate("it cannot be read")
EXPORT = used("a machine's export")
# A typed force further than this from its curve's peak is worth a warning.
_FORCE_AGREEMENT = 0.02
_MOST_LISTED = 6
_CURVE_PROPERTIES = {
    "displacement_at_peak_mm": "displacement_at_peak",
    "stiffness_N_per_mm": "stiffness",
    "energy_to_peak_J": "energy_to_peak",
}


# --- Which curve belongs to which row ---


def name_key(name: str) -> Key:
    """The same for "Specimen 07" and "7", and for "a-1" and "A1"; not for "1-11" and "11-1"."""
    words = tokens(name)
    if len(words) > 1 and words[0] in word_set("channels", "specimen"):
        words = words[1:]
    return tuple(word.lstrip("0") if word.isdigit() else word for word in words)


def _without_curve(table: pd.DataFrame, row: int, problems: Iterable[Problem]) -> list[Problem]:
    """Marks a row's curve as unreadable. Its problems are errors, unless the row is excluded."""
    if table.at[row, "exclude"]:
        return [replace(problem, severity="note") for problem in problems]
    table.at[row, "unreadable"] += " curve"
    if np.isnan(table.at[row, "force"]):
        table.at[row, "unreadable"] += " force"
    return list(problems)


def link_by_path(
    table: pd.DataFrame, start: Path, folder: CampaignFolder
) -> tuple[Links, list[Problem]]:
    """Follow the `curve` column: a path, with #name after it for one specimen of several."""
    # For each file, the rows that point to it and the name that each gives.
    wanted: dict[Path, dict[int, str]] = defaultdict(dict)
    links: Links = {}
    problems: list[Problem] = []
    for row, typed in table.loc[table["curve"] != "", "curve"].items():
        parts = re.fullmatch(r"(.*\.\w+)\s*#\s*(.+)", typed)
        file, name = parts.groups() if parts else (typed, "")
        try:
            wanted[resolve(file, folder.root, start)][row] = name
        except ValueError as error:
            remedy = "Give the export's path from the table's folder."
            problems += _bad_curve_cell(table, row, f"curve {error}", remedy)
    for path, names in wanted.items():
        offered = folder.specimens(path)
        if isinstance(offered, InputError):
            folder.fates[path] = UNREADABLE
            for row in names:
                problems += _without_curve(table, row, offered.problems)
            continue
        picked = _pick_by_name(table, names, offered)
        if not any(picked) and len(names) == len(offered) and not any(names.values()):
            picked = list(offered)
            if len(offered) > 1:
                message = "its specimens are matched with the table's rows in order, not by name"
                remedy = "To choose, write `file#name` under `curve`."
                problems.append(Problem(folder.name(path), message, remedy, severity="note"))
        for at, (row, specimen) in enumerate(zip(names, picked, strict=True)):
            if specimen is None or specimen in picked[:at]:
                listed = ", ".join(one.curve.name for one in offered[:12])
                message = "curve does not pick out one specimen of its own"
                remedy = f"Write `file#name`, a different one in each row: {listed}."
                problems += _bad_curve_cell(table, row, message, remedy)
            else:
                links[row] = specimen
    return links, problems


def _pick_by_name(
    table: pd.DataFrame, names: dict[int, str], offered: list[ExportedSpecimen]
) -> list[ExportedSpecimen | None]:
    """For each row: by its #name, which may be a position in the file, or by its identifier."""
    by_name = {name_key(specimen.curve.name): specimen for specimen in offered}
    by_position = {name_key(str(n)): specimen for n, specimen in enumerate(offered, 1)}
    picked = []
    for row, name in names.items():
        if name:
            picked.append(by_name.get(name_key(name)) or by_position.get(name_key(name)))
        else:
            picked.append(by_name.get(name_key(table.at[row, "specimen"])))
    return picked


def _bad_curve_cell(table: pd.DataFrame, row: int, message: str, remedy: str) -> list[Problem]:
    file, line, typed = table.loc[row, ["file", "line", "curve"]]
    return _without_curve(table, row, [Problem(file, message, remedy, int(line), typed)])


def link_by_name(
    table: pd.DataFrame, exports: list[Path], folder: CampaignFolder
) -> tuple[Links, list[Problem]]:
    """Match identifiers with the names of files, of the specimens in them, or with files' ends."""
    links: Links = {}
    problems: list[Problem] = []
    for row, (offer, *rivals) in _best_offers(table, _offers(exports, folder)):
        if isinstance(offer, ExportedSpecimen):
            alike = all(isinstance(o, ExportedSpecimen) and o.curve == offer.curve for o in rivals)
            if alike and offer not in links.values():
                links[row] = offer
        elif isinstance(error := folder.specimens(offer), InputError):
            folder.fates[offer] = UNREADABLE
            if np.isnan(table.at[row, "force"]) and np.isnan(table.at[row, "strength"]):
                problems += _without_curve(table, row, error.problems)
            else:
                problems += [replace(problem, severity="warning") for problem in error.problems]
    return links, problems


def _best_offers(
    table: pd.DataFrame, offers: dict[Key, list[Offer]]
) -> list[tuple[int, list[ExportedSpecimen | Path]]]:
    """What fits each row that has a name of its own and no `curve`. The best fits come first."""
    if not offers:
        return []
    counts = Counter(map(name_key, table["specimen"]))
    free = table.loc[(table["curve"] == "") & (table["specimen"] != ""), "specimen"]
    ranks: dict[int, int] = {}
    best = {}
    for row, name in free.items():
        key = name_key(name)
        if counts[key] == 1 and offers.get(key):
            ranks[row] = min(rank for rank, _ in offers[key])
            best[row] = [offer for rank, offer in offers[key] if rank == ranks[row]]
    return [(row, best[row]) for row in sorted(best, key=ranks.__getitem__)]


def _offers(exports: list[Path], folder: CampaignFolder) -> dict[Key, list[Offer]]:
    """What the exports hold, under each name that a row might give it."""
    offers: dict[Key, list[Offer]] = defaultdict(list)
    for path in exports:
        specimens = folder.specimens(path)
        stem = name_key(path.stem)
        if isinstance(specimens, InputError):
            if folder.fate_of_unreadable(path) is None:
                offers[stem].append((_FILE, path))
            continue
        for specimen in specimens:
            own = name_key(specimen.curve.name)
            ranks = {stem + own: _BOTH, own: _RESULT if specimen.rise is None else _SPECIMEN}
            if len(specimens) == 1:
                endings = {stem[i:]: _END_OF_FILE for i in range(1, len(stem))}
                ranks = endings | ranks | {stem: _FILE}
            for key, rank in ranks.items():
                offers[key].append((rank, specimen))
    return offers


def account_for_exports(table: pd.DataFrame, links: Links, folder: CampaignFolder) -> list[Problem]:
    """The fate of each export beside a table, and of each specimen in one."""
    linked = set(links.values())
    forces = table["force"].to_numpy()
    folder.fates.update(
        {s.path: EXPORT for s in linked if not folder.fates.get(s.path, UNLINKED).used}
    )
    problems = []
    beside_rows = [path for path in folder.described_exports() if folder.fates[path].used]
    for path in dict.fromkeys([*(specimen.path for specimen in links.values()), *beside_rows]):
        idle = doubtful("no row of the table takes it", "Give it a row, with `exclude` if need be.")
        specimens = folder.specimens(path)
        assert isinstance(specimens, list)
        for specimen in specimens:
            if specimen not in linked:
                problems += folder.skip(specimen, idle)
    for path in folder.unclaimed():
        if isinstance(specimens := folder.specimens(path), InputError):
            folder.fates[path] = folder.fate_of_unreadable(path) or UNLINKED
            continue
        known = np.append(forces, [specimen.curve.peak_force for specimen in linked])
        repeats = all(
            s.rise is None
            and not s.curve.problems
            and np.isclose(known, s.curve.peak_force, rtol=_ROUNDED).any()
            for s in specimens
        )
        folder.fates[path] = Fate("its peaks are those of the table") if repeats else UNLINKED
    return problems + _rows_without_their_export(table, links, folder)


def _rows_without_their_export(
    table: pd.DataFrame, links: Links, folder: CampaignFolder
) -> list[Problem]:
    """A row that lacks its force beside exports that lack their row: the names are at fault."""
    left = [folder.name(path) for path, fate in folder.fates.items() if fate is UNLINKED]
    lacking = table[["force", "strength"]].isna().all(axis=1) & ~table.index.isin(list(links))
    lacking &= (table["unreadable"] == "") & (table["exclude"] == "")
    listed = ", ".join(left if len(left) <= _MOST_LISTED else [*left[:_MOST_LISTED], "..."])
    remedy = (
        f"No row matches {listed}. Name each row as its file is named, or add a `curve` column. "
        "A spreadsheet turns a name such as 1-2 into a date, unless its cell is formatted as text."
    )
    problems = []
    for row in table.index[lacking] if left else ():
        file, line, name = table.loc[row, ["file", "line", "specimen"]]
        table.at[row, "unreadable"] += " force"
        message = f"force is empty, and no export is named '{name}'"
        problems.append(Problem(file, message, remedy, int(line)))
    return problems


# --- What the rows take from their curves ---


def take_given(table: pd.DataFrame, typed: pd.DataFrame, links: Links) -> list[Problem]:
    """What `read` says of an export goes before `defaults`, and after its `typed` row."""
    problems = []
    for row, specimen in links.items():
        for name, value in specimen.curve.given.items():
            if name not in table:
                table[name] = "" if isinstance(value, str) else np.nan
            own = typed.at[row, name] if name in typed else ""
            if own == "" or pd.isna(own):
                table.at[row, name] = value
            elif own != value and name not in ("specimen", "exclude"):
                message = f"{Meaning(name).in_words} differs from what `read` gives for the export"
                file, line = table.at[row, "file"], int(table.at[row, "line"])
                remedy = "The table's is used: correct whichever is wrong."
                problems.append(Problem(file, message, remedy, line, severity="warning"))
    return problems


def take_from_curves(
    table: pd.DataFrame, links: Links, folder: CampaignFolder
) -> tuple[pd.DataFrame, list[Problem]]:
    """Fill in what the curves give, and return their points. A force in the table goes first."""
    problems: list[Problem] = []
    points = [pd.DataFrame({"row": np.array([], int), "displacement_mm": [], "force_N": []})]
    lacking = table["force"].isna() & ~is_unreadable(table, "force")
    areas = bond_areas(table)
    table[list(_CURVE_PROPERTIES)] = np.nan
    for row, specimen in sorted(links.items()):
        file = table.at[row, "file"]
        line = int(table.at[row, "line"])
        table.at[row, "curve"] = export = folder.name(specimen.path)
        curve = times_area(specimen.curve, areas[row])
        problems += curve.problems
        if specimen.curve.per_area and specimen.rise is None:
            message = "each force is the stated strength × the bond area"
            problems.append(Problem(export, message, severity="note"))
        elif specimen.curve.per_area:
            message = "holds stresses and no force; they were multiplied by the bond area"
            remedy = "Check that the machine divided by that area, or export the force in N."
            problems.append(Problem(export, message, remedy, severity="warning"))
        if curve.aborted:
            aborted = Problem(file, "the test was aborted", "Give a reason under `exclude`.", line)
            if lacking[row]:
                problems += _without_curve(table, row, [aborted])
            continue
        if lacking[row]:
            table.at[row, "force"] = curve.peak_force
        elif abs((typed := table.at[row, "force"]) / curve.peak_force - 1) > _FORCE_AGREEMENT:
            finding = caution(
                "typed-force-differs",
                typed=Quantity(typed, "N"),
                peak=Quantity(curve.peak_force, "N"),
                export=export,
            )
            remedy = "Check the number, and that the curve is this specimen's."
            problems.append(Problem.of(finding, file, remedy, line))
        for column, attribute in _CURVE_PROPERTIES.items():
            if (value := getattr(curve, attribute)) is not None:
                table.at[row, column] = value
        if curve.displacement is not None:
            columns = {"row": row, "displacement_mm": curve.displacement, "force_N": curve.force}
            points.append(pd.DataFrame(columns))
    if filled := (lacking & table["force"].notna()).sum():
        message = f"the force of {filled} specimen(s) is the peak in their machine export"
        problems.append(Problem("", message, severity="note"))
    return pd.concat(points, ignore_index=True), problems
