"""From floating-point forms to the exact forms of a curve that agrees with them."""
