"""Fields that stand for values of a YAML file, and the units of the bare numbers typed in them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lapshear.errors import Problem
from lapshear.intake.documents.document import split_unit
from lapshear.intake.documents.materials import ALIASES
from lapshear.intake.files.cells import exact
from lapshear.notation.numbers import is_number, scan
from lapshear.notation.units import factor_of
from lapshear.notation.words import fold, meaning, tidy
from lapshear.page.yaml_file import Changes, Keys, YamlFile
from lapshear.wording.grammar import capitalised

# What is typed in each field, by its name.
Values = Mapping[str, str]


@dataclass(frozen=True)
class Measure:
    """The unit of a bare number in a file, and beside a field. `kind` is given if they convert."""

    in_file: str
    si: str
    us: str
    kind: str = ""

    def beside_field(self, system: str) -> str:
        return self.us if system == "us" else self.si


LENGTH = Measure("mm", "mm", "in", "length")
FORCE = Measure("N", "kN", "lbf", "force")
STRENGTH = Measure("MPa", "MPa", "psi", "stress")
MODULUS = Measure("MPa", "GPa", "ksi", "stress")
TOUGHNESS = Measure("N/mm", "N/mm", "lbf/in", "toughness")
DIFFERENCE = Measure("K", "K", "°F")
EXPANSION = Measure("1/K", "ppm/K", "µin/in/°F")
TEMPERATURE = Measure("", "°C", "°F")
LIMIT = Measure("", "MPa", "psi")
PERCENT = Measure("", "%", "%")
HOURS = Measure("", "h", "h")
NO_UNIT = Measure("", "", "")


@dataclass(frozen=True)
class Field:
    """`choices` maps a menu's values to their words. A field that `is_list` has commas between."""

    name: str
    label: str
    keys: Keys
    measure: Measure = NO_UNIT
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    is_list: bool = False

    def shown(self, file: YamlFile, system: str) -> str:
        value = file.at(self.keys)
        if not isinstance(value, str):
            return ", ".join(map(str, value)) if isinstance(value, list) else ""
        if self.choices:
            spelt = (choice for choice in self.choices if _means_the_same(choice, value, self))
            return next(spelt, value)
        digits, unit = split_unit(value)
        unit = unit or self.measure.in_file
        if not digits or not self.measure.si:
            return value
        return digits if unit == self.measure.beside_field(system) else f"{digits} {unit}".strip()

    def stored(self, typed: str, system: str) -> Any:
        """A number stays bare where the file reads it so, and then gets the file's checks."""
        typed, unit = tidy(typed), self.measure.beside_field(system)
        if self.is_list:
            return [item.strip() for item in typed.split(",") if item.strip()] or None
        if is_number(typed) and unit and unit != self.measure.in_file:
            return f"{typed} {unit}"
        return typed or None

    def in_other_units(self, typed: str, old: str, new: str) -> str:
        """The same quantity, now that the unit beside the field changes."""
        before, after = self.measure.beside_field(old), self.measure.beside_field(new)
        number = scan(typed) if is_number(typed) else None
        if number is None or before == after:
            return typed.removesuffix(f" {after}")
        if not (kind := self.measure.kind) or number.certain is None:
            return f"{typed} {before}"
        value = float(f"{number.certain * factor_of(before, kind) / factor_of(after, kind):.5g}")
        return exact(value)


def _means_the_same(choice: str, value: str, menu: Field) -> bool:
    table = "boolean" if menu.choices.keys() <= {"", "yes", "no"} else menu.keys[-1]
    if table in ("boolean", "joint", "provenance"):
        return meaning(table, choice) == meaning(table, value)
    return fold(choice) == fold(value)


@dataclass(frozen=True)
class Section:
    """One that `is_folded` is closed until something is typed in it."""

    title: str
    fields: list[Field]
    hint: str = ""
    is_folded: bool = False


def fields_of(sections: Iterable[Section]) -> list[Field]:
    return [one for section in sections for one in section.fields]


def posted(form: Values) -> tuple[dict[str, str], dict[str, str]]:
    """What each field held when the form was shown, and what it holds now."""
    before = {key.removeprefix("was:"): form[key] for key in form if key.startswith("was:")}
    return before, {name: form.get(name, "") for name in before}


def in_other_units(
    fields: Mapping[str, Field], values: Values, old: str, new: str
) -> dict[str, str]:
    return {
        name: fields[name].in_other_units(text, old, new) if name in fields else text
        for name, text in values.items()
    }


def shown_values(sections: Iterable[Section], file: YamlFile, system: str) -> dict[str, str]:
    return {one.name: one.shown(file, system) for one in fields_of(sections)}


def changes_of(sections: Iterable[Section], typed: Values, before: Values, system: str) -> Changes:
    """Only what was changed, so that the rest of the file keeps its spelling."""
    return {
        one.keys: one.stored(typed[one.name], system)
        for one in fields_of(sections)
        if one.name in typed and typed[one.name] != before.get(one.name, "")
    }


def errors_by_field(
    sections: Iterable[Section], file: YamlFile, parse: Callable[[bytes], object]
) -> dict[str, str]:
    """Those that belong to no field are under ""."""
    fields = fields_of(sections)
    errors: dict[str, str] = {}
    for keys, problem in file.errors(parse):
        folded = tuple(map(fold, keys)) or (fold(problem.message.split()[0]),)
        name = next((one.name for one in fields if tuple(map(fold, one.keys)) == folded), "")
        text = sentence(problem) if name else f"{problem.file}: {sentence(problem)}"
        errors[name] = f"{errors.get(name, '')} {text}".strip()
    return errors


def sentence(problem: Problem) -> str:
    """Without the place, which the page shows by where the message stands."""
    return f"{capitalised(problem.message)}. {problem.remedy}".strip()


# --- Fields that campaigns and joints share ---

JOINT_KINDS = {
    "single-lap": "single lap",
    "single-strap": "single strap",
    "double-lap": "double lap",
    "double-strap": "double strap",
    "bonded-strip": "bonded strip",
}
# The drawing names each size as the files do, so the labels do too.
SIZES = {
    "overlap": "",
    "width": "",
    "thickness": "Of the adherend; the inner one of a double joint",
    "thickness_2": "Of the other adherend, or of each strap or outer one",
    "bondline": "The adhesive's thickness",
    "free_length": "From the grip or pin to the overlap",
    "gap": "Between the adherends of a strap joint",
}
PROPERTIES = {
    "lap_shear_strength": ("Lap-shear strength", STRENGTH, "The data sheet's mean"),
    "modulus": ("Modulus", MODULUS, ""),
    "poisson": ("Poisson's ratio", NO_UNIT, ""),
    "yield_strength": ("Yield strength", STRENGTH, ""),
    "tensile_strength": ("Tensile strength", STRENGTH, ""),
    "shear_strength": ("Bulk shear strength", STRENGTH, "Not the lap-shear strength"),
    "toughness_1": ("Toughness GIc", TOUGHNESS, ""),
    "toughness_2": ("Toughness GIIc", TOUGHNESS, ""),
    "expansion": ("Thermal expansion", EXPANSION, ""),
}
OF_ADHESIVE = (
    "modulus",
    "poisson",
    "tensile_strength",
    "shear_strength",
    "toughness_1",
    "toughness_2",
)
OF_ADHEREND = ("modulus", "poisson", "yield_strength", "tensile_strength", "expansion")


def size_field(size: str, keys: Keys, hint: str = "") -> Field:
    label = size.replace("_", " ").capitalize()
    return Field(size, label, keys, LENGTH, hint or SIZES[size])


def property_fields(prefix: str, names: Iterable[str], keys: Keys, file: YamlFile) -> list[Field]:
    """Of the material at `keys`. A toughness keeps the name that the file has for it."""
    given = file.at(keys)
    spellings = {fold(alias): name for alias, name in ALIASES.items()}
    own = {spellings.get(fold(key)): key for key in (given if isinstance(given, dict) else ())}
    fields = []
    for name in names:
        label, measure, hint = PROPERTIES[name]
        fields.append(Field(f"{prefix}.{name}", label, (*keys, own.get(name, name)), measure, hint))
    return fields
