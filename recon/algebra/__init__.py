"""Polynomials, integers and linear algebra that know no curve."""
