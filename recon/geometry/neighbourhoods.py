"""A curve of genus 1 near one of its points, as lazy series over that point's field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from flint import fmpq_mpoly

from lazyseries import (
    Embedding,
    ExactField,
    Family,
    Matrix,
    Series,
    Solver,
    Step,
    polynomial,
)
from lazyseries.rings import Poly, Scalar, factor_over

from ..algebra.denominators import common_denominators
from ..algebra.descent import residue_field
from ..algebra.polynomial_rings import Exponents, monomials
from ..algebra.reductions import Degenerate, identity_of
from ..errors import NotVerified
from ..models import Model
from .ambient import Ambient
from .polynomial_rows import PolynomialRows
from .section_maps import embedding

_AS_MANY = "a function has as many zeros as poles"


class InvariantForm(NamedTuple):
    """The 1-form (u dv - v du) / C: u and v are in the `embedding`, and C is a quadric in it."""

    u: int
    v: int
    exponents: list[Exponents]
    quadric: Matrix

    def series(self, embedded: Family, ground: Embedding) -> Series:
        below = embedded.monomials(2, self.exponents).combine(self.quadric, ground)[0]
        u, v = embedded[self.u], embedded[self.v]
        return (u * v.derivative() - v * u.derivative()) / below.within(0, 0)


class Quartic(NamedTuple):
    """y^2 = f(x), with x and y as series. `f` holds five coefficients, from the constant on."""

    x: Series
    y: Series
    f: list[Scalar]

    @property
    def invariants(self) -> tuple[Scalar, Scalar]:
        """c4 and c6 of the Jacobian, for the 1-form dx/y."""
        e, d, c, b, a = self.f
        first = 12 * a * e - 3 * b * d + c * c
        second = 72 * a * c * e + 9 * b * c * d - 27 * a * d * d - 27 * e * b * b - 2 * c**3
        return first, second / 2


class Neighbourhood:
    """A model of genus 1 at a point with m conjugates. Its series are exact to any order."""

    def __init__(self, model: Model, ground: Embedding, point: Sequence[Scalar]) -> None:
        self.model, self.ambient = model, Ambient(model)
        ground, self.point = residue_field(ground, self.ambient.in_chart(point))
        self.ground, self.solver = ground, Solver(ground)
        self.m = ground.degree_generated(self.point)
        self.own_field = Solver(Embedding.identity(ground.field))
        self.n = len(embedding(model))
        self.expansion = self.ambient.at(ground, self.point)
        try:
            _ = self.expansion.parameter
        except Degenerate:
            raise NotVerified("the model is singular at the point") from None
        self.coordinates = self.expansion.family
        self.embedded = self._values(embedding(model))

    def _values(self, exponents: Sequence[Exponents]) -> Family:
        ring = self.ambient.ring
        return self.at([ring.make([(e[: len(ring.names)], 1)]) for e in exponents])

    def at(self, polynomials: Sequence[fmpq_mpoly]) -> Family:
        """Polynomials near the point, each raised by z to the highest of their degrees."""
        top = max(PolynomialRows(self.ambient, polynomials).degrees)
        return self.expansion.values(PolynomialRows(self.ambient, polynomials, top))

    def rows(self, members: Family, poles: int, solver: Solver | None = None) -> Matrix:
        """Rows with the relations of functions that have at most so many poles between them."""
        step = Step("A space on the model", poles if solver else poles // self.m, _AS_MANY)
        return (solver or self.solver).coefficients(members, step).get()

    @cached_property
    def invariant_form(self) -> InvariantForm:
        """Each Wronskian is a quadric times it, and together they have no common zero."""
        x, values = self.embedded, self.embedded.truncate(2)
        pairs = sorted(
            combinations(range(self.n), 2),
            key=lambda p: values[p[0]][0] * values[p[1]][1] == values[p[0]][1] * values[p[1]][0],
        )
        exponents = monomials(self.n, 2)
        chosen = self.rows(x.monomials(2, exponents), 2 * self.n).transpose().pivots()
        exponents = [exponents[k] for k in chosen]
        quadrics = x.monomials(2, exponents)

        def times_wronskian(i: int, j: int) -> Matrix:
            products = quadrics * (x[i] * x[j].derivative() - x[j] * x[i].derivative())
            rows = self.rows(Family.of(products, polynomial([1])), 4 * self.n)
            return rows.take(range(len(exponents)))  # the 1 only makes the columns begin at q^0

        others = (times_wronskian(*pair) for pair in pairs[1:])
        found = common_denominators(times_wronskian(*pairs[0]), others, 1)
        if found.height != 1:
            raise NotVerified("the model has no regular 1-form")
        return InvariantForm(*pairs[0], exponents, found.shortened())

    @cached_property
    def form(self) -> Series:
        """A regular 1-form over the ground field, as the coefficient of dq."""
        return self.invariant_form.series(self.embedded, self.ground).within(0, 0)

    def quartic(self, x: Series, solver: Solver | None = None) -> Quartic:
        """The model that a function of degree 2 gives. With a `solver`, over that one's field."""
        y = x.derivative() / self.form
        rows = self.rows(Family.of(*(x**k for k in range(5)), y * y), 8, solver)
        return Quartic(x, y, rows.express_in_first(5).rows()[0])

    @cached_property
    def flag(self) -> Family:
        """The `embedding` in a basis over the point's field, by rising order there."""
        terms = self.rows(self.embedded, self.n, self.own_field)
        return self.embedded.combine(terms.take(columns=terms.pivots()).inverse())

    @cached_property
    def pencil(self) -> Quartic:
        """A quartic over the point's field, whose x has a pole at the point."""
        x = self.flag[self.n - 2] / self.flag[self.n - 1].pinned()
        return self.quartic(x.pinned(), self.own_field)

    @cached_property
    def double_pole(self) -> Series:
        """A function over the point's field with a double pole at the point, and no other."""
        x, y, f = self.pencil
        if not f[4]:
            return x
        root = y[-2] / x[-1] ** 2
        return y + x * x * root + x * (f[3] / (2 * root))

    @property
    def rungs(self) -> list[tuple[int, int]]:
        """The (i, j) for which the `ladder` has X^i Y^j."""
        if self.pencil.f[4]:
            return [(k // 2, k % 2) for k in range(self.n)]
        return [(0, 0), *((k // 2 - k % 2, k % 2) for k in range(2, self.n + 1))]

    @property
    def ladder(self) -> Family:
        """A basis of the span of `functions`, in X = `double_pole` and the pencil's x or y."""
        x, y, f = self.pencil
        return Family.of(*(self.double_pole**i * (x if f[4] else y) ** j for i, j in self.rungs))

    @property
    def functions(self) -> Family:
        """The `embedding`, over the member of its span that vanishes most at the point."""
        return self.embedded / self.flag[self.n - 1].pinned()

    @cached_property
    def jacobian(self) -> tuple[Scalar, Scalar]:
        """c4 and c6 over the ground field, for the 1-form `form`."""
        K, constants = self.ground.field, (1, *self.pencil.invariants)
        rows = self.ground.flatten([Poly.constant(K, c) for c in constants], 1)
        (c4,), (c6,) = rows.express_in_first(1).rows()
        return c4, c6


def neighbourhood(model: Model, ground: Embedding, point: Sequence[Scalar]) -> Neighbourhood:
    """A `Neighbourhood`. It is kept, as finishing, checking and mapping all ask for it."""
    ambient = Ambient(model)
    key = Neighbourhood, identity_of(ground), tuple(ambient.in_chart(point))
    return ambient.kept(key, lambda: Neighbourhood(model, ground, point))


def are_isomorphic(field: ExactField, first: Sequence[Scalar], second: Sequence[Scalar]) -> bool:
    """Whether two elliptic curves over a field, each given by c4 and c6, are isomorphic there."""
    (a, b), (c, d) = first, second
    if a**3 * d**2 != c**3 * b**2:
        return False
    ratio, root = (b * c / (d * a), 2) if a and b else (a / c, 4) if a else (b / d, 6)
    factors = factor_over(field, [-ratio, *[field(0)] * (root - 1), field(1)])
    return any(len(factor) == 2 for factor in factors)
