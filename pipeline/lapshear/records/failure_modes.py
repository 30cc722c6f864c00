"""Failure modes as people write them, turned into shares of ISO 10365 codes."""

import re

import pandas as pd

from lapshear.errors import Problem
from lapshear.records.rows import at_rows
from lapshear.text import unaccented

# The first pattern that matches at a place wins, so longer phrases come first.
_MODES = {
    "SCF": r"scf|tlc|special cohesi\w*|thin.layer cohesi\w*|substratnah\w*(?: koh\w*)?",
    "CSF": r"csf|cohesive substrate|fib(?:er|re).tear\w*|wood|faser\w*",
    "DF": r"df|delamin\w*",
    "ACFP": r"acfp",
    "ACF": r"acf|mixed|mix|misch\w*|gemischt|mixte|mixt[ao]|mist[ao]|smisen\w*|kombin\w*",
    "SF": r"sf|substra\w*|su[bs]+trat\w*|adherends?|aderente|stock|base (?:metal|material)|sheet"
    r"|fu+e?geteil\w*|material\w*|support",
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
    tokens = [(str(match.lastgroup), match.group()) for match in _TOKEN.finditer(bare)]
    codes = [kind for kind, _ in tokens if kind != "share"]
    numbers = [float(word.replace(",", ".")) for kind, word in tokens if kind == "share"]
    if len(codes) > 1 and "ACF" in codes:
        codes.remove("ACF")  # "mixed CF/AF"
    if len(numbers) == len(codes) - 1 > 0 and sum(numbers) < 100:
        numbers.append(100 - sum(numbers))
    if not codes or (numbers and (len(numbers) != len(codes) or not sum(numbers))):
        return None
    shares: dict[str, float] = {}
    total = max(sum(numbers), 100 if "%" in bare else 0) or len(codes)
    for code, number in zip(codes, numbers or [1.0] * len(codes), strict=True):
        shares[code] = shares.get(code, 0) + number / total
    if (rest := 1 - sum(shares.values())) > 1e-9:
        shares["other"] = rest
    return shares


def with_failure_modes(table: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Adds `mode` ("CF=0.8 AF=0.2") and `substrate` (it broke mostly outside the bond)."""
    parsed = {text: parse_mode(text) for text in table["failure_mode"].unique()}
    unknown = table["failure_mode"].isin([text for text in parsed if parsed[text] is None])
    shares = {text: {"other": 1.0} if found is None else found for text, found in parsed.items()}
    modes = {t: " ".join(f"{code}={v:.6g}" for code, v in s.items()) for t, s in shares.items()}
    outside = {t: sum(s.get(code, 0) for code in SUBSTRATE_MODES) >= 0.5 for t, s in shares.items()}
    warnings = at_rows(
        table[unknown & table["included"]].drop_duplicates("failure_mode"),
        "the failure mode is not recognised, and counts as a failure of the bond",
        "Write CF, AF, SF or a mix such as 80% CF 20% AF.",
        lambda row: row["failure_mode"],
    )
    text = table["failure_mode"]
    return table.assign(mode=text.map(modes), substrate=text.map(outside).astype(bool)), warnings
