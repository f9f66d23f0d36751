"""The rational points, and proofs that they are all."""
