"""Elimination on truncations, with pivots of least valuation.

Then no multiplier has a pole, so entries that are known to O(q^B) stay so, and the pivots have the
valuations of the elementary divisors. The arithmetic of truncations thus attains the bounds of
Caruso, Roe and Vaccon ("p-adic stability in linear algebra"), and never claims more.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeAlias

from ..errors import Undecidable, UnexpectedRank, UnknownValuation
from ..rings import Poly, Truncated

Row: TypeAlias = list[Truncated]
Rows: TypeAlias = list[Row]


def in_rows(entries: Sequence[Truncated], width: int) -> Rows:
    return [list(entries[i : i + width]) for i in range(0, len(entries), width)]


def transposed(rows: Rows) -> Rows:
    return list(map(list, zip(*rows, strict=True)))


def padded(x: Truncated, order: int) -> Truncated:
    """The known terms followed by zeros."""
    return Truncated(x.poly, x.start, order)


def monomial(like: Truncated, c: int, exponent: int, order: int) -> Truncated:
    return Truncated(Poly.constant(like.field, c), exponent, order)


def product(left: Rows, right: Rows, order: int) -> Rows:
    def dot(xs: Row, ys: Row) -> Truncated:
        terms = (x.times(y, order) for x, y in zip(xs, ys, strict=True))
        return reduce(lambda a, b: a.plus(b, order), terms)

    columns = transposed(right)
    return [[dot(row, column) for column in columns] for row in left]


def _less(xs: Row, factor: Truncated, ys: Row) -> Row:
    return [x.plus(factor.times(y, x.order), x.order, -1) for x, y in zip(xs, ys, strict=True)]


def _pivot(block: Rows, places: list[tuple[int, int, int]]) -> tuple[int, int]:
    """The first entry of least valuation. Of balls, it must be certain not to vanish."""
    least, i, j = min(places)
    if block[i][j]._leads_for_certain:
        return i, j
    for start, i, j in places:
        if start == least and block[i][j]._leads_for_certain:
            return i, j
    raise Undecidable(
        f"the term in q^{least} of a pivot may or may not be zero, and balls cannot show that a "
        "rank drops: declare the valuations of entries with `within`, or use more digits"
    )


class Elimination:
    """A matrix made triangular by row operations, as far as its known terms show a pivot.

    Attributes:
        order: The error of the entries.
        pivots: The pivots, whose valuations rise.
        columns: The column of each pivot.
        free: The other columns.
        rows: The row of each pivot.
        sides: The rows of the right-hand side under the same operations, those of pivots first.
        sign: That of the permutations of the rows and the columns.
    """

    def __init__(self, matrix: Rows, sides: Rows | None = None) -> None:
        self.order = min(x.order for row in matrix for x in row)
        self.zero = monomial(matrix[0][0], 0, 0, self.order)
        self.pivots: Row = []
        self.columns: list[int] = []
        self.free = list(range(len(matrix[0])))
        self.rows: Rows = []
        self.sides: Rows = []
        self.sign = 1
        block = [[x.truncate(self.order) for x in row] for row in matrix]
        beside = list(sides or [[] for _ in matrix])
        while places := [
            (x.start, i, j) for i, row in enumerate(block) for j, x in enumerate(row) if x
        ]:
            self._clear(block, beside, *_pivot(block, places))
        self.sides += beside

    def _clear(self, block: Rows, beside: Rows, i: int, j: int) -> None:
        """Take the pivot's row and column out of the block, and leave the Schur complement."""
        row, side = block.pop(i), beside.pop(i)
        whole = dict(zip(self.free, row, strict=True))
        self.rows.append([whole.get(k, self.zero) for k in range(len(row) + len(self.columns))])
        self.pivots.append(pivot := row.pop(j))
        self.columns.append(self.free.pop(j))
        self.sides.append(side)
        self.sign *= (-1) ** (i + j)
        for k, other in enumerate(block):
            factor = other.pop(j).over(pivot)
            block[k], beside[k] = _less(other, factor, row), _less(beside[k], factor, side)

    @classmethod
    def recorded(cls, matrix: Rows, order: int) -> Elimination:
        """With the identity at the side, so that `sides` is the matrix of the row operations."""
        size = range(len(matrix))
        zero, one = (monomial(matrix[0][0], c, 0, order) for c in (0, 1))
        return cls(matrix, [[one if i == j else zero for j in size] for i in size])

    def require(self, least: int, most: int) -> Elimination:
        if (rank := len(self.pivots)) > most:
            raise UnexpectedRank(f"the matrix has rank at least {rank}, and not {most}")
        if rank < least:
            raise UnknownValuation(f"up to O(q^{self.order}) the matrix has only rank {rank}")
        return self

    def determinant(self) -> Truncated:
        factors = self.pivots + [self.zero] * len(self.free)
        value = reduce(lambda x, y: x.times(y, x.order + y.start), factors)
        return value if self.sign > 0 else -value

    def substitute(self, sides: Rows) -> dict[int, Row]:
        """The unknown of each pivot's column, for these sides and with the free unknowns zero."""
        found: dict[int, Row] = {}
        for k in reversed(range(len(self.pivots))):
            side = sides[k]
            for j, unknown in found.items():
                side = _less(side, self.rows[k][j], unknown)
            found[self.columns[k]] = [x.over(self.pivots[k]) for x in side]
        return found

    def column_operations(self, order: int, only_kernel: bool = False) -> Rows:
        """The matrix that takes `rows` to the Smith form. Its last columns span the kernel."""
        leading = [] if only_kernel else self.columns
        sides = [
            [monomial(pivot, int(j == own), pivot.start, self.order) for j in leading]
            + [-row[j] for j in self.free]
            for pivot, own, row in zip(self.pivots, self.columns, self.rows, strict=True)
        ]
        found = self.substitute(sides)
        for own in self.free:
            found[own] = [monomial(self.zero, int(j == own), 0, order) for j in leading + self.free]
        return [found[j] for j in sorted(found)]


def solution(matrix: Rows, sides: Rows) -> Rows:
    """The X with `matrix` X = `sides`, for an invertible matrix."""
    done = Elimination(matrix, sides).require(len(matrix), len(matrix))
    found = done.substitute(done.sides)
    return [found[j] for j in sorted(found)]


def hermite_rows(done: Elimination) -> Rows:
    """The Hermite form of a matrix with a pivot in each column. Its known terms are all its terms.

    The rows span all vectors that are O(q^(order - 1)), so their errors do not change the span.
    Any multiplier may therefore be padded with zeros, and none costs precision.
    """
    order, left = done.order, list(done.rows)
    terms = order - done.pivots[0].start
    form: Rows = []
    for j in range(len(left)):
        v, i = min((row[j].start, i) for i, row in enumerate(left))
        row = left.pop(i)
        unit = padded(monomial(row[j], 1, v, order).over(row[j]), terms)
        row = [x.times(unit, order) for x in row]
        for rows in (form, left):
            for k, other in enumerate(rows):
                multiple = other[j].plus(padded(other[j].truncate(v), order), order, -1)
                rows[k] = _less(other, padded(multiple.shift(-v), terms), row)
        form.append(row)
    return form
