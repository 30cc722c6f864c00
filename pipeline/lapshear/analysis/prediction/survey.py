"""Every stress model and criterion that applies to a series, with its failure loads."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis.joints.fe_model import finite_elements
from lapshear.analysis.prediction.methods import Findings, Method, together
from lapshear.analysis.results.fits import PointStressLaw
from lapshear.analysis.series import pick, without_scatter_in_balance
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.fem import FeOptions
from lapshear.mechanics import adherend, criteria
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.criteria import Criterion
from lapshear.mechanics.joint import SINGLE_KINDS, Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array

FIRST_YIELD = criteria.first_of(
    "first-yield",
    tuple(criteria.adherend_stress("", ("yield_strength",), p) for p in ("adherend", "second")),
    "adherend",
)
_BOUNDS = (
    ("adhesive", "global-yield", adherend.global_yield_load),
    ("adherend", "gross-yield", lambda joints: adherend.section_load(joints, "yield_strength")),
    ("adherend", "ultimate", lambda joints: adherend.section_load(joints, "tensile_strength")),
)


@dataclass(frozen=True)
class Levels:
    """A series' levels: their joints, nominal overlaps and mean loads per width."""

    joints: Joint
    overlaps: Array
    measured: Array
    laws: tuple[PointStressLaw, ...]

    @property
    def start(self) -> Array:
        """Loads to search from: those measured, unless the specimens fell apart."""
        return np.where(self.measured > 0, self.measured, 1.0)

    @property
    def shown(self) -> list[int]:
        """The levels whose stresses are plotted: the shortest and the longest overlap."""
        ends = {int(self.overlaps.argmin()), int(self.overlaps.argmax())}
        return sorted(i for i in ends if self.measured[i] > 0)


def survey(levels: Levels, always_fe: bool) -> Findings:
    closed = {name: _closed_form(model, levels) for name, model in CLOSED_FORMS.items()}
    parts = [one for one in closed.values() if one is not None]
    if always_fe or not parts:
        parts.append(_finite_elements(levels))
    if levels.joints.kind not in SINGLE_KINDS:
        others = ", ".join(name for name, one in closed.items() if one is None)
        parts.append(Findings(not_run=((others, f"no {levels.joints.kind} joint is covered"),)))
    return together([*parts, *(_bound(levels.joints, *one) for one in _BOUNDS)])


def _closed_form(model: Model, levels: Levels) -> Findings | None:
    """None where the model does not cover these joints."""
    joints = without_scatter_in_balance(levels.joints)
    try:
        probe = model.solve(joints, levels.start, criteria.at_ends(joints))
    except NotApplicableError:
        return None
    except MissingInputError as error:
        return Findings(not_run=((model.name, str(error)),))
    usable, not_run = _criteria(model, joints, probe)
    laws = [law for law in levels.laws if law.model == model.name and law.coefficient is not None]
    methods = (
        *(_point_stress(model, joints, law, levels) for law in laws),
        *(_method(model, c, failure_load(model, joints, c, levels.start), levels) for c in usable),
    )
    stresses = tuple(
        (model.name, i, model.stresses(pick(joints, i), levels.measured[i]))
        for i in (levels.shown if model.elastic else ())
    )
    return Findings(methods, (model,) if methods else (), stresses, not_run)


def _criteria(
    model: Model, joint: Joint, probe: Stresses
) -> tuple[list[Criterion], tuple[tuple[str, str], ...]]:
    """The criteria that can be applied, and what each of the others lacks."""
    wanted = list(criteria.BOND_CRITERIA) if model.elastic else [criteria.SHEAR_STRAIN]
    if model.elastic and probe.peel is not None:
        wanted.append(FIRST_YIELD)
    usable, not_run = [], []
    for criterion in wanted:
        try:
            criterion.utilisation(joint, probe)
        except MissingInputError as error:
            not_run.append((f"{model.name} {criterion.name}", str(error)))
        except NotApplicableError:
            continue
        else:
            usable.append(criterion)
    return usable, tuple(not_run)


def _method(model: Model, criterion: Criterion, loads: Array, levels: Levels) -> Method:
    """A level is outside a model's range if its prediction is, or its test was."""
    loads = np.where(np.isfinite(loads), loads, np.nan)
    caveats = model.caveats(levels.joints, np.fmax(loads, levels.start))
    caveats[np.isnan(loads)] = "the criterion is never reached"
    return Method(model.name, criterion.name, criterion.part, loads, caveats)


def _point_stress(model: Model, joints: Joint, law: PointStressLaw, levels: Levels) -> Method:
    laws = {one.overlap_mm: one for one in law.held_out}
    others = [laws.get(overlap, law) for overlap in levels.overlaps.tolist()]

    def loads(used: list) -> Array:
        powers = np.array([[one.coefficient, one.exponent] for one in used])
        logs = np.log(powers[:, 0]) + powers[:, 1] * np.log(joints.overlap)
        criterion = criteria.point_stress(np.exp(np.minimum(logs, 50)))
        return failure_load(model, joints, criterion, levels.start)

    held_out = np.where([other is law for other in others], np.nan, loads(others))
    method = _method(model, criteria.point_stress(0), loads([law]), levels)
    return replace(method, law=law.status, held_out=held_out)


def _finite_elements(levels: Levels) -> Findings:
    """One level after another, since the model keeps only its latest joint."""
    model, stresses = finite_elements(FeOptions()), []
    found: dict[Criterion, list[float]] = {}
    try:
        for i, load in enumerate(levels.start):
            joint = pick(levels.joints, i)
            probe = model.stresses(joint, load)
            if i in levels.shown:
                stresses.append((model.name, i, probe))
            usable, not_run = _criteria(model, joint, probe)
            for criterion in usable:
                found.setdefault(criterion, []).append(failure_load(model, joint, criterion, load))
    except (MissingInputError, NotApplicableError, ConvergenceError) as error:
        return Findings(not_run=((model.name, str(error).rstrip(".")),))
    methods = tuple(_method(model, c, np.array(loads), levels) for c, loads in found.items())
    return Findings(methods, (model,) if methods else (), tuple(stresses), not_run)


def _bound(joints: Joint, part: str, name: str, load: Callable[[Joint], Array]) -> Findings:
    try:
        loads = load(joints)
    except MissingInputError as error:
        return Findings(not_run=((f"{part} {name}", str(error)),))
    inside = np.full(len(loads), "", dtype=object)
    return Findings((Method(part, name, part, loads, inside, bound=True),))
