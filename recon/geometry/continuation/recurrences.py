"""The terms of a local expansion one by one, on a model that is cut out by quadrics.

In t^k, a quadric is linear in the k-th terms of the coordinates, up to products of earlier ones.
So each term is a few products of FLINT's matrices, where Newton's iteration takes g^2 of series.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat, nmod_mat, nmod_poly

from lazyseries import QQ
from lazyseries.rings import Poly

from ...algebra.reductions import Degenerate, Jet, Reduction, Scalars, pivots
from ..polynomial_rows import PolynomialRows

Flint: TypeAlias = Any  # a matrix of FLINT, over Q or over Z/p


class Recurrence:
    """The recurrence at a point over Q or Z/p. It raises Degenerate if the point is singular.

    Its frame is the chart's coordinate and the parameter, or else the rows of `frame`.
    """

    def __init__(
        self,
        scalars: Scalars,
        equations: PolynomialRows,
        point: Sequence[Jet],
        chart: int,
        frame: nmod_mat | None = None,
    ) -> None:
        self.p = scalars.p if isinstance(scalars, Reduction) else None
        g = len(point)
        matrix = equations.matrix
        rows = scalars.matrix(matrix) if isinstance(scalars, Reduction) else matrix.parts[0]
        self.places = [a * g + b for a, b in equations.pairs]
        values, gradients = [s[0] for s in point], self._matrix(len(self.places), g)
        for k, (a, b) in enumerate(equations.pairs):
            gradients[k, a] += values[b]
            gradients[k, b] += values[a]
        jacobian = rows * gradients
        moving = [j for j in range(g) if j != chart]
        slopes = jacobian * self._selection(moving, g).transpose()
        chosen = pivots(slopes.transpose())[: g - 2]
        if len(chosen) < g - 2:
            raise Degenerate
        selection = self._selection([*chosen, None, None], rows.nrows())
        (self.parameter,) = set(moving) - {moving[j] for j in pivots(selection * slopes)}
        last_two = self._selection([g - 2, g - 1], g).transpose()
        given = self._selection([chart, self.parameter], g) if frame is None else frame
        inverse = (selection * jacobian + last_two * given).inv()
        self.from_given = inverse * last_two
        self.from_products = _cleared(inverse * selection * rows)

    def _matrix(self, height: int, width: int, *entries: list[Any]) -> Flint:
        kind: Any = nmod_mat if self.p else fmpq_mat
        return kind(height, width, *entries, self.p) if self.p else kind(height, width, *entries)

    def _selection(self, places: Sequence[int | None], width: int) -> Flint:
        """The matrix that takes these rows of another, with a row of zeros for each None."""
        matrix = self._matrix(len(places), width)
        for i, j in enumerate(places):
            if j is not None:
                matrix[i, j] = 1
        return matrix

    def extend(
        self, start: Sequence[Jet], known: int, terms: int, given: Sequence[Jet]
    ) -> list[Jet]:
        """The coordinates modulo t^terms, where the frame's two forms are the `given` series."""
        rows = [[s[k] for s in start] for k in range(known)]
        for k in range(known, terms):
            term = self.from_given * self._matrix(2, 1, [s[k] for s in given])
            rows.append((term - self._correction(rows) if k > 1 else term).entries())
        return [
            nmod_poly(list(series), self.p) if self.p else Poly.of(QQ, series)
            for series in zip(*rows, strict=True)
        ]

    def _correction(self, rows: list[list[Any]]) -> Flint:
        """What the products of the earlier terms take from the next."""
        k, g = len(rows), len(rows[0])
        half, early, late = k // 2, list[Any](), list[Any]()
        for i in range(1, half + 1):
            early += rows[i] if 2 * i < k else [c / 2 for c in rows[i]]
            late += rows[k - i]
        (left, a), (right, b) = (_cleared(self._matrix(half, g, part)) for part in (early, late))
        product = left.transpose() * right
        entries = (product + product.transpose()).entries()
        step, c = self.from_products
        column = [entries[place] for place in self.places]
        if self.p:
            return step * nmod_mat(len(column), 1, column, self.p)
        return fmpq_mat(step * type(step)(len(column), 1, column)) / (a * b * c)


def _cleared(matrix: Flint) -> tuple[Flint, Any]:
    """A numerator and a denominator, as products of fractions would spend their time on gcds."""
    return matrix.numer_denom() if isinstance(matrix, fmpq_mat) else (matrix, 1)
