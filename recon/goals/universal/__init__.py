"""The universal elliptic curve."""
