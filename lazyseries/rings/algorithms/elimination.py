"""Row reduction: over Q and modulo p by FLINT, and over any field by Gauss and Jordan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq_mat, nmod_mat

from .dense import DenseMatrix
from .modular_matrices import ModularMatrix

_PRIME = 2**30 - 35
_LARGE_BITS = 400
_FEW_ROWS = 16


class Reduced(NamedTuple):
    """A reduced echelon form: the identity on the `pivots`, and `rest` on the other columns."""

    pivots: list[int]
    rest: Any


def submatrix(matrix: Any, rows: Sequence[int], columns: Sequence[int]) -> Any:
    if isinstance(matrix, ModularMatrix):
        return matrix.take(rows, columns)
    if isinstance(matrix, DenseMatrix):
        chosen = ([matrix.rows[i][j] for j in columns] for i in rows)
        return DenseMatrix(matrix.field, chosen, len(columns))
    if 2 * len(rows) * len(columns) < matrix.nrows() * matrix.ncols():
        entries = [matrix[i, j] for i in rows for j in columns]
    else:
        entries = [row[j] for row in map(matrix.tolist().__getitem__, rows) for j in columns]
    return fmpq_mat(len(rows), len(columns), entries)


def others(pivots: Sequence[int], count: int) -> list[int]:
    return sorted(set(range(count)).difference(pivots))


def modular_pivots(matrix: nmod_mat) -> list[int]:
    return _pivots(*matrix.rref())


def modular_row_reduce(matrix: ModularMatrix) -> Reduced:
    reduced, rank = matrix.raw.rref()
    pivots = _pivots(reduced, rank)
    free = others(pivots, matrix.ncols())
    return Reduced(pivots, ModularMatrix(matrix.field, reduced).take(range(rank), free))


def row_reduce(matrix: fmpq_mat) -> Reduced:
    height, width = matrix.nrows(), matrix.ncols()
    probes = (matrix[(height - 1) * k // 8, (width - 1) * k // 8] for k in range(8, 0, -1))
    size = min(height, width)
    large = size > 4 and any(c.height_bits() > _LARGE_BITS // (1 + size // 16) for c in probes)
    if large and (found := _lifted(matrix)):
        return found
    reduced, rank = matrix.rref()
    pivots = _pivots(reduced, rank)
    return Reduced(pivots, submatrix(reduced, range(rank), others(pivots, width)))


def short_rows(matrix: fmpq_mat) -> fmpq_mat:
    """A reduced basis of the integer vectors in the span of independent rows."""
    n, rows = matrix.nrows(), matrix.numer_denom()[0]
    if n > _FEW_ROWS:  # the echelon form depends on the span alone, and sheds a poor basis
        rows = matrix.rref()[0].numer_denom()[0]
    lattice = submatrix(fmpq_mat(rows.transpose().hnf()), range(n), range(n))
    return fmpq_mat(lattice.transpose().solve(fmpq_mat(rows)).numer_denom()[0].lll())


class Echelon:
    """A reduced echelon form over any field, which grows by one row at a time.

    Attributes:
        width: The number of leading columns that may hold a pivot. Any further ones are carried
            along.
        rows: The reduced rows, in the order of their arrival.
        pivots: The pivot column of each of the `rows`.

    >>> from lazyseries.rings import QQ, Echelon
    >>> echelon = Echelon(2)
    >>> [echelon.add(list(map(QQ, row))) for row in ([0, 2, 1], [0, 4, 7], [1, 2, 0])]
    [True, False, True]
    >>> echelon.pivots, echelon.rows
    ([1, 0], [[0, 1, 1/2], [1, 0, -1]])
    """

    def __init__(self, width: int) -> None:
        self.width = width
        self.pivots: list[int] = []
        self.rows: list[list[Any]] = []

    def add(self, row: Sequence[Any]) -> bool:
        """Take in a row if it is independent of the earlier ones on the first `width` columns.

        Args:
            row: Elements of one field. Python's ints will not do, as they divide to floats.

        Returns:
            Whether the row was taken in.

        >>> from lazyseries.rings import QQ, Echelon
        >>> echelon = Echelon(2)
        >>> echelon.add([QQ(2), QQ(1)]), echelon.add([QQ(4), QQ(2)]), echelon.rows
        (True, False, [[1, 1/2]])
        """
        new = list(row)
        for j, other in zip(self.pivots, self.rows, strict=True):
            _clear(new, other, j)
        if (pivot := next((j for j in range(self.width) if new[j]), None)) is None:
            return False
        scale = 1 / new[pivot]
        new = [c and c * scale for c in new]
        for other in self.rows:
            _clear(other, new, pivot)
        self.pivots.append(pivot)
        self.rows.append(new)
        return True


def _clear(row: list[Any], other: Sequence[Any], j: int) -> None:
    """Make row[j] zero by a multiple of the other row, which begins with a 1 in that column."""
    if factor := row[j]:
        row[j:] = [a - factor * b if b else a for a, b in zip(row[j:], other[j:], strict=True)]


def gauss_jordan(matrix: DenseMatrix) -> Reduced:
    echelon = Echelon(matrix.width)
    for row in matrix.rows:
        if echelon.add(row) and len(echelon.pivots) == matrix.width:
            break
    rows = dict(zip(echelon.pivots, echelon.rows, strict=True))
    pivots = sorted(rows)
    free = others(pivots, matrix.width)
    rest = ([rows[pivot][j] for j in free] for pivot in pivots)
    return Reduced(pivots, DenseMatrix(matrix.field, rest, len(free)))


def determinant(rows: Sequence[Sequence[Any]], one: Any) -> Any:
    """That of a square matrix over any field, by Gauss."""
    left, product = list(map(list, rows)), one
    for j in range(len(rows)):
        if (i := next((i for i, row in enumerate(left) if row[j]), None)) is None:
            return one * 0
        pivot = left.pop(i)
        product, scale = product * pivot[j] * (-1) ** i, 1 / pivot[j]
        pivot = [c and c * scale for c in pivot]
        for row in left:
            _clear(row, pivot, j)
    return product


def _lifted(matrix: fmpq_mat) -> Reduced | None:
    """Choose rows and columns modulo a prime, solve p-adically, and check exactly.

    The cost then follows the size of the answer, which is far less than that of the minors.
    """
    residue = nmod_mat(matrix.numer_denom()[0], _PRIME)
    pivots, rows = modular_pivots(residue), modular_pivots(residue.transpose())
    free, spare = others(pivots, matrix.ncols()), others(rows, matrix.nrows())
    if not (pivots and free):
        return Reduced(pivots, fmpq_mat(len(pivots), 0)) if pivots else None
    rest = submatrix(matrix, rows, pivots).solve(submatrix(matrix, rows, free), "dixon")
    in_order = not any(
        rest[i, k] for i, p in enumerate(pivots) for k, j in enumerate(free) if j < p
    )
    if in_order and submatrix(matrix, spare, pivots) * rest == submatrix(matrix, spare, free):
        return Reduced(pivots, rest)
    return None


def _pivots(reduced: fmpq_mat | nmod_mat, rank: int) -> list[int]:
    pivots, j = [], 0
    for i in range(rank):
        while reduced[i, j] == 0:
            j += 1
        pivots.append(j)
    return pivots
