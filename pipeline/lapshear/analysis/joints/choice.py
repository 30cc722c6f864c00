"""Which model analyses a joint."""

from dataclasses import replace

from lapshear.analysis.models import finite_elements
from lapshear.errors import InputError, MissingInputError, NotApplicableError, Problem
from lapshear.fem import FeOptions
from lapshear.fem.scope import check_joint
from lapshear.inputs import JointCase
from lapshear.mechanics.criteria import at_ends
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS, FE_NAMES, MODEL_NAMES

# Volkersen comes last: it is the only one that leaves out bending.
_DEFAULTS = ("goland-reissner", "shahin-taheri", "fe", "volkersen")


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


def default_model(cases: list[JointCase], refinement: int = 0) -> str:
    """The first model that covers all the cases, so that a study does not change model halfway."""
    errors: list[MissingInputError | NotApplicableError] = []
    for name in _DEFAULTS:
        try:
            for case in cases:
                model_of(replace(case, model=name), refinement)
        except (MissingInputError, NotApplicableError) as error:
            errors.append(error)
        else:
            return name
    lacking = [error for error in errors if isinstance(error, MissingInputError)]
    raise lacking[0] if lacking else errors[_DEFAULTS.index("fe")]
