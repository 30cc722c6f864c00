"""Statistical methods on plain arrays, one to a file.

`allowables.level_statistics` brings them together for one level of specimens.
"""

from lapshear.analysis.statistics.allowables import LevelStatistics, level_statistics
from lapshear.analysis.statistics.diagnostics import Diagnostic
from lapshear.analysis.statistics.games_howell import GroupComparison, Pair, compare_groups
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
