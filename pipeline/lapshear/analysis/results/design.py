"""What `verify` answers with. Standard library only."""

from dataclasses import dataclass

from lapshear.findings import NOTHING, Finding, Text

# The values of Verification.evidence, from the best down.
TESTS, COUPONS = "tests of this joint", "law fitted to coupons"
TOUGHNESS, DATA_SHEET = "given toughness", "data sheet"
BRITTLE, NO_EVIDENCE = "assumed brittle toughness", "none"
EVIDENCE_STEPS = (TESTS, COUPONS, TOUGHNESS, DATA_SHEET, BRITTLE)
# The values of Verification.governed_by.
BOND, SUBSTRATE, WEAKEST_TEST = "bond", "substrate failure", "weakest test"
YIELD, RUPTURE, ALLOWABLE = "adherend yield", "adherend rupture", "allowable stress"
MISMATCH, SERVICE, UNKNOWN = "thermal mismatch", "service conditions", "lack of evidence"


@dataclass(frozen=True)
class Step:
    """A line of the chain. `load_N` is the line before it times `factor`; the first has 1."""

    name: Finding
    factor: float
    load_N: float


@dataclass(frozen=True)
class AdherendLimit:
    """A force that the adherends must stay under. `kind` is a value of `governed_by`."""

    kind: str
    name: Finding
    load_N: float


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The design load against the design resistance, for a joint as drawn.

    - `series` names what it was checked with: the tests, their law, or the joint file. `label` is
      the same as it is shown.
    - `steps` lead from the mean failure load to `design_resistance_N`. Where nothing shows what the
      joint carries there are none, the resistance is None, and the first warning says why.
    - `limits` are the adherends' own, whether or not one governs.
    - `extrapolated` is for a size outside the tested ones, and `out_of_range` for a joint that the
      model does not suit. A warning goes with each.
    - `warnings` run from the gravest down.
    """

    series: str
    label: Text
    passes: bool
    design_load_N: float
    design_resistance_N: float | None
    reserve_factor: float | None
    governed_by: str
    evidence: str
    steps: tuple[Step, ...]
    warnings: tuple[Finding, ...]
    overlap_mm: float
    width_mm: float
    load_N: float
    safety_factor: float
    provenance: str
    basis: Finding = NOTHING
    limits: tuple[AdherendLimit, ...] = ()
    extrapolated: bool = False
    out_of_range: bool = False
    assumptions: tuple[Finding, ...] = ()
