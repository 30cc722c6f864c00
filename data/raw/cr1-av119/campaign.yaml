title: CR1 mild steel bonded with AV119
provenance: published
source: >-
  Tests by Broughton et al., as quoted in the point-stress paper on single-lap joints. Each row is a
  published mean. The paper gives no specimen count and does not say what its ± is; it is entered
  as force_sd.
defaults: {adhesive: AV119, adherend: CR1, thickness: 2.5 mm, bondline: 0.25 mm}
materials:
  AV119:
    modulus: 3.05 GPa
    poisson: 0.34
    shear_modulus: 1.1 GPa
    tensile_strength: 71.3 MPa
    shear_strength: 41 MPa
  CR1:
    modulus: 206 GPa
    poisson: 0.38
    yield_strength: 206 MPa
    tensile_strength: 334 MPa
    ultimate_strain: 4.23 %
