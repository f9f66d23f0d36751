"""The number of poles of a function or a differential on a checked model, by Riemann and Roch.

The forms of a high degree k that clear the poles are those that vanish there, so their dimension
gives the number. All of it is linear algebra on the model's own branch at one point.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul
from random import Random

from lazyseries import concrete
from lazyseries.rings import monomial_values

from ...algebra.reductions import Degenerate, Jet, Scalars, one_like, rank_of, relations_of
from ...geometry.functions import Local, Map
from ...geometry.monomial_bases import MonomialBases


class PoleCounter:
    """Counts along the branch at a point with m conjugates, exactly or modulo a prime."""

    def __init__(
        self, bases: MonomialBases, scalars: Scalars, point: Sequence[Jet], m: int, random: Random
    ) -> None:
        self.ambient, self.bases, self.scalars = bases.ambient, bases, scalars
        self.point, self.m, self.random = point, m, random
        self.branch = self.ambient.at(scalars, [s[0] for s in point]).terms

    def of_map(self, claimed: Map, bound: int) -> int | None:
        """The degree of a map, or None if it is more than `bound`."""
        most = claimed.homogeneous_degree * self.ambient.degree
        return self.of_section(
            lambda n: claimed.series(self.scalars, self.branch, n), 0, min(bound, most), most
        )

    def of_e4(self, j: Map, degree: int, bound: int) -> int | None:
        """The poles of dj^2 / (j (j - 1728)), for a map of this degree with a pole at the point."""
        omega = concrete(self.ambient.model.shape.canonical_degree)

        def series(n: int) -> Local:
            value, unit = j.series(self.scalars, self.branch, n), self._unit_form(omega, n)
            shifted = value.plus(Local.of(one_like(value.jet) * -1728, n))
            below = value.times(shifted).times(unit, 2)
            return below.inverse().times(value.derivative(), 2)

        # At worst it has double poles where j has poles, and simple ones above 0 and 1728.
        return self.of_section(series, 2 * omega, bound, 4 * degree)

    def of_section(
        self, series: Callable[[int], Local], weight: int, bound: int, most: int
    ) -> int | None:
        """The poles of a section of degree `weight` with at most `most`, or None past `bound`."""
        g, hyperplane = self.ambient.genus, self.ambient.degree
        k = -(-(bound + 2 * g) // hyperplane)
        n = ((k + weight) * hyperplane + most) // self.m + 1
        value = series(n)
        jet, pole = value.jet.left_shift(max(value.start, 0)), max(-value.start, 0)
        rows = [s.mul_low(jet, n) for s in self._polynomials(k, n)]
        rows += [s.left_shift(pole).truncate(n) for s in self._polynomials(k + weight, n)]
        clearing = len(rows) - rank_of(self.scalars, rows, n)
        # A special divisor has at most g sections, so more than that come from the formula.
        poles = k * hyperplane + 1 - g - clearing
        return poles if poles <= bound else None

    def _polynomials(self, degree: int, n: int) -> list[Jet]:
        x = self.branch(n)
        exponents = self.bases.basis(degree)
        return monomial_values(x, exponents, lambda a, b: a.mul_low(b, n), one_like(x[0]))

    def _unit_form(self, omega: int, n: int) -> Local:
        """The w, up to a constant, whose multiples by forms of degree `omega` are the 1-forms.

        Two Wronskians with no common zero are w times forms, and the one relation finds those.
        """
        top = max(self.ambient.weights)
        degree = 2 * top + omega
        zeros = degree * self.ambient.degree
        terms = max(n, 2 * zeros // self.m + 1)
        linear, forms = self._polynomials(top, terms + 1), self._polynomials(degree, terms)
        u, v, x = (
            combination(linear, [self.random.randint(-9, 9) for _ in linear]) for _ in range(3)
        )
        first, second = (
            u.mul_low(s.derivative(), terms) - s.mul_low(u.derivative(), terms) for s in (v, x)
        )
        products = [f.mul_low(W, terms) for W in (second, first) for f in forms]
        relations = relations_of(self.scalars, products, 2 * zeros // self.m + 1)
        if len(relations) != 1 or not first[0]:
            raise Degenerate
        form = combination(forms, relations[0][: len(forms)])
        return Local.of(first.mul_low(form.inverse_series_trunc(n), n), n)


def combination(series: Sequence[Jet], weights: Sequence[object]) -> Jet:
    return reduce(add, map(mul, series, weights))
