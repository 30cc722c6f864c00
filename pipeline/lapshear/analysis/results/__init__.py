"""What the reduce, fit and predict steps hand on. Units are N, mm and MPa."""
