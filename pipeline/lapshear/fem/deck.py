"""The solid model as input for CalculiX or Abaqus."""

from collections.abc import Iterator, Mapping

import numpy as np

from lapshear.fem.mesh import Mesh, Part
from lapshear.fem.options import FeOptions
from lapshear.fem.supports import Supports
from lapshear.mechanics.material import Material

PLANE_STRESS_WIDTH = 0.01


def write_deck(
    mesh: Mesh,
    supports: Supports,
    materials: Mapping[Part, Material],
    options: FeOptions,
    load: float,
) -> str:
    """`load` is per unit width. The deck prints every displacement and stores the stresses."""
    # CalculiX solves a slab of this width, which is in plane stress only if it is thin.
    width = PLANE_STRESS_WIDTH if options.plane_stress else 1.0
    lines = [
        "*HEADING",
        f"lapshear: bonded joint at {load:.6g} N/mm, as a slice {width:.6g} mm wide (N, mm, MPa)",
        "*NODE, NSET=NALL",
        *(f"{n}, {x:.12g}, {y:.12g}" for n, (x, y) in enumerate(mesh.nodes.tolist(), 1)),
    ]
    for part, material in materials.items():
        lines += _part(mesh, part, material, "CPS8R" if options.plane_stress else "CPE8R", width)
    lines += ["*BOUNDARY", *(f"{_dof(dof)}, {dof % 2 + 1}" for dof in supports.fixed)]
    for dof in supports.tied[1:]:
        lines += ["*EQUATION", "2", f"{_dof(dof)}, 1., {_dof(supports.tied[0])}, -1."]
    lines += _step(supports, options, load * width)
    return "\n".join(lines) + "\n"


def _part(mesh: Mesh, part: Part, material: Material, element: str, width: float) -> Iterator[str]:
    span = mesh.span(part)
    yield f"*ELEMENT, TYPE={element}, ELSET={part.name}"
    for number, nodes in enumerate((mesh.elements[span] + 1).tolist(), span.start + 1):
        yield ", ".join(map(str, [number, *nodes]))
    yield f"*MATERIAL, NAME={part.name}"
    yield "*ELASTIC"
    yield f"{material.modulus:.12g}, {material.poisson:.12g}"
    yield f"*SOLID SECTION, ELSET={part.name}, MATERIAL={part.name}"
    yield f"{width:.12g}"


def _step(supports: Supports, options: FeOptions, force: float) -> Iterator[str]:
    yield "*STEP" if options.linear else "*STEP, NLGEOM, INC=200"
    yield "*STATIC"
    if not options.linear:
        yield "** The whole load at once; the solver cuts back if it has to."
        yield "1., 1., 1e-6, 1."
    yield "*CLOAD"
    for dof in np.flatnonzero(supports.load).tolist():
        yield f"{_dof(dof)}, {force * supports.load[dof]:.12g}"
    yield from ["*NODE PRINT, NSET=NALL", "U", "*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]


def _dof(dof: int) -> str:
    return f"{dof // 2 + 1}, {dof % 2 + 1}"
