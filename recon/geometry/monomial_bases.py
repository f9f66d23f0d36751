"""Monomials that are a basis of the forms of one degree on a model."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

from flint import nmod_poly

from lazyseries import Embedding, Step
from lazyseries.rings import Scalar, random_prime_of_degree_one

from ..algebra.polynomial_rings import Exponents, monomials
from ..algebra.reductions import Degenerate, Reduction, coefficient_matrix, identity_of, pivots
from .ambient import Ambient
from .lengths import terms_for


class MonomialBases:
    """Enough monomials that are independent along a local expansion modulo a prime are a basis."""

    def __init__(self, ambient: Ambient, ground: Embedding, point: Sequence[Scalar]) -> None:
        self.ambient, self.ground, self.point, self.random = ambient, ground, point, Random(0)
        self.bases = ambient.kept(
            (MonomialBases, identity_of(ground), tuple(point)),
            lambda: [monomials(len(ambient.weights), degree) for degree in (0, 1)],
        )

    def basis(self, degree: int) -> list[Exponents]:
        if (known := self.ambient.model.monomial_basis(degree)) is not None:
            return known
        while len(self.bases) <= degree:
            with suppress(Degenerate, ZeroDivisionError):
                self._extend(degree)
        return self.bases[degree]

    def _extend(self, top: int) -> None:
        if (
            len(self.ambient.weights) == 3
        ):  # those that the equation's simplest extreme term does not divide
            terms = self.ambient.ring.terms(self.ambient.model.equations[0])
            orders = [(i, j) for i in range(3) for j in range(3) if i != j]
            extremes = (max(terms, key=lambda e: (e[i], e[j])) for i, j in orders)
            lead = min(
                extremes, key=lambda e: len(str(terms[e]).lstrip("-")) + (terms[e] ** 2 != 1)
            )
            for d in range(len(self.bases), top + 1):
                self.bases.append([e for e in monomials(3, d) if any(map(int.__lt__, e, lead))])
            return
        reduction = Reduction(
            self.ground, *random_prime_of_degree_one(self.ground.field, self.random)
        )
        n = self._terms(top)
        x = self.ambient.at(reduction, self.point).terms(n)
        series = dict(zip(self.bases[1], x, strict=True))
        bases = self.bases[:2]
        for d in range(2, top + 1):
            size = d * self.ambient.degree + 1 - self.ambient.genus  # by Riemann and Roch
            series = _next_degree(series, x, size, self._terms(d), n)
            bases.append(sorted(series, reverse=True))
        self.bases += bases[len(self.bases) :]

    def _terms(self, degree: int) -> int:
        zeros = degree * self.ambient.degree
        return terms_for(Step("A basis of forms", zeros, "a form has no more zeros"))


def _next_degree(
    lower: dict[Exponents, nmod_poly], x: Sequence[nmod_poly], size: int, seen: int, n: int
) -> dict[Exponents, nmod_poly]:
    """The first basis among the multiples of a lower one by each coordinate in turn."""
    multiples = [
        ((*e[:i], e[i] + 1, *e[i + 1 :]), s, coordinate)
        for i, coordinate in enumerate(x)
        for e, s in lower.items()
        if not any(e[:i])  # the multiples of an earlier coordinate are spanned already
    ]
    series = [s.mul_low(coordinate, n) for _, s, coordinate in multiples]
    chosen = pivots(coefficient_matrix(series, seen).transpose())
    if len(chosen) != size:
        raise Degenerate
    return {multiples[k][0]: series[k] for k in chosen}
