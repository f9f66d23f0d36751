"""Subgroups of GL_2(Z/N): their cosets, cusps and names."""
