"""The coordinate on the line over Q in which a function is shortest, as a product of factors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import permutations
from math import prod
from typing import Any

from flint import fmpq, fmpz_mat, fmpz_poly

from ...algebra.integers import Factorer, remove
from ...geometry.functions import Map
from ..canonical_models.surface_equations import small_base
from ..lattices import identity

Factor = tuple[fmpz_poly, int, int]  # a binary form, its degree, and its exponent
_VISITS = 12
_MOVES = [[[1, 1], [0, 1]], [[1, -1], [0, 1]], [[1, 0], [1, 1]], [[1, 0], [-1, 1]]]
_SYMMETRIES = [[[-1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1], [1, 0]]]


def shortest_coordinate(function: Map) -> fmpz_mat:
    """The T for which x = (T00 x' + T01) / (T10 x' + T11) makes a ratio of polynomials short."""
    constant, factors = _factored(function)
    support = prod((f for f, _, _ in factors), start=fmpz_poly([1]))
    n, starts = sum(degree for _, degree, _ in factors), [identity(2)]
    if n > 2:
        starts.append(small_base(support, n, Factorer()))
    roots = [(-f[0], f[1]) for f, degree, _ in factors if degree == 1]
    starts += [fmpz_mat([[a, b], [c, d]]) for (a, c), (b, d) in permutations(roots[:6], 2)]
    queue: list[tuple[tuple[int, ...], list[int]]] = []
    seen, best = set(), []

    def offer(T: fmpz_mat) -> None:
        common = fmpz_poly(T.entries()).content()
        if (entries := tuple(int(c // common) for c in T.entries())) not in seen:
            seen.add(entries)
            heappush(queue, (_cost(constant, factors, entries), list(entries)))

    for T in starts:
        offer(T)
        offer(T * _balancing(factors, T))
    for _ in range(_VISITS):
        best.append(heappop(queue))
        T = fmpz_mat(2, 2, best[-1][1])
        for move in _steps(factors, T):
            offer(T * move)
    return fmpz_mat(2, 2, min(best + queue[:1])[1])


def _factored(function: Map) -> tuple[fmpq, list[Factor]]:
    """The constant and the irreducible factors, with the one at infinity."""
    constant, factors = fmpq(1), list[Factor]()
    for (term,), sign in ((function.top, 1), (function.bottom, -1)):
        constant *= fmpq(term.constant) ** sign  # type: ignore[arg-type]
        for f, e in term.factors:
            dense = function.ambient.ring.to_poly(f)
            c, irreducible = dense.parts[0].factor()
            constant *= fmpq(c, dense.denominator) ** (sign * e)
            factors += [(g, g.degree(), sign * e * k) for g, k in irreducible]
    if at_infinity := -sum(degree * e for _, degree, e in factors):
        factors.append((fmpz_poly([1]), 1, at_infinity))
    return constant, factors


def _moved(f: fmpz_poly, degree: int, T: Sequence[Any]) -> fmpz_poly:
    top, bottom = fmpz_poly([T[1], T[0]]), fmpz_poly([T[3], T[2]])
    total, power = fmpz_poly([f[degree]]), bottom
    for k in reversed(range(degree)):
        total, power = total * top + power * f[k], power * bottom
    return total


def _cost(constant: fmpq, factors: Sequence[Factor], T: Sequence[Any]) -> tuple[int, ...]:
    """About the number of characters; then a high pole at infinity, and few minus signs."""
    length = minuses = at_infinity = 0
    for f, degree, e in factors:
        moved = _moved(f, degree, T)
        scale = moved.content() * (1 if moved.leading_coefficient() > 0 else -1)
        constant, terms = constant * fmpq(scale) ** e, [c for c in (moved // scale).coeffs() if c]
        minuses += sum(c < 0 for c in terms)
        if moved.degree() == 0:
            at_infinity = e
        else:
            length += sum(12 + abs(c).bit_length() for c in terms) + 8 * (len(terms) > 1)
    length += constant.p.bit_length() + constant.q.bit_length() + 3 * (constant < 0)
    return length + 2 * at_infinity, minuses


def _balancing(factors: Sequence[Factor], T: fmpz_mat) -> fmpz_mat:
    """A scaling of x that takes most of the powers of small primes out of the factors."""
    moved = [(_moved(f, degree, T.entries()), degree) for f, degree, _ in factors]
    f = prod((g for g, _ in moved), start=fmpz_poly([1]))
    f = f.right_shift(next(k for k, c in enumerate(f.coeffs()) if c))
    if f.degree() < 1:
        return identity(2)
    scale, ratio = fmpq(1), fmpq(f[0], f.leading_coefficient())
    for p in Factorer().primes(ratio.p * ratio.q):
        k = remove(ratio.p, p)[0] - remove(ratio.q, p)[0]
        scale *= fmpq(p) ** ((2 * k + f.degree()) // (2 * f.degree()))
    return fmpz_mat([[scale.p, 0], [0, scale.q]])


def _steps(factors: Sequence[Factor], T: fmpz_mat) -> Iterator[fmpz_mat]:
    yield from map(fmpz_mat, _MOVES + _SYMMETRIES)
    for p in (2, 3, 5):
        yield from (fmpz_mat([[p, 0], [0, 1]]), fmpz_mat([[1, 0], [0, p]]))
    yield from (fmpz_mat([[1, 1], [1, -1]]), fmpz_mat([[2, 1], [0, 1]]), fmpz_mat([[1, 1], [0, 2]]))
    for f, degree, _ in factors[:4]:  # a translation that removes a term
        moved = _moved(f, degree, T.entries())
        if (n := moved.degree()) > 0 and (shift := fmpq(-moved[n - 1], n * moved[n])):
            yield fmpz_mat([[shift.q, shift.p], [0, shift.q]])
