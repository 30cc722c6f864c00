"""Predicted failure loads beside the measured ones, and the campaign's joint files."""

import pandas as pd

from lapshear.analysis.joints.results import JointResult, Profile
from lapshear.analysis.joints.study import LONG_ADHERENDS, analyse_joint
from lapshear.analysis.predicting.judging import Evidence
from lapshear.analysis.predicting.methods import Survey
from lapshear.analysis.predicting.tables import METHOD_COLUMNS, PREDICTION_COLUMNS, tabulate
from lapshear.analysis.results.fits import Fits
from lapshear.analysis.results.not_run import NotRun
from lapshear.analysis.results.predicted import LevelProfile, Predicted
from lapshear.analysis.results.reduced import Reduced
from lapshear.analysis.series import each_series, joints_of
from lapshear.errors import ConvergenceError, InputError, LapshearError, MissingInputError, Problem
from lapshear.inputs import JointCase
from lapshear.settings import PredictSettings


def predict(reduced: Reduced, fits: Fits, settings: PredictSettings) -> Predicted:
    materials = reduced.campaign.description.materials
    predictions, methods, profiles, not_run, assumptions = [], [], [], [], []
    for (name, rows), fit in zip(each_series(reduced.campaign), fits.series, strict=True):
        levels = reduced.levels[reduced.levels["series"] == name]
        joints, overlaps = joints_of(rows, materials, by="level"), levels["overlap_mm"].to_numpy()
        measured = levels["mean_force_N"].to_numpy() / joints.width
        survey = Survey(joints, overlaps, measured, fit.power_laws)
        survey.run(settings.finite_elements)
        not_run += [NotRun(name, method, why) for method, why in survey.not_run.items()]
        if survey.methods:
            found = tabulate(levels, joints, survey.methods, _evidence(rows, levels))
            predictions.append(found[0])
            methods.append(found[1])
        profiles += [
            LevelProfile(name, float(overlaps[i]), model, Profile(s.x, s.shear, s.peel))
            for model, stresses in survey.stresses.items()
            for i, s in zip(survey.shown_levels, stresses, strict=True)
        ]
        assumptions += [
            f"Range of {model.name}: {model.range}."
            + f" It leaves out {model.omits}." * bool(model.omits)
            for model in survey.models.values()
        ]
        if "goland-reissner" in survey.stresses and joints.free_length is None:
            assumptions.append(LONG_ADHERENDS)
        if survey.stresses and joints.adhesive.shear_modulus is None:
            assumptions.append(f"The shear modulus of {joints.adhesive.name} is E / 2(1 + ν).")
    analysed = _joint_files(reduced.campaign.joints, not_run)
    return Predicted(
        predictions=_stacked(predictions, PREDICTION_COLUMNS),
        methods=_stacked(methods, METHOD_COLUMNS),
        profiles=tuple(profiles),
        assumptions=tuple(dict.fromkeys(assumptions)),
        not_run=tuple(not_run),
        joints=analysed,
    )


def _evidence(rows: pd.DataFrame, levels: pd.DataFrame) -> Evidence:
    bond = rows[~rows["substrate"]]
    counts = bond["n"].fillna(1)
    totals = pd.DataFrame({"force": bond["force_N"] * counts, "width": bond["width_mm"] * counts})
    totals = totals.groupby(bond["level"]).sum().reindex(levels["level"])
    calibration = (levels["role"] == "calibration").to_numpy()
    return Evidence((totals["force"] / totals["width"]).to_numpy(), calibration)


def _stacked(tables: list[pd.DataFrame], columns: tuple[str, ...]) -> pd.DataFrame:
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    return table.reindex(columns=list(columns))


def _joint_files(cases: tuple[JointCase, ...], not_run: list[NotRun]) -> tuple[JointResult, ...]:
    """A joint that lacks an input or a solution is not run; one that is refused is bad input."""
    analysed, problems = [], []
    for case in sorted(cases, key=lambda case: case.name):
        try:
            analysed.append(analyse_joint(case))
        except (MissingInputError, ConvergenceError) as error:
            not_run.append(NotRun("", f"joint {case.name}", str(error).rstrip(".")))
        except LapshearError as error:
            problems.append(Problem(f"joints/{case.name}.yaml", str(error).lstrip().rstrip(".")))
    if problems:
        raise InputError(problems)
    return tuple(analysed)
