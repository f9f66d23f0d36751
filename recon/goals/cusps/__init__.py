"""The cusps of a modular curve."""
