"""Searches for rational points, on each type of model."""
