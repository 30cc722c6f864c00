# Written by scripts/make_life_campaign.py. No number here was measured.
title: Service life of an epoxy in dry heat (synthetic)
provenance: synthetic
source: >-
  Made-up strengths from a seeded script. They show how a life study is laid out and are not for
  design.
defaults: {adhesive: epoxy, adherend: steel, overlap: 12.5 mm, width: 25 mm}
life:
  retention: 50 %
  service_time: 100000 h
  service_temperature: 70 °C
