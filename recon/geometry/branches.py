"""A model in its weighted projective space, and its expansion at a point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from operator import add
from typing import Any

from flint import fmpq_mpoly

from lazyseries import Matrix, concrete
from lazyseries.rings import Echelon, doubling, monomial_values

from ..algebra.polynomial_rings import Exponents
from ..algebra.reductions import Degenerate, Jet, Scalars, one_like
from ..models import Model


class Ambient:
    """A model's points and branches. A hyperplane meets the curve in `degree` points."""

    def __init__(self, model: Model) -> None:
        self.model, self.ring, self.genus = model, model.function_ring, model.genus
        self.weights, self.degree = model.weights, concrete(model.shape.degree)
        self.is_affine = model.is_affine

    @cached_property
    def equations(self) -> PolynomialRows:
        return PolynomialRows(self, self.model.equations)

    def chart(self, point: Sequence[Any]) -> int | None:
        """A coordinate of weight 1 that is not zero."""
        return next((k for k, c in enumerate(point) if c and self.weights[k] == 1), None)

    def in_chart(self, point: Sequence[Any]) -> list[Any]:
        """The same point, scaled so that the coordinate of its chart is 1."""
        scale = 1 / point[self.chart(point) or 0]
        return [c * scale**w for c, w in zip(point, self.weights, strict=True)]

    def contains(self, scalars: Scalars, point: Sequence[Jet]) -> bool:
        """Whether a point, given as constant series, lies on the model."""
        if len(point) != len(self.weights) or self.chart([s[0] for s in point]) is None:
            return False
        return all(value.is_zero() for value in self.equations.at(scalars, point, 1))

    def branch(self, scalars: Scalars, point: Sequence[Jet], terms: int) -> list[Jet]:
        """The coordinates modulo t^terms, where one of them is constant and one is linear in t."""
        newton, start = self._first_terms(scalars, point)
        return newton.expand(start, terms)

    def _first_terms(self, scalars: Scalars, point: Sequence[Jet]) -> tuple[_Newton, list[Jet]]:
        """Newton's iteration at a point, and that point with t added to its local parameter."""
        if (chart := self.chart([s[0] for s in point])) is None:
            raise Degenerate
        newton = _Newton(scalars, self.equations, point, chart)
        start = list(point)
        start[newton.parameter] += newton.one.left_shift(1)
        return newton, start

    def branches(self, scalars: Scalars, point: Sequence[Jet]) -> Callable[[int], list[Jet]]:
        """The `branch` as a function of its terms, which goes on from those that it has."""
        x, known, newton = list(point), 1, None

        def branch(terms: int) -> list[Jet]:
            nonlocal x, known, newton
            if terms > known:
                if newton is None:
                    newton, x = self._first_terms(scalars, point)
                x, known = newton.expand(x, terms, known), terms
            return [s.truncate(terms) for s in x]

        return branch

    def extension(
        self, scalars: Scalars, x: Sequence[Jet]
    ) -> tuple[int, Callable[[int], list[Jet]]]:
        """A coordinate that is a local parameter, and a function that continues the series `x`.

        That one and the chart's are kept as polynomials, and the equations give the others.
        """
        if (chart := self.chart([s[0] for s in x])) is None:
            raise Degenerate
        point = [s.truncate(1) for s in x]
        newton = _Newton(scalars, self.equations, point, chart)
        start = [x[j] if j in (chart, newton.parameter) else s for j, s in enumerate(point)]
        return newton.parameter, partial(newton.expand, start)


class PolynomialRows:
    """Polynomials as rows on their monomials. Where the ring lacks z, z makes them homogeneous."""

    def __init__(self, ambient: Ambient, polynomials: Sequence[fmpq_mpoly], least: int = 0) -> None:
        """z raises each to the degree `least`, if its own is lower."""
        self.weights = ambient.weights
        self.degrees: list[int] = []
        tables = []
        for terms in map(ambient.ring.terms, polynomials):
            degrees = [sum(k * w for k, w in zip(e, ambient.weights, strict=False)) for e in terms]
            self.degrees.append(top := max([*degrees, least if ambient.is_affine else 0]))
            if ambient.is_affine:
                pairs = zip(terms.items(), degrees, strict=True)
                terms = {(*e, top - d): c for (e, c), d in pairs}
            elif len(set(degrees)) > 1:
                raise ValueError("a polynomial is not homogeneous")
            tables.append(terms)
        self.basis = sorted(set().union(*tables) or [(0,) * len(ambient.weights)], reverse=True)
        self.matrix = ambient.ring.rows(tables, self.basis)

    def at(self, scalars: Scalars, x: Sequence[Jet], n: int) -> list[Jet]:
        if not self.degrees:
            return []
        return scalars.combinations(self.matrix, _monomials(x, self.basis, n), n)


def derivatives(basis: Sequence[Exponents]) -> list[tuple[int, int, int, Exponents]]:
    """Each (k, j, c, e) for which the k-th monomial has the derivative c x^e in x_j."""
    return [
        (k, j, e[j], (*e[:j], e[j] - 1, *e[j + 1 :]))
        for k, e in enumerate(basis)
        for j in range(len(e))
        if e[j]
    ]


def _monomials(x: Sequence[Jet], exponents: Sequence[Exponents], n: int) -> list[Jet]:
    return monomial_values(x, exponents, lambda a, b: a.mul_low(b, n), one_like(x[0]))


class _Newton:
    """Newton's iteration at a point. It raises Degenerate if the point is singular."""

    def __init__(
        self, scalars: Scalars, equations: PolynomialRows, point: Sequence[Jet], chart: int
    ):
        self.scalars, self.basis = scalars, equations.basis
        self.lowered, self.one = derivatives(self.basis), one_like(point[0])
        moving = [j for j in range(len(point)) if j != chart]
        moving.sort(key=lambda j: -equations.weights[j])  # so y is the parameter only if it must be
        if len(moving) == 1:  # the line has nothing to solve
            (self.parameter,), self.unknowns = moving, list[int]()
            return
        columns = self._jacobian(equations.matrix, moving, point, 1)
        rows = ([s[0] for s in row] for row in zip(*columns, strict=True))
        chosen, pivots, inverse = _independent(rows, len(moving) - 1)
        self.system, self.unknowns = equations.matrix.take(chosen), [moving[j] for j in pivots]
        self.inverse = [[self.one * c for c in column] for column in zip(*inverse, strict=True)]
        (self.parameter,) = set(moving) - set(self.unknowns)

    def _jacobian(
        self, system: Matrix, variables: Sequence[int], x: Sequence[Jet], n: int
    ) -> list[list[Jet]]:
        """For each of these variables, the derivatives of the equations along x."""
        values, columns = _monomials(x, [d[3] for d in self.lowered], n), []
        for j in variables:
            own = [
                (k, s * c) for (k, i, c, _), s in zip(self.lowered, values, strict=True) if i == j
            ]
            places, series = zip(*own or [(0, self.one * 0)], strict=True)
            columns.append(self.scalars.combinations(system.take(columns=places), series, n))
        return columns

    def expand(self, start: Sequence[Jet], terms: int, known: int = 1) -> list[Jet]:
        x = list(start)
        for goal in doubling(known, terms) if self.unknowns else ():
            values = self.scalars.combinations(self.system, _monomials(x, self.basis, goal), goal)
            jacobian = self._jacobian(self.system, self.unknowns, x, goal - known)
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
