"""The singular points of a plane curve, and the branches through them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from math import comb

from lazyseries import Embedding, Matrix, Series, branches, from_terms, polynomial
from lazyseries.rings import Poly, Scalar

from ...algebra.polynomial_rings import Exponents
from ...geometry.birational import PlaneCurve
from .branch_expansions import Neighbourhood
from .charts import Chart, Point, adjoin, composed, factors, fibre, shifted
from .nodes import Nodes, nodes_above

_SMALL_ORBIT = 3  # up to this degree, exact arithmetic is as quick, and gives places to expand at


def singularities(plane: PlaneCurve) -> Iterator[Singularity | Nodes]:
    """All of them in the projective plane, by Galois orbits."""
    K, ring, F, affine = plane.field, plane.ring, plane.F, Chart(0, 1)
    if plane.degree < 3:
        return
    discriminant = ring.to_poly(ring.reduce(F.resultant(F.derivative("y"), "y")))
    for f, multiplicity in _repeated_factors(discriminant):
        is_large = K.degree == 1 and f.degree() > _SMALL_ORBIT
        if is_large and (nodes := nodes_above(affine.equation(plane), f, multiplicity)):
            yield nodes
        else:
            yield from _above(plane, affine, *adjoin(f))
    yield from _above(plane, Chart(2, 1), Embedding.identity(K), K.zero)
    if max(e[1] for e in plane.form) < plane.degree - 1:
        yield Singularity(plane, Point(Chart(0, 2), Embedding.identity(K), K.zero, K.zero))


def _repeated_factors(f: Poly) -> Iterator[tuple[Poly, int]]:
    rest = f.gcd(f.derivative())
    for g in factors(rest):
        multiplicity = 1
        while (rest % g).is_zero():
            rest, multiplicity = rest // g, multiplicity + 1
        yield g, multiplicity


def _above(plane: PlaneCurve, chart: Chart, over: Embedding, u: Scalar) -> Iterator[Singularity]:
    equation = chart.equation(plane)
    f, across = (fibre(g, over, u) for g in (equation, [c.derivative() for c in equation]))
    for g in factors(f.gcd(f.derivative()).gcd(across)):
        further, v = adjoin(g)
        yield Singularity(plane, Point(chart, composed(over, further), further(u), v))


class Singularity:
    """A singular point. The terms of the equation there are found on request."""

    def __init__(self, plane: PlaneCurve, point: Point) -> None:
        self._plane, self.point, self._field = plane, point, point.ground.field
        self._equation = point.chart.equation(plane)
        self._unshifted = cache(self._unshifted_row)
        self._row = cache(lambda i: shifted(self._unshifted(i), point.v))

    def conditions(self, basis: Sequence[Exponents]) -> Matrix:
        """A row for each monomial, with the terms that vanish in an adjoint."""
        P, (m, cone) = self.point, self._tangent_cone()
        if cone.degree() >= m - 1 and cone.gcd(cone.derivative()).degree() < 1:
            # At an ordinary point an adjoint has multiplicity m - 1, which m - 1 lines show.
            lines = ([Poly.of(self._field, f) for f in ([P.u, 1], [P.v, k])] for k in range(m - 1))
            blocks = [
                P.ground.flatten(P.chart.monomials(basis, u, v, m - 1), m - 1) for u, v in lines
            ]
        else:
            blocks = [
                near.ground.flatten(near.monomials(basis, near.conductor), near.conductor)
                for near in self.branches
            ]
        return Matrix.stack([block.transpose() for block in blocks]).transpose()

    @cached_property
    def branches(self) -> list[Neighbourhood]:
        """One of each Galois orbit of the branches through the point."""
        P, found = self.point, []
        # F is squarefree, so its discriminant, of degree under d^2, bounds both the number of
        # polygons on a path and the height of each of their d columns.
        for branch in branches(self._factor_at_point(), limit=self._plane.degree**5):
            lift = branch.embedding
            u, v = branch.x + lift(P.u), branch.y + lift(P.v)
            ground = composed(P.ground, lift)
            found.append(Neighbourhood(self._plane, P.chart, ground, u, v, branch.ramification))
        return found

    def _unshifted_row(self, i: int) -> Poly:
        """The coefficient of the i-th power of the local u, as a polynomial in the chart's v."""
        parts = [
            Poly.of(f.field, [c * comb(k, i) for k, c in enumerate(f.coeffs())][i:])
            for f in self._equation
        ]
        return fibre(parts, self.point.ground, self.point.u)

    def _coefficient(self, i: int, j: int) -> Scalar:
        total = self._field.zero
        for k, c in reversed(list(enumerate(self._unshifted(i).coeffs()))[j:]):
            total = total * self.point.v + c * comb(k, j)
        return total

    def _tangent_cone(self) -> tuple[int, Poly]:
        """The multiplicity, and the terms of that degree at u = 1."""
        cones = (
            (m, Poly.of(self._field, [self._coefficient(m - j, j) for j in range(m + 1)]))
            for m in range(2, self._plane.degree + 1)
        )
        return next((m, cone) for m, cone in cones if not cone.is_zero())

    def _factor_at_point(self) -> list[Series]:
        """The monic factor in v whose branches pass through the point, by Hensel's lemma."""
        L, m = self._field, self._row(0).valuation()
        own, rest = [Poly.constant(L, 1).left_shift(m)], [self._row(0).right_shift(m)]
        inverse = rest[0].inverse_series_trunc(m)

        def terms(j: int, n: int) -> list[Scalar]:
            for k in range(len(own), n):
                error = self._row(k)
                for i in range(1, k):
                    error -= own[i] * rest[k - i]
                own.append(error.mul_low(inverse, m))
                rest.append((error - own[k] * rest[0]).right_shift(m))
            return [f[j] for f in own[:n]]

        lower = [from_terms(partial(terms, j), field=L) for j in range(m)]
        return [*lower, polynomial([1], field=L)]
