"""The graph that continues all forms: first those of high order, then the others by division."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lazyseries import (
    Bound,
    Embedding,
    Family,
    Lazy,
    Matrix,
    Series,
    Step,
    Truncated,
    concrete,
    family_from_terms,
    lazy,
    q,
)

from ...algebra.polynomial_rings import monomials
from .. import canonical
from ..setting import Branch, Setting
from .continuation import Continuation, chart
from .depths import Depth, by_order

_PRODUCTS = "at a general point, no section of Omega^2 vanishes to the order ceil((3g-3) / m)"


def high_products(s: Setting, top: Family, j: Bound, vanishing: Bound) -> Lazy[Matrix]:
    """Enough terms of the products of the forms of order j to tell their relations."""
    exponents = lazy(lambda: monomials(s.genus - s.m * concrete(j), 2))
    step = Step("Quadrics in the forms of high order", vanishing - 1, _PRODUCTS)
    return s.solver.coefficients(top.monomials(2, exponents), step)


def of_high_order(forms: Family, j: Bound) -> Family:
    return forms.within(j, because="they were chosen to vanish to this order").named("V_k")


def general_curve(s: Setting, depth: Depth) -> Branch:
    """The canonical ideal, from the forms continued in a uniformizer of their own."""
    graph = _Widening(s, depth)
    continued, order = graph.top, depth.order
    while order:
        continued, order = graph.widened(continued, order)
    forms = s.combine(continued, graph.change.map(Matrix.inverse))
    own = Setting(forms, s.g, s.m, s.solver, {})
    curve = canonical.quadrics_and_cubics(own, canonical.products(own)).curve
    return Branch("general curve", Lazy(curve.get, [graph.continuation, curve]))


class _Widening:
    """V_i is the space of forms that vanish to order i at P."""

    def __init__(self, s: Setting, depth: Depth) -> None:
        self.s, self.depth, j = s, depth, depth.order
        step = Step("The forms of high order", depth.divisor, "they are put in echelon form")
        echelon = s.solver.inspect(s.forms, step, lambda forms: by_order(s.ground, forms))
        self.change = echelon.map(lambda found: found[0])
        self.given = s.combine(s.forms, self.change) / q.differential()
        top = of_high_order(self._space(j), j)
        rows = high_products(s, top, j, depth.vanishing)
        step = Step("The branch of the forms of high order", depth.vanishing - j - 1, _PRODUCTS)
        known = s.solver.inspect(top, step, lambda forms: [x.shift(-j) for x in forms])
        self.continuation = lazy(Continuation, s.ground, rows.map(Matrix.relations), known)
        self.top = family_from_terms(
            lambda n: self.continuation.get().up_to(n), field=s.ground.field, name="the branch"
        ).shift(j)

        def independent(rows: Matrix) -> list[Sequence[int]]:
            every = monomials(s.genus - s.m * j, 2)
            return [every[k] for k in rows.transpose().some_pivots()]

        self.square = self.top.monomials(2, rows.map(independent))
        self.unit = _of_order(self.top[0], j)
        place = echelon.map(lambda found: found[1].index(depth.divisor) - s.m * j)
        self.divisor = _of_order(self.top[place], depth.divisor)

    def _space(self, order: int) -> Family:
        return self.given.select(range(self.s.m * order, self.s.genus)).within(order)

    def widened(self, continued: Family, order: int) -> tuple[Family, int]:
        """A larger V_i, continued, and its i. Its forms times the divisor are known products."""
        s, (j, vanishing, e) = self.s, self.depth
        lower = max(order - (e - j - 1), 0)
        uniformizer, factor = self._matched(continued, order)
        new = (self.given[i].within(lower) for i in range(s.m * lower, s.m * order))
        targets = Family.of(*(u(uniformizer) for u in new)) * (factor * self.divisor)
        basis = self.square
        if order < j:
            basis = Family.of(basis, continued.select(range(s.m * (j - order))) * self.unit)
        step = Step("The other forms, by division", vanishing - 1, _PRODUCTS)
        products = s.combine(basis, s.solver.express(targets, basis, step))
        return Family.of((products / self.divisor).within(lower), continued), lower

    def _matched(self, continued: Family, order: int) -> tuple[Series, Series]:
        """The series q(t) and c(t) for which c(t) w(q(t)) is the continued w, for w in V_order."""
        K, given = self.s.ground.field, self._space(order)

        def local(forms: Sequence[Truncated]) -> Matrix:
            i, k = chart([x.shift(-order) for x in forms])
            rows: list[list[Any]] = [[0] * len(forms) for _ in range(2)]
            rows[0][i] = rows[1][k] = 1
            rows[1][i] = -forms[k][order] / forms[i][order]
            return Matrix.of(K, [[K(c) for c in row] for row in rows])

        step = Step("A local coordinate", order + 1, "the forms embed the curve")
        matrix = self.s.solver.inspect(given, step, local)
        (w, v), (W, V) = (
            (_of_order(pair[0], order), _of_order(pair[1], order + 1))
            for pair in (x.combine(matrix, Embedding.identity(K)) for x in (given, continued))
        )
        uniformizer = (v / w).revert()(V / W)
        return uniformizer, W / w(uniformizer)


def _of_order(form: Series, order: int) -> Series:
    return form.within(order, order, because="it was chosen to have this order")
