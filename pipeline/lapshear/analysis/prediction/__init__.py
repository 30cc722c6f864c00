"""Failure loads by every method, and the choice among the methods."""
