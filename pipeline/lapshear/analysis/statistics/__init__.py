"""Statistics of one level of specimens, and the comparison of several. Forces are in N."""

from lapshear.analysis.statistics.comparison import GroupComparison, Pair, compare_groups
from lapshear.analysis.statistics.diagnostics import Diagnostic
from lapshear.analysis.statistics.level import LevelStatistics, level_statistics
from lapshear.analysis.statistics.normal import normal_factor, pooled_factor
from lapshear.campaign import DIAGNOSTICS

__all__ = [
    "DIAGNOSTICS",
    "Diagnostic",
    "GroupComparison",
    "LevelStatistics",
    "Pair",
    "compare_groups",
    "level_statistics",
    "normal_factor",
    "pooled_factor",
]
