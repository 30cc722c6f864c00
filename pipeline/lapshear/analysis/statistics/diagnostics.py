"""The named checks on a level, each with its outcome in one sentence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lapshear.analysis.statistics import equivalence, levene, outliers
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.sample import ROUNDING, has_scatter
from lapshear.analysis.statistics.weak_batch import weakest_batch
from lapshear.wording.grammar import count, listing, p_text

ENOUGH_SPECIMENS = 5
NEAR_MEDIAN = 0.1  # an outlier this close is within the usual scatter of bonded joints
MINORITY = 0.2  # of the specimens: fewer that fail in another way are no second population


@dataclass(frozen=True)
class Diagnostic:
    name: str
    status: Literal["passed", "failed", "overridden", "not run"]
    detail: str


def outcome(name: str, failed: bool, finding: str, overrides: Mapping[str, str]) -> Diagnostic:
    """The diagnostic of a check that ran; `finding` is a sentence without its full stop."""
    if failed and name in overrides:
        reason = overrides[name].strip().rstrip(".") or "no reason given"
        return Diagnostic(name, "overridden", f"{finding} (overridden: {reason}).")
    return Diagnostic(name, "failed" if failed else "passed", f"{finding}.")


def not_run(name: str, needs: str) -> Diagnostic:
    return Diagnostic(name, "not run", f"Needs {needs}.")


def check_outliers(x: np.ndarray, flagged: np.ndarray, overrides: Mapping[str, str]) -> Diagnostic:
    name = "outliers"
    if x.size < outliers.FEWEST or not has_scatter(x):
        return not_run(name, f"at least {outliers.FEWEST} specimens whose forces are not all equal")
    if not flagged.size:
        return outcome(name, False, "The maximum normed residual test flags no specimen", overrides)
    forces = listing([f"{force:.6g} N" for force in np.sort(x[flagged])])
    finding = (
        f"The maximum normed residual test flags {count(flagged.size, 'specimen')} ({forces}), "
        "kept in every calculation"
    )
    far = any_far(x, flagged)
    if not far:
        finding += f" and within {100 * NEAR_MEDIAN:g} % of the median"
    return outcome(name, far, finding, overrides)


def any_far(x: np.ndarray, flagged: np.ndarray) -> bool:
    """Whether any flagged value lies far enough from the rest to be worth a look."""
    return bool(
        flagged.size and (np.abs(x[flagged] - np.median(x)) > NEAR_MEDIAN * np.median(x)).any()
    )


def check_batches(batches: Batches, unlabelled: int, overrides: Mapping[str, str]) -> Diagnostic:
    name = "batch-equivalence"
    n = batches.x.size
    if batches.count < 2:
        return not_run(name, "specimens labelled with at least two batches")
    if n == batches.count:
        return not_run(name, "a batch of two or more specimens, and each batch has only one")
    if n < equivalence.FEWEST or not has_scatter(batches.x):
        return not_run(
            name, f"at least {equivalence.FEWEST} labelled specimens whose forces are not all equal"
        )
    test, weakest = equivalence.batch_equivalence(batches), weakest_batch(batches)
    differ = test.differ or weakest.stands_apart
    if not differ and not equivalence.can_tell_apart(batches):
        return not_run(
            name, "larger batches: these are too small to show any difference, so they are pooled"
        )
    evidence = f"k-sample Anderson-Darling {test.adk:.2f}, limit {test.critical:.2f}"
    if differ and not test.differ:
        evidence = "t-test of the weakest against the others"
    finding = (
        f"The {batches.count} batches {'differ' if differ else 'cannot be told apart'} ({evidence})"
    )
    if differ:
        finding += (
            " but are pooled"
            if name in overrides
            else ", so the basis values and the mean's interval allow for scatter between batches"
        )
        finding += f"; {weakest.clause(batches)}"
    if single := int((batches.sizes == 1).sum()):
        finding += f"; the test learns little from {count(single, 'batch')} of one specimen"
    if unlabelled:
        finding += f"; it leaves out {count(unlabelled, 'specimen')} without a batch"
    return outcome(name, differ, finding, overrides)


def check_variance(batches: Batches, overrides: Mapping[str, str]) -> Diagnostic:
    name = "equal-variance"
    large = batches.at_least(levene.FEWEST)
    if large.count < 2 or large.sizes.max() == levene.FEWEST:  # F cannot then exceed 4
        return not_run(name, f"two batches of at least {levene.FEWEST} specimens, one with more")
    test = levene.levene(large)
    if test is None:
        return not_run(name, "more distinct forces within the batches")
    f, p = test
    failed = p < levene.ALPHA
    finding = (
        f"The scatter of the {large.count} batches "
        f"{'differs' if failed else 'cannot be told apart'} (Levene's F = {f:.2f}, {p_text(p)})"
    )
    if small := batches.count - large.count:
        finding += f", leaving out {count(small, 'batch')} of under {levene.FEWEST} specimens"
    return outcome(name, failed, finding, overrides)


def check_size(n: int, overrides: Mapping[str, str]) -> Diagnostic:
    failed = n < ENOUGH_SPECIMENS
    finding = (
        f"The level has {count(n, 'specimen')}, "
        f"{'fewer than' if failed else 'which meets'} the minimum of {ENOUGH_SPECIMENS}"
    )
    return outcome("sample-size", failed, finding, overrides)


def check_modes(modes: Mapping[str, float], overrides: Mapping[str, str]) -> Diagnostic:
    """`modes` holds the share of the specimens that failed mainly in each way."""
    name = "mixed-failure-modes"
    if not modes:
        return not_run(name, "the specimens' failure modes")
    seen = sorted((mode for mode in modes if modes[mode] > 0), key=lambda mode: -modes[mode])
    if len(seen) < 2 or sum(modes[mode] for mode in seen[1:]) < MINORITY - ROUNDING:
        finding = f"Under {100 * MINORITY:g} % of the specimens failed in another way than the rest"
        return outcome(name, False, finding, overrides)
    shares = listing([f"{100 * modes[mode]:.0f} % {mode}" for mode in seen])
    finding = (
        f"The specimens failed in different ways ({shares}), so they may not be one population"
    )
    return outcome(name, True, finding, overrides)


def check_yield(
    x: np.ndarray, yield_force: float | None, overrides: Mapping[str, str]
) -> Diagnostic:
    name = "adherend-yield"
    if yield_force is None:
        return not_run(name, "the adherend's yield strength and thickness")
    limit = f"the adherend's yield force of {yield_force:.0f} N"
    if past := int((x > yield_force).sum()):
        finding = (
            f"{past} of {count(x.size, 'specimen')} went past {limit}, "
            "so the result reflects the adherend as well as the bond"
        )
        return outcome(name, True, finding, overrides)
    return outcome(name, False, f"No specimen went past {limit}", overrides)
