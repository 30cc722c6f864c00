"""Failure loads by every method beside the measured ones, and the recommended prediction."""
