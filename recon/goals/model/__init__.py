"""The equations of a curve."""
