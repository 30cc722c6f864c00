"""Two-dimensional, geometrically nonlinear finite elements for lap and strap joints."""

from lapshear.fem.field import Field
from lapshear.fem.laws import Hooke, MaterialLaw, Springs, TractionLaw
from lapshear.fem.mesh import Part
from lapshear.fem.model import FeModel
from lapshear.fem.options import FeOptions

__all__ = [
    "FeModel",
    "FeOptions",
    "Field",
    "Hooke",
    "MaterialLaw",
    "Part",
    "Springs",
    "TractionLaw",
]
