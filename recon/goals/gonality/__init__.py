"""Maps of low degree to the line, and plane models."""
