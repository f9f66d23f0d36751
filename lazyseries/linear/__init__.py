"""Matrices of series, and Wronskians."""
