"""The design form as a joint file: its fields, and the file that they make."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from lapshear.campaign import Campaign, Factor
from lapshear.mechanics.joint import SINGLE_KINDS, STRAP_KINDS
from lapshear.notation.words import fold
from lapshear.page import forms
from lapshear.page.forms import Field, Measure, Section, Values
from lapshear.page.yaml_file import Keys, YamlFile

_ROLES = ("adhesive", "adherend", "adherend_2")
_FROM_DATA_SHEET = ("lap_shear_strength", *forms.OF_ADHESIVE)
_COUPON = ("overlap", "thickness", "bondline")
_KIND = Field("joint", "Kind of joint", ("joint",), choices=forms.JOINT_KINDS)
_AS_TESTED = "Whatever you leave empty is as it was tested."


@dataclass(frozen=True)
class JointForm:
    """`typed` is laid over the `base` file, whose fields showed `before`.

    Without a `campaign` the evidence is a data sheet.
    """

    base: YamlFile
    typed: Values
    before: Values
    system: str
    campaign: Campaign | None

    @cached_property
    def sections(self) -> list[Section]:
        sections = [self._duty(), self._joint(), *self._adhesive()]
        sections += [
            self._material("adherend", "Adherend", forms.OF_ADHEREND),
            replace(
                self._material("adherend_2", "Second adherend, if it differs", forms.OF_ADHEREND),
                is_folded=True,
            ),
            self._service(),
        ]
        return sections

    @property
    def lacking(self) -> list[Field]:
        """The empty fields without which nothing can be said."""
        needed = ["load", "width"]
        if self.campaign is None:
            needed += ["thickness", "bondline", "adhesive.modulus", "adherend.modulus"]
            if not any(self.values[f"adhesive.{kind}_strength"] for kind in ("tensile", "shear")):
                needed.append("adhesive.lap_shear_strength")
            if self.kind == "single-strap":
                needed.append("gap")
            needed += (
                [] if self.kind in SINGLE_KINDS or self.kind == "bonded-strip" else ["thickness_2"]
            )
        fields = (one for one in forms.fields_of(self.sections) if one.name in needed)
        return [
            one for one in fields if not self.values[one.name].strip() and not self._is_named(one)
        ]

    def _is_named(self, field: Field) -> bool:
        """A file may name a material of its campaign, and so give no properties."""
        role = field.name.partition(".")[0]
        return (
            role in _ROLES
            and isinstance(self.base.at((role,)), str)
            and bool(self.base.at((role,)))
        )

    @property
    def kind(self) -> str:
        return self.typed.get("joint") or _KIND.shown(self.base, self.system) or "single-lap"

    @cached_property
    def stored(self) -> dict[str, str]:
        """As the fields show the base file."""
        unchanged = replace(self, typed={}, before={}).sections if self.typed else self.sections
        return forms.shown_values(unchanged, self.base, self.system)

    @cached_property
    def values(self) -> dict[str, str]:
        own = {key: text for key, text in self.typed.items() if text != self.before.get(key, "")}
        return {one.name: "" for one in forms.fields_of(self.sections)} | self.stored | own

    @property
    def out_of_sight(self) -> dict[str, str]:
        """What was typed in fields that this kind of joint or of evidence does not have."""
        shown = {one.name for one in forms.fields_of(self.sections)}
        return {name: text for name, text in self.typed.items() if text and name not in shown}

    def file(self) -> YamlFile:
        """Raises InputError."""
        changes: dict[Keys, Any] = {}
        for role in _ROLES:
            old, new = self._keys(role, self.before), self._keys(role, self.typed)
            # A material that is renamed keeps its properties, those without a field too.
            if old != new and f"{role}.name" in self.typed and self.base.at(old):
                changes[new] = self.base.at(old)
        file = self.base.changed(changes)
        fields = dict(forms.changes_of(self.sections, self.typed, self.before, self.system))
        fields = {keys: value for keys, value in fields.items() if value or keys not in changes}
        return file.changed(fields)

    # --- The sections ---

    def _duty(self) -> Section:
        fields = [
            Field("load", "Load", ("load",), forms.FORCE),
            Field("safety_factor", "Safety factor", ("safety_factor",), hint="1 if empty"),
        ]
        return Section("Load", fields)

    def _joint(self) -> Section:
        kind = self.kind
        sizes = [s for s in forms.SIZES if s != "gap" or kind in STRAP_KINDS or self.base.at((s,))]
        hints = {"overlap": "Leave it empty to have it found"}
        fields = [_KIND]
        fields += [forms.size_field(size, (size,), hints.get(size, "")) for size in sizes]
        if kind in SINGLE_KINDS:
            held = {"": "free to turn", "yes": "clamped"}
            fields.append(Field("clamped", "The ends are", ("clamped",), choices=held))
        return Section("Joint", fields, _AS_TESTED if self.campaign else "")

    def _keys(self, role: str, values: Values) -> Keys:
        stored = self.base.at((role,))
        name = values.get(f"{role}.name", stored if isinstance(stored, str) else "").strip()
        return ("materials", name) if name else (role,)

    def _material(self, role: str, title: str, properties: tuple[str, ...]) -> Section:
        fields = forms.property_fields(role, properties, self._keys(role, self.typed), self.base)
        name = Field(f"{role}.name", "Name", (role,))
        return Section(title, [name, *fields], _AS_TESTED if self.campaign else "")

    def _adhesive(self) -> list[Section]:
        if self.campaign is None:
            keys = (*self._keys("adhesive", self.typed), "lap_shear_coupon")
            coupon = [
                Field(f"coupon.{size}", f"Its {size}", (*keys, size), forms.LENGTH)
                for size in _COUPON
            ]
            coupon += [
                replace(one, label=f"Its adherend's {one.label.lower()}")
                for one in forms.property_fields(
                    "coupon", ("modulus", "yield_strength"), (*keys, "adherend"), self.base
                )
            ]
            hint = "Whatever you leave empty is as in ISO 4587."
            return [
                self._material("adhesive", "Adhesive", _FROM_DATA_SHEET),
                Section("The data sheet's test coupon", coupon, hint, is_folded=True),
            ]
        tested = self.campaign.specimens["adhesive"].unique()
        names = [name for name in tested if name in self.campaign.description.materials]
        if len(names) < 2:
            return []
        choices = {"": "each that was tested"} | {name: name for name in names}
        return [Section("Adhesive", [Field("tested", "Adhesive", ("adhesive",), choices=choices)])]

    def _service(self) -> Section:
        factors = [
            one for one in (self.campaign.factors if self.campaign else ()) if one.is_environment
        ]
        fields = [_condition(factor) for factor in factors] or [
            Field(
                "service.temperature", "Temperature", ("service", "Temperature"), forms.TEMPERATURE
            )
        ]
        fields += [
            Field(
                f"reductions.{name}",
                f"Share left under {name}",
                ("reductions", name),
                hint="0 to 1",
            )
            for name in ("sustained load", "cyclic load")
        ]
        for key in ("service", "reductions"):
            given = self.base.at((key,))
            known = {fold(one.keys[-1]) for one in fields}
            fields += [
                Field(f"{key}.{name}", name, (key, name))
                for name in (given if isinstance(given, dict) else ())
                if fold(name) not in known
            ]
        fields.append(
            Field(
                "temperature_change",
                "Temperature change",
                ("temperature_change",),
                forms.DIFFERENCE,
                "From the stress-free state, for unlike adherends",
            )
        )
        hint = "Sustained and cyclic load are covered only by a factor of your own."
        return Section("Service conditions", fields, hint, is_folded=True)


def _condition(factor: Factor) -> Field:
    name = factor.name or factor.header
    field = Field(f"service.{factor.column}", name, ("service", name))
    if factor.kind != "category":
        return replace(field, measure=Measure("", factor.unit, factor.unit))
    labels = {label: label for label in factor.labels.values() if label}
    return replace(field, choices={"": "each that was tested"} | labels)
