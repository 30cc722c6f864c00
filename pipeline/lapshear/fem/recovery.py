"""A solution in the form that the closed forms share."""

from lapshear.fem.bondline import bondline_stresses
from lapshear.fem.mesh import Part
from lapshear.fem.sections import (
    Sections,
    end_sections,
    inner_sections,
    largest_deflection,
    largest_stress,
)
from lapshear.fem.solution import Solution
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.stresses import Stresses


def recover(joint: Joint, solution: Solution) -> Stresses:
    mesh, overlap = solution.mesh, solution.mesh.overlap_columns
    first = mesh.first_rows, slice(overlap.stop)
    second = mesh.second_rows, slice(overlap.start, None)
    first_free = mesh.first_rows, slice(overlap.start)
    first_ends, second_ends = end_sections(solution, *first_free), second_free_ends(solution)
    # Where a strap covers the adherend, the strap counts: the bond's opening is not deflection.
    bodies = first_free if joint.kind == "single-strap" else first, second
    x, shear, peel = bondline_stresses(solution)
    return Stresses(
        x=x,
        shear=shear,
        peel=peel,
        adherend_stress=largest_stress(first_ends, inner_sections(solution, *first), joint.overlap),
        adherend_2_stress=largest_stress(second_ends, inner_sections(solution, *second), 0),
        filler_stress=_filler_stress(solution),
        deflection=max(largest_deflection(solution, *body) for body in bodies),
        end_moments=(float(first_ends.M[1]), -float(second_ends.M[0])),
    )


def second_free_ends(solution: Solution) -> Sections:
    """The second adherend where it leaves the overlap, and at its far end or the strap's centre."""
    mesh = solution.mesh
    return end_sections(solution, mesh.second_rows, slice(mesh.overlap_columns.stop, None))


def _filler_stress(solution: Solution) -> float | None:
    """The mean stress on the filler's most loaded section between the adherends' ends."""
    mesh = solution.mesh
    if Part.FILLER not in mesh.part:
        return None
    filler = inner_sections(solution, mesh.first_rows, slice(mesh.overlap_columns.stop, None))
    return float((filler.N / filler.h).max())
