# Everything here is optional: a specimen table alone is a campaign.
title: Template campaign
# measured (the default), published, reconstructed or synthetic. Remove this line for real tests.
provenance: synthetic
source: Made-up numbers that show the format

# Any column that is the same in every row. A bare number is N, mm or MPa.
defaults:
  adhesive: epoxy
  adherend: steel
  thickness: 1.6 mm
  bondline: 0.2 mm
  # free_length: 87.5 mm       # from the grip or pin to the overlap
  # joint: single-strap        # then also gap and free_length

# Needed for predicted failure loads and for the adherend's yield force.
materials:
  epoxy: {modulus: 2.5 GPa, poisson: 0.35, tensile_strength: 55 MPa, shear_strength: 30 MPa}
  steel: {modulus: 210 GPa, poisson: 0.3, yield_strength: 350 MPa, tensile_strength: 450 MPa}

# columns: {Bruchlast: force}                            # headers that are not recognised
# factors: [treatment]                                   # the columns that split series
# point_stress: {coefficient: 0.1786, exponent: 0.505}   # use this law instead of fitting one
# overrides: {outliers: checked and found sound}         # accept a failed check, with the reason
