"""Specimen tables, with a specimen in each row. `reader` has the steps."""
