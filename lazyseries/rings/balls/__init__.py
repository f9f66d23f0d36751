"""Real and complex balls as coefficients, on `arb` and `acb` of FLINT."""
