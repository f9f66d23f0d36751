"""Maps between two curves."""
