"""Predicted failure loads beside the measured ones, and the campaign's joint files."""

from collections.abc import Iterator

import pandas as pd

from lapshear.analysis import scatter
from lapshear.analysis.joints.joint_file import analyse_joint
from lapshear.analysis.joints.remarks import LONG_ADHERENDS
from lapshear.analysis.prediction.judging import Evidence, choose
from lapshear.analysis.prediction.methods import Findings, cohesive_method
from lapshear.analysis.prediction.survey import Levels, survey
from lapshear.analysis.prediction.tables import METHOD_COLUMNS, PREDICTION_COLUMNS, tabulate
from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.fits import Fits, SeriesFit
from lapshear.analysis.results.joints import JointResult, Profile
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.predicted import LevelProfile, Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series, joints_of
from lapshear.campaign import Description, JointCase
from lapshear.errors import ConvergenceError, InputError, LapshearError, MissingInputError, Problem
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import COHESIVE
from lapshear.mechanics.unused import unused
from lapshear.settings import PredictSettings


def predict(reduced: Reduced, fits: Fits, settings: PredictSettings) -> Predicted:
    campaign, levels = reduced.campaign, reduced.levels.groupby("series")
    laws = {law.name: law for law in fits.laws}
    series = [
        _series(rows, levels.get_group(name), campaign.description, fit, laws, settings)
        for (name, rows), fit in zip(each_series(campaign), fits.series, strict=True)
    ]
    joints, not_solved = _joint_files(campaign.joints)
    return Predicted(
        predictions=_stacked([one.predictions for one in series], PREDICTION_COLUMNS),
        methods=_stacked([one.methods for one in series], METHOD_COLUMNS),
        profiles=tuple(profile for one in series for profile in one.profiles),
        assumptions=tuple(dict.fromkeys(line for one in series for line in one.assumptions)),
        not_run=(*(line for one in series for line in one.not_run), *not_solved),
        joints=joints,
        warnings=tuple(dict.fromkeys(line for one in series for line in one.warnings)),
    )


def _series(
    rows: pd.DataFrame,
    levels: pd.DataFrame,
    description: Description,
    fit: SeriesFit,
    laws: dict[str, CohesiveLaw],
    settings: PredictSettings,
) -> Predicted:
    joints = joints_of(rows, description.materials, "level", description.temperature_change)
    overlaps, measured = levels["overlap_mm"].to_numpy(), levels["mean_force_N"].to_numpy()
    found = survey(
        Levels(joints, overlaps, measured / joints.width, fit.power_laws), settings.finite_elements
    )
    methods, not_run = list(found.methods), dict(found.not_run)
    if fit.cohesive is not None:
        methods.insert(0, cohesive_method(fit.cohesive, laws[fit.cohesive.law], joints))
    evidence, fell_apart = _evidence(rows, levels), (rows["force_N"] <= 0).any()
    choice = None if fell_apart else choose(methods, evidence)
    if any(method.part == "adhesive" for method in methods):
        if fell_apart:
            not_run["recommended prediction"] = scatter.FELL_APART
        elif evidence.judges.sum() < 2:
            not_run["choice of a method"] = "needs two calibration levels that failed in the bond"
    empty = (pd.DataFrame(), pd.DataFrame())
    predictions, scores = tabulate(levels, joints, methods, choice, evidence) if methods else empty
    return Predicted(
        predictions=predictions,
        methods=scores,
        profiles=tuple(
            LevelProfile(fit.series, float(overlaps[i]), model, Profile(s.x, s.shear, s.peel))
            for model, i, s in found.stresses
        ),
        assumptions=tuple(_assumptions(found, joints, fit)),
        not_run=tuple(NotRun(fit.series, method, why) for method, why in not_run.items()),
        joints=(),
        warnings=unused(choice.method.model, joints)[0] if choice else (),
    )


def _assumptions(found: Findings, joints: Joint, fit: SeriesFit) -> Iterator[str]:
    if fit.cohesive is not None:
        yield from (f"Cohesive model: {line}" for line in fit.cohesive.assumptions)
    for model in found.models:
        omits = f" It leaves out {model.omits}." if model.omits else ""
        yield f"Range of {model.name}: {model.range}.{omits}"
    for name in [*[COHESIVE] * bool(fit.cohesive), *(model.name for model in found.models)]:
        yield from (line for lines in unused(name, joints) for line in lines)
    drawn = {model for model, _, _ in found.stresses}
    if "goland-reissner" in drawn and joints.free_length is None:
        yield LONG_ADHERENDS
    if drawn and joints.adhesive.shear_modulus is None:
        yield f"The shear modulus of {joints.adhesive.name} is E / 2(1 + ν)."


def _evidence(rows: pd.DataFrame, levels: pd.DataFrame) -> Evidence:
    bond = rows[~rows["substrate"]]
    counts = bond["n"].fillna(1)
    totals = pd.DataFrame({"force": bond["force_N"] * counts, "width": bond["width_mm"] * counts})
    totals = totals.groupby(bond["level"]).sum().reindex(levels["level"])
    loads = totals["force"] / totals["width"]
    calibration = (levels["role"] == "calibration").to_numpy()
    return Evidence(
        bond_loads=loads.where(loads > 0).to_numpy(),
        calibration=calibration,
        overlaps=levels["overlap_mm"].to_numpy(),
        noise=scatter.likely_cv(levels[calibration]) ** 2 / scatter.counts(levels),
    )


def _stacked(tables: list[pd.DataFrame], columns: tuple[str, ...]) -> pd.DataFrame:
    tables = [table for table in tables if len(table)]
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    return table.reindex(columns=list(columns))


def _joint_files(cases: tuple[JointCase, ...]) -> tuple[tuple[JointResult, ...], list[NotRun]]:
    """A joint that lacks an input or a solution is not run; one that is refused is bad input."""
    analysed, not_run, problems = [], [], []
    for case in sorted(cases, key=lambda case: case.name):
        try:
            analysed.append(analyse_joint(case))
        except (MissingInputError, ConvergenceError) as error:
            not_run.append(NotRun("", f"joint {case.name}", str(error).rstrip(".")))
        except LapshearError as error:
            problems.append(Problem(f"joints/{case.name}.yaml", str(error).lstrip().rstrip(".")))
    if problems:
        raise InputError(problems)
    return tuple(analysed), not_run
