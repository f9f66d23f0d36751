"""A branch that quadrics cut out, continued past the terms that are known of it."""

from __future__ import annotations

from collections.abc import Sequence

from lazyseries import Embedding, Matrix, Truncated
from lazyseries.rings import Poly, Scalar

from ...algebra.quadrics import pairs
from ...errors import NotACurve
from ..point import first_unit
from .depths import jacobian


def chart(series: Sequence[Truncated]) -> tuple[int, int]:
    """The places of a unit w, and of a v for which v/w - (v/w)(P) is a uniformizer."""
    i = first_unit(series)
    for k, v in enumerate(series):
        if v[1] * series[i][0] != v[0] * series[i][1]:
            return i, k
    raise NotACurve("their ratios are ramified at the point")


class Continuation:
    """Two coordinates go on with zeros, which only fixes a uniformizer and a common factor.

    Each further term of the others then solves one linear system, with the Jacobian matrix at P.
    """

    def __init__(self, ground: Embedding, quadrics: Matrix, known: Sequence[Truncated]) -> None:
        self.ground, self.quadrics, K = ground, quadrics, ground.field
        self.terms = [[K(c) for c in x[:]] for x in known]
        self.others = [i for i in range(len(known)) if i not in chart(known)]
        slopes = jacobian(ground, quadrics, [x.aligned(0) for x in known]).take(columns=self.others)
        chosen = slopes.transpose().pivots()
        some = Matrix.of(K, [list(map(ground, row)) for row in quadrics.take(chosen).rows()])
        self.step = slopes.take(chosen).inverse() @ some

    def up_to(self, n: int) -> list[Poly]:
        """The coordinates up to O(q^n)."""
        K, is_new = self.ground.field, n > len(self.terms[0])
        while len(self.terms[0]) < n:
            self._add_term()
        x = [Poly.of(K, terms[:n]) for terms in self.terms]
        if is_new:
            products = [x[i].mul_low(x[k], n) for i, k in pairs(len(x))]
            if not all(f.is_zero() for f in self.ground.combinations(self.quadrics, products, n)):
                raise NotACurve("the quadrics of their first terms have no common branch")
        return x

    def _add_term(self) -> None:
        K = self.ground.field
        rising = Matrix.of(K, [terms[1:] for terms in self.terms])
        falling = rising.take(columns=reversed(range(rising.width)))
        sums = (rising @ falling.transpose()).rows()
        products = Matrix.of(K, [[sums[i][k]] for i, k in pairs(len(sums))])
        new: list[Scalar] = [K(0)] * len(sums)
        for i, (c,) in zip(self.others, (self.step @ products).rows(), strict=True):
            new[i] = -c
        for terms, c in zip(self.terms, new, strict=True):
            terms.append(c)
