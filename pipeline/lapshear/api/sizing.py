"""Sizes for a load, and the checks on what is asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from lapshear.analysis.results.recommendation import Recommendation, Sizing
from lapshear.analysis.sizing import size
from lapshear.api.quantities import quantity
from lapshear.errors import InputError, Problem
from lapshear.settings import FitSettings
from lapshear.wording import worded

if TYPE_CHECKING:
    from lapshear.campaign import JointCase
    from lapshear.mechanics.joint import Joint


@dataclass(frozen=True)
class Duty:
    """What a joint is sized for. Without a width it keeps its own."""

    load: float
    width: float | None
    safety_factor: float
    allow_yield: bool

    def size(self, found: Recommendation) -> Sizing:
        return worded(size(found, self.load, self.width, self.safety_factor, self.allow_yield))


def duty(
    load: float | str, width: float | str | None, safety_factor: float, allow_yield: bool
) -> Duty:
    """Refuses what the command refuses."""
    force = _number("load", quantity("load", load, "force"), "above zero")
    length = (
        None
        if width is None
        else _number("width", quantity("width", width, "length"), "above zero")
    )
    return Duty(
        force, length, _number("safety_factor", safety_factor, "of 1 or more", 1.0), allow_yield
    )


def _number(name: str, value: object, wanted: str, least: float = 1e-9) -> float:
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = math.nan
    if not least <= number <= 1e12:
        remedy = f"Give one number {wanted}."
        raise InputError(Problem("", f"{name} is out of range", remedy, value=str(value)))
    return number


def case_of(joint: Joint | str | Path, campaign: Path | None = None) -> JointCase:
    """A joint file, which may name the materials of the campaign in a folder; or one joint."""
    from lapshear.campaign import JointCase
    from lapshear.cohesive.batch import shape_of
    from lapshear.intake import read_joint

    if isinstance(joint, str | Path):
        return read_joint(Path(joint), campaign, sizing=True)
    if shape_of(joint):
        raise InputError(Problem("", "this is an array of joints", "Size one joint at a time."))
    return JointCase(name="joint", joint=joint)


def size_joint(
    joint: Joint | str | Path,
    load: float | str,
    safety_factor: float = 1.0,
    allow_yield: bool = False,
) -> Sizing:
    """The shortest overlap of a joint for a load, from its materials alone."""
    from lapshear.analysis.sizing.from_materials import from_materials

    wanted = duty(load, None, safety_factor, allow_yield)
    return wanted.size(from_materials(case_of(joint), FitSettings().plateau_share, allow_yield))
