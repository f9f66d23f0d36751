"""The Atkin-Lehner involutions."""
