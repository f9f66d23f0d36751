"""The reals and the good primes at which a modular curve has no point, from its group alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import isqrt

from ....geometry.completeness import Place
from ....modular_curves.groups.cosets import cosets_of
from ....modular_curves.groups.residue_matrices import Entries, part_prime_to, reduced
from ....modular_curves.groups.subgroups import Group
from .from_model import weil_primes

_CONJUGATIONS = (1, 0, 0, -1), (1, 1, 0, -1)


def group_obstructions(group: Group) -> list[Place]:
    """A smooth curve has a point over Q_p just if it has one over F_p, by Hensel's lemma."""
    cosets, N = cosets_of(group), group.level
    places: list[Place] = [] if any(cosets.fixes_one(A) for A in _CONJUGATIONS) else ["real"]
    fixes_one = cache(cosets.fixes_one)
    for p in weil_primes(group.genus):
        if N % p and not any(p % N in orbit.twists for orbit in group.orbits):  # no cusp over F_p
            matrices = (reduced(A, N) for A in frobenius_matrices(p))
            places += [] if any(map(fixes_one, matrices)) else [p]
    return places


def frobenius_matrices(p: int) -> Iterator[Entries]:
    """Frobenius on each elliptic curve over F_p, up to sign and conjugacy, after Duke and Toth.

    By Deuring's theorem each trace t occurs, with each order that holds a root of x^2 - t x + p.
    """
    for t in range(isqrt(4 * p) + 1):
        yield 0, 1, -p, t
    for t in range(isqrt(4 * p) + 1):
        for b in range(2, isqrt(4 * p - t * t) + 1):
            D, rest = divmod(t * t - 4 * p, b * b)
            if not rest and (s := D % 4) < 2:
                yield (t + b * s) // 2, b, b * (D - s) // 4, (t - b * s) // 2


def prime_to(group: Group, p: int) -> Group:
    """The image modulo the part of the level that is prime to p, for which p is a good prime."""
    return Group(part_prime_to(group.level, p), group.generators)
