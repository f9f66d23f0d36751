"""Linear differential equations at a regular singular point, and hypergeometric series."""
