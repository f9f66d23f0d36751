"""Vectors of polynomials of low degree in a space over Q(t1, ..., tn)."""

from __future__ import annotations

from math import comb
from random import Random
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly

from ..fields import QQ
from ..matrices import Matrix
from ..rational_functions import over_one_denominator, primitive
from .dense import DenseMatrix
from .elimination import modular_pivots, others, short_rows
from .interpolation import at_a_far_point, exponents_up_to

_MOST_UNKNOWNS = 250


def low_degree_rows(matrix: DenseMatrix) -> DenseMatrix:
    """A basis of the span of independent rows. Its degrees are least unless that costs much."""
    field, height, n = matrix.field, matrix.nrows(), len(matrix.field.parameters)
    given = [primitive([c.residue for c in row]) for row in matrix.rows]
    if height == 1:
        return _independent(field, given)
    search, chosen = _Search(matrix), DenseMatrix(field, [], matrix.width)
    for degree in range(max(map(_degree, given)) + 1):
        if height * comb(degree + n, n) > _MOST_UNKNOWNS:
            break
        known = [[c.residue.numerator for c in row] for row in chosen.rows]
        multiples = sum(comb(degree - _degree(row) + n, n) for row in known)
        chosen = _independent(field, known + search.vectors(degree, multiples), matrix.width)
        if chosen.nrows() == height:
            return chosen
    known = [[c.residue.numerator for c in row] for row in chosen.rows]
    chosen = _independent(field, known + given)
    return chosen if chosen.nrows() == height else matrix


def _degree(row: list[fmpq_mpoly]) -> int:
    return max(int(f.total_degree()) for f in row)


def _independent(field: Any, rows: list[list[fmpq_mpoly]], width: int = 0) -> DenseMatrix:
    matrix = DenseMatrix(field, (map(field, row) for row in rows), width or len(rows[0]))
    kept = modular_pivots(at_a_far_point(matrix, Random(0)).transpose()) if rows else []
    return DenseMatrix(field, (matrix.rows[i] for i in kept), matrix.width)


class _Search:
    """A vector is fixed by its entries at the pivots. That the others be polynomials is linear."""

    def __init__(self, matrix: DenseMatrix) -> None:
        self.field, self.width = matrix.field, matrix.width
        self.pivots, rest = self.field.row_reduce(matrix)
        self.free = others(self.pivots, self.width)
        self.columns = [over_one_denominator([c.residue for c in v]) for v in rest.transpose().rows]
        # For each monomial and pivot: the terms of the polynomial parts, and of the remainders.
        self.rows: list[tuple[dict[Any, fmpq], dict[Any, fmpq]]] = []

    def _add(self, e: tuple[int, ...], i: int) -> None:
        monomial = self.field.context.from_dict({e: 1})
        whole, left = {(self.pivots[i], e): fmpq(1)}, dict[Any, fmpq]()
        for j, (numerators, denominator) in zip(self.free, self.columns, strict=True):
            quotient, remainder = divmod(monomial * numerators[i], denominator)
            whole.update(((j, tuple(map(int, m))), c) for m, c in quotient.terms())
            left.update(((j, m), c) for m, c in remainder.terms())
        self.rows.append((whole, left))

    def vectors(self, degree: int, known: int) -> list[list[fmpq_mpoly]]:
        """A basis over Q of those up to this degree, shortest first, if it has over `known`."""
        height, exponents = len(self.pivots), exponents_up_to(len(self.field.parameters), degree)
        for e in exponents[len(self.rows) // height :]:
            for i in range(height):
                self._add(e, i)
        faults = _table(
            [
                left | {(-1, k): c for k, c in whole.items() if sum(k[1]) > degree}
                for whole, left in self.rows
            ]
        )[1]
        if faults.height - len(faults.some_pivots()) <= known:
            return []
        low = [{k: c for k, c in whole.items() if sum(k[1]) <= degree} for whole, _ in self.rows]
        places, table = _table(low)
        if not (found := faults.relations() @ table).height:
            return []
        vectors = []
        for row in short_rows(found.parts[0]).tolist():
            entries: list[dict[Any, fmpq]] = [{} for _ in range(self.width)]
            for (j, e), c in zip(places, row, strict=True):
                entries[j][e] = c
            vectors.append(list(map(self.field.context.from_dict, entries)))
        return vectors


def _table(rows: list[dict[Any, fmpq]]) -> tuple[list[Any], Matrix]:
    places = {key: k for k, key in enumerate(dict.fromkeys(key for row in rows for key in row))}
    table = fmpq_mat(len(rows), len(places))
    for i, row in enumerate(rows):
        for key, c in row.items():
            table[i, places[key]] = c
    return list(places), Matrix(QQ, [table])
