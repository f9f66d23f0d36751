"""The ways in which a local expansion gets its further terms."""
