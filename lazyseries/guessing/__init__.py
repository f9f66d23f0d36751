"""Approximants of series, and equations that are guessed from their terms."""
