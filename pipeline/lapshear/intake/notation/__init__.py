"""What a text means: numbers, units and the names of columns. Needs the standard library alone."""
