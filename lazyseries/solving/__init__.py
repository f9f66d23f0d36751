"""Series that equations, or infinite sums and products, define."""
