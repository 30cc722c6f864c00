"""What a joint must give, and be, for the finite elements to represent it."""

from lapshear.errors import NotApplicableError
from lapshear.fem.mesh import bond_rise
from lapshear.fem.options import FeOptions
from lapshear.mechanics.joint import SINGLE_KINDS, Joint


def check_joint(joint: Joint, options: FeOptions, *, own_traction_law: bool) -> None:
    """Raise MissingInputError or NotApplicableError."""
    if joint.kind not in SINGLE_KINDS:
        raise NotApplicableError(
            f"The finite elements do not cover the {joint.kind} joint. Use the model volkersen or, "
            "with a toughness, cohesive."
        )
    strap = joint.kind == "single-strap"
    needs = ["thickness", "bondline", "free_length", *(["gap"] if strap else [])]
    solids = ["adherend", "second_adherend"]
    if not options.interface or (strap and joint.gap_filled):
        solids.append("adhesive")
    needs += [f"{solid}.{name}" for solid in solids for name in ("modulus", "poisson")]
    if options.interface and not own_traction_law:
        needs += ["adhesive.modulus", "adhesive.rigidity"]
    joint.require(*needs)

    if joint.shape:
        raise NotApplicableError("Finite elements take one joint at a time, not an array of them.")
    if own_traction_law and not options.interface:
        raise NotApplicableError("A traction law needs the interface element.")
    if bond_rise(joint) > joint.overlap:
        raise NotApplicableError(
            f"The taper falls by {bond_rise(joint):g} mm in an overlap of {joint.overlap:g} mm; "
            "finite elements cover tapers up to 45°. Give a longer overlap or a thicker tip."
        )
