"""The choice of method for the B- and A-basis values, after the flow chart of CMH-17."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lapshear.analysis.statistics import goodness_of_fit, nonparametric
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.diagnostics import Diagnostic, failed, not_run, passed
from lapshear.analysis.statistics.input_checks import has_scatter
from lapshear.analysis.statistics.normal import lognormal_bound, normal_bound
from lapshear.analysis.statistics.random_effects import anova_bound
from lapshear.analysis.statistics.weibull import fit_weibull
from lapshear.findings import NOTHING, Finding, assumption, decisive, phrase

B_SHARE, A_SHARE, CONFIDENCE = 0.90, 0.99, 0.95
FEWEST = 3  # specimens for any basis value
_FIT = "goodness-of-fit"
_FIT_NOT_TESTED = not_run(_FIT, phrase("unequal-forces", fewest=goodness_of_fit.FEWEST))

# A lower tolerance bound, from the share of the population that exceeds it and the confidence.
Bound = Callable[[float, float], float]


@dataclass(frozen=True)
class Basis:
    """Bounds as calculated, in N: they may be negative.

    `remark` says why there are none, or what the method assumed.
    """

    method: str = ""
    b: float | None = None
    a: float | None = None
    remark: Finding = NOTHING


def basis_values(
    x: np.ndarray, groupings: Sequence[Batches], overrides: Mapping[str, str]
) -> tuple[Basis, Diagnostic]:
    """The basis values of the forces `x`, and the check of goodness of fit.

    Where batches differ, `groupings` holds each way to sort the specimens into them.
    """
    if fallen := int((x == 0).sum()):
        remark = decisive("no-allowable-fell-apart", fallen=fallen, n=x.size)
        return Basis(remark=remark), not_run(_FIT, phrase("loaded-specimens"))
    if groupings:
        return _by_anova(groupings), not_run(_FIT, phrase("poolable-batches"))
    if x.size < FEWEST:
        return Basis(remark=decisive("no-allowable-too-few", fewest=FEWEST)), _FIT_NOT_TESTED
    if not has_scatter(x):
        return Basis(remark=decisive("no-allowable-equal-forces")), _FIT_NOT_TESTED
    if x.size < goodness_of_fit.FEWEST:
        remark = assumption("normal-distribution-assumed")
        return _basis("normal", partial(normal_bound, x), remark), _FIT_NOT_TESTED
    return _by_distribution(x, overrides)


def _basis(method: str, bound: Bound, remark: Finding = NOTHING) -> Basis:
    return Basis(method, bound(B_SHARE, CONFIDENCE), bound(A_SHARE, CONFIDENCE), remark)


def _by_distribution(x: np.ndarray, overrides: Mapping[str, str]) -> tuple[Basis, Diagnostic]:
    """By the first of normal, Weibull and lognormal that fits, else by order statistics."""
    osl: dict[str, float] = {}  # the observed significance level of each that was tried

    def evidence() -> Finding:
        return phrase("fit-significance", osl=list(osl.items()), alpha=goodness_of_fit.ALPHA)

    def accepted(method: str, bound: Bound) -> tuple[Basis, Diagnostic]:
        result = phrase("distribution-fits", distribution=method, evidence=evidence())
        return _basis(method, bound), passed(_FIT, result)

    osl["normal"] = goodness_of_fit.normal_osl(x)
    if osl["normal"] > goodness_of_fit.ALPHA:
        return accepted("normal", partial(normal_bound, x))
    if _FIT in overrides:
        result = phrase("normal-distribution-rejected", evidence=evidence())
        return _basis("normal", partial(normal_bound, x)), failed(_FIT, result, overrides)
    if x.min() > 0:
        weibull = fit_weibull(x)
        osl["weibull"] = goodness_of_fit.weibull_osl(weibull)
        if osl["weibull"] > goodness_of_fit.ALPHA:
            return accepted("weibull", weibull.bound)
        osl["lognormal"] = goodness_of_fit.lognormal_osl(x)
        if osl["lognormal"] > goodness_of_fit.ALPHA:
            return accepted("lognormal", partial(lognormal_bound, x))
    result = phrase("no-distribution-fits", evidence=evidence())
    return _by_order_statistics(x), failed(_FIT, result, overrides)


def _by_order_statistics(x: np.ndarray) -> Basis:
    """Ranks where there are enough specimens, else Hanson-Koopmans."""
    b = nonparametric.rank_bound(x, B_SHARE, CONFIDENCE)
    a = nonparametric.rank_bound(x, A_SHARE, CONFIDENCE)
    if a is not None:
        return Basis("ranks", b, a)
    a = nonparametric.hanson_koopmans_bound(x, x.size, A_SHARE, CONFIDENCE)
    if b is not None:
        return Basis("ranks", b, a, assumption("a-basis-by-hanson-koopmans"))
    r = nonparametric.optimum_order(x.size, B_SHARE, CONFIDENCE)
    b = nonparametric.hanson_koopmans_bound(x, r, B_SHARE, CONFIDENCE)
    if b is None:
        return Basis(remark=decisive("no-allowable-tied-forces", tied=r))
    return Basis("hanson-koopmans", b, a)


def _by_anova(groupings: Sequence[Batches]) -> Basis:
    """The lowest values over the ways to group the specimens."""

    def lowest(p: float, confidence: float) -> float:
        return min(anova_bound(batches, p, confidence) for batches in groupings)

    remark = assumption("unlabelled-specimens-in-anova") if len(groupings) > 1 else NOTHING
    return _basis("anova", lowest, remark)
