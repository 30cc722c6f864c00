# Written by scripts/make_ageing_campaign.py. No number here was measured.
title: Anodised against abraded aluminium in damp heat (synthetic)
provenance: synthetic
source: >-
  Made-up strengths from a seeded script. They show how an ageing campaign is laid out and are not
  for design.
defaults:
  adhesive: epoxy
  adherend: aluminium
baseline: {Exposure (h): 0}
specification:
  mean_strength: 15 MPa
  min_strength: 12 MPa
  max_cv: 10 %
report:
  test_speed: 1.3 mm/min
