"""What the user's words mean, as the typed columns and fields that `analysis` reads."""

import re
from collections.abc import Callable
from dataclasses import replace

from lapshear.campaign import Campaign, Factor, FactorRole
from lapshear.mechanics.joint import bond_area
from lapshear.notation.words import unaccented
from lapshear.records.failure_modes import shares_by_mode
from lapshear.records.series.baseline import baseline_columns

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
_ROOM_TEMPERATURE = {"f": 73.4, "degf": 73.4, "k": 296.15}


def with_typed_columns(campaign: Campaign) -> Campaign:
    """A grouped campaign with `area_mm2`, `mode_shares`, `baseline_columns` and typed factors.

    They follow from the rest, so this also completes one that a release before 0.3 validated.
    """
    table = campaign.specimens
    if table.empty:
        return campaign
    area = bond_area(table["joint"], table["overlap_mm"], table["width_mm"])
    return replace(
        campaign,
        specimens=table.assign(area_mm2=area),
        factors=tuple(map(_typed, campaign.factors)),
        baseline_columns=baseline_columns(campaign),
        mode_shares=shares_by_mode(table),
    )


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", unaccented(text))) or text.casefold()


def _typed(factor: Factor) -> Factor:
    def series_whose_label(test: Callable[[str], object]) -> tuple[str, ...]:
        return tuple(series for series, label in factor.labels.items() if test(_words(label)))

    unit = _words(factor.unit).replace(" ", "").removeprefix("o")
    return replace(
        factor,
        role=_role(factor),
        name=re.sub(r"\s*[(\[].*?[)\]]", "", factor.header).strip() or factor.header,
        unexposed=series_whose_label(_UNEXPOSED.fullmatch),
        at_room=series_whose_label(_ROOM.fullmatch),
        controls=series_whose_label(_names_a_control),
        room_temperature=_ROOM_TEMPERATURE.get(unit, 23.0),
        needs_name=tuple(
            series
            for series, label in factor.labels.items()
            if label.isdigit() or label.lower() in ("yes", "no")
        ),
    )


def _names_a_control(label: str) -> bool:
    named = _UNEXPOSED.fullmatch(label) or _ROOM.fullmatch(label)
    return bool(named) or label in ("none", "dry", "no")


def _role(factor: Factor) -> FactorRole:
    header = _words(factor.header)
    if factor.column in _MATERIALS:
        return "material"
    if factor.column.endswith("_mm"):
        return "dimension"
    is_condition = factor.kind in ("time", "cycles", "temperature") or _ENVIRONMENT.search(header)
    if _MAKING.search(header) or not is_condition:
        return "other"
    return "test condition" if _AT_TEST.search(header) else "exposure"
