"""The choice of method for the B- and A-basis values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lapshear.analysis.statistics import goodness, nonparametric
from lapshear.analysis.statistics.anova import anova_bound
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.diagnostics import Diagnostic, not_run, outcome
from lapshear.analysis.statistics.normal import lognormal_bound, normal_bound
from lapshear.analysis.statistics.sample import has_scatter
from lapshear.analysis.statistics.weibull import fit_weibull

B_SHARE, A_SHARE, CONFIDENCE = 0.90, 0.99, 0.95
FEWEST = 3
_FIT = "goodness-of-fit"
_TOO_FEW_TO_TEST = not_run(
    _FIT, f"at least {goodness.FEWEST} specimens whose forces are not all equal"
)


@dataclass(frozen=True)
class Basis:
    """Bounds as calculated, in N: they may be negative. `remark` says why there are none."""

    method: str = ""
    b: float | None = None
    a: float | None = None
    remark: str = ""


def _both(method: str, bound: Callable[[float, float], float], remark: str = "") -> Basis:
    return Basis(method, bound(B_SHARE, CONFIDENCE), bound(A_SHARE, CONFIDENCE), remark)


def pooled_basis(x: np.ndarray, overrides: Mapping[str, str]) -> tuple[Basis, Diagnostic]:
    """By the first of normal, Weibull and lognormal that fits, else by order statistics."""
    if x.size < FEWEST:
        return Basis(remark=f"No allowable: that takes {FEWEST} specimens."), _TOO_FEW_TO_TEST
    if not has_scatter(x):
        remark = "No usable allowable: the forces are all equal, so their scatter is unknown."
        return Basis(remark=remark), _TOO_FEW_TO_TEST
    normal = partial(normal_bound, x)
    if x.size < goodness.FEWEST:
        remark = "The normal distribution is assumed, as there are too few specimens to test it."
        return _both("normal", normal, remark), _TOO_FEW_TO_TEST

    tried: dict[str, float] = {}

    def fits(distribution: str, osl: float) -> bool:
        tried[distribution] = osl
        return osl > goodness.ALPHA

    def verdict(failed: bool, finding: str) -> Diagnostic:
        levels = ", ".join(
            f"{name} {'below 0.001' if osl < 0.001 else f'{osl:.3f}'}"
            for name, osl in tried.items()
        )
        finding += f" (Anderson-Darling significance: {levels}; a fit needs {goodness.ALPHA})"
        return outcome(_FIT, failed, finding, overrides)

    if fits("normal", goodness.normal_osl(x)):
        return _both("normal", normal), verdict(False, "The normal distribution is not rejected")
    if _FIT in overrides:
        return _both("normal", normal), verdict(
            True, "The normal distribution is used but rejected"
        )
    if x.min() > 0:
        weibull = fit_weibull(x)
        if fits("Weibull", goodness.weibull_osl(weibull)):
            finding = "The Weibull distribution is not rejected"
            return _both("weibull", weibull.bound), verdict(False, finding)
        if fits("lognormal", goodness.lognormal_osl(x)):
            finding = "The lognormal distribution is not rejected"
            return _both("lognormal", partial(lognormal_bound, x)), verdict(False, finding)
    finding = "No distribution fits, which leaves the non-parametric methods"
    return nonparametric_basis(x), verdict(True, finding)


def nonparametric_basis(x: np.ndarray) -> Basis:
    """Ranks where there are enough specimens, else Hanson-Koopmans."""
    b = nonparametric.rank_bound(x, B_SHARE, CONFIDENCE)
    a = nonparametric.rank_bound(x, A_SHARE, CONFIDENCE)
    if a is not None:
        return Basis("ranks", b, a)
    a = nonparametric.hanson_koopmans_bound(x, x.size, A_SHARE, CONFIDENCE)
    if b is not None:
        return Basis("ranks", b, a, "A-basis uses Hanson-Koopmans: too few specimens for ranks.")
    r = nonparametric.optimum_order(x.size, B_SHARE, CONFIDENCE)
    b = nonparametric.hanson_koopmans_bound(x, r, B_SHARE, CONFIDENCE)
    if b is None:
        return Basis(
            remark=f"No usable allowable: no distribution fits, and the {r} lowest forces are "
            "equal, which leaves the non-parametric method no scatter to work from."
        )
    return Basis("hanson-koopmans", b, a)


def batch_basis(groupings: Sequence[Batches]) -> tuple[Basis, Diagnostic]:
    """By ANOVA, for batches that differ: the lowest over the ways to group the specimens."""

    def lowest(p: float, confidence: float) -> float:
        return min(anova_bound(batches, p, confidence) for batches in groupings)

    remark = ""
    if len(groupings) > 1:
        remark = (
            "Specimens without a batch are left out or taken as one more batch, "
            "whichever gives the lower value."
        )
    needs = "batches that can be pooled; the ANOVA method assumes normal scatter without a test"
    return _both("anova", lowest, remark), not_run(_FIT, needs)
