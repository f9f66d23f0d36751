"""A general curve from fewer than 3g-3 terms. docs/sharp-method.md has the proof."""
