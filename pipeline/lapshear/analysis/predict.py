"""Predicted failure loads beside the measured ones, and the campaign's joint files."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from lapshear.analysis import scatter
from lapshear.analysis.design import Duty
from lapshear.analysis.design.curves import calculation_note
from lapshear.analysis.design.parts import parts_in_campaign
from lapshear.analysis.joints.joint_file import LONG_ADHERENDS, analyse_joint
from lapshear.analysis.prediction.measured import measured_levels
from lapshear.analysis.prediction.methods import MethodResults, cohesive_method, run_methods
from lapshear.analysis.prediction.recommended import recommend
from lapshear.analysis.prediction.tables import (
    METHOD_COLUMNS,
    methods_table,
    predictions_table,
)
from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.joints import JointResult, Profile
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.note import CalculationNote
from lapshear.analysis.results.predicted import LevelProfile, Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series, joints_of
from lapshear.campaign import Description, JointCase
from lapshear.errors import (
    ConvergenceError,
    InputError,
    LapshearError,
    MissingInputError,
    NotApplicableError,
    Problem,
)
from lapshear.findings import Finding, assumption, decisive
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused
from lapshear.schemas import PREDICTIONS, check
from lapshear.settings import PredictSettings


def predict(reduced: Reduced, fits: Fits, settings: PredictSettings) -> Predicted:
    campaign, levels = reduced.campaign, reduced.levels.groupby("series")
    laws = {law.name: law for law in fits.laws}
    series = [
        _series(rows, levels.get_group(name), campaign.description, fit, laws, settings)
        for (name, rows), fit in zip(
            each_series(campaign), fits.series, strict=not campaign.measured
        )
    ]
    checks, not_checked = _design_checks(reduced, fits)
    joints, not_solved = _joint_files(campaign.joints, {one.case.name for one in checks})
    predictions = _stacked([one.predictions for one in series], tuple(PREDICTIONS.columns))
    check(PREDICTIONS, predictions)
    return Predicted(
        predictions=predictions,
        methods=_stacked([one.methods for one in series], METHOD_COLUMNS),
        profiles=tuple(profile for one in series for profile in one.profiles),
        assumptions=tuple(dict.fromkeys(line for one in series for line in one.assumptions)),
        not_run=(*(line for one in series for line in one.not_run), *not_solved, *not_checked),
        joints=joints,
        warnings=tuple(dict.fromkeys(line for one in series for line in one.warnings)),
        checks=checks,
    )


def _series(
    rows: pd.DataFrame,
    level_rows: pd.DataFrame,
    description: Description,
    fit: SeriesFit,
    laws: dict[str, CohesiveLaw],
    settings: PredictSettings,
) -> Predicted:
    joints = joints_of(rows, description.materials, "level", description.temperature_change)
    levels = measured_levels(rows, level_rows, joints)
    results = run_methods(levels, fit.power_laws, settings.finite_elements)
    methods = list(results.methods)
    if fit.cohesive is not None:
        methods.insert(0, cohesive_method(fit.cohesive, laws[fit.cohesive.law], joints))
    fell_apart = (rows["force_N"] <= 0).any()
    recommended = None if fell_apart else recommend(methods, levels)

    not_run = dict(results.not_run)
    if any(method.part == "adhesive" for method in methods):
        if fell_apart:
            not_run["recommended prediction"] = scatter.FELL_APART
        elif not levels.enough_to_choose:
            not_run["choice of a method"] = decisive("too-few-levels-to-choose")
    return Predicted(
        predictions=predictions_table(level_rows, levels, methods, recommended),
        methods=methods_table(fit.series, levels, methods, recommended),
        profiles=tuple(
            LevelProfile(
                fit.series, float(levels.overlaps[i]), model, Profile(s.x, s.shear, s.peel)
            )
            for model, i, s in results.stresses
        ),
        assumptions=tuple(_assumptions(results, joints, fit)),
        not_run=tuple(NotRun(fit.series, method, why) for method, why in not_run.items()),
        joints=(),
        warnings=unused(recommended.chosen.model, joints)[0] if recommended else (),
    )


def _assumptions(results: MethodResults, joints: Joint, fit: SeriesFit) -> Iterator[Finding]:
    names = [model.name for model in results.models]
    if fit.cohesive is not None:
        names.insert(0, COHESIVE)
        for note in fit.cohesive.assumptions:
            yield assumption("cohesive-model-assumes", note=note)
    for model in results.models:
        yield assumption("range-of-model", model=model.name, range=model.range, omits=model.omits)
    for name in names:
        cautions, assumptions = unused(name, joints)
        yield from (*cautions, *assumptions)
    plotted = {model for model, _, _ in results.stresses}
    if "goland-reissner" in plotted and joints.free_length is None:
        yield LONG_ADHERENDS
    if plotted and joints.adhesive.shear_modulus is None:
        yield assumption("shear-modulus-of-adhesive", adhesive=joints.adhesive.name)


def _stacked(tables: list[pd.DataFrame], columns: tuple[str, ...]) -> pd.DataFrame:
    tables = [table for table in tables if len(table)]
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    return table.reindex(columns=list(columns))


def _design_checks(
    reduced: Reduced, fits: Fits
) -> tuple[tuple[CalculationNote, ...], list[NotRun]]:
    """Of each joint file that has a load."""
    checks, not_run = [], []
    for case in sorted(reduced.campaign.joints, key=lambda case: case.name):
        if case.load is None:
            continue
        try:
            for part in parts_in_campaign(case, reduced, fits):
                duty = Duty(case.load, case.safety_factor or 1.0)
                checks.append(calculation_note(part, duty, case.joint.overlap, case.joint.width))
        except LapshearError as error:
            not_run.append(NotRun("", f"design check of {case.name}", error.finding))
    return tuple(checks), not_run


def _joint_files(
    cases: tuple[JointCase, ...], checked: set[str]
) -> tuple[tuple[JointResult, ...], list[NotRun]]:
    """A joint that lacks an input or a solution is not run; one that is refused is bad input.

    A joint that was `checked` may leave its materials to the campaign, and then has no stresses.
    """
    analysed, not_run, problems = [], [], []
    for case in sorted(cases, key=lambda case: case.name):
        file = f"joints/{case.name}.yaml"
        try:
            result = analyse_joint(case)
            analysed.append(_beside_its_check(result) if case.name in checked else result)
        except (MissingInputError, ConvergenceError, NotApplicableError) as error:
            if case.name in checked and case.model is None and not case.sweep:
                continue
            if isinstance(error, NotApplicableError):
                problems.append(Problem.of(error.finding, file))
            else:
                not_run.append(NotRun("", f"joint {case.name}", error.finding))
        except InputError as error:
            problems += [replace(problem, file=file) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return tuple(analysed), not_run


def _beside_its_check(result: JointResult) -> JointResult:
    """The design check needs no elastic capacity, so what that lacks is only noted."""
    lacking = tuple(one for one in result.warnings if one.code == "capacity-needs-inputs")
    warnings = tuple(one for one in result.warnings if one not in lacking)
    return replace(result, warnings=warnings, notes=(*result.notes, *lacking))
