title: Strap thickness over a narrow gap
joint: single-strap
overlap: 20
gap: 0.4
free_length: 80
width: 25
thickness: 2.9
bondline: 0.2
load: 3625 N
thickness_2: 3.5
model: fe
sweep: {thickness_2: [2.9, 3.5, 4.35, 5.8, 7.25]}
adhesive: AV119
adherend: aluminium
materials:
  AV119: {modulus: 3000, poisson: 0.35, shear_modulus: 1110, tensile_strength: 70, shear_strength: 47}
  aluminium: {modulus: 70000, poisson: 0.33, allowable_stress: 180}
