"""The choices that select a finite-element model."""

from dataclasses import dataclass

from lapshear.errors import InputError, Problem

MAX_REFINEMENT = 5


@dataclass(frozen=True, kw_only=True)
class FeOptions:
    """By default: solid adhesive, large deflections, plane strain and pinned ends.

    `interface` replaces the solid adhesive by six-node spring elements. Their node pairs stand a
    bondline apart, so that the load keeps its true eccentricity; `coincident_faces` closes that
    distance, as Goland and Reissner do. Each step of `refinement` divides the element sizes by 1.5.
    """

    interface: bool = False
    linear: bool = False
    plane_stress: bool = False
    clamped: bool = False
    refinement: int = 0
    coincident_faces: bool = False

    def __post_init__(self) -> None:
        if self.refinement not in range(MAX_REFINEMENT + 1):
            remedy = f"Give a whole number from 0 to {MAX_REFINEMENT}."
            value = f"{self.refinement}"
            raise InputError(Problem("", "refinement is out of range", remedy, value=value))
        if self.coincident_faces and not self.interface:
            remedy = "Use it with the interface element."
            raise InputError(Problem("", "solid adhesive cannot have coincident faces", remedy))

    @property
    def fineness(self) -> float:
        """The number by which the default element sizes are divided."""
        return 1.5**self.refinement
