"""The algorithms under the fields, polynomials and matrices."""
