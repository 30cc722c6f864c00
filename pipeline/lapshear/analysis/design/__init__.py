"""The design check: design load against design resistance, and the search for a size that passes.

    evidence                  what any source says that a bond carries, and how sources combine
    from_tests, from_law      the two ways to a resistance: tests of this joint, and a cohesive law
    from_materials            a law without a campaign: given, from a data sheet, or assumed
    from_campaign             a campaign's tests and laws, for a part; with `service`, `substrate`
    parts                     a joint file, made ready for the check
    check, search             the check itself, and the shortest overlap that passes it

The names here need the standard library alone, so that a stored answer is given at once.
"""

from lapshear.analysis.design.check import Design, Duty
from lapshear.analysis.design.from_tests import design_of_series
from lapshear.analysis.design.muller_herak import paper_overlap, paper_sizing
from lapshear.analysis.design.search import size, verify

__all__ = ["Design", "Duty", "design_of_series", "paper_overlap", "paper_sizing", "size", "verify"]
