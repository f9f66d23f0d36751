"""The terms of a local expansion by Newton's iteration, for any equations over any field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

from lazyseries import Matrix
from lazyseries.rings import Echelon, doubling

from ...algebra.reductions import Degenerate, Jet, Scalars, one_like
from ..polynomial_rows import PolynomialRows, monomials_at


class Newton:
    """Newton's iteration at a point. It raises Degenerate if the point is singular."""

    def __init__(
        self, scalars: Scalars, equations: PolynomialRows, point: Sequence[Jet], chart: int
    ):
        self.scalars, self.equations, self.one = scalars, equations, one_like(point[0])
        moving = [j for j in range(len(point)) if j != chart]
        moving.sort(key=lambda j: -equations.weights[j])  # so y is the parameter only if it must be
        if len(moving) == 1:  # the line has nothing to solve
            (self.parameter,), self.unknowns = moving, list[int]()
            return
        columns = self._jacobian({j: equations.derivatives[j][1] for j in moving}, point, 1)
        rows = ([s[0] for s in row] for row in zip(*columns, strict=True))
        chosen, pivots, inverse = _independent(rows, len(moving) - 1)
        self.system, self.unknowns = equations.matrix.take(chosen), [moving[j] for j in pivots]
        self.slopes = {j: equations.derivatives[j][1].take(chosen) for j in self.unknowns}
        self.inverse = [[self.one * c for c in column] for column in zip(*inverse, strict=True)]
        (self.parameter,) = set(moving) - set(self.unknowns)

    def _jacobian(self, slopes: dict[int, Matrix], x: Sequence[Jet], n: int) -> list[list[Jet]]:
        """For each of some variables, the derivatives of the equations along x."""
        terms = {j: self.equations.derivatives[j][0] for j in slopes}
        exponents = list({e for own in terms.values() for _, e in own})
        values = dict(zip(exponents, monomials_at(x, exponents, n), strict=True))
        return [
            self.scalars.combinations(rows, [values[e] * c for c, e in terms[j]], n)
            for j, rows in slopes.items()
        ]

    def extend(self, start: Sequence[Jet], known: int, terms: int) -> list[Jet]:
        """The coordinates modulo t^terms. The chart's and the parameter stay as they are given."""
        x = list(start)
        for goal in doubling(known, terms) if self.unknowns else ():
            monomials = monomials_at(x, self.equations.basis, goal)
            values = self.scalars.combinations(self.system, monomials, goal)
            jacobian = self._jacobian(self.slopes, x, goal - known)
            steps = self._solve(jacobian, [s.right_shift(known) for s in values], goal - known)
            for j, step in zip(self.unknowns, steps, strict=True):
                x[j] -= step.left_shift(known)
            known = goal
        return x

    def _solve(self, jacobian: list[list[Jet]], side: Sequence[Jet], n: int) -> list[Jet]:
        """J step = side modulo t^n, by halves."""
        if n == 1:
            return _apply(self.inverse, side, 1)
        half = n // 2
        low = self._solve(jacobian, side, half)
        pairs = zip(side, _apply(jacobian, low, n), strict=True)
        high = self._solve(jacobian, [(a - b).right_shift(half) for a, b in pairs], n - half)
        return [a + b.left_shift(half) for a, b in zip(low, high, strict=True)]


def _apply(columns: Sequence[Sequence[Jet]], vector: Sequence[Jet], n: int) -> list[Jet]:
    scaled = (
        [entry.mul_low(s, n) for entry in column] for column, s in zip(columns, vector, strict=True)
    )
    return [reduce(add, row) for row in zip(*scaled, strict=True)]


def _independent(rows: Any, count: int) -> tuple[list[int], list[int], list[list[Any]]]:
    """The first `count` independent rows, their pivot columns, and the inverse of that block.

    Each row has count + 1 entries.
    """
    chosen: list[int] = []
    echelon = Echelon(count + 1)
    for i, row in enumerate(rows):
        if echelon.add([*row, *(int(k == len(chosen)) for k in range(count))]):
            chosen.append(i)
            if len(chosen) == count:
                return chosen, echelon.pivots, [row[echelon.width :] for row in echelon.rows]
    raise Degenerate
