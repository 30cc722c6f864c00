title: Sikaforce 7752
overlap: 25
width: 25
thickness: 3
bondline: 0.2
free_length: 62.5
clamped: true
adhesive: Sikaforce 7752
adherend: aluminium
sweep: {overlap: [7.5, 12.5, 25, 37.5, 50, 65, 80]}
