"""The stress and failure models: their ranges, assumptions and refusals."""

from lapshear.wording import Words
from lapshear.wording.quantities import Shown

_USE_FE = "Use the model fe"
_REFINE = "so compare two mesh refinements"


def _if_known(before: str, value: Shown | None) -> str:
    """An assumed value without trailing zeros; nothing where the joints differ in it."""
    return "" if value is None else f"{before}{float(str(value.number)):g} {value.unit}"


def _with_poisson(assumed_poisson: float | None) -> str:
    return "" if assumed_poisson is None else f", with ν taken as {assumed_poisson:g}"


def _fe_variant(linear: bool, plane_stress: bool, ends: str, nodes: int) -> str:
    geometry = "linear" if linear else "nonlinear"
    plane = "plane stress" if plane_stress else "plane strain"
    return f"{geometry}, {plane}, {ends}, {nodes} nodes"


def _strength_lowered(
    toughness: str, strength: str, stored_pct: float, lowered: Shown | None
) -> str:
    return (
        f"The {toughness} is too small for the {strength} and the stiffness: this bondline would "
        f"store over {stored_pct:g} % of it before it softens. The toughness is kept and "
        f"the {strength} lowered{_if_known(' to ', lowered)}, so the bond is brittle."
    )


SENTENCES: dict[str, Words] = {
    # Each model's range, and what it leaves out
    "thin-layer-range": (
        "adherends below yield; overlap at least 3 thicknesses; bondline at most half a thickness "
        "and no stiffer across it than the adherend"
    ),
    "volkersen-range": "any joint but the single strap, like or unlike adherends",
    "goland-reissner-range": "balanced single lap",
    "hart-smith-range": (
        "balanced single lap with long adherends; half the overlap at least 1.5 decay lengths of "
        "the peel and at most 1.5 bending lengths √(D/P)"
    ),
    "hart-smith-plastic-range": "a ductile adhesive that fails in shear",
    "shahin-taheri-range": (
        "balanced single strap with an open gap, half of which is at least the thickness; taper "
        "up to 8°"
    ),
    "fe-range": (
        "elastic materials below yield; overlap longer than the joint is thick; gap no narrower "
        "than the bondline; taper up to 45°"
    ),
    "cohesive-range": (
        "one steady pull on a joint much wider than it is thick; overlap longer than the joint is "
        "thick; taper up to 45°"
    ),
    "model-omits": "{model} leaves out {omits}.",
    "omits-bending-and-peel": "bending and peel, so it overrates a joint that is free to bend",
    "omits-peel-failure": "failure by peel, which its capacity does not check",
    "fe-variant": _fe_variant,
    "clamped-or-pinned": lambda clamped: "clamped" if clamped else "pinned",
    # Why a joint is outside a model's range: its load
    "adherend-past-yield": "the adherend is past yield",
    "above-ultimate-force": "the load is above the adherend's ultimate force",
    "mean-shear-above-strength": "the mean shear is above the adhesive's strength",
    "breaks-below-load": "the joint breaks below this load",
    # Its shape, for the closed forms
    "bondline-over-half-thickness": "the bondline is over half the adherend's thickness",
    "overlap-under-three-thicknesses": "the overlap is under three adherend thicknesses",
    "bondline-stiffer-than-adherend": "the bondline is stiffer than the adherend across it",
    "overlap-too-short-for-peel": "the overlap is too short for its peel",
    "overlap-too-long-for-end-moment": "the overlap is so long that its end moment is too low",
    "gap-under-two-thicknesses": "the gap is short: half of it is under the thickness",
    "taper-over-8-degrees": "the taper is steeper than 8°",
    # Its shape, for the finite elements and the cohesive model
    "mesh-unsure-of-short-overlap": f"the overlap is shorter than the joint is thick, {_REFINE}",
    "mesh-unsure-of-narrow-gap": f"the gap is narrower than the bondline, {_REFINE}",
    "mesh-unsure-of-tip-at-filler": f"a tapered tip meets a filled gap, {_REFINE}",
    "springs-understate-peel-at-filler": "springs understate the peel beside a filled gap",
    "springs-understate-rubber-peel": "springs understate the peel where ν is near 0.5",
    "overlap-shorter-than-depth": "the overlap is shorter than the joint is thick",
    "taper-over-45-degrees": "the taper is over 45°",
    "crack-outruns-mesh": "the crack outruns the mesh, so the load may be several per cent high",
    # What a model refuses
    "model-of-another-kind": "{model} is a model of the {covers} joint, not the {kind}",
    "single-strap-not-covered": (
        "{model} covers the single-lap joint and those that hardly bend, not the single-strap"
    ),
    "taper-not-covered": "{model} does not cover tapered adherends. " + _USE_FE,
    "filled-gap-not-covered": "{model} does not cover a filled gap. " + _USE_FE,
    "unbalanced-not-covered": (
        "{model} covers balanced joints alone, and these adherends differ in thickness or "
        "modulus. " + _USE_FE
    ),
    "closed-form-has-no-options": (
        "{model} has no linear, plane-stress, clamped or refined form. " + _USE_FE
    ),
    "cohesive-has-no-linear-form": "cohesive has no linear form. " + _USE_FE,
    "no-peel-stress": "the model gives no peel stress",
    "no-gap-to-sweep": "a {kind} joint has no {parameter} to sweep",
    "needs-load-or-capacity": "needs a load, or for the capacity {names:commas}",
    "laminate-needs-shear-modulus": lambda second: (
        f"needs the laminated {'second adherend' if second else 'adherend'}'s shear_modulus"
    ),
    "fe-kind-not-covered": (
        "The finite elements do not cover the {kind} joint. Use the model volkersen or, with a "
        "toughness, cohesive"
    ),
    "fe-takes-one-joint": "Finite elements take one joint at a time, not an array of them",
    "fe-taper-too-steep": (
        "The taper falls by {fall:g} in an overlap of {overlap:g}; finite elements cover tapers "
        "up to 45°. Give a longer overlap or a thicker tip"
    ),
    "mesh-too-large": (
        "A mesh of {unknowns} unknowns needs too much memory. Ask for less refinement"
    ),
    "traction-law-needs-interface": "A traction law needs the interface element",
    "no-strap-centre": "Only a strap joint has a stress at the strap's centre",
    "export-needs-solid-adhesive": "Only the model with solid adhesive (fe) can be exported",
    "export-needs-elastic-adherends": "Only linear elastic adherends can be exported",
    # Where no solution is found
    "failure-load-not-found": "no load was found at which the failure criterion is reached",
    "fe-converges-at-no-load": (
        "The finite-element solution did not converge at {load:.4g}, nor at any small share of "
        "it. Either the load is far too high, or the joint is too slender to solve (thousands of "
        "thicknesses long). Check the units"
    ),
    "fe-not-converged": (
        "The finite-element solution did not converge at {load:.4g}: no stable equilibrium was "
        "found beyond {reached:.4g}, even in small steps. Check the load and the moduli. Solid "
        "adhesive cannot be sheared much beyond a strain of 0.5; `--model fe-interface` can"
    ),
    "temperature-alone-breaks": (
        "The temperature_change alone breaks this joint, before any load. Check it and the "
        "expansion of both adherends"
    ),
    "load-path-lost": (
        "The cohesive model lost this joint's path near {load:.3g}, before any peak. That is no "
        "failure load. Check the inputs, or try a refined mesh"
    ),
    # The capacity, and the load against it
    "capacity-needs-inputs": "No capacity: it needs {names:commas}.",
    "capacity-not-found": "No capacity: {reason}.",
    "load-above-failure-load": "The joint breaks: the load is {ratio:.3g} times its failure load.",
    "load-above-capacity": "The load is {ratio:.3g} times the capacity.",
    "temperature-alone-passes-limit": (
        "The temperature_change alone takes an adherend past its limit."
    ),
    "surface-past-yield": (
        "With bending, an adherend's surface is past yield; the model is elastic."
    ),
    # What is not checked, or not used
    "criterion-not-checked": "The {part} is not checked for {criterion}: {reason}.",
    "adherend-has-no-limit": lambda part, limits: (
        f"The {part} is not checked for adherend-stress: needs {' or '.join(limits)}."
    ),
    "delamination-not-checked": (
        "Delamination is not checked, and a laminate often fails by it before the bond does."
    ),
    "inputs-ignored": "{model} does not use: {names:commas}.",
    "inputs-not-used": "{model} does not use: {names:commas}.",
    "bondline-effect-not-modelled": (
        "Real joints often weaken as the bondline thickens, which no model here shows: the "
        "adhesive's strength and toughness are kept. Test the thickness that you will use."
    ),
    # What is assumed of the joint's shape
    "adherends-taken-as-long": "With no free_length, the adherends are taken as long.",
    "free-length-assumed": lambda thicknesses, length: (
        f"With no free_length, {thicknesses} thicknesses are taken{_if_known(', ', length)}."
    ),
    "gap-assumed": lambda gap: f"With no gap, one thickness is taken{_if_known(', ', gap)}.",
    "thicknesses-averaged": (
        "The thicknesses are within {tolerance_pct:g} %, so the model takes their mean."
    ),
    "filler-taken-as-sound": "The filler is taken as sound; once it cracks, the gap acts as open.",
    "filler-taken-as-cracked": "The gap's filler is taken as cracked, which errs on the safe side.",
    "base-rigid-without-thickness": (
        "With no thickness_2 the base is rigid, whatever adherend_2 is made of."
    ),
    "strip-stays-flat": lambda rigid_base: (
        f"The base is {'rigid' if rigid_base else 'held at its far end'}, and the strip stays "
        "flat: its bond is in shear alone."
    ),
    "taper-on-the-backs": "The taper is taken on the backs of the parts, so the bond stays flat.",
    # Of the adhesive
    "modulus-from-shear-modulus": lambda assumed_poisson: (
        f"The adhesive's modulus is 2G(1 + ν){_with_poisson(assumed_poisson)}."
    ),
    "shear-modulus-from-modulus": lambda assumed_poisson: (
        f"The adhesive's shear modulus is E / 2(1 + ν){_with_poisson(assumed_poisson)}."
    ),
    "tensile-strength-from-shear": (
        "With no tensile_strength, the adhesive's is taken as its shear strength."
    ),
    "shear-strength-from-tensile": lambda strength: (
        f"With no shear_strength, the tensile strength over √3 is taken{_if_known(', ', strength)}."
    ),
    "toughness-1-from-toughness-2": lambda toughness: (
        f"With no toughness_1, G_Ic = G_IIc / 2 is taken{_if_known(', ', toughness)}."
    ),
    "toughness-2-from-toughness-1": lambda toughness: (
        f"With no toughness_2, G_IIc = 2·G_Ic is taken{_if_known(', ', toughness)}."
    ),
    "strength-lowered-for-toughness": _strength_lowered,
    # Of an adherend
    "poisson-assumed": "With no poisson, the {part}'s is taken as {poisson:g}.",
    "strengths-from-curve": "The {part}'s strengths are those of its stress_strain curve.",
    "elastic-without-strength": (
        "With no yield_strength, the {part} stays elastic and its strength is not checked."
    ),
    "elastic-up-to-strength": (
        "With no yield_strength, the {part} stays elastic until its surface reaches the tensile "
        "strength."
    ),
    "yields-without-hardening": "With no tensile_strength, the {part} yields with no hardening.",
    "ultimate-strain-assumed": (
        "With no ultimate_strain, the {part}'s is taken as {strain_pct:g} %."
    ),
}


_MODELS = {
    "volkersen": "Volkersen's stresses",
    "goland-reissner": "Goland and Reissner's stresses",
    "hart-smith": "Hart-Smith's stresses",
    "hart-smith-plastic": "Hart-Smith's plastic model",
    "shahin-taheri": "Shahin and Taheri's stresses",
    "fe": "finite elements",
    "fe-interface": "finite elements",
}
_CRITERIA = {
    "hill": "Hill's criterion",
    "max-shear": "the peak shear",
    "max-peel": "the peak peel",
    "point-stress": "the point-stress criterion",
    "shear-strain": "the failure strain",
}


def method_in_words(method: str) -> str:
    """From its name in the tables, which is a model and a criterion: "cohesive peak-load"."""
    model, _, criterion = method.partition(" ")
    if model == "cohesive":
        return "the cohesive model"
    if "global-yield" in method:
        return "yielding of the whole bond"
    if model in _MODELS and criterion in _CRITERIA:
        return f"{_MODELS[model]} with {_CRITERIA[criterion]}"
    return method
