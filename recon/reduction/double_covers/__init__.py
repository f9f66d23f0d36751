"""Small double covers of the line and of conics."""
