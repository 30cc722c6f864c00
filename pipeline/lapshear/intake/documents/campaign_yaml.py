"""campaign.yaml: how to read the files, what the joints are made of, and what to ask of them."""

from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import cast

from lapshear.campaign import (
    DIAGNOSTICS,
    Description,
    LifeQuestion,
    Minimum,
    PowerLaw,
    Presentation,
    Provenance,
    Specification,
)
from lapshear.intake.documents.document import Document, split_unit
from lapshear.intake.documents.materials import (
    Definition,
    check_moduli,
    find_material,
    read_materials,
)
from lapshear.intake.documents.read_entries import read_entries
from lapshear.intake.documents.tree import Node
from lapshear.intake.entries import IGNORE, Entry
from lapshear.intake.files.encodings import check_encoding
from lapshear.notation.header_units import Heading, split_heading
from lapshear.notation.known_columns import PLAIN, kinds, recognise
from lapshear.notation.numbers import decimal_mark, scan
from lapshear.notation.units import USUAL, factor_of, find_unit, hours, temperature_scale
from lapshear.notation.words import fold, nearest, word_set

_KEYS = (
    *("title", "provenance", "source", "defaults", "materials", "factors", "point_stress"),
    *("overrides", "columns", "units", "table", "sheet", "decimal", "encoding"),
    *("force_column", "force_unit", "read"),
    *("specification", "baseline", "clamped", "report", "temperature_change", "blocks", "life"),
)
_MINIMUM_UNITS = {"stress": "MPa", "force": "N"}
_SYSTEMS = {"si": "si", "metric": "si", "us": "us", "uscustomary": "us", "imperial": "us"}


# --- The file, and the keys on reading and analysing ---


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What campaign.yaml says. `columns` maps a header to a column's name, with or without unit."""

    description: Description
    definitions: dict[str, Definition] = field(default_factory=dict)
    defaults: dict[str, float | str] = field(default_factory=dict)
    columns: dict[str, Heading] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    table: str | None = None
    sheets: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    force_column: str | None = None
    force_unit: str | None = None
    read: tuple[Entry, ...] = ()
    document: Document | None = None


def find_settings(folder: Path) -> Path | None:
    """The folder's campaign.yaml, in any case, or as .yml, or as Notepad names it."""
    names = ("campaign.yaml", "campaign.yml", "campaign.yaml.txt")
    files = [path for path in sorted(folder.iterdir()) if path.name.lower() in names]
    return min(files, key=lambda path: names.index(path.name.lower()), default=None)


def parse_settings(data: bytes, file: str, name: str) -> Settings:
    """Raises InputError with every error of the file."""
    document = Document(data, file)
    top = document.keyed(document.root, file, _KEYS)
    document.decimal = document.converted(top.get("decimal"), "decimal", decimal_mark)
    definitions = read_materials(document, top.get("materials"))
    factors = _texts(document, top.get("factors"), "a factor")
    extra = word_set("values", "conditions") | {fold(factor) for factor in factors}
    provenance = document.choice(top.get("provenance"), "provenance") or "measured"
    settings = Settings(
        description=Description(
            title=document.text(top.get("title"), "title") or name,
            provenance=cast(Provenance, provenance),
            source=document.text(top.get("source"), "source") or "",
            materials={key: definition.material for key, definition in definitions.items()},
            factors=factors if "factors" in top else None,
            point_stress=_power_law(document, top.get("point_stress")),
            overrides=_overrides(document, top.get("overrides")),
            specification=read_specification(document, top.get("specification")),
            baseline=read_baseline(document, top.get("baseline")),
            clamped="clamped" not in top or document.flag(top["clamped"], "clamped"),
            report=read_presentation(document, top.get("report")),
            temperature_change=document.temperature_change(top.get("temperature_change")),
            blocks=_texts(document, top.get("blocks"), "a block"),
            life=read_life(document),
        ),
        definitions=definitions,
        defaults=_defaults(document, top.get("defaults"), extra),
        columns=_columns(document, top.get("columns"), extra),
        units=_units(document, top.get("units")),
        table=document.text(top.get("table"), "table"),
        sheets=_texts(document, top.get("sheet"), "a sheet"),
        decimal=document.decimal,
        encoding=document.converted(top.get("encoding"), "encoding", check_encoding),
        force_column=",".join(_texts(document, top.get("force_column"), "force_column")) or None,
        force_unit=_force_unit(document, top.get("force_unit")),
        read=read_entries(document, top.get("read")),
        document=document,
    )
    adhesive, *adherends = (
        find_material(str(settings.defaults.get(key, "")), definitions) or ""
        for key in ("adhesive", "adherend", "adherend_2")
    )
    check_moduli(definitions.values(), [adhesive], adherends)
    document.raise_errors()
    return settings


def _texts(document: Document, node: Node | None, what: str) -> tuple[str, ...]:
    return tuple(text for item in document.items(node) if (text := document.text(item, what)))


def _column(text: str, extra: frozenset[str]) -> Heading | None:
    """The column that a key or a value names: one of the product's, or an extra one."""
    heading = split_heading(text)
    match = recognise(heading)
    if match and match.rank >= PLAIN:
        return Heading(match.column, heading.unit_text)
    return Heading(text) if {fold(text), fold(heading.name)} & extra else None


def _defaults(
    document: Document, node: Node | None, extra: frozenset[str]
) -> dict[str, float | str]:
    defaults: dict[str, float | str] = {}
    for key, child in document.mapping(node, "defaults").items():
        if (column := _column(key, extra)) is None:
            remedy = f"{nearest(key, kinds())} List a column of your own under `factors`."
            document.error(Node("", child.line), f"unknown key '{key}' in defaults", remedy)
            continue
        name = column.name
        kind = kinds().get(column.name, "text")
        if name in defaults:
            document.error(child, f"{name} is given twice in defaults", "Keep one.")
        if (value := document.cell(child, name, kind, column.unit_text)) is not None:
            defaults[name] = value
    return defaults


def _columns(document: Document, node: Node | None, extra: frozenset[str]) -> dict[str, Heading]:
    columns = {}
    for header, child in document.mapping(node, "columns").items():
        target = document.text(child, f"the column for '{header}'") or ""
        if column := Heading(IGNORE) if fold(target) == IGNORE else _column(target, extra):
            columns[header] = column
        else:
            remedy = f"Write `header: column`. {nearest(target, [*kinds(), IGNORE])}"
            document.error(child, f"'{header}' is mapped to an unknown column", remedy)
    return columns


def _units(document: Document, node: Node | None) -> dict[str, str]:
    """By column, or by kind for all columns of that kind."""
    known = {name: kind for name, kind in kinds().items() if kind in USUAL}
    known |= {"length": "length", "stress": "stress"}
    given = document.keyed(node, "units", known)
    return {k: unit for k in given if (unit := _unit(document, given[k], k, known[k]))}


def _unit(document: Document, node: Node | None, what: str, kind: str) -> str | None:
    known = document.converted(node, what, lambda text: factor_of(text, kind))
    return document.text(node, what) if known else None


def _force_unit(document: Document, node: Node | None) -> str | None:
    """A curve may hold stresses in place of forces."""
    unit = find_unit(document.text(node, "force_unit") or "")
    kind = "stress" if unit and unit.kind == "stress" else "force"
    return _unit(document, node, "force_unit", kind)


def _power_law(document: Document, node: Node | None) -> PowerLaw | None:
    if node is None:
        return None
    given = document.keyed(node, "point_stress", ("coefficient", "exponent"))
    coefficient = document.positive(given.get("coefficient"), "coefficient", "ratio")
    exponent = document.number(given.get("exponent"), "exponent", "ratio")
    if len(given) < 2:
        document.error(node, "point_stress is incomplete", "Give coefficient and exponent.")
    return None if coefficient is None or exponent is None else PowerLaw(coefficient, exponent)


def _overrides(document: Document, node: Node | None) -> dict[str, str]:
    overrides = {}
    for name, child in document.mapping(node, "overrides").items():
        if name not in DIAGNOSTICS:
            document.error(child, f"there is no diagnostic '{name}'", nearest(name, DIAGNOSTICS))
        elif reason := document.text(child, f"the override of {name}"):
            overrides[name] = reason
        elif child.value == "":
            document.error(child, f"the override of {name} has no reason", "Say why.")
    return overrides


# --- `specification`, `baseline`, `life` and `report` ---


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
    if unit is None or unit.kind not in _MINIMUM_UNITS:
        remedy = "Give one number with its unit, such as MPa, psi or kN."
        document.error(node, f"{what} is neither a stress nor a force", remedy)
        return None
    value = document.positive(node, what, unit.kind)
    return None if value is None else Minimum(value, _MINIMUM_UNITS[unit.kind])


def _percentage(document: Document, node: Node | None, what: str) -> float | None:
    """A bare number is in per cent, but up to 1 it might as well be a fraction."""
    if node is None or (text := document.text(node, what)) is None:
        return None
    digits, unit = split_unit(text)
    if unit not in ("", "%"):
        document.error(node, f"{what} is not a percentage", "Give a number and a % sign.")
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
        remedy = "Give a column's header and its values, as in `baseline: {batch: [...]}`."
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


def read_life(document: Document) -> LifeQuestion | None:
    """`life: yes`, or the key alone, asks with the defaults."""
    top = document.root.value if isinstance(document.root.value, dict) else {}
    node = next((child for key, child in top.items() if fold(key) == "life"), None)
    if node is None:
        return None
    if isinstance(node.value, str) and node.value:
        return LifeQuestion() if document.flag(node, "life") else None
    given = document.keyed(node, "life", ("retention", "service_time", "service_temperature"))
    retention = _percentage(document, given.get("retention"), "retention")
    if retention == 100:
        document.error(given["retention"], "retention is out of range", "Give less than 100 %.")
    return LifeQuestion(
        retention_pct=retention or LifeQuestion.retention_pct,
        service_time_h=_hours(document, given.get("service_time")) or LifeQuestion.service_time_h,
        service_temperature_C=_celsius(document, given.get("service_temperature")),
    )


def _hours(document: Document, node: Node | None) -> float | None:
    if node is None or (text := document.text(node, "service_time")) is None:
        return None
    digits, unit = split_unit(text)
    if not digits or (size := hours(unit)) is None:
        remedy = "Give one number with its unit, such as h or years."
        document.error(node, "service_time is not a time", remedy)
        return None
    number = scan(digits)
    if number and size == 1:  # "100,000 h": nobody asks for thousandths of an hour
        digits = f"{max(number.readings):f}" if number.certain is None else digits
    value = document.positive(replace(node, value=digits), "service_time", "ratio")
    return value and value * size


def _celsius(document: Document, node: Node | None) -> float | None:
    what = "service_temperature"
    if node is None or (text := document.text(node, what)) is None:
        return None
    digits, unit = split_unit(text)
    if not digits or (scale := temperature_scale(unit)) is None:
        remedy = "Give one number with its unit, °C or °F."
        document.error(node, f"{what} is not a temperature", remedy)
        return None
    value = document.number(replace(node, value=digits), what, "ratio")
    if value is not None and not -270 < scale.to_celsius(value) < 1000:
        document.error(node, f"{what} is out of range", "Check the number and its unit.")
    return None if value is None else scale.to_celsius(value)


def read_presentation(document: Document, node: Node | None) -> Presentation:
    given = document.keyed(node, "report", [key.name for key in fields(Presentation)])
    texts = {key: document.text(child, key) or "" for key, child in given.items()}
    units = _SYSTEMS.get(fold(texts.pop("units", "") or "si"))
    if units is None:
        document.error(given["units"], "unknown units for the report", "Use si or us.")
    return Presentation(units=units or "si", **texts)
