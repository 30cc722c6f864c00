"""How a campaign was read, as the entries of `read` that would read it so."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from lapshear.campaign import EXTRA, OF_FILE, Campaign
from lapshear.errors import InputError
from lapshear.intake.campaign.folder import ExportedSpecimen, Ignored
from lapshear.intake.campaign.reader import Reading, read_in_detail
from lapshear.intake.campaign.without_table import column_for
from lapshear.intake.entries import IGNORE, Entry, Meaning, as_yaml
from lapshear.intake.guessing.table import DoubtfulTableError

_MOST_LISTED = 6


@dataclass(frozen=True)
class Explanation:
    """The files in `guessed` are read in a way that no entries can say."""

    entries: tuple[Entry, ...]
    guessed: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [as_yaml(self.entries)] if self.entries else []
        if self.guessed:
            more = ", ..." if len(self.guessed) > _MOST_LISTED else ""
            listed = ", ".join(" ".join(name.split()) for name in self.guessed[:_MOST_LISTED])
            lines.append(f"# Entries cannot say how these exports are read: {listed}{more}")
        return "\n".join(lines)


def explain(path: Path, ignored: Ignored | None = None) -> Explanation:
    """The user's entries and the proposed ones. For a table that is refused, its likeliest."""
    try:
        reading = read_in_detail(path, ignored)
    except DoubtfulTableError as error:
        return Explanation(error.entries)
    given = reading.folder.settings.read
    files = {entry.file for entry in reading.linked.table.entries}
    guessed = {file for file in files if not any(entry.is_for(file) for entry in given)}
    tables = (*given, *(e for e in reading.linked.table.entries if e.file in guessed))
    exports = _exports(reading)
    said = [entry for entries in exports.values() for entry in entries]
    if said and _gives_the_same(reading, (*tables, *said), path, ignored):
        unsaid = tuple(file for file, entries in exports.items() if not entries)
        return Explanation((*tables, *_by_pattern(said, reading)), unsaid)
    return Explanation(tables, tuple(exports))


def _exports(reading: Reading) -> dict[str, list[Entry]]:
    """None for a file of which some specimens are left out, or stand in no table or block."""
    folder = reading.folder
    rows = {specimen: row for row, specimen in reading.linked.links.items()}
    exports = {}
    for path in dict.fromkeys(specimen.path for specimen in rows):
        specimens = folder.specimens(path)
        if folder.entries_for(path) or isinstance(specimens, InputError):
            continue
        is_whole = all(specimen in rows and specimen.curve.entry for specimen in specimens)
        entries: list[Entry] = []
        for specimen in specimens if is_whole else ():
            entry = _entry(specimen, rows[specimen], reading)
            entries += [entry] if entry not in entries[-1:] else []
        exports[folder.name(path)] = entries
    return exports


def _entry(specimen: ExportedSpecimen, row: int, reading: Reading) -> Entry:
    entry = specimen.curve.entry
    assert entry is not None
    table = reading.linked.table
    if entry.holds == "curve":
        name = specimen.curve.name if table.entries else table.frame.at[row, "specimen"]
        return entry if name == specimen.path.stem else replace(entry, set={"specimen": name})
    columns = dict(entry.columns)
    for at, meaning in columns.items():
        if meaning.is_own:
            name = column_for(meaning.in_words, reading.folder.settings)
            is_taken = not table.entries and name in table.frame and (table.frame[name] != "").any()
            columns[at] = Meaning(name if is_taken else IGNORE)
    return replace(entry, columns=columns)


def _gives_the_same(
    reading: Reading, entries: tuple[Entry, ...], path: Path, ignored: Ignored | None
) -> bool:
    def specimens(campaign: Campaign) -> list[list[str]]:
        own = [c for c in campaign.specimens if not str(c).startswith(EXTRA + OF_FILE)]
        return campaign.specimens[sorted(own)].round(6).astype(str).fillna("").to_numpy().tolist()

    try:
        described = read_in_detail(path, ignored, entries).campaign
    except InputError:
        return False
    return specimens(described) == specimens(reading.campaign)


def _by_pattern(entries: list[Entry], reading: Reading) -> list[Entry]:
    """One entry for all files of a folder and a kind, if they are read alike."""
    files = [reading.folder.name(path) for path in reading.folder.fates]
    by_pattern = defaultdict(list)
    for entry in entries:
        path = PurePosixPath(entry.file)
        by_pattern[str(path.with_name(f"*{path.suffix}"))].append(entry)
    shortened = []
    for pattern, own in by_pattern.items():
        one = replace(own[0], file=pattern)
        are_alike = len(own) > 1 and all(replace(entry, file=pattern) == one for entry in own)
        are_all = {file for file in files if one.is_for(file)} == {entry.file for entry in own}
        shortened += [one] if are_alike and are_all else own
    return shortened
