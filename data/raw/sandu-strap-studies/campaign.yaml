title: Strap thickness, gap length and a filled gap
source: The joints of Sandu, Sandu and Constantinescu (2010), 25 mm wide.
