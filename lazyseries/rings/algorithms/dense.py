"""Polynomials and matrices as lists, over a field for which FLINT has none.

They have the methods of FLINT's own that `Poly` and `Matrix` call, and stand in for them there.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from ...printing import format_polynomial


class DensePolynomial:
    __slots__ = ("field", "terms")

    def __init__(self, field: Any, terms: Iterable[Any]) -> None:
        self.field, self.terms = field, list(terms)
        while self.terms and not self.terms[-1]:
            self.terms.pop()

    def _like(self, terms: Iterable[Any]) -> DensePolynomial:
        return DensePolynomial(self.field, terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __getitem__(self, k: int) -> Any:
        return self.terms[k] if 0 <= k < len(self.terms) else self.field.zero

    def coeffs(self) -> list[Any]:
        return list(self.terms)

    def degree(self) -> int:
        return len(self.terms) - 1

    def truncate(self, n: int) -> DensePolynomial:
        return self._like(self.terms[:n])

    def left_shift(self, n: int) -> DensePolynomial:
        return self._like([self.field.zero] * n + self.terms if self.terms else [])

    def right_shift(self, n: int) -> DensePolynomial:
        return self._like(self.terms[n:])

    def inflate(self, k: int) -> DensePolynomial:
        terms = [self.field.zero] * (k * self.degree() + 1)
        terms[::k] = self.terms
        return self._like(terms)

    def derivative(self) -> DensePolynomial:
        return self._like(c * k for k, c in enumerate(self.terms) if k)

    def __neg__(self) -> DensePolynomial:
        return self._like(-c for c in self.terms)

    def __add__(self, other: DensePolynomial) -> DensePolynomial:
        pairs = zip_longest(self.terms, other.terms)
        return self._like(a + b if a and b else a or b or self.field.zero for a, b in pairs)

    def __sub__(self, other: DensePolynomial) -> DensePolynomial:
        return self + -other

    def __mul__(self, other: Any) -> DensePolynomial:
        if isinstance(other, DensePolynomial):
            return self.mul_low(other, len(self) + len(other) - 1)
        return self._like(c and c * other for c in self.terms)

    def mul_low(self, other: DensePolynomial, n: int) -> DensePolynomial:
        a, b = sorted((self.terms[:n], other.terms[:n]), key=len)
        return self._like(self.field.multiply(a, b, min(n, len(a) + len(b) - 1)) if a else [])

    def __mod__(self, monic: DensePolynomial) -> DensePolynomial:
        terms, d = list(self.terms), monic.degree()
        while len(terms) > d:
            if top := terms.pop():
                for k, c in enumerate(monic.terms[:d], len(terms) - d):
                    terms[k] = terms[k] - top * c if c else terms[k]
        return self._like(terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DensePolynomial) and self.terms == other.terms

    def __repr__(self) -> str:
        return format_polynomial(self.terms, "x")


class DenseMatrix:
    __slots__ = ("field", "rows", "width")

    def __init__(self, field: Any, rows: Iterable[Iterable[Any]], width: int) -> None:
        self.field, self.rows, self.width = field, list(map(list, rows)), width

    @classmethod
    def of(cls, field: Any, height: int, width: int, entries: Sequence[Any] = ()) -> DenseMatrix:
        listed = list(map(field, entries)) or [field.zero] * (height * width)
        if len(listed) != height * width:
            raise ValueError("the entries do not fill the matrix")
        return cls(field, (listed[i * width : (i + 1) * width] for i in range(height)), width)

    def nrows(self) -> int:
        return len(self.rows)

    def ncols(self) -> int:
        return self.width

    def tolist(self) -> list[list[Any]]:
        return list(map(list, self.rows))

    def entries(self) -> list[Any]:
        return [c for row in self.rows for c in row]

    def __getitem__(self, place: tuple[int, int]) -> Any:
        return self.rows[place[0]][place[1]]

    def __setitem__(self, place: tuple[int, int], value: Any) -> None:
        self.rows[place[0]][place[1]] = self.field(value)

    def transpose(self) -> DenseMatrix:
        columns = ([row[j] for row in self.rows] for j in range(self.width))
        return DenseMatrix(self.field, columns, len(self.rows))

    def _own(self, other: Any) -> DenseMatrix:
        """A rational matrix is taken into the field."""
        if isinstance(other, DenseMatrix):
            return other
        return DenseMatrix.of(self.field, other.nrows(), other.ncols(), other.entries())

    def __neg__(self) -> DenseMatrix:
        return DenseMatrix(self.field, ([-c for c in row] for row in self.rows), self.width)

    def __add__(self, other: Any) -> DenseMatrix:
        pairs = zip(self.rows, self._own(other).rows, strict=True)
        sums = ([a + b for a, b in zip(*pair, strict=True)] for pair in pairs)
        return DenseMatrix(self.field, sums, self.width)

    def __mul__(self, other: Any) -> DenseMatrix:
        if not hasattr(other, "nrows"):
            return DenseMatrix(self.field, ([c * other for c in r] for r in self.rows), self.width)
        if self.width != other.nrows():
            raise ValueError("the shapes of the matrices do not fit")
        columns, dot = self._own(other).transpose().rows, self.field.dot
        products = ([dot(row, column) for column in columns] for row in self.rows)
        return DenseMatrix(self.field, products, len(columns))

    def __rmul__(self, other: Any) -> DenseMatrix:
        return self._own(other) * self

    def rank(self) -> int:
        # The relations among the fewer vectors are the smaller ones.
        return len(self.field.pivots(self.transpose() if self.width > len(self.rows) else self))

    def inv(self) -> DenseMatrix:
        n, one, zero = self.width, self.field(1), self.field.zero
        rows = ([*row, *[zero] * i, one, *[zero] * (n - 1 - i)] for i, row in enumerate(self.rows))
        pivots, inverse = self.field.row_reduce(DenseMatrix(self.field, rows, 2 * n))
        if pivots != list(range(n)):
            raise ZeroDivisionError("the matrix is singular")
        return inverse  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        if not hasattr(other, "nrows"):
            return NotImplemented
        same = self._own(other)
        return self.width == same.width and self.rows == same.rows
