"""The specimens of one level, grouped by batch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

UNKNOWN = -1


def batch_codes(labels: Sequence[str] | None, n: int) -> np.ndarray:
    """0, 1, ... in order of appearance, and UNKNOWN for a blank label."""
    if labels is None:
        return np.full(n, UNKNOWN)
    if len(labels) != n:
        raise ValueError(f"batch must hold one label a specimen: {len(labels)} for {n} forces")
    seen: dict[str, int] = {}
    code = np.array([seen.setdefault(b, len(seen)) if b != "" else UNKNOWN for b in labels])
    for label in seen:
        if not isinstance(label, str):  # a NaN would count as a batch
            raise ValueError(f'a batch label must be text, or "" if unknown, not {label!r}')
    return code


@dataclass(frozen=True, eq=False)
class Batches:
    x: np.ndarray
    code: np.ndarray  # each value's batch, from 0 and without gaps
    names: tuple[str, ...] = ()  # by code, where they are known

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.code)

    @property
    def count(self) -> int:
        return self.sizes.size

    @cached_property
    def means(self) -> np.ndarray:
        return np.bincount(self.code, self.x) / self.sizes

    @cached_property
    def order(self) -> np.ndarray:
        """Indices that sort by batch, then by value."""
        return np.lexsort((self.x, self.code))

    @cached_property
    def starts(self) -> np.ndarray:
        """Where each batch begins in `order`."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def mean_squares(self) -> tuple[float, float]:
        """Between and within batches; needs two batches, and more values than batches."""
        between = self.sizes @ (self.means - self.x.mean()) ** 2 / (self.count - 1)
        within = ((self.x - self.means[self.code]) ** 2).sum() / (self.x.size - self.count)
        return float(between), float(within)

    def at_least(self, size: int) -> "Batches":
        """Without the batches of fewer specimens."""
        large = self.sizes >= size
        keep = large[self.code]
        return Batches(self.x[keep], (np.cumsum(large) - 1)[self.code[keep]])
