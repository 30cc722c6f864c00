"""Sizes for a load.

These names need the standard library alone. `from_materials` and `from_coupons` run the models.
"""

from lapshear.analysis.sizing.muller_herak import paper_overlap, paper_sizing
from lapshear.analysis.sizing.required_size import size, width_share

__all__ = ["paper_overlap", "paper_sizing", "size", "width_share"]
