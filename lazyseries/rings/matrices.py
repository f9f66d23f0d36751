"""Matrices over a field, as one matrix over its bottom for each power of its generator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

from flint import fmpq_mat, nmod, nmod_mat

from ..errors import DomainError, IncompatibleSeries, UnexpectedRank
from .algorithms.elimination import determinant, modular_pivots, others, submatrix
from .algorithms.modular_matrices import ModularMatrix
from .algorithms.residues import primes_of_degree_one, reduced_matrix
from .interface import ExactField, Scalar


class Matrix:
    """An exact matrix over a field, whose rows are its vectors.

    Make one with `of`. Matrices have `+`, unary `-`, `==` and the product `@`. Operands over
    different fields are taken to the `join` of their fields. No operation changes a matrix.

    Attributes:
        field: The field of the entries.
        parts: One raw matrix over the field's `bottom` for each power of its generator z, so that
            this matrix is the sum of `z**j * parts[j]`. Over a number field they are `fmpq_mat`.

    >>> from lazyseries import QQ, Matrix
    >>> A = Matrix.of(QQ, [[1, 2], [2, 4]])
    >>> A @ A, A.rank(), A.relations()
    (Matrix([[5, 10], [10, 20]]), 1, Matrix([[-2, 1]]))
    """

    __slots__ = ("_some_pivots", "field", "parts")

    def __init__(self, field: ExactField, parts: Sequence[fmpq_mat]) -> None:
        self.field, self.parts = field, parts
        self._some_pivots: list[int] | None = None

    @classmethod
    def of(
        cls, field: ExactField, rows: Sequence[Sequence[Any]], width: int | None = None
    ) -> Matrix:
        """The matrix with the given rows.

        Args:
            field: The field of the entries.
            rows: Equally long lists of entries. Over Q, each is an int, an `fmpz` or an `fmpq`.
            width: The number of columns, which is read only if there are no rows.

        >>> from lazyseries import FiniteField, Matrix
        >>> Matrix.of(FiniteField(5), [[1, 7], [-1, 0]])
        Matrix([[1, 2], [4, 0]])
        """
        shape = len(rows), len(rows[0]) if rows else width or 0
        entries = [c for row in rows for c in row]
        if field.degree == 1:
            return cls(field, [field.new_matrix(*shape, entries)])
        vectors = [field.coordinates(c) for c in entries]
        return cls(
            field, [field.new_matrix(*shape, [v[j] for v in vectors]) for j in range(field.degree)]
        )

    @classmethod
    def identity(cls, field: ExactField, n: int) -> Matrix:
        """The identity matrix over `field` with `n` rows.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.identity(QQ, 2)
        Matrix([[1, 0], [0, 1]])
        """
        return cls.of(field, [[int(i == j) for j in range(n)] for i in range(n)])

    @classmethod
    def stack(cls, blocks: Sequence[Matrix], width: int | None = None) -> Matrix:
        """The matrix with the rows of several matrices, one under another.

        Args:
            blocks: One or more matrices, which are equally wide unless `width` is given.
            width: If given, the entries are read row by row, and cut into rows of this length.

        >>> from lazyseries import QQ, Matrix
        >>> blocks = [Matrix.of(QQ, [[1, 2]]), Matrix.of(QQ, [[3, 4]])]
        >>> Matrix.stack(blocks), Matrix.stack(blocks, width=4)
        (Matrix([[1, 2], [3, 4]]), Matrix([[1, 2, 3, 4]]))
        """
        blocks = _over_one_field(*blocks)
        shape = sum(block.height for block in blocks), blocks[0].width
        if width:
            shape = sum(block.height * block.width for block in blocks) // width, width
        groups = zip(*(block.parts for block in blocks), strict=True)
        new = blocks[0].field.new_matrix
        parts = [new(*shape, [c for part in g for c in part.entries()]) for g in groups]
        return cls(blocks[0].field, parts)

    @property
    def height(self) -> int:
        """The number of rows."""
        return self.parts[0].nrows()

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.parts[0].ncols()

    def rows(self) -> list[list[Scalar]]:
        """The entries, as a list for each row.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.identity(QQ, 2).rows()
        [[1, 0], [0, 1]]
        """
        if len(self.parts) == 1:
            return list(map(list, self.parts[0].tolist()))
        return [
            [self.field(v) for v in zip(*rows, strict=True)]
            for rows in zip(*(part.tolist() for part in self.parts), strict=True)
        ]

    def transpose(self) -> Matrix:
        """The matrix whose rows are the columns of this one.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2]]).transpose()
        Matrix([[1], [2]])
        """
        return Matrix(self.field, [part.transpose() for part in self.parts])

    def reshape(self, height: int, width: int) -> Matrix:
        """The matrix with the same entries, read row by row, in `height` rows of `width` each.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2, 3, 4]]).reshape(2, 2)
        Matrix([[1, 2], [3, 4]])
        """
        return Matrix(
            self.field, [self.field.new_matrix(height, width, p.entries()) for p in self.parts]
        )

    def take(
        self, rows: Iterable[int] | None = None, columns: Iterable[int] | None = None
    ) -> Matrix:
        """The submatrix on these `rows` and `columns`, in the order given. None means all.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2, 3], [4, 5, 6]]).take(columns=[2, 0])
        Matrix([[3, 1], [6, 4]])
        """
        down = range(self.height) if rows is None else list(rows)
        across = range(self.width) if columns is None else list(columns)
        return Matrix(self.field, [submatrix(part, down, across) for part in self.parts])

    def __add__(self, other: Matrix) -> Matrix:
        self, other = _over_one_field(self, other)
        return Matrix(self.field, [a + b for a, b in zip(self.parts, other.parts, strict=True)])

    def __neg__(self) -> Matrix:
        return Matrix(self.field, [-part for part in self.parts])

    def __matmul__(self, other: Matrix) -> Matrix:
        field = self.field.join(other.field)
        if len(self.parts) == 1 or len(other.parts) == 1:
            return Matrix(field, [a * b for a in self.parts for b in other.parts])
        sums = [field.new_matrix(self.height, other.width)] * (2 * field.degree - 1)
        for i, a in enumerate(self.parts):
            for j, b in enumerate(other.parts):
                sums[i + j] = sums[i + j] + a * b
        for high, row in zip(sums[field.degree :], field.high_powers, strict=True):
            for j, c in row:
                sums[j] = sums[j] + high * c
        return Matrix(field, sums[: field.degree])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        try:
            self, other = _over_one_field(self, other)
        except (IncompatibleSeries, DomainError):  # they lie in no common field
            return False
        return list(self.parts) == list(other.parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix.of, (self.field, self.rows(), self.width)  # FLINT's matrices do not pickle

    def __repr__(self) -> str:
        return f"Matrix({self.rows()})"

    def _over_bottom(self) -> Any:
        """The row space over the bottom, with the d coordinates of an entry side by side."""
        d = self.field.degree
        if d == 1:
            return self.parts[0]
        size = self.height * self.width
        block = self.field.new_matrix(
            d, size, [c for p in self.parts for c in p.entries()]
        ).transpose()
        times_z = self.field.powers([0, 1], d, first=[0, 1])
        entries = []
        for _ in range(d):
            entries += block.entries()
            block = block * times_z
        return self.field.new_matrix(d * self.height, d * self.width, entries)

    def _reduce(self) -> tuple[list[int], list[int], Matrix]:
        """The pivot columns, the free ones, and the reduced echelon form on the free ones."""
        d = self.field.degree
        below, rest = self.field.bottom.row_reduce(self._over_bottom())
        pivots = [j // d for j in below[::d]]
        parts = [rest]
        if d > 1:
            parts = [
                submatrix(rest, range(0, len(below), d), range(j, rest.ncols(), d))
                for j in range(d)
            ]
        return pivots, others(pivots, self.width), Matrix(self.field, parts)

    def _with_identity(self, places: list[int]) -> Matrix:
        """Insert the columns of the identity matrix at these places."""
        parts = []
        for k, part in enumerate(self.parts):
            if isinstance(part, ModularMatrix):
                parts.append(part.with_columns(places, int(k == 0)))
                continue
            columns: list[Sequence[Any]] = list(part.transpose().tolist())
            for i, place in enumerate(places):
                columns.insert(place, [*[0] * i, int(k == 0), *[0] * (self.height - 1 - i)])
            entries = [c for column in columns for c in column]
            parts.append(self.field.new_matrix(len(columns), self.height, entries).transpose())
        return Matrix(self.field, parts)

    def echelon(self) -> Matrix:
        """The nonzero rows of the reduced echelon form.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[2, 1], [4, 2]]).echelon()
        Matrix([[1, 1/2]])
        """
        pivots, _, rest = self._reduce()
        return rest._with_identity(pivots)

    def pivots(self) -> list[int]:
        """The indices of the columns that do not depend on earlier ones.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2, 0], [2, 4, 1]]).pivots()
        [0, 2]
        """
        d = self.field.degree
        return [j // d for j in self.field.bottom.pivots(self._over_bottom())[::d]]

    def residue(self, root: nmod, values: Sequence[int] = ()) -> nmod_mat:
        """The matrix modulo a prime p, for a field that `random_prime_of_degree_one` takes.

        Args:
            root: A root of the field's polynomial modulo p. In degree 1, it only supplies p.
            values: An integer for each parameter of the field.

        Raises:
            ZeroDivisionError: If a denominator vanishes modulo p.

        >>> from flint import nmod
        >>> from lazyseries import Field, Matrix
        >>> K = Field([1, 0, 1])
        >>> Matrix.of(K, [[1, 1 + K.generator]]).residue(nmod(2, 5)).tolist()
        [[1, 3]]
        """
        p, total = root.modulus(), None
        for part in reversed(self.parts):
            residue = reduced_matrix(part, p, values)
            total = residue if total is None else total * root + residue
        assert total is not None
        return total

    def some_pivots(self) -> list[int]:
        """The indices of independent columns, which are a basis unless a prime is unlucky.

        They are found modulo a large prime, at less cost than `pivots`. Over a field that is no
        number field and has no parameters, they are the `pivots`.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2, 0], [2, 4, 1]]).some_pivots()
        [0, 2]
        """
        if not (self.field.is_number_field or self.field.parameters):
            return self.pivots()
        primes = primes_of_degree_one(self.field)
        while self._some_pivots is None:
            with suppress(ZeroDivisionError):
                self._some_pivots = modular_pivots(self.residue(*next(primes)[1:]))
        return list(self._some_pivots)

    def rank(self) -> int:
        """The dimension of the span of the rows.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2], [2, 4]]).rank()
        1
        """
        most = min(self.height, self.width)
        if (
            self.field.is_number_field
            and self.field.degree > 2
            and most > 3
            and len(self.some_pivots()) == most
        ):
            return most  # one prime shows it, at far less cost
        return int(self._over_bottom().rank()) // self.field.degree

    def kernel(self) -> Matrix:
        """A basis of the column vectors v with `self @ v` zero, as the rows of a matrix.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2, 3]]).kernel()
        Matrix([[-2, 1, 0], [-3, 0, 1]])
        """
        _, free, rest = self._reduce()
        return (-rest).transpose()._with_identity(free)

    def relations(self) -> Matrix:
        """A basis of the linear relations between the rows, as the rows of a matrix.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 0], [0, 1], [2, 3]]).relations()
        Matrix([[-2, -3, 1]])
        """
        return self.transpose().kernel()

    def express(self, targets: Matrix) -> Matrix:
        """The unique matrix X for which `X @ self` equals `targets`.

        Raises:
            UnexpectedRank: If the rows are dependent, or a target lies outside their span.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 1], [0, 1]]).express(Matrix.of(QQ, [[2, 5]]))
        Matrix([[2, 3]])
        """
        if targets.field == self.field and (square := self._square_modulo_p()):
            with suppress(ZeroDivisionError):
                sides: Any = targets.parts[0].transpose()
                return Matrix(self.field, [square.transpose().solve(sides).transpose()])
        return Matrix.stack([self, targets]).express_in_first(self.height)

    def express_in_first(self, n: int) -> Matrix:
        """The coefficients of each later row as a combination of the first `n` rows.

        Raises:
            UnexpectedRank: If the first rows are dependent, or a later one lies outside their span.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 1], [0, 1], [2, 5]]).express_in_first(2)
        Matrix([[2, 3]])
        """
        pivots, _, rest = self.transpose()._reduce()
        if pivots != list(range(n)):
            independent = pivots[:n] == list(range(n))
            raise UnexpectedRank(f"the system has {'no' if independent else 'no unique'} solution")
        return rest.transpose()

    def inverse(self) -> Matrix:
        """The inverse of a square matrix.

        Raises:
            UnexpectedRank: If it has none.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[1, 2], [3, 4]]).inverse()
        Matrix([[-2, 1], [3/2, -1/2]])
        """
        if square := self._square_modulo_p():
            with suppress(ZeroDivisionError):
                return Matrix(self.field, [square.inv()])
        return self.express(Matrix.identity(self.field, self.width))

    def _square_modulo_p(self) -> Any:
        """The raw matrix if FLINT can solve with it directly, and else None."""
        part: Any = self.parts[0]
        fits = self.field.degree == 1 and 0 < self.height == self.width
        return part if fits and isinstance(part, ModularMatrix) else None

    def determinant(self) -> Scalar:
        """The determinant of a square matrix.

        Raises:
            DomainError: If it is not square.

        >>> from lazyseries import FiniteField, Matrix
        >>> Matrix.of(FiniteField(5), [[1, 2], [3, 4]]).determinant()
        3
        """
        if self.height != self.width:
            raise DomainError(f"a {self.height} x {self.width} matrix has no determinant")
        if self.field.degree == 1 and isinstance(self.parts[0], fmpq_mat | ModularMatrix):
            return self.field(self.parts[0].det())
        return self.field(determinant(self.rows(), self.field(1)))

    def shortened(self) -> Matrix:
        """A matrix with small entries and the same span of rows, which must be independent.

        Over Q it is an LLL-reduced basis of the integer vectors in the span. Over a
        `FunctionField` the entries are polynomials of low degree. Over the other built-in fields
        the rows stay as they are.

        >>> from lazyseries import QQ, Matrix
        >>> Matrix.of(QQ, [[2, 0, 2], [100, 1, 100]]).shortened()
        Matrix([[0, 1, 0], [1, 0, 1]])
        """
        if self.field.degree > 1 or not self.height:
            return self
        return Matrix(self.field, [self.field.shortened(self.parts[0])])


def _over_one_field(*matrices: Matrix) -> list[Matrix]:
    field = reduce(ExactField.join, (m.field for m in matrices))
    return [m if m.field == field else Matrix.of(field, m.rows(), m.width) for m in matrices]
