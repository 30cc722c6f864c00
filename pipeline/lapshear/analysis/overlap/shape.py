"""Whether the force polynomial can be believed, and whether the load falls at long overlaps."""

import numpy as np

from lapshear.analysis.overlap.rule import dense
from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Trend
from lapshear.analysis.scatter import USUAL_CV, chance_gap

# A polynomial may stray from the tests by this share of the top load.
_LEEWAY = 0.05
# A smaller drop from the peak is the waviness of a plateau.
_LEAST_FALL = 0.10


def doubt(trend: Trend, sample: Sample) -> str:
    """Why the force polynomial is not credible; "" where it is."""
    x, overlaps = dense(sample.overlaps), sample.overlaps
    curve, tested = (np.polyval(trend.coefficients, at) for at in (x, overlaps))
    if curve.min() < 0:
        return "it is negative within the tested range"
    leeway = _LEEWAY * sample.means.max()
    right = np.clip(np.searchsorted(overlaps, x), 1, len(overlaps) - 1)
    ends = np.array([tested[right - 1], tested[right]])
    if (np.abs(curve - np.clip(curve, ends.min(axis=0), ends.max(axis=0))) > leeway).any():
        return "it swings between the tested overlaps"
    return "it misses the mean loads" if misses_the_means(tested, sample) else ""


def misses_the_means(forces: np.ndarray, sample: Sample) -> bool:
    """Whether a curve's forces at the tested overlaps are off by more than leeway and chance."""
    chance = [chance_gap(_cv(sample), n, np.inf) for n in sample.counts] * sample.means
    return bool((np.abs(forces - sample.means) > _LEEWAY * sample.means.max() + chance).any())


def fall(sample: Sample) -> float | None:
    """The share of the top mean load that is lost at the longest overlap, if that is no chance."""
    top = int(sample.means.argmax())
    lost = float(1 - sample.means[-1] / sample.means[top])
    chance = chance_gap(_cv(sample), sample.counts[top], sample.counts[-1])
    return lost if lost > max(_LEAST_FALL, chance) else None


def _cv(sample: Sample) -> float:
    return sample.pooled_cv if sample.replicates >= 2 else USUAL_CV
