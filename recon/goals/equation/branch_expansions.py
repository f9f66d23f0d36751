"""Polynomials and forms on a plane curve, expanded along one branch."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from lazyseries import Embedding, Matrix, Series, from_terms, polynomial
from lazyseries.rings import Poly, Scalar

from ...algebra.polynomial_rings import Exponents, monomials
from ...geometry.birational import PlaneCurve
from ...values.expansions import Expansions
from .charts import Chart


class Neighbourhood:
    """A branch u(q), v(q) in a chart, on which u - u(0) has the order `ramification`."""

    def __init__(
        self,
        plane: PlaneCurve,
        chart: Chart,
        ground: Embedding,
        u: Series,
        v: Series,
        ramification: int = 1,
    ) -> None:
        self.plane, self.ground = plane, ground
        self._chart, self._u, self._v, self._lost = chart, u, v, ramification - 1

    def coordinate(self, place: int) -> Series:
        """The homogeneous x, y or z."""
        one = polynomial([1], field=self.ground.field)
        return {self._chart.u: self._u, self._chart.v: self._v}.get(place, one)

    def monomials(self, basis: Sequence[Exponents], n: int) -> list[Poly]:
        """Their first n terms."""
        u, v = (s.truncate(n).aligned(0).over(self.ground.field) for s in (self._u, self._v))
        return self._chart.monomials(basis, u, v, n)

    @cached_property
    def conductor(self) -> int:
        """The order of the pole of du / F_v, and so that to which an adjoint must vanish."""

        def terms(n: int) -> list[Scalar]:
            found = self._slope(n)
            return [found[k] for k in range(n)]

        bezout = self.plane.degree**2
        return from_terms(terms, field=self.ground.field).valuation(bezout) - self._lost

    def expansions(self, rows: Matrix, degree: int, genus: int, terms: int) -> Expansions:
        """h dx / F_y for some adjoints h. In genus 0 and 1 these count as sections."""
        n, c, K = max(terms, 1), self.conductor, self.ground.field
        values = self._values(rows, monomials(3, degree), n + c)
        du = self._u.truncate(n + self._lost + 1).aligned(0).over(K).derivative()
        below = self._slope(n + c + self._lost).right_shift(c + self._lost) * self._chart.sign
        unit = du.right_shift(self._lost).mul_low(below.inverse_series_trunc(n), n)
        series = [h.right_shift(c).mul_low(unit, n).coordinates(n).tolist() for h in values]
        named = K.renamed("z") if K.degree > 1 else K
        ground = Embedding(self.ground.base, named, K.residue(self.ground.image))
        return Expansions(ground, series, n, low_genus=genus if genus < 2 else None)

    def _values(self, rows: Matrix, basis: Sequence[Exponents], n: int) -> list[Poly]:
        used = [k for k, column in enumerate(rows.transpose().rows()) if any(column)]
        values = self.monomials([basis[k] for k in used], n)
        return self.ground.combinations(rows.take(columns=used), values, n)

    def _slope(self, n: int) -> Poly:
        """The first n terms of F_v."""
        v = self._chart.v
        terms = {
            (*e[:v], e[v] - 1, *e[v + 1 :]): c * e[v] for e, c in self.plane.form.items() if e[v]
        }
        return self._values(Matrix.of(self.plane.field, [list(terms.values())]), list(terms), n)[0]
