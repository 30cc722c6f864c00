"""Tie the rows of a specimen table to the specimens of exports."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Fate, doubtful, used
from lapshear.intake.campaign.contents import UNLINKED, Contents, Specimen
from lapshear.intake.campaign.listing import resolve
from lapshear.notation.words import tokens, word_set

Links = dict[int, Specimen]
Key = tuple[str, ...]
# How well a name fits, the best first: a file's, a file's and its specimen's, a specimen's alone,
# the end of a file's, and that of a specimen without a curve.
_FILE, _BOTH, _SPECIMEN, _END_OF_FILE, _RESULT = range(5)
_ROUNDED = 0.005


def name_key(name: str) -> Key:
    """The same for "Specimen 07" and "7", and for "a-1" and "A1"; not for "1-11" and "11-1"."""
    words = tokens(name)
    if len(words) > 1 and words[0] in word_set("channels", "specimen"):
        words = words[1:]
    return tuple(word.lstrip("0") if word.isdigit() else word for word in words)


def spoil(table: pd.DataFrame, row: int, found: list[Problem]) -> list[Problem]:
    """Problems with a row's curve: errors, unless the row is excluded anyway."""
    if table.at[row, "exclude"]:
        return [replace(problem, severity="note") for problem in found]
    table.at[row, "unreadable"] += " curve" + " force" * bool(np.isnan(table.at[row, "force"]))
    return found


def link_by_path(
    table: pd.DataFrame, start: Path, contents: Contents
) -> tuple[Links, list[Problem]]:
    """Follow the `curve` column: a path, with #name after it for one specimen of several."""
    wanted: dict[Path, list[tuple[int, str]]] = defaultdict(list)
    links: Links = {}
    problems: list[Problem] = []

    def fail(row: int, message: str, remedy: str) -> None:
        file, line, typed = table.loc[row, ["file", "line", "curve"]]
        problems.extend(spoil(table, row, [Problem(file, message, remedy, int(line), typed)]))

    for row, typed in table.loc[table["curve"] != "", "curve"].items():
        parts = re.fullmatch(r"(.*\.\w+)\s*#\s*(.+)", typed)
        try:
            path = resolve(parts[1] if parts else typed, contents.folder.root, start)
            wanted[path].append((row, parts[2] if parts else ""))
        except ValueError as error:
            fail(row, f"curve {error}", "Give the export's path from the table's folder.")
    for path, rows in wanted.items():
        offered = contents.specimens(path)
        if isinstance(offered, InputError):
            contents.fates[path] = Fate("it cannot be read")
            problems += [p for row, _ in rows for p in spoil(table, row, [*offered.problems])]
            continue
        by_name = {name_key(str(n)): specimen for n, specimen in enumerate(offered, 1)}
        own = {name_key(specimen.curve.name): specimen for specimen in offered}
        found = [
            (by_name | own if name else own).get(name_key(name or table.at[row, "specimen"]))
            for row, name in rows
        ]
        if not any(found) and len(rows) == len(offered) and not any(name for _, name in rows):
            found = list(offered)
            if len(offered) > 1:
                message = "its specimens are matched with the table's rows in order, not by name"
                remedy = "To choose, write `file#name` under `curve`."
                problems.append(
                    Problem(contents.folder.name(path), message, remedy, severity="note")
                )
        for at, ((row, _), specimen) in enumerate(zip(rows, found, strict=True)):
            if specimen is None or specimen in found[:at]:
                names = ", ".join(specimen.curve.name for specimen in offered[:12])
                message = "curve does not pick out one specimen of its own"
                fail(row, message, f"Write `file#name`, a different one in each row: {names}.")
            else:
                links[row] = specimen
    return links, problems


def link_by_name(
    table: pd.DataFrame, exports: list[Path], contents: Contents
) -> tuple[Links, list[Problem]]:
    """Match identifiers with the names of files, of the specimens in them, or with files' ends."""
    offers = _offers(exports, contents)
    free = table.loc[(table["curve"] == "") & (table["specimen"] != ""), "specimen"]
    counts = Counter(map(name_key, table["specimen"])) if offers else Counter()
    best = {}
    for row, name in free.items() if offers else ():
        if counts[key := name_key(name)] == 1 and (found := offers.get(key)):
            best[row] = [offer for offer in found if offer[0] == min(o[0] for o in found)]
    links: Links = {}
    problems: list[Problem] = []
    for row, ((_, offer), *rivals) in sorted(best.items(), key=lambda item: item[1][0][0]):
        if isinstance(offer, Specimen):
            alike = all(isinstance(o, Specimen) and o.curve == offer.curve for _, o in rivals)
            if alike and offer not in links.values():
                links[row] = offer
        elif isinstance(error := contents.specimens(offer), InputError):
            contents.fates[offer] = Fate("it cannot be read")
            needed = np.isnan(table.at[row, "force"]) and np.isnan(table.at[row, "strength"])
            warnings = [replace(problem, severity="warning") for problem in error.problems]
            problems += spoil(table, row, list(error.problems)) if needed else warnings
    return links, problems


def _offers(
    exports: list[Path], contents: Contents
) -> dict[Key, list[tuple[int, Specimen | Path]]]:
    """By name: how well it fits, and the specimen, or the file that should have held it."""
    offers: dict[Key, list[tuple[int, Specimen | Path]]] = defaultdict(list)
    for path in exports:
        found, stem = contents.specimens(path), name_key(path.stem)
        if isinstance(found, InputError):
            offers[stem] += [] if contents.fate_of_unreadable(path) else [(_FILE, path)]
            continue
        for specimen in found:
            own = name_key(specimen.curve.name)
            ranks = {stem + own: _BOTH, own: _RESULT if specimen.rise is None else _SPECIMEN}
            if len(found) == 1:
                ranks = (
                    {stem[i:]: _END_OF_FILE for i in range(1, len(stem))} | ranks | {stem: _FILE}
                )
            for key, rank in ranks.items():
                offers[key].append((rank, specimen))
    return offers


def settle_exports(table: pd.DataFrame, links: Links, contents: Contents) -> list[Problem]:
    """The fate of each export beside a table, and of each specimen in one."""
    linked, forces = set(links.values()), table["force"].to_numpy()
    contents.fates.update({specimen.path: used("a machine's export") for specimen in linked})
    problems = []
    for path in dict.fromkeys(specimen.path for specimen in links.values()):
        idle = doubtful("no row of the table takes it", "Give it a row, with `exclude` if need be.")
        found = contents.specimens(path)
        for specimen in found if isinstance(found, list) else ():
            problems += [] if specimen in linked else contents.skip(specimen, idle)
    for path in contents.unclaimed():
        if isinstance(found := contents.specimens(path), InputError):
            contents.fates[path] = contents.fate_of_unreadable(path) or UNLINKED
            continue
        known = np.append(forces, [specimen.curve.peak_force for specimen in linked])
        repeats = all(
            s.rise is None
            and not s.curve.problems
            and np.isclose(known, s.curve.peak_force, rtol=_ROUNDED).any()
            for s in found
        )
        contents.fates[path] = Fate("its peaks are those of the table") if repeats else UNLINKED
    return problems
