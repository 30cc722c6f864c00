"""A joint followed to its peak load and past it: a bond that cracks, and adherends that yield.

The solver's modules import numba, so they are loaded only when a joint is solved.
"""

from lapshear.cohesive.assumptions import completed
from lapshear.cohesive.batch import Peaks, peaks

__all__ = ["Peaks", "completed", "peaks"]
