"""Traces to X_G of products of two Eisenstein series, expanded at a cusp.

The series have only the level n of the group's part in SL_2, which a twist leaves small. The sum
over G needs one product for each coset, modulo n, of the cusp's stabiliser, whose elements only
twist an expansion. Products are taken in Z[x]/(x^n - 1), where each series has few monomials.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from operator import add
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat

from lazyseries import Embedding, Field

from ..groups.residue_matrices import determinant, multiply, units
from ..groups.subgroups import Orbit

Monomial: TypeAlias = tuple[int, int, int]  # (k, n, a) stands for a x^(n d) q_N^k


class Product(NamedTuple):
    """The forms Tr(zeta^j E_u E_v), one for each j, for the `vectors` u and v."""

    weights: tuple[int, int]
    vectors: Sequence[tuple[int, int]]
    js: Sequence[int]


class Site:
    """A cusp, with the uniformizer that puts its expansions in the least cyclotomic field.

    The Eisenstein series have the level `low`. A `choice` fixes the conductor and the shift.
    """

    def __init__(self, orbit: Orbit, low: int, choice: tuple[int, int] | None = None) -> None:
        self.level, self.low, self.orbit = orbit.level, low, orbit
        self.width, self.degree = orbit.width, orbit.degree
        self.conductor, self.shift = choice or _least_field(orbit)
        self._averages: dict[int, fmpz_mat] = {}

    @property
    def field(self) -> Field:
        return cyclotomic_field(self.conductor)

    def expand(
        self, product: Product, terms: int, tick: Callable[[int], object] = int, start: int = 0
    ) -> list[list[fmpz]]:
        """For each j, a row: the coordinates of the coefficients of q^start, ..., q^(terms-1)."""
        N, low, sums = self.level, self.low, self._coset_sums(product, start, terms, tick)
        stride, rows = N // low, list[list[fmpz]]([] for _ in product.js)
        for n in range(start, terms):
            entries = [0] * (N * len(product.js))
            for det, s in sums.items():
                if any(own := s[n * low : (n + 1) * low]):
                    for i, j in enumerate(product.js):
                        turn, first = divmod(j * det % N, stride)
                        places = slice(i * N + first, (i + 1) * N, stride)
                        entries[places] = map(add, entries[places], own[-turn:] + own[:-turn])
            values = fmpz_mat(len(product.js), N, entries) * self._average(n % self.width)
            for row, value in zip(rows, values.tolist(), strict=True):
                row += value
        return rows

    @cached_property
    def _matrices(self) -> list[tuple[int, int, int, int, int]]:
        """The class of the determinant of each coset, and a matrix that goes with that class."""
        N, low, orbit, found = self.level, self.low, self.orbit, {}
        for T in orbit.cosets.values():
            det, d = orbit.classes[determinant(T, N)]
            column = T[0] % low, T[2] % low
            if orbit.up_to_sign:
                column = min(column, (-T[0] % low, -T[2] % low))
            if (det, column) not in found:
                found[det, column] = det, *multiply(T, (1, orbit.twists[d] + self.shift, 0, d), low)
        return list(found.values())

    def _coset_sums(
        self, product: Product, start: int, terms: int, tick: Callable[[int], object]
    ) -> dict[int, list[int]]:
        """The sums over the cosets of each determinant, with q^k x^e at the place k low + e."""
        N, width = self.low, self.width
        step = N // width
        lowest, last = start * step, (terms - 1) * step
        sums = {r: [0] * (terms * N) for r, _ in self.orbit.classes.values()}
        left, right = (_eisenstein(k, N, step, last) for k in product.weights)
        (u0, u1), (v0, v1) = product.vectors
        # Cosets with the same pair of first entries multiply the same monomials.
        alike: defaultdict[tuple[int, int], list[tuple[list[int], int, int]]] = defaultdict(list)
        for det, a, b, c, e in self._matrices:
            firsts = (u0 * a + u1 * c) % N, (v0 * a + v1 * c) % N
            alike[firsts].append((sums[det], (u0 * b + u1 * e) % N, (v0 * b + v1 * e) % N))
        for (c1, c2), cosets in alike.items():
            for residue, first in left[c1].items():
                second = right[c2].get(-residue % step, ())
                for exponent, n1, x1 in first:
                    room = last - exponent
                    for other, n2, x2 in second[bisect_left(second, (lowest - exponent,)) :]:
                        if other > room:
                            break
                        place, x = (exponent + other) * width, x1 * x2
                        for total, d1, d2 in cosets:
                            total[place + (n1 * d1 + n2 * d2) % N] += x
            tick(len(cosets))
        return sums

    def _average(self, n: int) -> fmpz_mat:
        """Row e: the sum of the stabiliser's images of x^e q^n, up to a constant."""
        if n not in self._averages:
            N, t = self.level, self.shift
            distinct = {d % self.conductor: d for d in self.orbit.twists}
            maps = tuple(
                (d, (self.orbit.twists[d] + t - t * d) * n * (N // self.width) % N)
                for d in sorted(distinct.values())
            )
            self._averages[n] = _summed_traces(N, self.conductor, maps)
        return self._averages[n]

    @property
    def cosets(self) -> int:
        return len(self._matrices)


def _least_field(orbit: Orbit) -> tuple[int, int]:
    """The least M, and a shift of the uniformizer, for which expansions lie over Q(zeta_M)."""
    N, h = orbit.level, orbit.width
    for M in sorted((M for M in range(1, N + 1) if N % M == 0), key=lambda M: len(units(M))):
        fixing = [d for d in units(N) if d % M == 1 % M]
        if orbit.twists.keys() >= set(fixing):
            for t in range(h):
                if all((orbit.twists[d] + t - t * d) % h == 0 for d in fixing):
                    return M, t
    raise AssertionError("the level itself is such an M")


@lru_cache(maxsize=64)
def cyclotomic_field(level: int) -> Field:
    return Field.cyclotomic(level) if level > 2 else Field([0, 1])


@lru_cache(maxsize=64)
def traces_of_roots(N: int, M: int) -> fmpz_mat:
    """Row e: the trace of zeta_N^e down to Q(zeta_M)."""
    K, L = cyclotomic_field(N), cyclotomic_field(M)
    powers = K.powers([0, 1], N)
    if K != L or M != N:
        powers *= Embedding(L, K, K.generator ** (N // M) if M > 2 else 0).trace_matrix
    return powers.numer_denom()[0]


@lru_cache(maxsize=128)
def _summed_traces(N: int, M: int, maps: tuple[tuple[int, int], ...]) -> fmpz_mat:
    """Row e: the sum, over the (d, b) in `maps`, of the traces of zeta_N^(d e + b)."""
    counts = fmpz_mat(N, N)
    for d, b in maps:
        for e in range(N):
            counts[e, (d * e + b) % N] += 1
    return counts * traces_of_roots(N, M)


@lru_cache(maxsize=16)
def _eisenstein(weight: int, N: int, step: int, last: int) -> list[dict[int, list[Monomial]]]:
    """The terms of a multiple of E_(c,d) up to q_N^last, for each c, and for (c, d) != (0, 0).

    They are grouped by their exponent modulo `step`, and sorted. E is 1 in weight 0, and else the
    sum of 1/z^weight over the lattice that is shifted by (c tau + d)/N. In weight 2 it is a value
    of Weierstrass's function.
    """
    if weight == 0:
        return [{0: [(0, 0, 1)]}] * N
    bernoulli = fmpq_poly.bernoulli_poly(weight)
    scale = {1: 2 * N, 2: 12 * N}.get(weight, weight * N * int(bernoulli.denom()))
    table = []
    for c in range(N):
        terms: list[Monomial] = []
        if c == 0:  # the sum of n^(weight-1) x^(n d) over all n >= 1, by Abel's rule
            factor = fmpq(-scale * N ** (weight - 1), weight)
            terms += [(0, n, int(factor * bernoulli(fmpq(n, N)))) for n in range(1, N + 1)]
        if weight == 1:
            terms.append((0, 0, N - 2 * c))
        if weight == 2:
            terms.append((0, 0, N))
            terms += [
                (k, 0, -2 * scale * int(fmpz(k // N).divisor_sigma(1)))
                for k in range(N, last + 1, N)
            ]
        for sign in (1, -1):
            for k in range(sign * c % N or N, last + 1, N):
                powers = ((n, sign**weight * n ** (weight - 1)) for n in range(1, last // k + 1))
                terms += [(k * n, sign * n, scale * a) for n, a in powers]
        groups: dict[int, list[Monomial]] = {}
        for term in sorted(terms):
            groups.setdefault(term[0] % step, []).append(term)
        table.append(groups)
    return table
