"""Sizes for a load.

These names need the standard library alone. `parts` and `coupons` run the models.
"""

from lapshear.analysis.sizing.curve import width_share
from lapshear.analysis.sizing.paper import paper_overlap, paper_sizing
from lapshear.analysis.sizing.search import size

__all__ = ["paper_overlap", "paper_sizing", "size", "width_share"]
