"""`python -m lapshear.cohesive` compiles the solver ahead of its first use."""

from lapshear.cohesive import peaks
from lapshear.mechanics.joint import Joint
from lapshear.mechanics.material import Material

epoxy = Material(modulus=3000, shear_strength=30, toughness_1=0.5)
aluminium = Material(modulus=70_000)
peaks(Joint(overlap=10, width=25, thickness=2, bondline=0.2, adhesive=epoxy, adherend=aluminium))
