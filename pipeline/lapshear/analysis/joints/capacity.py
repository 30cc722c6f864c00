"""A joint's capacity by an elastic model: for one joint or an array of them."""

import numpy as np

from lapshear.analysis.results.joints import Capacity, Limit, plain
from lapshear.errors import MissingInputError
from lapshear.findings import Finding, caution
from lapshear.mechanics import criteria
from lapshear.mechanics.adherend import ADHEREND_LIMITS, part_names
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.criteria import Criterion
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.unused import unused
from lapshear.mechanics.values import Value


def _bond_criteria(model: Model, probe: Stresses) -> list[Criterion]:
    """The first is reached soonest: Hill's criterion before either stress alone."""
    if not model.elastic:
        return [criteria.SHEAR_STRAIN]
    return [criteria.MAX_SHEAR] if probe.peel is None else list(criteria.BOND_CRITERIA)


def _criteria(model: Model, joint: Joint, probe: Stresses) -> tuple[list[Criterion], list[Finding]]:
    """The criteria that the inputs allow, and a caution for each lack of inputs."""
    bond = _bond_criteria(model, probe)
    first, second = part_names(joint)
    others = [
        criteria.adherend_stress("adherend-stress", ADHEREND_LIMITS, part)
        for part in (first, second)[: len(joint.parts)]
    ]
    if probe.filler_stress is not None:
        others.append(criteria.FILLER)
    usable = []
    lacking: dict[Finding, Criterion] = {}
    for criterion in [*bond, *others]:
        try:
            criterion.utilisation(joint, probe)
        except MissingInputError as error:
            lacking.setdefault(error.finding, criterion)
        else:
            usable.append(criterion)
    if bond[0] in usable:
        usable = [criterion for criterion in usable if criterion not in bond[1:]]
    if not any(criterion in usable for criterion in bond):
        raise MissingInputError(["adhesive shear_strength"])
    if joint.has_twin_adherends:
        usable = [criterion for criterion in usable if criterion.part != second]
    unchecked = [
        caution("criterion-not-checked", part=one.part, criterion=one.name, reason=reason)
        for reason, one in lacking.items()
    ]
    return usable, unchecked


def capacity_of(
    model: Model,
    joint: Joint,
    start: Value = 10.0,
    each: bool = True,
    only: Criterion | None = None,
) -> Capacity:
    """The least load at which the bond or an adherend reaches its limit, or `only` is reached.

    With `each`, every limit's own load is solved too. `start` is a load per width to search from.
    """
    ends = criteria.at_ends(joint)
    if only is None:
        usable, unchecked = _criteria(model, joint, model.solve(joint, start, ends))
    else:
        usable, unchecked = [only], []
    load = failure_load(model, joint, criteria.first_of("capacity", tuple(usable), "joint"), start)
    at_capacity = model.solve(joint, load, ends)
    utilisations = np.broadcast_arrays(*(c.utilisation(joint, at_capacity) for c in usable))
    governing = np.argmax(utilisations, axis=0)
    warnings, notes = unused(model.name, joint)
    return Capacity(
        load_N=plain(load * joint.width),
        governed_by=plain(np.array([c.part for c in usable])[governing]),
        criterion=plain(np.array([c.name for c in usable])[governing]),
        caveats=plain(model.caveats(joint, load)),
        model=model.name,
        limits=tuple(
            Limit(c.part, c.name, plain(failure_load(model, joint, c, load) * joint.width))
            for c in (usable if each else ())
        ),
        warnings=(*unchecked, *model.warnings, *warnings),
        notes=notes,
    )
