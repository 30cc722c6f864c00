title: Plain and tapered single-strap joints
source: The joints of Sandu, Sandu and Constantinescu (2010), 25 mm wide.
