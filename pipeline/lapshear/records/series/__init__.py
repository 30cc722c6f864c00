"""Rows into series and levels, and what tells those apart."""
