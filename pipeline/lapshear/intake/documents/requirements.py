"""What campaign.yaml asks of the results: `specification`, `baseline` and `report`."""

from dataclasses import fields, replace

from lapshear.campaign import Minimum, Presentation, Specification
from lapshear.intake.documents.fields import Document, split_unit
from lapshear.intake.documents.tree import Node
from lapshear.notation.units import find_unit
from lapshear.notation.words import fold

_UNITS = {"stress": "MPa", "force": "N"}
_SYSTEMS = {"si": "si", "metric": "si", "us": "us", "uscustomary": "us", "imperial": "us"}


def read_specification(document: Document, node: Node | None) -> Specification | None:
    given = document.keyed(node, "specification", [key.name for key in fields(Specification)])
    if not given:
        return None
    return Specification(
        mean_strength=_minimum(document, given.get("mean_strength"), "mean_strength"),
        min_strength=_minimum(document, given.get("min_strength"), "min_strength"),
        max_cv=_percentage(document, given.get("max_cv"), "max_cv"),
        cohesive_share=_percentage(document, given.get("cohesive_share"), "cohesive_share"),
    )


def _minimum(document: Document, node: Node | None, what: str) -> Minimum | None:
    """The unit says whether it is a stress or a force, so it cannot be left out."""
    if node is None or (text := document.text(node, what)) is None:
        return None
    digits, unit_text = split_unit(text)
    unit = find_unit(unit_text) if digits and unit_text else None
    if unit is None or unit.kind not in _UNITS:
        remedy = "Give one number with its unit, such as 18 MPa, 2600 psi or 5.5 kN."
        document.error(node, f"{what} is neither a stress nor a force", remedy)
        return None
    value = document.positive(node, what, unit.kind)
    return None if value is None else Minimum(value, _UNITS[unit.kind])


def _percentage(document: Document, node: Node | None, what: str) -> float | None:
    """A bare number is in per cent, but up to 1 it might as well be a fraction."""
    if node is None or (text := document.text(node, what)) is None:
        return None
    digits, unit = split_unit(text)
    if unit not in ("", "%"):
        document.error(node, f"{what} is not a percentage", "Give one such as 10 %.")
        return None
    value = document.number(replace(node, value=digits), what, "ratio")
    if value is not None and not 0 < value <= 100:
        document.error(node, f"{what} is out of range", "Give above 0 % and at most 100 %.")
    elif value is not None and not unit and value <= 1:
        remedy = f"Write {100 * value:g} % or {value:g} %."
        document.error(node, f"{what} could be a fraction or a percentage", remedy)
    return value


def read_baseline(document: Document, node: Node | None) -> dict[str, tuple[str, ...]]:
    """Columns and values as typed; `records` looks for them in the table."""
    if node is not None and not isinstance(node.value, dict):
        remedy = "Write, for example, `baseline: {batch: [Q1, Q2]}` or `baseline: {Time (h): 0}`."
        document.error(node, "baseline does not name a column", remedy)
        return {}
    baseline = {}
    for header, child in document.mapping(node, "baseline").items():
        texts = [document.text(item, "a baseline value") for item in document.items(child)]
        if not any(texts):
            remedy = "Give the value of the rows that others are measured against, or a list."
            document.error(child, f"baseline gives no value for '{header}'", remedy)
        baseline[header] = tuple(text for text in texts if text)
    return baseline


def read_presentation(document: Document, node: Node | None) -> Presentation:
    given = document.keyed(node, "report", [key.name for key in fields(Presentation)])
    texts = {key: document.text(child, key) or "" for key, child in given.items()}
    units = _SYSTEMS.get(fold(texts.pop("units", "") or "si"))
    if units is None:
        document.error(given["units"], "unknown units for the report", "Use si or us.")
    return Presentation(units=units or "si", **texts)
