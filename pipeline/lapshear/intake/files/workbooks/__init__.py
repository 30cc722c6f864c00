"""Excel and OpenDocument workbooks. `reader` opens all three formats."""
