"""Evidence without a campaign: a given toughness, a data sheet's coupon, or a brittle toughness."""

from dataclasses import replace

import numpy as np

from lapshear.analysis.calibration import allowance, solver
from lapshear.analysis.calibration.coupons import Observations
from lapshear.analysis.calibration.laws import fitted_law, law_of_materials
from lapshear.analysis.design.evidence import Evidence, NoEvidence, Noted, Weakest
from lapshear.analysis.design.from_law import FromLaw, doubting_shear_strength
from lapshear.analysis.results.design import BRITTLE, DATA_SHEET, TOUGHNESS
from lapshear.analysis.results.recommendation import Breakage
from lapshear.analysis.scatter import SPECIMENS_IN_A_MEAN, USUAL_CV
from lapshear.findings import NOTHING, Finding, Quantity, assumption, caution, decisive
from lapshear.mechanics.adherend import known_section_load
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import LapShearCoupon, Material

# The coupon of ISO 4587 and EN 1465, in mm, and the sheets that data sheets most often use.
_OVERLAP, _WIDTH, _THICKNESS, _FREE_LENGTH = 12.5, 25.0, 1.6, 50.0
_USUAL_SHEETS = (
    Material(name="2024-T3", modulus=72e3, poisson=0.33, yield_strength=325, tensile_strength=470),
    Material(name="S355", modulus=210e3, poisson=0.3, yield_strength=355, tensile_strength=510),
)
# Rubbers are tested in thick bondlines, and structural adhesives in thin: (modulus, bondline).
_USUAL_BONDLINES = ((20.0, 2.0), (500.0, 0.2))
# G_Ic of an unmodified epoxy, in N/mm. Under this modulus (MPa) it grows as the modulus's root
# falls, to 1 N/mm at 10 MPa: the low end of the tearing energy of rubbers.
_BRITTLE_TOUGHNESS, _GLASSY_MODULUS = 0.1, 1000.0
# A given law that makes the data sheet's coupon this many times too strong is doubted.
_TOO_STRONG = 1.25


def from_materials(joint: Joint, clamped: bool) -> Evidence:
    """The best step of evidence that the adhesive's properties allow."""
    solver.require_section(joint)
    adhesive = joint.adhesive
    has_strength = adhesive.shear_strength is not None or adhesive.tensile_strength is not None
    if adhesive.lap_shear_strength is not None and not (adhesive.has_toughness and has_strength):
        return Weakest(
            [_from_data_sheet(joint, clamped, one) for one in data_sheet_coupons(adhesive)]
        )
    if adhesive.has_toughness:
        evidence = FromLaw(
            joint=joint, clamped=clamped, law=law_of_materials(joint), source=TOUGHNESS
        )
        return Noted(evidence, [_against_data_sheet(evidence), caution("size-untested")])
    return _from_brittle_toughness(joint, clamped)


def _modulus(adhesive: Material) -> float:
    return adhesive.modulus or 3 * adhesive.shear_modulus


# A data sheet


def data_sheet_coupons(adhesive: Material) -> list[Joint]:
    """What the data sheet leaves out is the usual; without its adherend, each usual one."""
    stated = adhesive.lap_shear_coupon or LapShearCoupon()
    moduli, bondlines = np.log(_USUAL_BONDLINES).T
    usual_bondline = float(np.exp(np.interp(np.log(_modulus(adhesive)), moduli, bondlines)))
    return [
        Joint(
            overlap=stated.overlap or _OVERLAP,
            width=stated.width or _WIDTH,
            thickness=stated.thickness or _THICKNESS,
            bondline=stated.bondline or usual_bondline,
            free_length=stated.free_length or _FREE_LENGTH,
            adhesive=adhesive,
            adherend=sheet,
        )
        for sheet in ([stated.adherend] if stated.adherend else _USUAL_SHEETS)
    ]


def data_sheet_test(adhesive: Material) -> tuple[Breakage, ...]:
    """The data sheet's mean as a test, to be shown beside the curves; none without one."""
    if adhesive.lap_shear_strength is None or (adhesive.modulus or adhesive.shear_modulus) is None:
        return ()
    coupon = data_sheet_coupons(adhesive)[0]
    force = adhesive.lap_shear_strength * coupon.overlap * coupon.width
    return (Breakage(coupon.overlap, coupon.width, force, force),)


def _from_data_sheet(joint: Joint, clamped: bool, coupon: Joint) -> Evidence:
    """The lap-shear strength is one published mean, to which the law is fitted as to any coupon."""
    load = joint.adhesive.lap_shear_strength * coupon.overlap
    if load > (known_section_load(coupon, "tensile_strength") or np.inf):
        return NoEvidence(decisive("data-sheet-breaks-coupon", adherend=coupon.adherend.name))
    observed = Observations(
        joints=(coupon,),
        log_loads=np.log([load]),
        variance=np.array([USUAL_CV**2 / SPECIMENS_IN_A_MEAN]),
        censored=np.array([False]),
        geometry=np.array([0]),
        geometries=(("", coupon.overlap),),
        cv=USUAL_CV,
    )
    law = replace(
        fitted_law(observed, clamped=True, with_advice=False)[0],
        bondline_mm=coupon.bondline,
        calibrated=(allowance.section_of([coupon]),),
        levels=1,
    )
    source = TOUGHNESS if joint.adhesive.has_toughness else DATA_SHEET
    evidence = FromLaw(joint=joint, clamped=clamped, law=law, source=source, coupons=[coupon])
    findings = [caution("size-from-data-sheet"), _coupon_in_words(coupon)]
    return Noted(doubting_shear_strength(evidence, observed), findings)


def _coupon_in_words(coupon: Joint) -> Finding:
    stated = coupon.adhesive.lap_shear_coupon or LapShearCoupon()
    names = ("overlap", "thickness", "bondline", "adherend")
    return assumption(
        "data-sheet-coupon",
        overlap=Quantity(coupon.overlap, "mm"),
        thickness=Quantity(coupon.thickness, "mm"),
        bondline=Quantity(coupon.bondline, "mm"),
        adherend=coupon.adherend.name,
        assumed=[name for name in names if getattr(stated, name) is None],
    )


def _against_data_sheet(evidence: FromLaw) -> Finding:
    """A given law goes before the data sheet, but should not be much the stronger."""
    adhesive = evidence.joint.adhesive
    if adhesive.lap_shear_strength is None:
        return NOTHING
    coupons = data_sheet_coupons(adhesive)
    by_law = min(solver.load(one, evidence.law.values, True) / one.overlap for one in coupons)
    if by_law > _TOO_STRONG * adhesive.lap_shear_strength:
        stated = Quantity(adhesive.lap_shear_strength, "MPa")
        return caution(
            "law-stronger-than-data-sheet", by_law=Quantity(by_law, "MPa"), stated=stated
        )
    return assumption("lap-shear-strength-not-used")


# Nothing but strengths


def brittle_toughness(adhesive: Material) -> float:
    """G_Ic in N/mm, at the low end for adhesives of this stiffness."""
    return _BRITTLE_TOUGHNESS * max(_GLASSY_MODULUS / _modulus(adhesive), 1.0) ** 0.5


def _from_brittle_toughness(joint: Joint, clamped: bool) -> Evidence:
    toughness = brittle_toughness(joint.adhesive)
    law = law_of_materials(joint.changed(adhesive=replace(joint.adhesive, toughness_1=toughness)))
    parameters = [
        replace(one, status="assumed") if one.name == "toughness_1" else one
        for one in law.parameters
    ]
    law = replace(law, parameters=tuple(parameters))
    evidence = FromLaw(joint=joint, clamped=clamped, law=law, source=BRITTLE)
    return Noted(evidence, [caution("toughness-assumed", toughness=Quantity(toughness, "N/mm"))])
