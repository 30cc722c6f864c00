"""A series' strength against its overlap: trends, the optimum, and the load to design with."""
