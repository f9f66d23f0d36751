"""Series with fractional exponents, and the branches of a plane curve."""
