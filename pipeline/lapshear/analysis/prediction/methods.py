"""Failure loads by every method that applies to a series: a stress model with a criterion."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lapshear.analysis.joints.cohesive_model import beam_limits
from lapshear.analysis.joints.fe_model import finite_elements
from lapshear.analysis.prediction.measured import MeasuredLevels
from lapshear.analysis.results.cohesive import CohesiveFit, CohesiveLaw
from lapshear.analysis.results.fits import PointStressLaw
from lapshear.analysis.series import pick, without_scatter_in_balance
from lapshear.cohesive.modes import RUPTURE
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.fem import FeOptions
from lapshear.findings import NOTHING, Finding, decisive
from lapshear.mechanics import adherend, criteria
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.criteria import Criterion
from lapshear.mechanics.joint import SINGLE_KINDS, Joint
from lapshear.mechanics.model import Model, reasons
from lapshear.mechanics.models import CLOSED_FORMS, COHESIVE
from lapshear.mechanics.stresses import Stresses
from lapshear.mechanics.values import Array

FIRST_YIELD = criteria.first_of(
    "first-yield",
    tuple(criteria.adherend_stress("", ("yield_strength",), p) for p in ("adherend", "second")),
    "adherend",
)
# The part, the criterion and the load per width of each bound that needs no stress model.
_UPPER_BOUNDS = (
    ("adhesive", "global-yield", adherend.global_yield_load),
    ("adherend", "gross-yield", lambda joints: adherend.section_load(joints, "yield_strength")),
    ("adherend", "ultimate", lambda joints: adherend.section_load(joints, "tensile_strength")),
)
# The name of each method that could not run, and why.
Skipped = tuple[tuple[str, Finding], ...]


@dataclass(frozen=True)
class Method:
    """Loads per width, and caveats, one for each level. `law` is "fitted", "supplied" or "".

    `held_out` is each level's load by the law fitted without its overlap, NaN where there is none.
    `interval` has the low and the high ends of each level's mean, and `modes` says how each fails.
    """

    model: str
    criterion: str
    part: str
    loads: Array
    caveats: np.ndarray
    law: str = ""
    held_out: Array | None = None
    is_upper_bound: bool = False
    interval: tuple[Array, Array] | None = None
    modes: np.ndarray | None = None

    @property
    def name(self) -> str:
        return f"{self.model} {self.criterion}"

    @property
    def unseen_loads(self) -> Array:
        """The loads to judge it by: a fitted law's at overlaps that it was not fitted to."""
        if self.law == "fitted" and self.held_out is not None:
            return self.held_out
        return self.loads

    @property
    def failing_parts(self) -> np.ndarray | str:
        """The cohesive model may find at some levels that an adherend breaks before the bond."""
        if self.modes is None:
            return self.part
        return np.where(self.modes == RUPTURE, "adherend", self.part)


@dataclass(frozen=True)
class MethodResults:
    """The methods that ran, and their models. `stresses` has (model, level, stresses) to plot."""

    methods: tuple[Method, ...] = ()
    models: tuple[Model, ...] = ()
    stresses: tuple[tuple[str, int, Stresses], ...] = ()
    not_run: Skipped = ()


def run_methods(
    levels: MeasuredLevels, laws: tuple[PointStressLaw, ...], always_fe: bool
) -> MethodResults:
    """The closed forms, the finite elements where none of those applies, and the upper bounds."""
    closed = {name: _closed_form(model, levels, laws) for name, model in CLOSED_FORMS.items()}
    parts = [one for one in closed.values() if one is not None]
    if always_fe or not parts:
        parts.append(_finite_elements(levels))
    if levels.joints.kind not in SINGLE_KINDS:
        others = ", ".join(name for name, one in closed.items() if one is None)
        reason = decisive("kind-not-covered", kind=levels.joints.kind)
        parts.append(MethodResults(not_run=((others, reason),)))
    parts += [_upper_bound(levels.joints, *one) for one in _UPPER_BOUNDS]
    return MethodResults(
        methods=tuple(one for part in parts for one in part.methods),
        models=tuple(one for part in parts for one in part.models),
        stresses=tuple(one for part in parts for one in part.stresses),
        not_run=tuple(one for part in parts for one in part.not_run),
    )


def cohesive_method(fit: CohesiveFit, law: CohesiveLaw, joints: Joint) -> Method:
    """The fit step has solved these joints already."""

    def column(name: str) -> Array:
        return np.array([getattr(level, name) for level in fit.levels], dtype=float)

    loads = column("load")
    unsolved = np.isnan(loads), decisive("no-peak-at-level")
    return Method(
        model=COHESIVE,
        criterion="peak-load",
        part="adhesive",
        loads=loads,
        caveats=reasons((*beam_limits(joints, loads), unsolved), loads.shape),
        law="fitted" if law.is_fitted else "",
        held_out=column("held_out") if law.is_fitted else None,
        interval=(column("low"), column("high")),
        modes=np.array([level.mode for level in fit.levels], dtype=object),
    )


def _closed_form(
    model: Model, levels: MeasuredLevels, laws: tuple[PointStressLaw, ...]
) -> MethodResults | None:
    """None where the model does not cover these joints."""
    joints = without_scatter_in_balance(levels.joints)
    try:
        probe = model.solve(joints, levels.search_from, criteria.at_ends(joints))
    except NotApplicableError:
        return None
    except MissingInputError as error:
        return MethodResults(not_run=((model.name, error.finding),))
    usable, not_run = _criteria(model, joints, probe)
    methods = [
        _point_stress(model, joints, law, levels)
        for law in laws
        if law.model == model.name and law.coefficient is not None
    ]
    for criterion in usable:
        loads = failure_load(model, joints, criterion, levels.search_from)
        methods.append(_method(model, criterion, loads, levels))
    stresses = tuple(
        (model.name, i, model.stresses(pick(joints, i), levels.loads[i]))
        for i in (levels.plotted if model.elastic else ())
    )
    return MethodResults(tuple(methods), (model,) if methods else (), stresses, not_run)


def _criteria(model: Model, joint: Joint, probe: Stresses) -> tuple[list[Criterion], Skipped]:
    """The criteria that can be applied, and what each of the others lacks."""
    wanted = list(criteria.BOND_CRITERIA) if model.elastic else [criteria.SHEAR_STRAIN]
    if model.elastic and probe.peel is not None:
        wanted.append(FIRST_YIELD)
    usable, not_run = [], []
    for criterion in wanted:
        try:
            criterion.utilisation(joint, probe)
        except MissingInputError as error:
            not_run.append((f"{model.name} {criterion.name}", error.finding))
        except NotApplicableError:
            continue
        else:
            usable.append(criterion)
    return usable, tuple(not_run)


def _method(model: Model, criterion: Criterion, loads: Array, levels: MeasuredLevels) -> Method:
    """A level is outside a model's range if its prediction is, or its test was."""
    loads = np.where(np.isfinite(loads), loads, np.nan)
    caveats = model.caveats(levels.joints, np.fmax(loads, levels.search_from))
    caveats[np.isnan(loads)] = decisive("criterion-never-reached")
    return Method(model.name, criterion.name, criterion.part, loads, caveats)


def _point_stress(
    model: Model, joints: Joint, law: PointStressLaw, levels: MeasuredLevels
) -> Method:
    def loads_by(laws: list) -> Array:
        """With one law for all the levels, or a law for each."""
        powers = np.array([[one.coefficient, one.exponent] for one in laws])
        logs = np.log(powers[:, 0]) + powers[:, 1] * np.log(joints.overlap)
        criterion = criteria.point_stress(np.exp(np.minimum(logs, 50)))
        return failure_load(model, joints, criterion, levels.search_from)

    fitted_without = {one.overlap_mm: one for one in law.held_out}
    overlaps = levels.overlaps.tolist()
    held_out = loads_by([fitted_without.get(overlap, law) for overlap in overlaps])
    held_out = np.where([overlap in fitted_without for overlap in overlaps], held_out, np.nan)
    method = _method(model, criteria.point_stress(0), loads_by([law]), levels)
    return replace(method, law=law.status, held_out=held_out)


def _finite_elements(levels: MeasuredLevels) -> MethodResults:
    """One level after another, since the model keeps only its latest joint."""
    model = finite_elements(FeOptions())
    stresses = []
    loads: dict[Criterion, list[float]] = {}
    try:
        for i, start in enumerate(levels.search_from):
            joint = pick(levels.joints, i)
            probe = model.stresses(joint, start)
            if i in levels.plotted:
                stresses.append((model.name, i, probe))
            usable, not_run = _criteria(model, joint, probe)
            for criterion in usable:
                loads.setdefault(criterion, []).append(failure_load(model, joint, criterion, start))
    except (MissingInputError, NotApplicableError, ConvergenceError) as error:
        return MethodResults(not_run=((model.name, error.finding),))
    methods = tuple(_method(model, c, np.array(each), levels) for c, each in loads.items())
    return MethodResults(methods, (model,) if methods else (), tuple(stresses), not_run)


def _upper_bound(
    joints: Joint, part: str, criterion: str, load: Callable[[Joint], Array]
) -> MethodResults:
    try:
        loads = load(joints)
    except MissingInputError as error:
        return MethodResults(not_run=((f"{part} {criterion}", error.finding),))
    caveats = np.full(len(loads), NOTHING, dtype=object)
    return MethodResults((Method(part, criterion, part, loads, caveats, is_upper_bound=True),))
