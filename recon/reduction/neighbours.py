"""Minimisation in the plane: walk the lattices next to a singular point or a line modulo p."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from functools import reduce as fold
from itertools import product
from random import Random
from typing import Any, TypeVar

from flint import (
    fmpq,
    fmpz_mat,
    fmpz_mod_mpoly,
    fmpz_mod_mpoly_ctx,
    fmpz_mod_poly_ctx,
    fmpz_mpoly,
)

from .lattices import identity, span
from .search import Equations, reduce

_DEPTH = 3  # enough for the weights (0, 1, 3) of Elsenhans and Stoll, and for Kneser's (0, 1, 2)
_WIDTH = 13
_RIVAL_DEPTH, _RIVAL_WIDTH = 2, 4  # a longer walk finds no smaller models of modular curves
_ENUMERATE_UP_TO = 5


class PlaneEquations(Equations):
    level: fmpq  # the volume of the model's lattice of 1-forms: least for a minimal model

    def special_points(self, p: int) -> list[list[int]]:
        raise NotImplementedError

    def special_lines(self, p: int) -> list[list[int]]:
        raise NotImplementedError


P = TypeVar("P", bound=PlaneEquations)


def modulo(f: fmpz_mpoly, p: int) -> fmpz_mod_mpoly:
    # FLINT would keep a multiple of p as a term, and abort when it came to divide by it.
    terms = {e: c for e, c in f.terms() if c % p}
    return fmpz_mod_mpoly_ctx.get(("x", 3), modulus=p, ordering="lex").from_dict(terms)


def linear_factors(f: fmpz_mpoly, p: int, multiplicity: int) -> list[list[int]]:
    units = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    factors = [
        g for g, k in modulo(f, p).factor()[1] if k >= multiplicity and g.total_degree() == 1
    ]
    return sorted([int(g.to_dict().get(e, 0)) for e in units] for g in factors)


def common_zeros(forms: Sequence[fmpz_mpoly], p: int) -> list[list[int]]:
    """Points modulo p where all forms vanish. For large p, only those off their common factor."""
    if p <= _ENUMERATE_UP_TO:
        affine = [[a, b, 1] for a, b in product(range(p), repeat=2)]
        points = [*affine, *([a, 1, 0] for a in range(p)), [1, 0, 0]]
    else:
        points = _candidates([g for f in forms if (g := modulo(f, p))], p)
    return [point for point in points if all(f(*point) % p == 0 for f in forms)]


def _candidates(forms: list[fmpz_mod_mpoly], p: int) -> list[list[int]]:
    """Points among which are all common zeros off the common factor."""
    if not forms:
        return []
    common = fold(fmpz_mod_mpoly.gcd, forms)
    forms = [f / common for f in forms]
    affine = [f.subs({"x2": 1}) for f in forms]
    points = [
        [a, b, 1]
        for a in _common_roots(_without_x1(affine, p), 0, p)
        for b in _common_roots([f.subs({"x0": a}) for f in affine], 1, p)
    ]
    at_infinity = _common_roots([f.subs({"x1": 1, "x2": 0}) for f in forms], 0, p)
    return [*points, *([a, 1, 0] for a in at_infinity), [1, 0, 0]]


def _without_x1(affine: list[fmpz_mod_mpoly], p: int) -> list[fmpz_mod_mpoly]:
    """Polynomials in x0 alone in the ideal: resultants with a few random combinations."""
    random = Random(0)
    mixes = [sum((f * random.randrange(p) for f in affine), 0 * affine[0]) for _ in range(4)]
    resultants = [affine[0].resultant(mix, "x1") for mix in mixes]
    return resultants + [f for f in affine if f.degrees()[1] == 0]


def _common_roots(polys: Sequence[fmpz_mod_mpoly], variable: int, p: int) -> list[int]:
    """The common roots of polynomials in this one variable, or none if they are all zero."""
    terms = {e[variable]: c for e, c in fold(fmpz_mod_mpoly.gcd, polys).terms()}
    if not terms:
        return []
    dense: Any = [terms.get(k, 0) for k in range(max(terms) + 1)]
    return sorted(int(root) for root, _ in fmpz_mod_poly_ctx(p)(dense).roots())


def _moves(state: PlaneEquations, p: int) -> Iterator[fmpz_mat]:
    """Bases, as columns, of the vectors that reduce to a special point or into a special line."""
    for point in state.special_points(p):
        yield _basis_over(p, tuple(point))
    for a, b, c in state.special_lines(p):
        yield _basis_over(p, (b, -a, 0), (c, 0, -a), (0, c, -b))


@lru_cache(maxsize=1024)
def _basis_over(p: int, *vectors: tuple[int, ...]) -> fmpz_mat:
    return span(fmpz_mat([*vectors, *(identity(3) * p).tolist()])).lll().transpose()


def nearby(state: P, p: int, depth: int = _DEPTH, width: int = _WIDTH) -> Iterator[P]:
    """The models a few steps away at p, nearest first. Each step starts from the best `width`."""
    layer, seen = [(state, identity(3))], {str(identity(3))}
    for _ in range(depth):
        following = []
        for current, path in layer:
            for T in _moves(current, p):
                lattice = path * T
                lattice = lattice / p if all(c % p == 0 for c in lattice.entries()) else lattice
                if (mark := str(lattice.transpose().hnf())) not in seen:
                    seen.add(mark)
                    following.append((current.moved(T, p), lattice))
                    yield following[-1][0]
        layer = sorted(following, key=lambda pair: pair[0].level)[:width]


def minimise(state: P, primes: Sequence[int]) -> P:
    for p in reversed(primes):
        while better := next((s for s in nearby(state, p) if s.level < state.level), None):
            state = better
        state = reduce(state.tidied())
    return state


def rivals(state: P, primes: Sequence[int], most: int) -> list[P]:
    """Reduced models that are minimal or nearly so. The minimal one need not be the smallest."""
    found = [state]
    for p in primes:
        walks = (nearby(base, p, _RIVAL_DEPTH, _RIVAL_WIDTH) for base in found[:2])
        near = [s for walk in walks for s in walk if s.level <= state.level * p**2]
        near = sorted(near, key=lambda s: s.level)[:most]
        found = sorted([*found, *(reduce(s.tidied()) for s in near)], key=lambda s: s.size())
    return found
