title: Three adhesives, from brittle to ductile
source: >-
  The adhesives' properties are as in Viana et al. (2019). The failure loads are calculated by the
  cohesive model, not measured.
materials:
  AV138:
    {modulus: 4890, shear_modulus: 1560, tensile_strength: 39.45, shear_strength: 30.2, GIc: 0.2, GIIc: 0.38}
  Araldite 2015:
    {modulus: 1850, shear_modulus: 560, tensile_strength: 21.63, shear_strength: 17.9, GIc: 0.43, GIIc: 4.7}
  Sikaforce 7752:
    {modulus: 490, shear_modulus: 190, tensile_strength: 11.48, shear_strength: 10.17, GIc: 2.36, GIIc: 5.41}
  aluminium:
    {modulus: 70070, shear_modulus: 26950, yield_strength: 261.7, tensile_strength: 324, ultimate_strain: 10 %}
