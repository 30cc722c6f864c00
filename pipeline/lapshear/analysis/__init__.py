"""Reduction, trends, prediction, statistics and recommendation: tables in, tables out."""
