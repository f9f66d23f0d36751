"""The arithmetic of a level: its divisors, its Atkin-Lehner involutions, and the genus formula."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

from flint import fmpz


def divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]


def prime_powers(n: int) -> dict[int, int]:
    return {int(p): int(p**k) for p, k in fmpz(n).factor()}


def compose(Q: int, R: int) -> int:
    """w_Q w_R."""
    return Q * R // gcd(Q, R) ** 2


def generated(involutions: Iterable[int]) -> list[int]:
    group = {1}
    for Q in involutions:
        group |= {compose(Q, R) for R in group}
    return sorted(group)


def exact_divisors(N: int) -> list[int]:
    """Each Q for which X0(N) has a w_Q, from 1 on."""
    return generated(prime_powers(N).values())


def genus_from(index: int, elliptic_points: tuple[int, int], cusps: int) -> int:
    """The genus of a cover of the j-line, by Riemann and Hurwitz."""
    order_2, order_3 = elliptic_points
    return 1 + (index - 3 * order_2 - 4 * order_3 - 6 * cusps) // 12
