"""A curve that rises to a plateau and, unlike a cubic, cannot invent a peak."""

import numpy as np
from scipy.optimize import least_squares

from lapshear.analysis.overlap.sample import Sample
from lapshear.analysis.results.fits import Saturation
from lapshear.mechanics.values import Array

_SHARPNESS = (0.7, 1, 1.4, 2, 3, 4.5, 7, 12, 30)
# Three overlaps can test two parameters. This sharpness is close to shear lag's tanh.
_FIXED_SHARPNESS = (3,)


def _knee_range(sample: Sample) -> tuple[float, float]:
    return sample.overlaps[0] / 20, sample.overlaps[-1] * 20


def _sharpnesses(sample: Sample) -> tuple[float, ...]:
    return _SHARPNESS if len(sample.overlaps) > 3 else _FIXED_SHARPNESS


def nearest_on_grid(sample: Sample, means: Array) -> Saturation:
    """For each row of `means`, the best of a grid of curves; its parameters are columns."""
    knee, sharpness = (
        axis.reshape(-1, 1)
        for axis in np.meshgrid(np.geomspace(*_knee_range(sample), 160), _sharpnesses(sample))
    )
    shapes = Saturation(1.0, knee, sharpness).force(sample.overlaps)
    norms = shapes**2 @ sample.counts
    products = (means * sample.counts) @ shapes.T
    best = np.argmax(products**2 / norms, axis=1)
    plateau = products[np.arange(len(means)), best] / norms[best]
    return Saturation(plateau[:, np.newaxis], knee[best], sharpness[best])


def fit_saturation(sample: Sample) -> Saturation:
    """Least squares, from the best curve of the grid."""
    start = nearest_on_grid(sample, sample.means[np.newaxis])
    guess = np.log([start.plateau_N.item(), start.knee_mm.item(), start.sharpness.item()])
    sharpnesses, knees = _sharpnesses(sample), _knee_range(sample)
    low = np.log([sample.means.max() / 1e6, knees[0], sharpnesses[0]]) - 1e-9
    high = np.log([sample.means.max() * 1e3, knees[1], sharpnesses[-1]]) + 1e-9
    weights = np.sqrt(sample.counts) / sample.means.max()

    def misses(logs: Array) -> Array:
        return (Saturation(*np.exp(logs)).force(sample.overlaps) - sample.means) * weights

    return Saturation(*np.exp(least_squares(misses, guess, bounds=(low, high)).x).tolist())
