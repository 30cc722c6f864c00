"""The calculation note: one design check as a page to print and sign."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.design import EVIDENCE_STEPS, Verification
from lapshear.analysis.results.note import CalculationNote
from lapshear.campaign import Campaign
from lapshear.findings import Weight, of_weight
from lapshear.mechanics.joint import SINGLE_KINDS
from lapshear.mechanics.material import Material
from lapshear.report import design
from lapshear.report.drawing import drawing_picture
from lapshear.report.figures import sizing
from lapshear.report.figures.style import CALCULATED, Picture, render
from lapshear.report.html import page
from lapshear.report.joints import MATERIAL_ROLES
from lapshear.report.sections.basis import PROPERTIES
from lapshear.report.sections.laws import SYMBOLS
from lapshear.report.table import Column, Table, measured, table_of, text_column
from lapshear.wording import Units
from lapshear.wording.grammar import PROVENANCE

# Stands in every note, so that a later one may replace it.
SIGNATURE = b'<meta name="generator" content="lapshear calculation note">'
_COUPONS, _DEFAULT, _OPTION = "the coupons", "default", "command line"
Row = tuple[str, str, str]


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where a check's inputs came from.

    `options` are the keys that the command line gave in the joint file's place, and `materials`
    those that the campaign describes.
    """

    joint_file: str
    campaign: str = ""
    options: Collection[str] = ()
    materials: Collection[Material] = ()
    checksums: Mapping[str, str] = field(default_factory=dict)

    def with_campaign(self, campaign: Campaign) -> "Origin":
        """The campaign's other joint files have no part in this check."""
        files = {
            name: one for name, one in campaign.checksums.items() if not name.startswith("joints/")
        }
        materials = list(campaign.description.materials.values())
        checksums = {**self.checksums, **files}
        return replace(self, campaign=campaign.name, materials=materials, checksums=checksums)

    def of(self, key: str, note: CalculationNote) -> str:
        if key in self.options:
            return _OPTION
        return _COUPONS if key in note.from_coupons else self.joint_file


def stamp(note: CalculationNote) -> str:
    """What marks its figure: tests that were not measured, or that there are none."""
    return PROVENANCE.get(note.verification.provenance, CALCULATED)


def note_page(notes: Sequence[CalculationNote], origin: Origin, units: Units) -> bytes:
    """The checks of one joint file, each with a line to sign."""
    case = notes[0].case
    return page(
        "note.html",
        units,
        title=case.title or case.name,
        stamp=stamp(notes[0]),
        origin=origin,
        checks=[check_in_words(note, origin, units) for note in notes],
    )


def check_in_words(note: CalculationNote, origin: Origin, units: Units) -> dict[str, Any]:
    """What a template shows of it."""
    found, joint = note.verification, note.case.joint
    own = design.about_this_answer(found.warnings)
    clamped = note.case.clamped if joint.kind in SINGLE_KINDS else None
    return {
        "name": found.label,
        "outcome": design.outcome(found),
        "verdict": design.verdict(found),
        "leading": design.leading(found.warnings),
        "loads": design.loads_compared(found, units),
        "reasons": of_weight(own, Weight.DECISIVE),
        "evidence": _evidence(found, units),
        "drawing": drawing_picture(joint, units, clamped, found.load_N),
        "inputs": _table(("Input", "Value", "Source"), _inputs(note, origin, units)),
        "tests": _tests(note, units),
        "chain": design.chain(found, units),
        "figure": _figure(note, units),
        "limits": _limits(found, units),
        "cautions": [*of_weight(own, Weight.CAUTION), *design.closing(found.warnings)],
        "assumptions": design.assumptions_table(found.assumptions, units),
    }


def _evidence(found: Verification, units: Units) -> str:
    if found.evidence not in EVIDENCE_STEPS:
        return ""
    step = f"{EVIDENCE_STEPS.index(found.evidence) + 1} of {len(EVIDENCE_STEPS)}"
    return f"{design.evidence_in_words(found, units)} (Step {step}; 1 is the best evidence.)"


def _table(names: Sequence[str], rows: Iterator[Row]) -> Table:
    return Table(tuple(map(text_column, names)), tuple(rows))


# Inputs


def _inputs(note: CalculationNote, origin: Origin, units: Units) -> Iterator[Row]:
    found, case, joint = note.verification, note.case, note.case.joint

    def row(key: str, value: str, is_default: bool = False) -> Row:
        is_default = is_default and key not in origin.options
        return key, value, _DEFAULT if is_default else origin.of(key, note)

    yield row("load", str(units.show(found.load_N, "N")))
    yield row("safety_factor", f"{found.safety_factor:g}", case.safety_factor is None)
    if "allow_yield" in origin.options:
        yield row("allow_yield", "the adherend's whole section may yield")
    if case.service:
        yield row("service", "; ".join(f"{one.name}: {one.text}" for one in case.service))
    if case.reductions:
        yield row("reductions", "; ".join(f"{one.name}: {one.factor:g}" for one in case.reductions))
    if joint.temperature_change:
        yield row("temperature_change", f"{units.show(joint.temperature_change, 'K'):g}")

    by_source: dict[str, list[str]] = {}
    for key, value in joint.dimensions.items():
        by_source.setdefault(origin.of(key, note), []).append(
            f"{key} {units.show(value, 'mm'):.4g}"
        )
    for source, sizes in by_source.items():
        yield "dimensions", ", ".join(sizes), source

    for role in MATERIAL_ROLES:
        if (material := getattr(joint, role)) is not None and (material.given or material.name):
            is_campaigns = material in origin.materials
            source = "campaign.yaml" if is_campaigns else origin.of(role, note)
            yield role, _material(material, units), source
    if note.law:
        yield from _law(note.law, units)


def _material(material: Material, units: Units) -> str:
    name = "" if material.name in MATERIAL_ROLES else material.name
    properties = [
        f"{key} {units.show(value, PROPERTIES[key].unit):g}"
        for key in PROPERTIES
        if (value := getattr(material, key)) is not None
    ]
    if material.stress_strain:
        properties.append(f"stress_strain of {len(material.stress_strain)} points")
    return ": ".join(filter(None, [name, ", ".join(properties)]))


def _law(law: CohesiveLaw, units: Units) -> Iterator[Row]:
    for one in law.parameters:
        value = f"{units.show(one.value, one.unit):rounded}"
        if one.status == "fitted" and one.low and one.high:
            low, high = (units.show(end, one.unit).number for end in (one.low, one.high))
            value += f" (95 % interval {low:rounded 2} to {high:rounded 2})"
        source = "fitted, as a lower bound" if one.status == "lower-bound" else one.status
        yield f"cohesive law, {SYMBOLS[one.name]}", value, source


def _tests(note: CalculationNote, units: Units) -> Table:
    """A data sheet's number stands among the inputs."""
    columns = {
        "overlap_mm": Column("Overlap", "mm", measured),
        "width_mm": Column("Width", "mm", measured),
        "mean_N": Column("Mean failure load", "N", measured),
        "force_N": Column("Weakest specimen", "N", measured),
    }
    return table_of(map(vars, note.curves.tests if note.from_coupons else ()), columns, units)


# Results


def _figure(note: CalculationNote, units: Units) -> Picture | None:
    if note.curves.predicted is None:
        return None
    caption = "Load against overlap. The joint passes where the design load is under every limit."
    if note.curves.tests and not note.is_as_tested:
        caption += " The coupons are another joint, so they need not lie on its curve."
    svg = render(partial(sizing.checked_joints, [note]), stamp(note), units=units)
    return Picture(svg, caption)


def _limits(found: Verification, units: Units) -> Table:
    rows = []
    for limit in found.limits:
        force = units.show(limit.load_N, "N", "down").number
        reserve = design.rounded_down(limit.load_N / found.design_load_N)
        rows.append((units.say(limit.name), str(force), reserve))
    columns = (text_column("Limit"), Column("Load", units.of("N")[0]), Column("Reserve factor"))
    return Table(columns, tuple(rows))
