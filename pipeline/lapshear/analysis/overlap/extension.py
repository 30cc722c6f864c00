"""The design curve past the longest tested overlap, where a calibrated model can carry it."""

from dataclasses import replace

import numpy as np

from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Saturation, SeriesFit
from lapshear.analysis.results.recommendation import DesignCurve, LoadCurve, Recommendation
from lapshear.mechanics import criteria
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.capacity import failure_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.models import CLOSED_FORMS
from lapshear.mechanics.values import Array
from lapshear.wording import worded

REACH = 2.0  # times the longest tested overlap
# Joints that carry this share of the adherend's ultimate force have little left to gain.
_NEAR_ULTIMATE = 0.85


def why_no_longer(found: Recommendation, sample: Sample) -> str:
    """Why no model is asked about overlaps past the tested ones; "" where one may be."""
    if found.fall_pct:
        return "Longer overlaps are weaker."
    if found.status == "optimum":
        return "The load has levelled off, so a longer overlap adds nothing."
    if sample.longest_broke_in_substrate:
        return "The longest joints broke in the substrate, not in the bond."
    if found.ultimate_force_N and sample.means[-1] > _NEAR_ULTIMATE * found.ultimate_force_N:
        return "The longest joints nearly broke the adherend, so a longer overlap adds little."
    return ""


def extended(
    curve: DesignCurve,
    fit: SeriesFit,
    sample: Sample,
    cohesive: LoadCurve | None,
    longest: Joint,
) -> DesignCurve:
    """By the low end of the cohesive model's interval, or else by the point-stress law."""
    if why := why_no_longer(fit.recommendation, sample):
        return replace(curve, beyond=why)
    overlaps = curve.tested_up_to_mm * np.linspace(1, REACH, 101)
    most = curve.loads[-1] * _growth(overlaps, sample, fit.saturation)
    if cohesive is not None:
        loads = np.interp(overlaps, cohesive.overlaps_mm, cohesive.low)
        return _joined(curve, overlaps, loads, most, "the cohesive model")
    law = next((law for law in fit.power_laws if law.status == "supplied" or law.covariance), None)
    if law is None or law.coefficient is None or law.exponent is None:
        return replace(curve, beyond="Longer overlaps need tests, or a model that fits them.")
    model, joints = CLOSED_FORMS[law.model], longest.changed(overlap=overlaps)
    criterion = criteria.point_stress(law.coefficient * overlaps**law.exponent)
    loads = failure_load(model, joints, criterion)
    reasons = worded(model.caveats(joints, loads))
    if (limit := known_section_load(joints, "tensile_strength", "allowable_stress")) is not None:
        reasons[(loads > limit) & (reasons == "")] = "the adherend is at its limit"
    outside = np.flatnonzero(reasons != "")
    stop, why = (max(outside[0], 1), reasons[outside[0]]) if outside.size else (None, "")
    name = f"{law.model} with the point-stress law"
    return _joined(curve, overlaps[:stop], loads[:stop], most[:stop], name, why)


def _growth(overlaps: Array, sample: Sample, saturation: Saturation | None) -> Array:
    """How the tests' own load goes on: by the saturating curve, or as between their last two."""
    if saturation is not None and len(sample.overlaps) > 3:
        return saturation.force(overlaps) / saturation.force(overlaps[0])
    exponent = 1.0
    if len(sample.overlaps) > 1:
        exponent = np.log(sample.means[-1] / sample.means[-2]) / np.log(
            sample.overlaps[-1] / sample.overlaps[-2]
        )
    return (overlaps / overlaps[0]) ** exponent


def _joined(
    curve: DesignCurve, overlaps: Array, loads: Array, most: Array, model: str, why: str = ""
) -> DesignCurve:
    """The model is lowered to meet the curve, and may not outgrow the tests.

    `why` says what ends it short of its reach.
    """
    last = curve.loads[-1]
    loads = np.minimum(np.maximum(loads * min(1, last / loads[0]), last), most)
    return replace(
        curve,
        overlaps_mm=(*curve.overlaps_mm, *overlaps[1:].tolist()),
        loads=(*curve.loads, *loads[1:].tolist()),
        model=model,
        beyond=f"By {model}, no overlap up to {overlaps[-1]:.4g} mm will do"
        + (f"; it ends there: {why}." if why else "."),
    )
