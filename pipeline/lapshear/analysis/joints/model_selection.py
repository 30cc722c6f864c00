"""Which model analyses a joint."""

from dataclasses import replace

import numpy as np

from lapshear.analysis.joints.cohesive_model import cohesive_model
from lapshear.analysis.joints.fe_model import finite_elements
from lapshear.campaign import JointCase
from lapshear.cohesive import completed
from lapshear.errors import InputError, MissingInputError, NotApplicableError, Problem
from lapshear.fem import FeOptions
from lapshear.fem.scope import check_joint
from lapshear.findings import decisive
from lapshear.mechanics.criteria import at_ends
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS, COHESIVE, FE_NAMES, MODEL_NAMES

_WITH_BENDING = ("goland-reissner", "shahin-taheri")
# Solid elements cannot follow an adhesive that shears further than this before it breaks.
_RUBBER_STRAIN = 0.5


def fe_options(case: JointCase, refinement: int) -> FeOptions:
    return FeOptions(
        interface=case.model == "fe-interface",
        linear=case.linear,
        plane_stress=case.plane_stress,
        clamped=case.clamped,
        refinement=refinement,
    )


def model_of(case: JointCase, refinement: int = 0) -> Model:
    """The case's named model, once it is known to cover the case."""
    if case.model in FE_NAMES:
        options = fe_options(case, refinement)
        check_joint(case.joint, options, own_traction_law=False)
        return finite_elements(options)
    if case.model == COHESIVE:
        if case.linear:
            raise NotApplicableError(decisive("cohesive-has-no-linear-form"))
        completed(case.joint)
        return cohesive_model(case.clamped, refinement)
    if case.model not in CLOSED_FORMS:
        remedy = f"Use one of {', '.join(MODEL_NAMES)}."
        raise InputError(Problem("", "unknown model", remedy, value=case.model))
    if case.linear or case.plane_stress or case.clamped or refinement:
        raise NotApplicableError(decisive("closed-form-has-no-options", model=case.model))
    model = CLOSED_FORMS[case.model]
    model.solve(case.joint, 1.0, at_ends(case.joint))
    return model


def _is_rubbery(adhesive: Material) -> bool:
    if adhesive.shear_strength is None or adhesive.rigidity is None:
        return False
    return bool(np.any(adhesive.shear_strength > _RUBBER_STRAIN * adhesive.rigidity))


def _has_thick_bondline(joint: Joint) -> bool:
    """Too thick for the closed forms, which take the adhesive as a thin layer."""
    if joint.bondline is None or joint.thickness is None:
        return False
    return bool(np.any(joint.bondline > joint.thickness / 2))


def _preferred(joint: Joint) -> tuple[str, ...]:
    """Volkersen comes last: it is the only one that leaves out bending."""
    if not _is_rubbery(joint.adhesive):
        elastic = (*_WITH_BENDING, "fe", "volkersen")
    elif _has_thick_bondline(joint):
        elastic = ("fe-interface", *_WITH_BENDING, "volkersen")
    else:
        elastic = (*_WITH_BENDING, "fe-interface", "volkersen")
    return (COHESIVE, *elastic) if joint.adhesive.has_toughness else elastic


def default_model(cases: list[JointCase], refinement: int = 0) -> str:
    """The first model that covers all the cases, so that a study does not change model halfway."""
    errors: dict[str, MissingInputError | NotApplicableError] = {}
    for name in _preferred(cases[0].joint):
        try:
            for case in cases:
                model_of(replace(case, model=name), refinement)
        except (MissingInputError, NotApplicableError) as error:
            if name == COHESIVE and isinstance(error, MissingInputError):
                raise  # whoever gives a toughness wants it used
            errors[name] = error
        else:
            return name
    lacking = [error for error in errors.values() if isinstance(error, MissingInputError)]
    if lacking:
        raise lacking[0]
    # The finite elements cover the most, so their refusal says best what is wrong.
    raise errors["fe"] if "fe" in errors else errors["fe-interface"]
