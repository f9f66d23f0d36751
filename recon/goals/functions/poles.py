"""The number of poles of a function or a differential on a checked model, by Riemann and Roch.

The forms of a high degree k that clear the poles are those that vanish there, so their dimension
gives the number. All of it is linear algebra on the model's local expansion at one point.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from random import Random

from lazyseries import Family, Series, Step, concrete

from ...algebra.reductions import (
    Degenerate,
    Jet,
    Scalars,
    conjugates,
    rank_of,
    relations_of,
)
from ...geometry.functions import Map
from ...geometry.lengths import order_up_to, pinned_unless_zero, pole_of, terms_for
from ...geometry.monomial_bases import MonomialBases
from ...geometry.polynomial_rows import monomials_at


class PoleCounter:
    """Counts near the point of some `bases`, exactly or modulo a prime."""

    def __init__(self, bases: MonomialBases, scalars: Scalars, random: Random) -> None:
        self.ambient, self.bases, self.scalars, self.random = bases.ambient, bases, scalars, random
        self.m = conjugates(scalars, self.ambient.in_chart(bases.point))
        self.near = self.ambient.at(scalars, bases.point)

    def of_map(self, claimed: Map, bound: int) -> int | None:
        """The degree of a map, or None if it is more than `bound`."""
        most = claimed.homogeneous_degree * self.ambient.degree
        return self.of_section(claimed.series(self.near), 0, min(bound, most), most)

    def of_e4(self, j: Map, degree: int, bound: int) -> int | None:
        """The poles of dj^2 / (j (j - 1728)), for a map of this degree with a pole at the point."""
        omega = concrete(self.ambient.model.shape.canonical_degree)
        value = pinned_unless_zero(j.series(self.near), degree)
        if value is None or (below := pinned_unless_zero(value * (value - 1728), degree)) is None:
            return None
        section = (value.derivative() / self._unit_form(omega)) ** 2 / below
        # At worst it has double poles where j has poles, and simple ones above 0 and 1728.
        return self.of_section(section, 2 * omega, bound, 4 * degree)

    def of_section(self, section: Series, weight: int, bound: int, most: int) -> int | None:
        """The poles of a section of degree `weight` with at most `most`, or None past `bound`."""
        g, hyperplane = self.ambient.genus, self.ambient.degree
        k = -(-(bound + 2 * g) // hyperplane)
        zeros = (k + weight) * hyperplane + most
        because = "a form times the section, less another form, has no more zeros"
        n = terms_for(Step("The forms that clear the poles", zeros // self.m, because))
        pole = pole_of(section)
        jet = self.near.jet(section.shift(pole), n)
        forms = self._polynomials(k, n)
        others = self._polynomials(k + weight, n) if weight else forms
        rows = [s.mul_low(jet, n) for s in forms] + [s.left_shift(pole).truncate(n) for s in others]
        clearing = len(rows) - rank_of(self.scalars, rows, n)
        # A special divisor has at most g sections, so more than that come from the formula.
        poles = k * hyperplane + 1 - g - clearing
        return poles if poles <= bound else None

    def _polynomials(self, degree: int, n: int) -> list[Jet]:
        return monomials_at(self.near.terms(n), self.bases.basis(degree), n)

    def _unit_form(self, omega: int) -> Series:
        """The w, up to a constant, whose multiples by forms of degree `omega` are the 1-forms.

        Two Wronskians with no common zero are w times forms, and the one relation finds those.
        """
        top = max(self.ambient.weights)
        degree = 2 * top + omega
        zeros = 2 * degree * self.ambient.degree
        because = "a form times a Wronskian is w times a form of twice that degree"
        n = terms_for(Step("The relation between two Wronskians", zeros // self.m, because))
        weights = [[self.random.randint(-9, 9) for _ in self.bases.basis(top)] for _ in range(3)]
        linear = self._forms(top, weights)
        u, v, x = (linear[k] for k in range(3))
        wronskians = [u * s.derivative() - s * u.derivative() for s in (v, x)]
        first, second = (self.near.jet(W, n) for W in wronskians)
        forms = self._polynomials(degree, n)
        products = [f.mul_low(W, n) for W in (second, first) for f in forms]
        relations = relations_of(self.scalars, products, n)
        if len(relations) != 1 or not first[0]:
            raise Degenerate
        form = self._forms(degree, [relations[0][: len(forms)]])[0]
        if order_up_to(form, 1):
            raise Degenerate
        return wronskians[0].within(0, 0) / form.within(0, 0)

    def _forms(self, degree: int, rows: Sequence[Sequence[object]]) -> Family:
        """Combinations of the basis of one degree."""

        def terms(n: int) -> list[Jet]:
            basis = self._polynomials(degree, n)
            return [combination(basis, row) for row in rows]

        return self.near.lazily(terms)


def combination(series: Sequence[Jet], weights: Sequence[object]) -> Jet:
    return reduce(add, map(mul, series, weights))
