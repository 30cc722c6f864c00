"""Strength against the overlap: trends, the optimum, and the load to design with."""
