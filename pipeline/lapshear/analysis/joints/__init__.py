"""Stresses, capacity and parameter studies of a joint without tests."""
