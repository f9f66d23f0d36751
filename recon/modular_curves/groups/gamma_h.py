"""The curves X_H(N) from X1(N) to X0(N), whose invariants have formulas."""

from __future__ import annotations

from math import gcd, prod

from attrs import frozen

from .levels import divisors, genus_from, prime_powers
from .residue_matrices import Entries, units


@frozen
class Intermediate:
    """X_H(level), where `units` lists H, with -1.

    Its cusp forms have rational expansions at a cusp of this `width`, 1 or the level. The matrix
    `base` takes infinity there, in the convention of an `Orbit`.
    """

    level: int
    units: list[int]
    width: int
    base: Entries = (1, 0, 0, 1)

    @property
    def degree(self) -> int:
        """The degree over X0(N)."""
        return len(units(self.level)) // len(self.units)

    @property
    def index(self) -> int:
        return self.degree * prod(Q + Q // p for p, Q in prime_powers(self.level).items())

    @property
    def elliptic_points(self) -> tuple[int, int]:
        N, H = self.level, self.units
        two, three = (self.degree * sum((a * a + t * a + 1) % N == 0 for a in H) for t in (0, 1))
        return two, three

    @property
    def genus(self) -> int:
        """By the formulas in Jeon and Kim, "On the arithmetic of certain modular curves"."""
        N, H = self.level, self.units
        cusps = sum(
            len(units(d)) * len(units(N // d)) // len({a % (N // gcd(d, N // d)) for a in H})
            for d in divisors(N)
        )
        return genus_from(self.index, self.elliptic_points, cusps)


def x0(N: int) -> Intermediate:
    return Intermediate(N, list(units(N)), 1)
