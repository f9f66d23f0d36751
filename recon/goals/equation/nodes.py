"""The conditions that conjugate nodes over Q put on adjoints, with no expansion and no field.

Above the roots of p(x), the singular points are those of G = gcd(F, F_x, F_y). Arithmetic in
Q[x]/p has huge coefficients, but p'(x) G is small modulo p, and so are the adjoints. So both are
found modulo primes, and then checked exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from math import isqrt
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz, nmod, nmod_mat, nmod_poly

from lazyseries import QQ, Matrix
from lazyseries.rings import Poly

from ...algebra.polynomial_rings import Exponents
from ...algebra.reductions import pivots
from .charts import over_rationals

_FIRST_PRIME = 2**62 + 1
Image = tuple[list[int], list[int]]  # a shape, which is least at a lucky prime, and residues


class Nodes(NamedTuple):
    """The common zeros of p(x) and a polynomial in y, whose leading coefficient is p'(x)."""

    p: fmpq_poly
    G: list[fmpq_poly]

    def lie_on(self, f: Sequence[fmpq_poly]) -> bool:
        """Whether a polynomial, by its coefficients in y, vanishes at them all."""
        (*lower, leading), scale = self.G, self.p**0
        rest = [self.p * 0] * len(lower)
        for c in reversed(f) if lower else ():
            moved = zip([c * scale, *rest], lower, strict=False)
            rest, scale = [a * leading - rest[-1] * g for a, g in moved], scale * leading
        return all((c.numer() % self.p.numer()).is_zero() for c in rest)

    def conditions(self, basis: Sequence[Exponents], prime: int) -> list[list[Any]]:
        """For each monomial, the coefficients of its remainder modulo a prime."""
        m = _reduced(self.p, prime)
        *lower, _ = _monic([_reduced(g, prime) for g in self.G], m)
        found = {(0, 0): [m**0, *[m * 0] * len(lower)][: len(lower)]}
        for i, j in sorted(e[:2] for e in basis)[1:]:
            if i:
                found[i, j] = [f.left_shift(1) % m for f in found[i - 1, j]]
            else:
                row = found[0, j - 1]
                moved = zip([m * 0, *row], lower, strict=False)
                found[0, j] = [(f - row[-1] * g) % m for f, g in moved]
        return [[f[k] for f in found[e[0], e[1]] for k in range(m.degree())] for e in basis]


class _Worse(Exception):
    """A singular point may be worse than a node or a cusp."""


def nodes_above(equation: Sequence[Poly], factor: Poly, multiplicity: int) -> Nodes | None:
    """The singular points above a factor of the discriminant, unless one may be worse than a cusp.

    A node adds at least 2 to the multiplicity of the factor, a cusp 3, and any other point 4.
    """
    p = over_rationals(factor)
    F, n = [over_rationals(f) for f in equation], p.degree()
    system = [F, _derivative(F), [f.derivative() for f in F]]
    system[0] = _trimmed([f if not (f % p).is_zero() else f * 0 for f in F])

    def image(prime: int) -> Image:
        m = _reduced(p, prime)
        G, *others = ([_reduced(f, prime) % m for f in g] for g in system)
        G = _monic(G, m)
        for other in others:
            G = _gcd(G, other, m)
        if len(G) > 1 and (multiplicity >= 2 * len(G) or len(_gcd(G, _derivative(G), m)) > 1):
            raise _Worse
        scaled = [f * m.derivative() % m for f in G[:-1]]
        return [len(G)], [int(f[i]) for f in scaled for i in range(n)]

    lowers = ([fmpq_poly(c[i : i + n]) for i in range(0, len(c), n)] for c in _lifts(image))
    candidates = (Nodes(p, [*lower, p.derivative()]) for lower in lowers)
    with suppress(_Worse):
        return next(nodes for nodes in candidates if all(map(nodes.lie_on, system)))
    return None


def through(orbits: Sequence[Nodes], rows: Matrix, basis: Sequence[Exponents]) -> Matrix:
    """The combinations of some polynomials that vanish at the nodes."""
    if not rows.height or not (orbits := [nodes for nodes in orbits if len(nodes.G) > 1]):
        return rows
    numerators, denominator = rows.parts[0].numer_denom()

    def image(prime: int) -> Image:
        blocks = zip(*(nodes.conditions(basis, prime) for nodes in orbits), strict=True)
        conditions = nmod_mat([[c for part in row for c in part] for row in blocks], prime)
        given = nmod_mat(numerators, prime) * (1 / nmod(denominator, prime))
        reduced, rank = (given * conditions).transpose().rref()
        return [-rank, *pivots(reduced)], list(map(int, reduced.entries()[: rank * rows.height]))

    def kernel(entries: list[fmpq]) -> Matrix:
        echelon = [entries[i : i + rows.height] for i in range(0, len(entries), rows.height)]
        return Matrix.of(QQ, echelon, rows.height).kernel() @ rows

    def is_right(found: Matrix) -> bool:
        polynomials = (_by_powers_of_y(row, basis) for row in found.rows())
        return all(nodes.lie_on(h) for h in polynomials for nodes in orbits)

    # No kernel is smaller modulo a prime, so one that passes is the whole.
    return next(filter(is_right, map(kernel, _lifts(image))))


def _by_powers_of_y(row: Sequence[Any], basis: Sequence[Exponents]) -> list[fmpq_poly]:
    found = [fmpq_poly() for _ in range(sum(basis[0]) + 1)]
    for (i, j, _), c in zip(basis, row, strict=True):
        found[j][i] = c
    return _trimmed(found)


def _lifts(image: Callable[[int], Image]) -> Iterator[list[fmpq]]:
    """Lists of fractions that fit the images at more and more primes, and in the end are right."""
    best, modulus, used, residues = None, 1, 0, list[int]()
    for prime in (n for n in count(_FIRST_PRIME, 2) if fmpz(n).is_prime()):
        try:
            shape, values = image(prime)
        except ZeroDivisionError:
            continue
        if best is None or shape < best:
            best, modulus, used, residues = shape, 1, 0, [0] * len(values)
        if shape == best:
            inverse, pairs = pow(modulus, -1, prime), zip(residues, values, strict=True)
            residues = [r + modulus * ((a - r % prime) * inverse % prime) for r, a in pairs]
            modulus, used = modulus * prime, used + 1
            if used % (1 + used // 8) == 0 and (found := _rationals(residues, modulus)) is not None:
                yield found


def _derivative(f: Sequence[Any]) -> list[Any]:
    return [c * j for j, c in enumerate(f)][1:]


def _reduced(f: fmpq_poly, prime: int) -> nmod_poly:
    if f.denom() % prime == 0:
        raise ZeroDivisionError
    return nmod_poly(f.numer(), prime) * pow(int(f.denom()), -1, prime)


def _trimmed(f: list[Any]) -> list[Any]:
    return f[: max((j + 1 for j, c in enumerate(f) if not c.is_zero()), default=0)]


def _monic(f: Sequence[nmod_poly], m: nmod_poly) -> list[nmod_poly]:
    common, inverse, _ = f[-1].xgcd(m)
    if common.degree():
        raise ZeroDivisionError
    return [c * inverse % m for c in f]


def _gcd(a: list[nmod_poly], b: list[nmod_poly], m: nmod_poly) -> list[nmod_poly]:
    """That of a monic polynomial and another, whose coefficients are taken modulo m."""
    while b := _trimmed(b):
        b, rest = _monic(b, m), list(a)
        while len(rest) >= len(b):
            top = rest.pop() % m
            for j, c in enumerate(b[:-1], len(rest) - len(b) + 1):
                rest[j] -= top * c
        a, b = b, [c % m for c in rest]
    return a


def _rationals(residues: Sequence[int], modulus: int) -> list[fmpq] | None:
    """Small fractions with these residues."""
    bound, denominator, found = isqrt(modulus) >> 16, 1, []
    for residue in residues:
        r, s, u, v = modulus, residue * denominator % modulus, 0, 1
        while s > bound:
            quotient, rest = divmod(r, s)
            r, s, u, v = s, rest, v, u - quotient * v
        found.append(fmpq(s, v * denominator))
        if (denominator := denominator * abs(v)) > bound:
            return None
    return found
