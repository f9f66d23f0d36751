"""The coordinates that j or the involutions choose for a modular curve."""
