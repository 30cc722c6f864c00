title: Two epoxies on steel and duralumin
provenance: reconstructed
source: >-
  Müller and Herák (2010). The paper has no raw data: these points are its four force cubics
  (Eqs. 9, 15, 21 and 27) evaluated at the tested overlaps, with no noise added.
defaults: {width: 25 mm, thickness: 1.5 mm, bondline: 0.11 mm}
materials:
  # The paper gives no moduli or adhesive strengths, so no failure load can be predicted.
  Bm: {}
  A30: {}
  steel: {yield_strength: 240 MPa}
  duralumin: {yield_strength: 300 MPa}
