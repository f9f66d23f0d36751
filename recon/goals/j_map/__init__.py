"""The map from a modular curve to the j-line."""
