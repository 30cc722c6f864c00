"""A choice about one file, carried out on its entries and saved to campaign.yaml."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from lapshear.campaign import GROUP
from lapshear.errors import InputError, Problem
from lapshear.intake.described.file import read_described
from lapshear.intake.documents.campaign_yaml import parse_settings
from lapshear.intake.entries import Entry, as_yaml
from lapshear.intake.files import limits
from lapshear.intake.files.addresses import CellRange
from lapshear.intake.files.cells import Sheet
from lapshear.intake.guessing.table import DoubtfulTableError, guess_table
from lapshear.intake.tables.reader import SHEET
from lapshear.intake.tables.sheets import named_sheet, read_sheets
from lapshear.notation.words import tidy
from lapshear.page import web
from lapshear.page.inspection import Inspection, Origin
from lapshear.page.pointing import Pointing
from lapshear.page.yaml_file import YamlFile


class ReasonNeededError(InputError):
    """No specimen is excluded without one."""


@dataclass(frozen=True)
class OpenFile:
    """One file of a campaign, at one of its sheets. Its properties raise InputError."""

    found: Inspection
    path: Path
    wanted_sheet: str = ""

    @property
    def name(self) -> str:
        return self.found.folder.name(self.path)

    @cached_property
    def _entries(self) -> tuple[list[Entry], Origin]:
        return self.found.entries_of(self.path)

    @property
    def origin(self) -> Origin:
        """Of the entries for this sheet."""
        return "offered" if self._offer else self._entries[1]

    @property
    def is_described(self) -> bool:
        return self._entries[1] == "user"

    @cached_property
    def _offer(self) -> list[Entry]:
        """For a sheet that nothing reads, such as one of several: a guess at it alone."""
        if self.ignored or any(self._sheet_of(entry) is self.sheet for entry in self._entries[0]):
            return []
        settings = replace(self.found.folder.settings, sheets=(), columns={})
        try:
            return list(guess_table([self.sheet], self.name, settings).entries)
        except InputError as error:
            return list(error.entries) if isinstance(error, DoubtfulTableError) else []

    @cached_property
    def sheets(self) -> list[Sheet]:
        delimiter = next((entry.delimiter for entry in self._entries[0] if entry.delimiter), None)

        def read() -> list[Sheet]:
            data = limits.read_bytes(self.path, self.name, limits.FILE_BYTES)
            return read_sheets(data, self.name, self.found.folder.settings.encoding, delimiter)[0]

        return web.remembered(("sheets", self.name), self.found.folder.root, read)

    @cached_property
    def sheet(self) -> Sheet:
        read = (
            entry.sheet for entry in self._entries[0] if self._sheet_of(entry) and not entry.ignore
        )
        return named_sheet(self.sheets, self.wanted_sheet or next(read, ""), self.name)

    def _sheet_of(self, entry: Entry) -> Sheet | None:
        try:
            return named_sheet(self.sheets, entry.sheet, self.name)
        except InputError:
            return None

    @property
    def ignored(self) -> str:
        """Why the file or the sheet is left out, if it is."""
        own = (e for e in self._entries[0] if not e.sheet or self._sheet_of(e) is self.sheet)
        return next((entry.ignore for entry in own if entry.ignore), "")

    @property
    def entries(self) -> list[Entry]:
        """Those that read this sheet."""
        own = (entry for entry in self._entries[0] if self._sheet_of(entry) is self.sheet)
        return [] if self.ignored else [entry for entry in own if not entry.ignore] or self._offer

    @property
    def pattern(self) -> str:
        """For all files of its kind in its folder; "" if it is the only one."""
        path = PurePosixPath(self.name)
        entry = Entry(file=str(path.with_name(f"*{path.suffix}")))
        return entry.file if sum(map(entry.is_for, self.found.files())) > 1 else ""

    def choose(self, form: Mapping[str, str]) -> None:
        """Saves nothing unless campaign.yaml and this file can both be read afterwards."""
        settings = YamlFile.of_campaign(self.found.folder.root)
        settings.check_unchanged(form.get("seen", ""))
        given = parse_settings(settings.data, settings.path.name, "").read
        mine = self._after(form)
        patterns = {entry.file for entry in mine if entry.is_pattern}
        replaced = [
            e
            for e in given
            if e.is_for(self.name) or any(Entry(file=p).is_for(e.file) for p in patterns)
        ]
        # The other files of a pattern keep what it said, unless the choice is for them too.
        others = [
            replace(entry, file=name)
            for entry in replaced
            if entry.is_pattern and not patterns and form.get("action") != "forget"
            for name in self.found.files()
            if entry.is_for(name) and name != self.name
        ]
        at = given.index(replaced[0]) if replaced else len(given)
        kept = [entry for entry in given if entry not in replaced]
        changed = _with_entries(settings, given, [*kept[:at], *mine, *others, *kept[at:]])
        parse = partial(parse_settings, file=settings.path.name, name="")
        if errors := changed.errors(parse):
            raise InputError(problem for _, problem in errors)
        if any(not entry.ignore for entry in mine) and all(e.sheet or not e.ignore for e in mine):
            data = limits.read_bytes(self.path, self.name, limits.FILE_BYTES)
            read_described(data, self.name, mine, parse(changed.data))
        with web.state().writing:
            changed.save(settings.checksum)

    def _after(self, form: Mapping[str, str]) -> list[Entry]:
        """All the entries of this file."""
        action, every = form.get("action"), self._entries[0]
        if action == "forget":
            return []
        if action == "ignore-file":
            return [Entry(file=self.name, ignore="left out on the page")]
        if action in ("exclude-curve", "count-curve"):
            return self._with_curve(form)
        elsewhere = [
            e for e in every if self._sheet_of(e) is not self.sheet and (e.sheet or not e.ignore)
        ]
        if action == "ignore-sheet":
            own = [Entry(file=self.name, sheet=self.sheet.name, ignore="left out on the page")]
        else:
            own = self._pointed(form)
        file = self.pattern if "for_all" in form else ""
        file = file or next(
            (e.file for e in every if e.is_pattern and action == "column"), self.name
        )
        entries = [replace(entry, file=file) for entry in (*elsewhere, *own)]
        is_new_sheet = bool(self._offer) or not self.entries
        return _with_sheets_apart(entries) if is_new_sheet else entries

    def _pointed(self, form: Mapping[str, str]) -> list[Entry]:
        pointing = Pointing(self.name, self.sheet, self.entries)
        action, unit = form.get("action"), form.get("unit", "")
        if action == "accept":
            return pointing.with_unit(unit)
        if action == "column":
            column, name = _number(form, "column"), form.get("meaning", "")
            return pointing.with_meaning(column, name, unit, is_row="is_row" in form)
        if action in ("rename", "remove"):
            place, name = _number(form, "entry", len(self.entries)) - 1, tidy(form.get("group", ""))
            entries = self.entries
            values = {key: value for key, value in entries[place].set.items() if key != GROUP}
            renamed = replace(entries[place], set=values | ({GROUP: name} if name else {}))
            entries[place : place + 1] = [renamed] if action == "rename" else []
            return entries
        cells = _cells(form)
        if action == "read":
            # What was merely offered gives way altogether.
            pointing = replace(pointing, entries=[] if self.origin == "offered" else self.entries)
            return pointing.with_range(
                cells, form.get("layout", ""), unit, tidy(form.get("group", ""))
            )
        if self.origin == "offered":
            raise InputError(Problem("", "the sheet is not read yet", "First say how to read it."))
        if action == "exclude":
            return pointing.with_exclusion(cells, _reason(form))
        return pointing.with_rows(cells, skipped=action == "skip")

    def _with_curve(self, form: Mapping[str, str]) -> list[Entry]:
        entries = [replace(entry, file=self.name) for entry in self._entries[0]]
        curves = [at for at, entry in enumerate(entries) if entry.holds == "curve"]
        exported = self.found.folder.exported(self.path)
        if len(curves) != len(exported):
            remedy = "List the specimens in a table, and exclude this one there."
            raise InputError(Problem("", "its curve shares its cells with others", remedy))
        for at, specimen in zip(curves, exported, strict=True):
            if not self.is_described and specimen.curve.name != self.path.stem:
                entries[at] = replace(entries[at], set={"specimen": specimen.curve.name})
        at = curves[_number(form, "curve", len(curves)) - 1]
        values = {key: value for key, value in entries[at].set.items() if key != "exclude"}
        if form.get("action") == "exclude-curve":
            values["exclude"] = _reason(form)
        entries[at] = replace(entries[at], set=values)
        return entries


def _with_sheets_apart(entries: list[Entry]) -> list[Entry]:
    """The tables of several sheets are told apart by their names, and not pooled in silence."""
    tables = [entry for entry in entries if entry.holds == "table" and not entry.ignore]
    if len({entry.sheet for entry in tables}) < 2:
        return entries
    return [
        replace(entry, set={SHEET: entry.sheet or "first"} | entry.set)
        if entry in tables
        else entry
        for entry in entries
    ]


def _with_entries(file: YamlFile, given: tuple[Entry, ...], entries: list[Entry]) -> YamlFile:
    """An entry that stays is left as the user wrote it."""
    written = file.at(("read",))
    written = written if isinstance(written, list) else [written]
    items = [
        written[given.index(entry)]
        if entry in given
        else YamlFile(file.path, as_yaml([entry]).encode()).tree["read"][0]
        for entry in entries
    ]
    return file.changed({("read",): items or None})


def _number(form: Mapping[str, str], key: str, most: int = 10**6) -> int:
    text = form.get(key, "")
    if not (text.isascii() and text.isdecimal() and len(text) < 8 and 0 < int(text) <= most):
        raise InputError(Problem("", f"there is no such {key}", "Load the page again."))
    return int(text)


def _cells(form: Mapping[str, str]) -> CellRange:
    try:
        return CellRange.parse(form.get("cells", ""))
    except ValueError:
        remedy = "Select them in the sheet, or type the first and the last with a colon between."
        raise InputError(Problem("", "these are no cells", remedy)) from None


def _reason(form: Mapping[str, str]) -> str:
    if not (reason := tidy(form.get("reason", ""))):
        raise ReasonNeededError(Problem("", "an exclusion needs a reason", "The report states it."))
    return reason
