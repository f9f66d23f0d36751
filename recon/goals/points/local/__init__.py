"""Points over the reals and the p-adic numbers."""
