"""Testing machines' exports, with curves or results. `reader` has the steps."""
