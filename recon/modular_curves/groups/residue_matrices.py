"""2 by 2 matrices and units modulo N."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import gcd
from typing import TypeAlias

Entries: TypeAlias = tuple[int, int, int, int]


def multiply(A: Entries, B: Entries, N: int) -> Entries:
    a, b, c, d = A
    e, f, g, h = B
    return (a * e + b * g) % N, (a * f + b * h) % N, (c * e + d * g) % N, (c * f + d * h) % N


def reduced(A: Entries, N: int) -> Entries:
    return A[0] % N, A[1] % N, A[2] % N, A[3] % N


def determinant(A: Entries, N: int) -> int:
    return (A[0] * A[3] - A[1] * A[2]) % N


def invert(A: Entries, N: int) -> Entries:
    u = pow(determinant(A, N), -1, N)
    return A[3] * u % N, -A[1] * u % N, -A[2] * u % N, A[0] * u % N


def transpose(A: Entries) -> Entries:
    return A[0], A[2], A[1], A[3]


def part_prime_to(N: int, m: int) -> int:
    """The greatest divisor of N that is prime to m."""
    return N // gcd(N, m ** N.bit_length())


@lru_cache(maxsize=256)
def units(N: int) -> tuple[int, ...]:
    return tuple(u for u in range(N) if gcd(u, N) == 1)


def generated_units(generators: Iterable[int], N: int) -> set[int]:
    found = {1 % N}
    for u in generators:
        found = _with_unit(found, u % N, N)
    return found


def _with_unit(group: set[int], u: int, N: int) -> set[int]:
    found, power = set(group), u
    while power not in group:
        found.update(power * x % N for x in group)
        power = power * u % N
    return found


def unit_generators(N: int) -> list[int]:
    """Each unit that the smaller ones do not generate."""
    generators, reached = [], {1 % N}
    for u in units(N):
        if u not in reached:
            generators.append(u)
            reached = _with_unit(reached, u, N)
    return generators


def borel_generators(N: int) -> list[Entries]:
    """The group of X0(N), with the cusp of width 1 at the identity."""
    diagonal = (A for u in unit_generators(N) for A in ((u, 0, 0, 1), (1, 0, 0, u)))
    return [reduced(A, N) for A in ((1, 1, 0, 1), *diagonal)]
