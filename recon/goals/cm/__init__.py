"""The CM points of an Atkin-Lehner quotient."""
