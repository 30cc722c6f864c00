"""A column heading taken apart into its name and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from lapshear.notation.units import Unit, find_unit, hours, size_of, temperature_scale
from lapshear.notation.words import says, tidy, tokens, words

_BRACKETS = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_BREAK = re.compile(r"[\s_,/:;-]+")
_GLUED = re.compile(r"(.*?[a-z])(kN|daN|N|MPa|GPa|Mm|Lbf|Kgf)")
_PREPOSITION = re.compile(r"\s+(in|en|em|v)$")
# A scale beside the unit, as in "Force (x1000) [N]", makes the unit an unknown one.
_MULTIPLIER = re.compile(r"(?:\b[xX]|[×*]) ?10+\d?$|\b10+\d? ?[xX×]$|\b10\^-?\d+$|^10{2,}$|^1e\d+$")
_LAST_WORD = re.compile(r"(?:^|(?<=[^\d\s])[\s_,/]+)([°º]? ?[^\W\d_]+|%)\.?$")
# Units of time that are likelier an MS polymer or a serial number.
_LOOK_ALIKES = ("ms", "sn")
_LONGEST = 200


@dataclass(frozen=True)
class Heading:
    """`remark` is what stands in brackets and is no known unit: a symbol, or a unit unknown."""

    name: str
    unit_text: str = ""
    remark: str = ""

    @property
    def unit(self) -> Unit | None:
        return find_unit(self.unit_text) if self.unit_text else None


@lru_cache(maxsize=4096)
def split_heading(text: str) -> Heading:
    """Understands Force (kN), Force [kN], force_kN, Force/kN, Force in kN and forceKN alike."""
    text = tidy(unicodedata.normalize("NFKC", text[:_LONGEST]))
    inside = [part.strip() for part in _BRACKETS.findall(text)]
    name = tidy(_BRACKETS.sub(" ", text))
    units = [unit for part in inside if (unit := _unit_within(part))]
    remark = " ".join(part for part in inside if not _unit_within(part) and part.strip("- "))
    if units:
        unit = units[-1]
    else:
        name, unit = _split_suffix(name)
    if unit and (multiplier := _MULTIPLIER.search(remark) or _MULTIPLIER.search(name)):
        unit = f"{multiplier[0].strip()} {unit}"
    if unit == "MN" and name.isupper() and len(name) > 1:
        unit = "mN or MN"
    return Heading(name, unit, remark)


def _unit_within(text: str) -> str:
    text = text.removeprefix("in ").removeprefix("en ")
    return text if find_unit(text) else ""


def _split_suffix(text: str) -> tuple[str, str]:
    for gap in _BREAK.finditer(text):
        name, rest = text[: gap.start()], text[gap.end() :]
        if name and find_unit(rest):
            return _PREPOSITION.sub("", name), rest
    if glued := _GLUED.fullmatch(text):
        return glued[1], glued[2]
    return text, ""


def is_bracketed(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text.strip()))


def bare_unit(text: str) -> str:
    """A cell of a row of units, without its brackets; "" if it says that there is none."""
    text = text.strip()
    text = text[1:-1].strip() if is_bracketed(text) else text
    return _unit_within(text) or ("" if not text.strip("-–—/. ") else text)


def without_brackets(header: str) -> str:
    return " ".join(_BRACKETS.sub(" ", header).split())


@lru_cache(maxsize=4096)
def condition_unit(header: str) -> str:
    """The unit of one of the user's own columns: "Time (h)", "time_h", "Days", "Filler (phr)".

    Whatever stands in brackets counts, known or not. Without brackets it must be a time, a
    temperature or %, and a lone letter is a unit only after a word for time or temperature.
    """
    for text in reversed(_BRACKETS.findall(header)):
        if not says(text, "nominal", "measured"):
            return text.strip().removeprefix("in ")
    last = match[1] if (match := _LAST_WORD.search(header)) else ""
    if not (temperature_scale(last) or hours(last)):
        return "%" if last == "%" else ""
    is_doubtful = len(last) == 1 or last.lower() in _LOOK_ALIKES
    is_named = says(header, "duration", "temperature") or words(header).startswith("t ")
    return last if is_named or not is_doubtful else ""


def split_area_unit(header: str) -> tuple[str, float | None]:
    """A header's words before a final unit of area, and the mm² in that unit if there is one."""
    parts = tokens(header)
    for at in range(max(1, len(parts) - 2), len(parts)):
        if size := size_of("".join(parts[at:]), "area"):
            return " ".join(parts[:at]).removesuffix(" in"), size
    return words(header), None
