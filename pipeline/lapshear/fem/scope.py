"""What a joint must give, and be, for the finite elements to represent it."""

from lapshear.errors import NotApplicableError
from lapshear.fem.mesh import bond_rise
from lapshear.fem.options import FeOptions
from lapshear.findings import Quantity, decisive
from lapshear.mechanics.joint import SINGLE_KINDS, Joint


def check_joint(joint: Joint, options: FeOptions, *, own_traction_law: bool) -> None:
    """Raise MissingInputError or NotApplicableError."""
    if joint.kind not in SINGLE_KINDS:
        raise NotApplicableError(decisive("fe-kind-not-covered", kind=joint.kind))
    strap = joint.kind == "single-strap"
    needs = ["thickness", "bondline", "free_length"]
    if strap:
        needs.append("gap")
    solids = ["adherend", "second_adherend"]
    if not options.interface or (strap and joint.gap_filled):
        solids.append("adhesive")
    needs += [f"{solid}.{name}" for solid in solids for name in ("modulus", "poisson")]
    if options.interface and not own_traction_law:
        needs += ["adhesive.modulus", "adhesive.rigidity"]
    joint.require(*needs)

    if joint.shape:
        raise NotApplicableError(decisive("fe-takes-one-joint"))
    if own_traction_law and not options.interface:
        raise NotApplicableError(decisive("traction-law-needs-interface"))
    if bond_rise(joint) > joint.overlap:
        fall, overlap = Quantity(bond_rise(joint), "mm"), Quantity(joint.overlap, "mm")
        raise NotApplicableError(decisive("fe-taper-too-steep", fall=fall, overlap=overlap))
