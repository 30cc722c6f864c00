"""Whether specimens fail in another way in one sample than in another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lapshear.analysis.experiments.samples import StudySample
from lapshear.analysis.reduction.failure_modes import WAYS, ModeShares, way_shares
from lapshear.findings import NOTHING, Finding, Text, decisive

# The least change of a way's share of the bond, and of that in standard errors.
_LEAST_CHANGE, _LEAST_ERRORS = 0.4, 2.0


@dataclass(frozen=True)
class ModeShift:
    """From mainly one of `WAYS` to mainly another, in the candidate of this `index`."""

    index: int
    before: str
    after: str
    before_pct: float
    after_pct: float

    def finding(self, first: Text, second: Text) -> Finding:
        """`first` and `second` name the reference and the candidate."""
        return decisive(
            "mode-shift",
            first=first,
            second=second,
            before=self.before,
            after=self.after,
            before_pct=self.before_pct,
            after_pct=self.after_pct,
        )


def mode_shift(
    reference: Sequence[StudySample],
    candidates: Sequence[Sequence[StudySample]],
    shares_of: ModeShares,
) -> ModeShift | None:
    """The largest, and of equal ones the first. None where all fail like the reference."""
    before = _shares(reference, shares_of)
    shifts = []
    for index, candidate in enumerate(candidates if len(before) else ()):
        if not len(after := _shares(candidate, shares_of)):
            continue
        old, new = before.mean(axis=0).argmax(), after.mean(axis=0).argmax()
        change = after[:, new].mean() - before[:, new].mean()
        error = np.r_[before[:, new], after[:, new]].std() * np.hypot(
            len(before) ** -0.5, len(after) ** -0.5
        )
        if old != new and change >= max(_LEAST_CHANGE, _LEAST_ERRORS * error) - 1e-9:
            pcts = float(100 * before[:, old].mean()), float(100 * after[:, new].mean())
            shifts.append(ModeShift(index, WAYS[old], WAYS[new], *pcts))
    return max(shifts, key=lambda one: round(one.after_pct), default=None)


def shift_between_series(samples: Sequence[StudySample], shares_of: ModeShares) -> Finding:
    """From the strongest series, among coupons of its size."""
    recorded = [sample for sample in samples if any(sample.modes)]
    if not recorded:
        return NOTHING
    strongest = max(recorded, key=lambda sample: sample.tau.mean)
    others = sorted((s for s in recorded if s.plan == strongest.plan), key=lambda s: s.tau.mean)
    if (shift := mode_shift([strongest], [[one] for one in others], shares_of)) is None:
        return NOTHING
    return shift.finding(strongest.label, others[shift.index].label)


def _shares(samples: Sequence[StudySample], shares_of: ModeShares) -> np.ndarray:
    """A row for each specimen whose mode is known, and a column for each way."""
    known = {mode: way_shares(shares) for mode, shares in shares_of.items()}
    rows = [known[mode] for sample in samples for mode in sample.modes if mode]
    return np.array([row for row in rows if any(row)])
