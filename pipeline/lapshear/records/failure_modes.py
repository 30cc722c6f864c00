"""Failure modes as people write them, turned into shares of ISO 10365 codes.

The classes of ASTM D5573 are read as their nearest ISO codes: ADH as AF, COH as CF, TLC as SCF,
FT and LFT as CSF, and SB as SF.
"""

import re

import pandas as pd

from lapshear.campaign import SUBSTRATE_MODES
from lapshear.errors import Problem
from lapshear.notation.numbers import scan
from lapshear.notation.words import is_one_of, lists_said, unaccented, vocabulary
from lapshear.records.checks.counted_rows import tells_of_falling_apart
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows

# The lists of failure_modes.toml, in the order in which they are tried.
_CODES = tuple(vocabulary("failure_modes"))
_UNKNOWN = {"other": 1.0}
# "cohesive in the adhesive" and "adhesive at the substrate" name a place, not a second mode. The
# number of a standard is no share.
_ASIDES = (
    (re.compile(r"(cohesi\w*(?: failure)?) (?:in|of|within) (?:the )?adhesive"), r"\1"),
    (re.compile(r"(adhesi\w*(?: failure)?) (?:at|to|on|from) .*"), r"\1"),
    (re.compile(r"cohesi\w*(?: failure)? (?:in|of|within) (?:the )?(?=substr|adherend)"), ""),
    (re.compile(r"(?:astm )?d ?5573|iso ?10365"), ""),
)
# All but Latin letters. A script that has no spaces may run into a code.
_OTHER_SCRIPTS = re.compile(r"[^\x00-\u024f]")
_SHARE = re.compile(r"\d+(?:[.,]\d+)?")


def parse_mode(text: str) -> dict[str, float] | None:
    """Shares that sum to 1; empty where nothing is recorded, None where it is not understood."""
    if not text.strip(" -–—?") or is_one_of(text, "unrecorded"):
        return {}
    plain = _OTHER_SCRIPTS.sub(" ", unaccented(text).casefold())
    for aside, kept in _ASIDES:
        plain = aside.sub(kept, plain)
    codes = lists_said(plain, *_CODES)
    if not codes:
        return {} if tells_of_falling_apart(text) else None
    if len(codes) > 1 and "ACF" in codes:
        codes.remove("ACF")  # "mixed CF/AF"
    # No share runs into thousands, so 33,333 has a decimal comma.
    numbers = [min(number.readings) for number in map(scan, _SHARE.findall(plain)) if number]
    return _shares_of(codes, numbers, in_percent="%" in plain)


def _shares_of(codes: list[str], numbers: list[float], in_percent: bool) -> dict[str, float] | None:
    """Modes without numbers share alike, and the last one's percentage may be left out."""
    if numbers and len(numbers) == len(codes) - 1 and sum(numbers) < 100:
        numbers = [*numbers, 100 - sum(numbers)]
    if numbers and (len(numbers) != len(codes) or not (sum(numbers) or in_percent)):
        return None
    total = max(sum(numbers), 100 if in_percent else 0) or len(codes)
    shares: dict[str, float] = {}
    for code, number in zip(codes, numbers or [1.0] * len(codes), strict=True):
        shares[code] = shares.get(code, 0) + number / total
    if (rest := 1 - sum(shares.values())) > 1e-9:
        shares["other"] = rest
    return {code: share for code, share in shares.items() if share}


def share_code(column: Column, kind: ColumnKind) -> str:
    """The mode whose percentage a column such as "Cohesive failure (%)" gives, or ""."""
    if (
        kind is not ColumnKind.FRACTURE
        or "%" not in column.header + column.unit
        or not column.numbers
    ):
        return ""
    modes = parse_mode(column.title.replace("%", "")) or {}
    in_range = all(0 <= reading.number <= 100 for reading in column.numbers.values())
    return next(iter(modes)) if len(modes) == 1 and in_range else ""


def _from_shares(table: pd.DataFrame, kinds: dict[Column, ColumnKind]) -> pd.Series:
    """The columns of percentages as one text for each row: "80% CF 20% AF"."""
    text = pd.Series("", table.index)
    for column, kind in kinds.items():
        if code := share_code(column, kind):
            parts = {cell: f" {share.number:g}% {code}" for cell, share in column.numbers.items()}
            text += column.cells.map(parts).fillna("")
    return text.str.strip()


def with_failure_modes(
    table: pd.DataFrame, kinds: dict[Column, ColumnKind]
) -> tuple[pd.DataFrame, dict[str, dict[str, float]], list[Problem]]:
    """Adds `mode` ("CF=0.8 AF=0.2") and `substrate` (it broke mostly outside the bond).

    With the table come the shares that each `mode` stands for, and the warnings.
    """
    given = table["failure_mode"]
    table = table.assign(failure_mode=given.where(given != "", _from_shares(table, kinds)))
    texts = table["failure_mode"]
    modes, mode_shares, in_substrate, unknown = {}, {}, {}, []
    for text in texts.unique():
        shares = parse_mode(text)
        if shares is None:
            unknown.append(text)
            shares = _UNKNOWN
        modes[text] = " ".join(f"{code}={share:.6g}" for code, share in shares.items())
        mode_shares[modes[text]] = {code: float(f"{s:.6g}") for code, s in shares.items()}
        in_substrate[text] = sum(shares.get(code, 0) for code in SUBSTRATE_MODES) >= 0.5
    warnings = at_rows(
        table[texts.isin(unknown) & table["included"]].drop_duplicates("failure_mode"),
        "the failure mode is not recognised, and counts as a failure of the bond",
        "Write a code of ISO 10365 or ASTM D5573, or a mix such as 80% CF 20% AF.",
        lambda row: row["failure_mode"],
    )
    table = table.assign(mode=texts.map(modes), substrate=texts.map(in_substrate).astype(bool))
    return table, mode_shares, warnings
