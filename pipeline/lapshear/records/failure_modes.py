"""Failure modes as people write them, turned into shares of ISO 10365 codes.

The classes of ASTM D5573 are read as their nearest ISO codes: ADH as AF, COH as CF, TLC as SCF,
FT and LFT as CSF, and SB as SF.
"""

import re

import pandas as pd

from lapshear.errors import Problem
from lapshear.notation.words import unaccented
from lapshear.records.checks.zeros import tells_of_falling_apart
from lapshear.records.columns.column import Column
from lapshear.records.columns.kinds import ColumnKind
from lapshear.records.problems import at_rows

# The first pattern that matches at a place wins, so longer phrases come first.
_MODES = {
    "SCF": r"scf|tlc|special cohesi\w*|thin.layer cohesi\w*|substratnah\w*(?: koh\w*)?",
    "CSF": r"csf|l?ft|cohesive substrate|(?:light.)?fib(?:er|re).?(?:tear|pull)\w*|wood|faser\w*"
    r"|holzbruch\w*",
    "DF": r"df|delam\w*|interlaminar",
    "ACFP": r"acfp",
    "ACF": r"acf|m|mixed|mix|misch\w*|gemischt|mixte|mixt[ao]|mist[ao]|smisen\w*|kombin\w*",
    "SF": r"sf|sb|net.section|substra\w*|su[bs]+trat\w*|adherends?|aderente|stock"
    r"|base (?:metal|material)|sheet|fu+e?geteil\w*|material\w*|support",
    "CF": r"cf|rc|c|coh|cohesi\w*|koha?e?s\w*|coesi\w*|kohez\w*",
    "AF": r"af|ra|a|adh|adhesi\w*|adha?e?s\w*|adesi\w*|adhez\w*|interfac\w*",
}
SUBSTRATE_MODES = ("SF", "CSF", "DF")
_TOKEN = re.compile(
    "|".join(f"(?<![a-z])(?P<{code}>{pattern})(?![a-z])" for code, pattern in _MODES.items())
    + r"|(?P<share>\d+(?:[.,]\d+)?)"
)
_UNRECORDED = {"", "-", "?", "n/a", "na", "none", "unknown"}


def parse_mode(text: str) -> dict[str, float] | None:
    """Shares that sum to 1; empty where nothing is recorded, None where it is not understood."""
    bare = unaccented(text).strip()
    if bare in _UNRECORDED:
        return {} if text.strip().lower() in _UNRECORDED | {"–", "—"} else None
    # "cohesive in the adhesive" and "adhesive at the substrate" name a place, not a second mode.
    bare = re.sub(r"(cohesi\w*(?: failure)?) (?:in|of|within) (?:the )?adhesive", r"\1", bare)
    bare = re.sub(r"(adhesi\w*(?: failure)?) (?:at|to|on|from) .*", r"\1", bare)
    bare = re.sub(r"cohesi\w*(?: failure)? (?:in|of|within) (?:the )?(?=substr|adherend)", "", bare)
    bare = re.sub(r"(?:astm )?d ?5573|iso ?10365", "", bare)
    tokens = [(str(match.lastgroup), match.group()) for match in _TOKEN.finditer(bare)]
    codes = [kind for kind, _ in tokens if kind != "share"]
    numbers = [float(word.replace(",", ".")) for kind, word in tokens if kind == "share"]
    if len(codes) > 1 and "ACF" in codes:
        codes.remove("ACF")  # "mixed CF/AF"
    if len(numbers) == len(codes) - 1 > 0 and sum(numbers) < 100:
        numbers.append(100 - sum(numbers))
    if not codes:
        return {} if tells_of_falling_apart(text) else None
    if numbers and (len(numbers) != len(codes) or not (sum(numbers) or "%" in bare)):
        return None
    shares: dict[str, float] = {}
    total = max(sum(numbers), 100 if "%" in bare else 0) or len(codes)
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
    in_range = all(0 <= quantity.number <= 100 for quantity in column.numbers.values())
    return next(iter(modes)) if len(modes) == 1 and in_range else ""


def _from_shares(table: pd.DataFrame, kinds: dict[Column, ColumnKind]) -> pd.Series:
    """The columns of percentages as one text for each row: "80% CF 20% AF"."""
    text = pd.Series("", table.index)
    for column, kind in kinds.items():
        if code := share_code(column, kind):
            parts = {cell: f" {share:g}% {code}" for cell, (share, _) in column.numbers.items()}
            text += column.cells.map(parts).fillna("")
    return text.str.strip()


def shares_by_mode(table: pd.DataFrame) -> dict[str, dict[str, float]]:
    """The shares behind each value of `mode`, to the digits that it has."""
    distinct = table.drop_duplicates("mode")
    return {
        mode: {code: float(f"{share:.6g}") for code, share in _shares(text).items()}
        for mode, text in zip(distinct["mode"], distinct["failure_mode"], strict=True)
    }


def _shares(text: str) -> dict[str, float]:
    shares = parse_mode(text)
    return {"other": 1.0} if shares is None else shares


def with_failure_modes(
    table: pd.DataFrame, kinds: dict[Column, ColumnKind]
) -> tuple[pd.DataFrame, list[Problem]]:
    """Adds `mode` ("CF=0.8 AF=0.2") and `substrate` (it broke mostly outside the bond)."""
    given = table["failure_mode"]
    table = table.assign(failure_mode=given.where(given != "", _from_shares(table, kinds)))
    parsed = {text: parse_mode(text) for text in table["failure_mode"].unique()}
    unknown = table["failure_mode"].isin([text for text in parsed if parsed[text] is None])
    shares = {text: _shares(text) for text in parsed}
    modes = {t: " ".join(f"{code}={v:.6g}" for code, v in s.items()) for t, s in shares.items()}
    outside = {t: sum(s.get(code, 0) for code in SUBSTRATE_MODES) >= 0.5 for t, s in shares.items()}
    warnings = at_rows(
        table[unknown & table["included"]].drop_duplicates("failure_mode"),
        "the failure mode is not recognised, and counts as a failure of the bond",
        "Write a code of ISO 10365 or ASTM D5573, or a mix such as 80% CF 20% AF.",
        lambda row: row["failure_mode"],
    )
    text = table["failure_mode"]
    return table.assign(mode=text.map(modes), substrate=text.map(outside).astype(bool)), warnings
