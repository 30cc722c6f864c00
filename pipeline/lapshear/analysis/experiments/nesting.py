"""Cells that each have batches of their own, such as panels, whose specimens are not independent.

Where the same batches run through the cells, their differences cancel and need no allowance.
"""

from collections.abc import Sequence

import pandas as pd

from lapshear.analysis.experiments.cells import Cell
from lapshear.analysis.statistics.anova import batch_effect, mean_error
from lapshear.analysis.statistics.batches import Batches
from lapshear.analysis.statistics.ratio import Mean

ALPHA = 0.05


def _nested(cells: Sequence[Cell]) -> bool:
    labels = [label for cell in cells for label in set(cell.batch)]
    return "" not in labels and len(set(labels)) == len(labels)


def _batches_that_differ(cells: Sequence[Cell]) -> dict[Cell, Batches]:
    """Of the cells that can show it; empty unless together they do."""
    if not _nested(cells):
        return {}
    groups = {
        cell: Batches(cell.tau.values, pd.factorize(cell.batch)[0])
        for cell in cells
        if 1 < len(set(cell.batch)) < cell.batch.size and cell.tau.estimate.error
    }
    return groups if groups and batch_effect(list(groups.values())) < ALPHA else {}


def cell_means(cells: Sequence[Cell]) -> dict[Cell, Mean]:
    """With errors that allow for scatter between batches, where that shows."""
    means = {cell: cell.tau.estimate for cell in cells}
    for cell, batches in _batches_that_differ(cells).items():
        means[cell] = Mean(cell.tau.mean, mean_error(batches), batches.count - 1)
    return means


def confounding_note(cells: Sequence[Cell]) -> str:
    if not _nested(cells) or any(len(set(cell.batch)) > 1 for cell in cells):
        return ""
    return (
        "Each series is one batch of its own, so a difference between batches passes for an effect."
    )


def dependence_note(cells: Sequence[Cell]) -> str:
    if not _batches_that_differ(cells):
        return ""
    return "Each series has batches of its own, and they differ, so the p-values are too small."
