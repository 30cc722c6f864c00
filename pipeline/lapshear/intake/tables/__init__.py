"""Specimen tables."""
