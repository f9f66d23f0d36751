"""The name of a group's curve. Invariants prove nothing, so a matrix must conjugate the groups."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import gcd

from .cosets import cosets_of, lifted
from .gamma_h import x0
from .levels import divisors, prime_powers
from .residue_matrices import Entries, borel_generators, generated_units, multiply, transpose, units
from .subgroups import Group


def name_of(group: Group) -> str | None:
    """A name that `Group.named` reads as a conjugate, up to -I, of a group at its least level."""
    if group.level == 1:
        return "X(1)"
    if name := next(_simple_names(group), None):
        return name

    @cache
    def names_at(level: int) -> list[str]:
        return list(_simple_names(Group(level, group.generators)))

    splittings = sorted(_coprime_factors(group.level), key=len)[1:]
    products = (" x ".join(p) for levels in splittings for p in product(*map(names_at, levels)))
    return next((name for name in products if _is_called(group, name)), None)


def _is_called(group: Group, name: str) -> bool:
    named = Group.named(name)
    has_conjugate_inside = bool(cosets_of(group).fixed(map(transpose, named.generators)))
    return has_conjugate_inside and named.index == group.index


def _simple_names(group: Group) -> Iterator[str]:
    return (name for name in _candidates(group) if _is_called(group, name))


def _candidates(group: Group) -> Iterator[str]:
    """The names of the group's level that are no products, the most familiar first."""
    N, primes = group.level, prime_powers(group.level)
    yield from (f"X{kind}({N})" for kind in ("0", "1", "pm1", ""))
    yield from (f"X1({M},{N})" for M in divisors(N)[1:-1])
    for extension in ("", "+", "+LMFDB") if len(primes) > 1 else ("", "+"):
        yield from (f"X{kind}{extension}({N})" for kind in ("sp", "ns"))
    if N in primes and N % 8 in (3, 5):
        yield f"XS4({N})"
    yield from (f"XH({N}, {H})" for H in _diamond_generators(group) if H)


def _diamond_generators(group: Group) -> Iterator[list[int]]:
    """For each conjugate of X1(N)'s group in this one, generators up to sign of the H it adds."""
    N, cosets = group.level, cosets_of(group)
    for C in cosets.fixed(map(transpose, Group.named(f"X1({N})").generators)):
        H: list[int] = []
        for u in units(N):
            is_inside = cosets.number(multiply(C, (u, 0, 0, 1), N)) == cosets.number(C)
            if is_inside and u not in generated_units([-1, *H], N):
                H.append(u)
        yield H


def _coprime_factors(N: int, least: int = 2) -> Iterator[tuple[int, ...]]:
    """Each way to write N as a product of rising coprime factors."""
    if N == 1:
        yield ()
    for d in divisors(N):
        if d >= least and gcd(d, N // d) == 1:
            yield from ((d, *rest) for rest in _coprime_factors(N // d, d))


def as_x0(group: Group) -> tuple[int, Entries] | None:
    """N, and a matrix of the cusp of width 1, if the curve is X0(N)."""
    cosets = cosets_of(group)
    N = cosets.least_level
    if cosets.index != x0(N).index:
        return None
    fixed = cosets.fixed(lifted(A, N, group.level) for A in borel_generators(N))
    return (N, fixed[0]) if fixed else None
