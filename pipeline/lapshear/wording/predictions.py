"""Predicted failure loads beside the measured ones."""

from lapshear.wording import Words


def _range_of_model(model: str, range: str, omits: str) -> str:
    sentence = f"Range of {model}: {range}."
    return f"{sentence} It leaves out {omits}." if omits else sentence


SENTENCES: dict[str, Words] = {
    # What the methods assume
    "range-of-model": _range_of_model,
    "cohesive-model-assumes": "Cohesive model: {note}",
    "shear-modulus-of-adhesive": "The shear modulus of {adhesive} is E / 2(1 + ν).",
    # Why a method gives no load, or none is chosen
    "kind-not-covered": "no {kind} joint is covered",
    "criterion-never-reached": "the criterion is never reached",
    "no-peak-at-level": "the solver found no peak",
    "too-few-levels-to-choose": "needs two calibration levels that failed in the bond",
    # Caveats on the recommended prediction
    "method-misses-tests": "it misses the tests by over {error_pct:g} %",
    "only-an-upper-bound": "an upper bound: no stress model could run",
    "uncapped-above-ultimate-force": "the uncapped load is above the adherend's ultimate force",
    "adherend-strength-unknown": "the adherend's strength is not known, so it is not checked",
}
