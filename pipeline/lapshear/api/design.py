"""The design check and sizes for a load, and the checks on what is asked for."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lapshear.analysis import design
from lapshear.analysis.results.design import Verification
from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.api.quantities import quantity
from lapshear.errors import InputError, Problem
from lapshear.wording import worded

if TYPE_CHECKING:
    from lapshear.analysis.design.parts import Part
    from lapshear.campaign import Campaign, JointCase
    from lapshear.mechanics.joint import Joint

Number = float | str | None
Keys = Mapping[str, Any] | None


@dataclass(frozen=True)
class Question:
    """What is asked of a joint. Whatever is None is left to its file, or to the tests."""

    load: float | None = None
    width: float | None = None
    safety_factor: float | None = None
    allow_yield: bool = False

    def duty(self, case: JointCase | None = None) -> design.Duty:
        load = self.load or (case.load if case else None)
        if load is None:
            remedy = "Add `load: ... kN` to the joint file, or give the load beside it."
            raise InputError(Problem("", "there is no load to check the joint for", remedy))
        factor = self.safety_factor or (case.safety_factor if case else None) or 1.0
        return design.Duty(load, factor, self.allow_yield)

    def size_series(self, series: Recommendation) -> Sizing:
        return design.size(design.design_of_series(series), self.duty(), self.width)

    def size(self, part: Part) -> Sizing:
        return design.size(part.design, self.duty(part.case), self.width)

    def verify(self, part: Part) -> Verification:
        return design.verify(part.design, self.duty(part.case), part.case.joint.overlap, self.width)


def question(load: Number, width: Number, safety_factor: Number, allow_yield: bool) -> Question:
    """Refuses what the command refuses."""
    return Question(
        _number("load", quantity("load", load, "force"), "above zero"),
        _number("width", quantity("width", width, "length"), "above zero"),
        _number("safety_factor", safety_factor, "of 1 or more", 1.0),
        allow_yield,
    )


def _number(name: str, value: object, wanted: str, least: float = 1e-9) -> float | None:
    if value is None:
        return None
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = math.nan
    if not least <= number <= 1e12:
        remedy = f"Give one number {wanted}."
        raise InputError(Problem("", f"{name} is out of range", remedy, value=str(value)))
    return number


def case_of(
    joint: Joint | str | Path,
    folder: Path | None = None,
    campaign: Campaign | None = None,
    *,
    sizing: bool = True,
    clamped: bool | None = None,
    service: Keys = None,
    reductions: Keys = None,
) -> JointCase:
    """A joint file, which may name the materials of the campaign in `folder`; or one joint.

    The last three take the place of the file's keys. `service` is set against the `campaign`.
    """
    from lapshear.api.descriptions import plain
    from lapshear.campaign import JointCase
    from lapshear.cohesive.batch import shape_of
    from lapshear.intake.documents.joint_file import read_design_keys, read_joint
    from lapshear.records.service import with_service

    if isinstance(joint, str | Path):
        case, file = read_joint(Path(joint), folder, sizing), Path(joint).name
    elif shape_of(joint):
        raise InputError(Problem("", "this is an array of joints", "Give one joint at a time."))
    else:
        case, file = JointCase(name="joint", joint=plain(joint)), ""
    keys = read_design_keys(service=service, reductions=reductions)
    case = replace(case, clamped=case.clamped if clamped is None else clamped, **keys)
    return with_service(case, file, campaign)


def size_joint(
    joint: Joint | str | Path,
    load: Number = None,
    safety_factor: float | None = None,
    allow_yield: bool = False,
    *,
    clamped: bool | None = None,
    service: Keys = None,
    reductions: Keys = None,
) -> Sizing:
    """The shortest overlap of a joint that passes `verify`, from its materials alone."""
    from lapshear.analysis.design.parts import part_from_materials

    asked = question(load, None, safety_factor, allow_yield)
    case = case_of(joint, clamped=clamped, service=service, reductions=reductions)
    return worded(asked.size(part_from_materials(case)))


def verify(
    joint: Joint | str | Path,
    load: Number = None,
    safety_factor: float | None = None,
    allow_yield: bool = False,
    *,
    width: Number = None,
    clamped: bool | None = None,
    service: Keys = None,
    reductions: Keys = None,
) -> Verification:
    """Checks a joint as drawn, from its materials alone. What is not given is its file's."""
    from lapshear.analysis.design.parts import part_from_materials

    asked = question(load, width, safety_factor, allow_yield)
    case = case_of(joint, sizing=False, clamped=clamped, service=service, reductions=reductions)
    return worded(asked.verify(part_from_materials(case)))
