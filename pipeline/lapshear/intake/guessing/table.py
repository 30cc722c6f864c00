"""A table that `read` does not describe: entries are proposed, and then carried out or refused."""

from dataclasses import replace

from lapshear.errors import InputError, Problem
from lapshear.intake.account import Account, SheetAccount
from lapshear.intake.documents.campaign_yaml import Settings
from lapshear.intake.entries import BLANK, Entry, as_one_line
from lapshear.intake.files.cells import Sheet
from lapshear.intake.guessing.proposal import Proposal
from lapshear.intake.guessing.sheets import choose_sheets, fate_of_other_sheet, outline
from lapshear.intake.tables.reader import Part, Table, read_parts
from lapshear.notation.units import USUAL
from lapshear.notation.words import quoted

# More entries than this are not quoted in a message.
_MOST_QUOTED = 30


class DoubtfulTableError(InputError):
    """A table is refused. `entries` are its likeliest reading, which an error may offer."""

    def __init__(self, problems: list[Problem], entries: tuple[Entry, ...], offered: bool) -> None:
        super().__init__(problems)
        self.entries = entries
        self.offered = offered


def guess_table(
    sheets: list[Sheet], file: str, settings: Settings, *, has_exports: bool = False
) -> Table:
    chosen = choose_sheets(sheets, file, settings)

    def propose(every: bool) -> tuple[Proposal, list[SheetAccount], list[Part]]:
        proposal = Proposal(file, settings, has_exports, len(chosen) > 1, every)
        accounts = [SheetAccount(file, sheet.name) for sheet in chosen]
        for sheet, account in zip(chosen, accounts, strict=True):
            proposal.add_sheet(outline(sheet, settings, file), account)
        return proposal, accounts, proposal.parts()

    proposal, accounts, parts = propose(every=False)
    _refuse_if_in_doubt(proposal, parts)
    if not parts:
        remedy = "Add a row for each specimen."
        raise InputError(Problem(file, "has no specimen rows below its header", remedy))
    table = read_parts(parts, file, settings.decimal)
    problems = [*proposal.problems, *proposal.unused_mappings()]
    if proposal.unread:
        problems += _unread_loads(proposal, [part.entry for part in propose(every=True)[2]])
    whole = Account(problems=tuple(problems)) + table.account
    for sheet, account in zip(chosen, accounts, strict=True):
        whole += account.close(sheet)
    for sheet in sheets:
        if not any(sheet is other for other in chosen):
            fate = fate_of_other_sheet(sheet, chosen, settings)
            whole += SheetAccount(file, sheet.name).skip_sheet(fate)
    captions = tuple(dict.fromkeys(filter(None, proposal.captions)))
    return replace(table, account=whole, captions=captions)


def _refuse_if_in_doubt(proposal: Proposal, parts: list[Part]) -> None:
    """An error of a whole column leaves no table to give. Those of the cells are listed with it."""
    errors = [problem for problem in proposal.problems if problem.severity == "error"]
    if not proposal.doubts and all(problem.value is not None for problem in errors):
        return
    entries = tuple(part.entry for part in parts)
    for doubt in proposal.doubts:
        remedy = f"{_offer(doubt.condition, entries)} {doubt.problem.remedy}".strip()
        errors.append(replace(doubt.problem, remedy=remedy))
    if parts and not proposal.doubts:
        known = [replace(part, entry=_without_blanks(part.entry)) for part in parts]
        errors += read_parts(known, proposal.file, proposal.settings.decimal).account.problems
    raise DoubtfulTableError(
        [one for one in errors if one.severity == "error"], entries, bool(proposal.doubts)
    )


def _without_blanks(entry: Entry) -> Entry:
    return replace(entry, columns={at: m for at, m in entry.columns.items() if m.unit != BLANK})


def _offer(condition: str, entries: tuple[Entry, ...] | list[Entry]) -> str:
    if not 0 < len(entries) <= _MOST_QUOTED:
        return f"{condition}, describe them under `read`: `lapshear check --explain` makes a start."
    offer = f"{condition}, set {as_one_line(entries)} in campaign.yaml."
    meanings = [meaning for entry in entries for meaning in entry.columns.values()]
    if any(meaning.unit == BLANK for meaning in meanings):
        return f"{offer} Put the unit in place of each {BLANK}: one of force, or one of stress."
    if any(meaning.name == "force" and not meaning.unit for meaning in meanings):
        return f"{offer} A bare `force` is in N; add any other unit to it ({USUAL['force']})."
    return offer


def _unread_loads(proposal: Proposal, entries: list[Entry]) -> list[Problem]:
    problems = []
    for unread in proposal.unread:
        ignore = f"set `columns: {{{quoted(unread.header)}: ignore}}` in campaign.yaml."
        way_out = ignore if unread.header else "give it a header."
        if unread.like:
            remedy = f"{_offer('If it holds further specimens', entries)} If not, {way_out}"
        else:
            remedy = f"If it holds no failure loads, {way_out}"
        problems.append(replace(unread.problem, remedy=remedy))
    return problems
