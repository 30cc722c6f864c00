# Written by scripts/make_synthetic_campaign.py. No number here was measured.
title: Grit-blasted against degreased aluminium (synthetic)
provenance: synthetic
source: >-
  Made-up materials, forces and curves from a seeded script. They show how a campaign is laid out
  and are not for design.
defaults:
  adhesive: epoxy
  adherend: aluminium
  free_length: 62.5 mm
materials:
  epoxy:
    modulus: 2.2 GPa
    poisson: 0.36
    tensile_strength: 48 MPa
    shear_strength: 30 MPa
    shear_failure_strain: 25 %
  aluminium:
    modulus: 70 GPa
    poisson: 0.33
    yield_strength: 260 MPa
    tensile_strength: 310 MPa
factors: [treatment]
