title: Gap length
joint: single-strap
overlap: 20
gap: 4
free_length: 80
width: 25
thickness: 2.9
bondline: 0.2
load: 1812.5 N
model: fe
sweep: {gap: [0.4, 4, 10, 20]}
adhesive: AV119
adherend: aluminium
materials:
  AV119: {modulus: 3000, poisson: 0.35, shear_modulus: 1110, tensile_strength: 70, shear_strength: 47}
  aluminium: {modulus: 70000, poisson: 0.33, allowable_stress: 180}
