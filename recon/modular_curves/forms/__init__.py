"""The ways to compute a modular curve's forms."""
