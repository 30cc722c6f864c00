"""The scatter of an experiment without replicates, from its smaller effects (Lenth 1989)."""

import numpy as np

from lapshear.mechanics.values import Array

# With fewer contrasts, too few of them can be taken for scatter.
FEWEST_CONTRASTS = 7


def pseudo_standard_error(contrasts: Array) -> tuple[float, float]:
    """Of independent contrasts that share one standard error; and its degrees of freedom."""
    sizes = np.abs(contrasts)
    rough = 1.5 * np.median(sizes)
    return float(1.5 * np.median(sizes[sizes <= 2.5 * rough])), len(sizes) / 3
