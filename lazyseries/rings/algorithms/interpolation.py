"""Row reduction over Q(t1, ..., tn), by way of values of the parameters.

Elimination would pass through minors of high degree. Here the cost follows the degree of the
answer, which is interpolated and then checked exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations_with_replacement
from math import prod
from random import Random
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat, nmod_mat

from ..rational_functions import RationalFunction
from .dense import DenseMatrix
from .elimination import Reduced, modular_pivots, others, row_reduce, submatrix
from .residues import reduced_matrix

PRIME = 2**61 - 1
_MOST_MONOMIALS = 700  # in a denominator, past which elimination is no worse
_SPARE = 3


@cache
def exponents_up_to(variables: int, degree: int) -> list[tuple[int, ...]]:
    """The exponents by rising degree, so that each list begins with those of lower degrees."""
    choices = (
        c for d in range(degree + 1) for c in combinations_with_replacement(range(variables), d)
    )
    return [tuple(map(choice.count, range(variables))) for choice in choices]


def at_a_far_point(matrix: DenseMatrix, random: Random) -> nmod_mat:
    while True:
        with suppress(ZeroDivisionError):
            point = [random.getrandbits(30) for _ in matrix.field.parameters]
            return reduced_matrix(matrix, PRIME, point)


def interpolated(matrix: DenseMatrix, random: Random) -> Reduced | None:
    """The echelon form, or None if the choices were unlucky or the degrees are very high."""
    residue, field = at_a_far_point(matrix, random), matrix.field
    pivots, rows = modular_pivots(residue), modular_pivots(residue.transpose())
    free = others(pivots, matrix.width)
    if not (pivots and free):
        return Reduced(pivots, DenseMatrix.of(field, len(pivots), 0)) if pivots else None
    samples = _Samples(submatrix(matrix, rows, range(matrix.width)), pivots, random)
    if (found := samples.fractions()) is None:
        return None
    numerators, denominator = found
    above = DenseMatrix.of(field, len(pivots), len(free), numerators)
    in_order = not any(
        above[i, k] for i, p in enumerate(pivots) for k, j in enumerate(free) if j < p
    )
    left, right = (submatrix(matrix, range(matrix.nrows()), part) for part in (pivots, free))
    if not in_order or left * above != right * field(denominator):
        return None
    entries = [RationalFunction.of(f, denominator) for f in numerators]
    return Reduced(pivots, DenseMatrix.of(field, len(pivots), len(free), entries))


class _Samples:
    """The echelon form of independent rows at small integer points."""

    def __init__(self, matrix: DenseMatrix, pivots: list[int], random: Random) -> None:
        self.matrix, self.pivots, self.random = matrix, pivots, random
        self.n, self.context = len(matrix.field.parameters), matrix.field.context
        size = len(pivots) * (matrix.width - len(pivots))
        self.weights = fmpq_mat(size, 1, [1 + random.getrandbits(24) for _ in range(size)])
        self.tried: set[tuple[int, ...]] = set()
        self.points: list[tuple[int, ...]] = []
        self.values: list[list[fmpq]] = []
        self.mixed: list[fmpq] = []  # one combination, which has the denominator of them all

    def _gather(self, count: int) -> bool:
        entries, shape = self.matrix.entries(), (self.matrix.nrows(), self.matrix.width)
        while len(self.points) < count and len(self.tried) < 2 * count + 50:
            size = 10 + len(self.tried) // self.n**2
            point = tuple(self.random.randint(-size, size) for _ in range(self.n))
            if point not in self.tried:
                self.tried.add(point)
                with suppress(ZeroDivisionError):
                    there = fmpq_mat(*shape, [c.residue.at(point) if c else 0 for c in entries])
                    pivots, rest = row_reduce(there)
                    if pivots == self.pivots:
                        self.points.append(point)
                        self.values.append(rest.entries())
                        self.mixed.append((fmpq_mat([self.values[-1]]) * self.weights)[0, 0])
        return len(self.points) >= count

    def _monomials(self, exponents: Sequence[tuple[int, ...]]) -> list[list[int]]:
        return [[prod(map(pow, point, e)) for e in exponents] for point in self.points]

    def _equations(self, exponents: Sequence[tuple[int, ...]], modulo: bool) -> list[list[Any]]:
        """N - mixed * D = 0 at each point, with the unknowns of N and D in turn."""
        pairs = [(int(c.q), -int(c.p)) for c in self.mixed]
        pairs = [(a % PRIME, b % PRIME) for a, b in pairs] if modulo else pairs
        rows = zip(self._monomials(exponents), pairs, strict=True)
        return [[m * c for m in row for c in pair] for row, pair in rows]

    def fractions(self) -> tuple[list[fmpq_mpoly], fmpq_mpoly] | None:
        """The numerators of all entries, and their common denominator."""
        degree = 0
        while True:
            exponents = exponents_up_to(self.n, degree)
            if len(exponents) > _MOST_MONOMIALS or not self._gather(2 * len(exponents) + _SPARE):
                return None
            residue = nmod_mat(self._equations(exponents, modulo=True), PRIME)
            if free := others(modular_pivots(residue), residue.ncols()):
                break
            degree += 1 + degree // (2 * self.n)
        exponents, k = exponents[: free[0] // 2 + 1], free[0]
        rows = self._equations(exponents, modulo=False)
        rows = [rows[i] for i in modular_pivots(nmod_mat([r[:k] for r in rows], PRIME).transpose())]
        solution = [fmpq(-1)]
        if k:
            system, side = (
                fmpq_mat([row[part] for row in rows]) for part in (slice(k), slice(k, k + 1))
            )
            if system.nrows() < k:
                return None
            solution = system.solve(side, "dixon").entries() + solution
        denominator = self.context.from_dict(dict(zip(exponents, solution[1::2], strict=False)))
        support = [e for e, c in zip(exponents, solution[::2], strict=False) if c]
        numerators = None if denominator.is_zero() else self._numerators(support, denominator)
        return None if numerators is None else (numerators, denominator)

    def _numerators(
        self, support: list[tuple[int, ...]], denominator: fmpq_mpoly
    ) -> list[fmpq_mpoly] | None:
        if not support:
            return [0 * denominator] * len(self.values[0])
        table = fmpz_mat(self._monomials(support))
        chosen = modular_pivots(nmod_mat(table, PRIME).transpose())
        if len(chosen) < len(support):
            return None
        scales = [denominator(*map(fmpq, self.points[i])) for i in chosen]
        sides = [[c * s for c in self.values[i]] for i, s in zip(chosen, scales, strict=True)]
        solved = submatrix(table, chosen, range(len(support))).solve(fmpq_mat(sides), "dixon")
        return [
            self.context.from_dict({e: c for e, c in zip(support, column, strict=True) if c})
            for column in solved.transpose().tolist()
        ]
