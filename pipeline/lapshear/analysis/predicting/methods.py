"""Every model and criterion that applies to a series, with its failure load at each level."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from lapshear.analysis.models import finite_elements
from lapshear.analysis.results.fits import PointStressLaw
from lapshear.analysis.series import pick, without_scatter_in_balance
from lapshear.errors import ConvergenceError, MissingInputError, NotApplicableError
from lapshear.fem import FeOptions
from lapshear.mechanics import adherend, criteria
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.criteria import Criterion
from lapshear.mechanics.joint import Array, Joint
from lapshear.mechanics.model import Model
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.stresses import Stresses

FIRST_YIELD = criteria.first_of(
    "first-yield",
    tuple(criteria.adherend_stress("", ("yield_strength",), p) for p in ("adherend", "second")),
    "adherend",
)


@dataclass(frozen=True)
class Method:
    """Loads per width, one for each level. `law` is "fitted", "supplied" or "".

    `held_out` is each level's load by the law fitted without its overlap, NaN where there is none.
    A `bound` is no estimate of the failure load but a ceiling on it.
    """

    model: str
    criterion: str
    part: str
    loads: Array
    caveats: np.ndarray
    law: str = ""
    held_out: Array | None = None
    bound: bool = False


@dataclass
class Survey:
    """Runs the methods on one series' levels, and keeps what it could not run and why."""

    joints: Joint
    nominal_overlaps: Array
    measured: Array
    laws: tuple[PointStressLaw, ...]
    methods: list[Method] = field(default_factory=list)
    stresses: dict[str, list[Stresses]] = field(default_factory=dict)
    models: dict[str, Model] = field(default_factory=dict)
    not_run: dict[str, str] = field(default_factory=dict)

    def run(self, always_fe: bool) -> None:
        joints, covered = without_scatter_in_balance(self.joints), False
        for model in CLOSED_FORMS.values():
            try:
                probe = model.solve(joints, self.measured, criteria.at_ends(joints))
            except NotApplicableError:
                continue
            except MissingInputError as error:
                self.not_run[model.name] = str(error)
            else:
                self._closed_form(model, joints, probe)
            covered = True
        if always_fe or not covered:
            try:
                self._finite_elements()
            except (MissingInputError, NotApplicableError, ConvergenceError) as error:
                self.not_run["fe"] = str(error).rstrip(".")
        self._bounds()

    def _usable(self, model: Model, joint: Joint, probe: Stresses) -> Iterator[Criterion]:
        wanted = list(criteria.BOND_CRITERIA) if model.elastic else [criteria.SHEAR_STRAIN]
        if model.elastic and probe.peel is not None:
            wanted.append(FIRST_YIELD)
        for criterion in wanted:
            try:
                criterion.utilisation(joint, probe)
            except MissingInputError as error:
                self.not_run[f"{model.name} {criterion.name}"] = str(error)
            except NotApplicableError:
                continue
            else:
                yield criterion

    def _add(
        self,
        model: Model,
        criterion: Criterion,
        loads: Array,
        law: str = "",
        held_out: Array | None = None,
    ) -> None:
        """A level is outside a model's range if its prediction is, or its test was."""
        loads = np.where(np.isfinite(loads), loads, np.nan)
        caveats = model.caveats(self.joints, np.fmax(loads, self.measured))
        caveats[np.isnan(loads)] = "the criterion is never reached"
        self.methods.append(
            Method(model.name, criterion.name, criterion.part, loads, caveats, law, held_out)
        )
        self.models[model.name] = model

    def _closed_form(self, model: Model, joints: Joint, probe: Stresses) -> None:
        for law in self.laws:
            if law.model == model.name and law.coefficient is not None:
                self._point_stress(model, joints, law)
        for criterion in self._usable(model, joints, probe):
            self._add(model, criterion, failure_load(model, joints, criterion, self.measured))
        if model.elastic:
            self.stresses[model.name] = [
                model.stresses(pick(joints, i), self.measured[i]) for i in self.shown_levels
            ]

    def _point_stress(self, model: Model, joints: Joint, law: PointStressLaw) -> None:
        laws = {one.overlap_mm: one for one in law.held_out}
        others = [laws.get(overlap, law) for overlap in self.nominal_overlaps.tolist()]

        def loads(used: list) -> Array:
            powers = np.array([[one.coefficient, one.exponent] for one in used])
            logs = np.log(powers[:, 0]) + powers[:, 1] * np.log(joints.overlap)
            criterion = criteria.point_stress(np.exp(np.minimum(logs, 50)))
            return failure_load(model, joints, criterion, self.measured)

        held_out = np.where([other is law for other in others], np.nan, loads(others))
        criterion = criteria.point_stress(0)
        self._add(model, criterion, loads([law]), law=law.status, held_out=held_out)

    def _finite_elements(self) -> None:
        model, shown = finite_elements(FeOptions()), []
        found: dict[Criterion, list[float]] = {}
        for i, load in enumerate(self.measured):
            joint = pick(self.joints, i)
            probe = model.stresses(joint, load)
            shown += [probe] * (i in self.shown_levels)
            for criterion in self._usable(model, joint, probe):
                found.setdefault(criterion, []).append(failure_load(model, joint, criterion, load))
        self.stresses[model.name] = shown
        for criterion, loads in found.items():
            self._add(model, criterion, np.array(loads))

    def _bounds(self) -> None:
        for part, name, load in (
            ("adhesive", "global-yield", adherend.global_yield_load),
            ("adherend", "gross-yield", lambda j: adherend.section_load(j, "yield_strength")),
            ("adherend", "ultimate", lambda j: adherend.section_load(j, "tensile_strength")),
        ):
            try:
                loads = load(self.joints)
            except MissingInputError as error:
                self.not_run[f"{part} {name}"] = str(error)
                continue
            inside = np.full(len(loads), "", dtype=object)
            self.methods.append(
                Method(
                    model=part, criterion=name, part=part, loads=loads, caveats=inside, bound=True
                )
            )

    @property
    def shown_levels(self) -> list[int]:
        """The levels whose stresses are plotted: the shortest and the longest overlap."""
        return sorted({int(self.nominal_overlaps.argmin()), int(self.nominal_overlaps.argmax())})
