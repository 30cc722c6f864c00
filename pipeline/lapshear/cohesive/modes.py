"""The ways in which a joint fails."""

FRACTURE = "bond fracture"
AFTER_YIELDING = "bond fracture after yielding"
RUPTURE = "adherend rupture"
