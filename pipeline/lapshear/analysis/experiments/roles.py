"""What a factor stands for: a material, a dimension, or what a finished joint was exposed to."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lapshear.campaign import Factor
from lapshear.notation.words import unaccented

_MATERIALS = ("adhesive", "adherend", "adherend_2", "joint", "gap_filled")
_ENVIRONMENT = re.compile(
    r"\b(condition\w*|environment\w*|env|expos\w*|age|aged|age?ing|climate|humidity|rh|medium|fluid"
    r"|immersion|storage|weathering|\w*lagerung|alterung|klima|zustand|\w*bedingung\w*"
    r"|vieillissement|envejecimiento|envelhecimento|condicion|condicao|starnuti|prostredi)\b"
)
_MAKING = re.compile(
    r"\b(cur(e|ed|ing)|post ?cur\w*|open|surface|etch\w*|plasma|\w*treat\w*|\w*hart(e|ung)\w*)\b"
)
_AT_TEST = re.compile(r"\b(test\w*|pru+e?f\w*|essai|ensayo|ensaio)\b")
_UNEXPOSED = re.compile(
    r"control\w*|ctrl|ref|reference|referenz|baseline|initial|(un|non|not) ?(aged|exposed)"
    r"|as (received|made|bonded|cured)|pristine|ungealtert|temoin"
)
_ROOM = re.compile(r"rt|rtd|rta|room( temp\w*)?|ambient\w*|raumtemp\w*")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", unaccented(text))) or text.casefold()


def is_material(factor: Factor) -> bool:
    return factor.column in _MATERIALS


def is_dimension(factor: Factor) -> bool:
    return factor.kind == "bondline" or factor.column.endswith("_mm")


def is_environment(factor: Factor) -> bool:
    """Whether it changes what a joint meets, and not how the joint was made."""
    header = words(factor.header)
    if is_material(factor) or is_dimension(factor) or _MAKING.search(header):
        return False
    return factor.kind in ("time", "cycles", "temperature") or bool(_ENVIRONMENT.search(header))


def acts_before_test(factor: Factor) -> bool:
    """Whether it is part of an exposure, and so means nothing for a joint that had none."""
    return is_environment(factor) and not _AT_TEST.search(words(factor.header))


def says_unexposed(label: str) -> bool:
    return bool(_UNEXPOSED.fullmatch(words(label)))


def says_room(label: str) -> bool:
    return bool(_ROOM.fullmatch(words(label)))


def says_control(label: str) -> bool:
    return says_unexposed(label) or says_room(label) or words(label) in ("none", "dry", "no")


def labels_among(factor: Factor, series: Iterable[str]) -> set[str]:
    return {factor.labels[name] for name in series}


def bare_header(factor: Factor) -> str:
    """Without its unit."""
    return re.sub(r"\s*[(\[].*?[)\]]", "", factor.header).strip() or factor.header


def quantity(factor: Factor, value: float) -> str:
    unit = factor.unit or ("cycles" if factor.kind == "cycles" else "")
    number = f"{value + 0.0:.10g}"
    if not unit:
        return f"{number}°" if factor.kind == "temperature" else f"{bare_header(factor)} {number}"
    plural = factor.kind in ("time", "cycles") and len(unit) > 3
    return f"{number} {unit.removesuffix('s') if plural and value == 1 else unit}"


def shown(factor: Factor, series: str) -> str:
    """A series' value of the factor, as it reads in a sentence."""
    if series in factor.values:
        text = quantity(factor, factor.values[series])
        return f"{bare_header(factor).lower()} {text}" if is_dimension(factor) else text
    label = factor.labels[series]
    bare = label.isdigit() or label.lower() in ("yes", "no")
    return f"{bare_header(factor)} {label}" if bare else label
