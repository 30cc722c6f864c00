"""All that a calculation note shows of one design check."""

from dataclasses import dataclass

from lapshear.analysis.results.cohesive import CohesiveLaw
from lapshear.analysis.results.design import Verification
from lapshear.analysis.results.recommendation import Recommendation
from lapshear.campaign import JointCase


@dataclass(frozen=True, kw_only=True)
class CalculationNote:
    """`case` has the joint as it was checked, with the keys in `from_coupons` taken from those.

    `curves` has the mean load and the resistance against the overlap, and the tests; those are of
    this very joint if `is_as_tested`. `law` is the one behind the chain, if any is.
    """

    verification: Verification
    case: JointCase
    curves: Recommendation
    law: CohesiveLaw | None = None
    from_coupons: tuple[str, ...] = ()
    is_as_tested: bool = False
