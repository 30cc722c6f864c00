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
from lapshear.mechanics.criteria import at_ends
from lapshear.mechanics.joint import Joint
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
            raise NotApplicableError("cohesive has no linear form. Use the model fe")
        completed(case.joint)
        return cohesive_model(case.clamped, refinement)
    if case.model not in CLOSED_FORMS:
        remedy = f"Use one of {', '.join(MODEL_NAMES)}."
        raise InputError(Problem("", "unknown model", remedy, value=case.model))
    if case.linear or case.plane_stress or case.clamped or refinement:
        raise NotApplicableError(
            f"{case.model} has no linear, plane-stress, clamped or refined form. Use the model fe"
        )
    model = CLOSED_FORMS[case.model]
    model.solve(case.joint, 1.0, at_ends(case.joint))
    return model


def _preferred(joint: Joint) -> tuple[str, ...]:
    """Volkersen comes last: it is the only one that leaves out bending."""
    glue = joint.adhesive
    known = glue.shear_strength is not None and glue.rigidity is not None
    rubber = known and np.any(glue.shear_strength > _RUBBER_STRAIN * glue.rigidity)
    order: tuple[str, ...] = (*_WITH_BENDING, "fe-interface" if rubber else "fe", "volkersen")
    known = joint.bondline is not None and joint.thickness is not None
    if rubber and known and np.any(joint.bondline > joint.thickness / 2):  # no thin layer
        order = ("fe-interface", *order)
    return (COHESIVE, *order) if glue.has_toughness else order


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
    raise lacking[0] if lacking else errors.get("fe") or errors["fe-interface"]
