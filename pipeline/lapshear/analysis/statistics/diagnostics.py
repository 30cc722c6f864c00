"""The named checks on a level. Each ends passed, failed, overridden or not run.

`overrides` maps a check's name to the user's reason for accepting its failure. The check of
goodness of fit is in `basis_methods`, since it chooses the method.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lapshear.analysis.statistics import batch_variability, levene, outliers
from lapshear.analysis.statistics.batch_variability import WeakestBatch
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.input_checks import ROUNDING, has_scatter
from lapshear.findings import Finding, Quantity, assumption, caution, clauses, phrase

ENOUGH_SPECIMENS = 5
NEAR_MEDIAN = 0.1  # an outlier this close is within the usual scatter of bonded joints
MINORITY = 0.2  # of the specimens: fewer that fail in another way are no second population


@dataclass(frozen=True)
class Diagnostic:
    name: str
    status: Literal["passed", "failed", "overridden", "not run"]
    detail: Finding


def passed(name: str, result: Finding) -> Diagnostic:
    return Diagnostic(name, "passed", assumption("check-passed", result=result))


def failed(name: str, result: Finding, overrides: Mapping[str, str]) -> Diagnostic:
    if name in overrides:
        detail = caution("check-overridden", result=result, reason=overrides[name])
        return Diagnostic(name, "overridden", detail)
    return Diagnostic(name, "failed", caution("check-failed", result=result))


def not_run(name: str, needs: Finding) -> Diagnostic:
    return Diagnostic(name, "not run", assumption("check-not-run", needs=needs))


def check_outliers(x: np.ndarray, flagged: np.ndarray, overrides: Mapping[str, str]) -> Diagnostic:
    """`flagged` holds the indices of the outliers among the forces `x`."""
    name = "outliers"
    if x.size < outliers.FEWEST or not has_scatter(x):
        return not_run(name, phrase("unequal-forces", fewest=outliers.FEWEST))
    if not flagged.size:
        return passed(name, phrase("no-outliers"))
    forces = [Quantity(force, "N") for force in np.sort(x[flagged])]
    if any_far_from_median(x, flagged):
        return failed(name, phrase("outliers-flagged", forces=forces), overrides)
    return passed(name, phrase("outliers-near-median", forces=forces, within_pct=100 * NEAR_MEDIAN))


def any_far_from_median(x: np.ndarray, flagged: np.ndarray) -> bool:
    """Whether any flagged value lies far enough from the rest to be worth a look."""
    if not flagged.size:
        return False
    median = np.median(x)
    return bool((np.abs(x[flagged] - median) > NEAR_MEDIAN * median).any())


def check_batches(batches: Batches, unlabelled: int, overrides: Mapping[str, str]) -> Diagnostic:
    """`unlabelled` counts the level's specimens that have no batch."""
    name = "batch-equivalence"
    if batches.count < 2:
        return not_run(name, phrase("two-batches"))
    if batches.x.size == batches.count:
        return not_run(name, phrase("batch-of-two-specimens"))
    if batches.x.size < batch_variability.FEWEST or not has_scatter(batches.x):
        return not_run(name, phrase("unequal-labelled-forces", fewest=batch_variability.FEWEST))
    test = batch_variability.k_sample_anderson_darling(batches)
    weakest = batch_variability.weakest_batch(batches)
    evidence = phrase("k-sample-test", statistic=test.adk, limit=test.critical)

    limitations = []
    if single := int((batches.sizes == 1).sum()):
        limitations.append(phrase("batches-of-one-specimen", batches=single))
    if unlabelled:
        limitations.append(phrase("specimens-without-batch", specimens=unlabelled))

    if test.differ or weakest.stands_apart:
        differ = phrase(
            "batches-differ",
            batches=batches.count,
            evidence=evidence if test.differ else phrase("weakest-batch-test"),
            pooled=name in overrides,
        )
        return failed(
            name, clauses([differ, weak_batch(batches, weakest), *limitations]), overrides
        )
    if not batch_variability.can_tell_apart(batches):
        return not_run(name, phrase("larger-batches"))
    alike = phrase("batches-alike", batches=batches.count, evidence=evidence)
    return passed(name, clauses([alike, *limitations]))


def weak_batch(batches: Batches, weakest: WeakestBatch) -> Finding:
    name = batches.names[weakest.code]
    return phrase("weak-batch", batch=name, shortfall_pct=100 * weakest.shortfall)


def check_variance(batches: Batches, overrides: Mapping[str, str]) -> Diagnostic:
    name = "equal-variance"
    large = batches.at_least(levene.FEWEST)
    if large.count < 2 or large.sizes.max() == levene.FEWEST:  # F cannot then exceed 4
        return not_run(name, phrase("batches-for-levene", fewest=levene.FEWEST))
    test = levene.levene(large)
    if test is None:
        return not_run(name, phrase("distinct-forces-in-batches"))
    f, p_value = test
    differs = p_value < levene.ALPHA
    result = phrase(
        "scatter-of-batches",
        batches=large.count,
        differs=differs,
        f=f,
        p_value=p_value,
        left_out=batches.count - large.count,
        fewest=levene.FEWEST,
    )
    return failed(name, result, overrides) if differs else passed(name, result)


def check_size(n: int, overrides: Mapping[str, str]) -> Diagnostic:
    name = "sample-size"
    if n < ENOUGH_SPECIMENS:
        return failed(name, phrase("sample-too-small", n=n, fewest=ENOUGH_SPECIMENS), overrides)
    return passed(name, phrase("sample-large-enough", n=n, fewest=ENOUGH_SPECIMENS))


def check_modes(
    modes: Mapping[str, float], overrides: Mapping[str, str], *, of_specimens: bool = True
) -> Diagnostic:
    """`modes` holds the share of the specimens that failed mainly in each way.

    `of_specimens` is false where the rows are published means or reconstructed points.
    """
    name = "mixed-failure-modes"
    if not modes:
        return not_run(name, phrase("recorded-failure-modes", of_specimens=of_specimens))
    seen = sorted((mode for mode in modes if modes[mode] > 0), key=lambda mode: -modes[mode])
    if sum(modes[mode] for mode in seen[1:]) < MINORITY - ROUNDING:
        alike = phrase("one-failure-mode", minority_pct=100 * MINORITY, of_specimens=of_specimens)
        return passed(name, alike)
    shares = [(mode, 100 * modes[mode]) for mode in seen]
    mixed = phrase("several-failure-modes", shares_pct=shares, of_specimens=of_specimens)
    return failed(name, mixed, overrides)


def check_yield(
    x: np.ndarray,
    yield_force: float | None,
    overrides: Mapping[str, str],
    *,
    of_specimens: bool = True,
) -> Diagnostic:
    """`of_specimens` is false where the forces are published means or reconstructed points."""
    name = "adherend-yield"
    if yield_force is None:
        return not_run(name, phrase("yield-strength-and-thickness"))
    limit = Quantity(yield_force, "N")
    if past := int((x > yield_force).sum()):
        result = phrase(
            "forces-past-yield", past=past, n=x.size, limit=limit, of_specimens=of_specimens
        )
        return failed(name, result, overrides)
    return passed(name, phrase("forces-below-yield", limit=limit, of_specimens=of_specimens))
