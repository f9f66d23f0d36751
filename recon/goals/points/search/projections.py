"""A canonical model modulo a prime, as a cover of the line of t = v/u, for random u and v.

Its coordinate ring is a free module over that line. So a form is a matrix of polynomials in t,
and the points over one t are common eigenvectors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from random import Random

from flint import nmod, nmod_mat, nmod_poly

from lazyseries import Step
from lazyseries.rings import Scalar

from ....algebra.free_modules import Module
from ....algebra.reductions import Degenerate, Reduction, coefficient_matrix, combinations
from ....geometry.ambient import Ambient
from ....geometry.lengths import terms_for

_SEPARATING = 4  # linear forms, of which one should tell the points of a fibre apart


class Pencil:
    """The cover. It raises Degenerate or ZeroDivisionError at a bad prime or choice."""

    def __init__(
        self,
        ambient: Ambient,
        reduction: Reduction,
        point: Sequence[Scalar],
        degree: int,
        random: Random,
    ) -> None:
        """`degree` is the highest of a form that is to be multiplied by."""
        self.p, self.g, self.rank = reduction.p, len(ambient.weights), ambient.degree
        p, g = self.p, self.g
        self.terms = n = self._terms(degree)
        near = ambient.at(reduction, point).terms(n)
        size = 2 * g + _SEPARATING
        forms = nmod_mat(size, g, [random.randrange(p) for _ in range(size * g)], p)
        (u,) = combinations(nmod_mat(forms.tolist()[:1], p), near, n)
        if not u[0]:
            raise Degenerate
        inverse = u.inverse_series_trunc(n)
        self.x = [s.mul_low(inverse, n) for s in near]
        linear = combinations(forms, self.x, n)
        self._module = Module(
            linear[: 2 * g], linear[1], lambda a, b: a.mul_low(b, n), ambient.genus > 1
        )
        self._to_coordinates = nmod_mat(forms.tolist()[:g], p).inv()
        self._separating = self.multiplications(linear[2 * g :], 1)

    def _terms(self, degree: int) -> int:
        because = "the generators have degree at most 3, and a form has no more zeros"
        return terms_for(Step("A form times the generators", (degree + 3) * self.rank, because))

    def multiplications(self, forms: Sequence[nmod_poly], degree: int) -> list[Multiplication]:
        """The matrix of each polynomial. They have one degree, and are given along `x`."""
        n, runs = self._terms(degree), self._module.runs(degree + 3)
        basis = self._module.basis(degree + 3)
        products = [f.mul_low(generator, n) for f in forms for generator, _ in runs]
        reduced, rank = coefficient_matrix(basis + products, n).transpose().rref()
        if rank != len(basis) or not reduced[rank - 1, rank - 1]:
            raise Degenerate
        highest = [top for _, top in runs]
        starts = list(accumulate((top + 1 for top in highest), initial=0))
        degrees = [degree + 3 - top for top in highest]
        found = []
        for first in range(rank, rank + len(products), self.rank):
            layers = [
                [
                    reduced[starts[b] + k, first + a] if k <= highest[b] else 0
                    for a in range(self.rank)
                    for b in range(self.rank)
                ]
                for k in range(degree + 4)
            ]
            found.append(Multiplication(layers, degrees, degree, self.p))
        return found

    def points_over(self, t: nmod | None) -> Iterator[list[nmod]]:
        """The points with coordinates in Z/p over t, where None is infinity."""
        for multiplication in self._separating:
            matrix = multiplication.at(t)
            kernels = [
                (matrix - multiplication.identity * value).nullspace()
                for value, _ in matrix.charpoly().roots()
            ]
            if all(nullity == 1 for _, nullity in kernels):
                break
        else:
            raise Degenerate
        for kernel, _ in kernels:
            one = kernel[0, 0]
            linear = [0 * one, one] if t is None else [one, one * t]
            linear += [kernel[k, 0] for k in range(1, self.g - 1)]
            yield (self._to_coordinates * nmod_mat(self.g, 1, linear, self.p)).entries()


class Multiplication:
    """Row a is a form times the a-th generator. Layer k holds the coefficients of t^k."""

    def __init__(self, layers: list[list[nmod | int]], degrees: list[int], degree: int, p: int):
        r = len(degrees)
        self._layers = [nmod_mat(r, r, layer, p) for layer in layers]
        tops = (degree + a - b for a in degrees for b in degrees)
        self._top = nmod_mat(r, r, [layers[k][i] if k >= 0 else 0 for i, k in enumerate(tops)], p)
        self.identity = nmod_mat(r, r, [int(a == b) for a in range(r) for b in range(r)], p)

    def at(self, t: nmod | None) -> nmod_mat:
        if t is None:
            return self._top
        total = self._layers[-1]
        for layer in reversed(self._layers[:-1]):
            total = total * t + layer
        return total


def interpolate(columns: Sequence[Sequence[nmod]], p: int) -> list[nmod_poly]:
    """For each column, the polynomial with those values at 0, 1, 2, ..., by Lagrange's formula."""
    n, t = len(columns[0]), nmod_poly([0, 1], p)
    whole = nmod_poly([1], p)
    for k in range(n):
        whole *= t - k
    slope = whole.derivative()
    totals = [t * 0] * len(columns)
    for k, values in zip(count(), zip(*columns, strict=True)):
        part = whole // (t - k) * (1 / slope(k))
        totals = [total + part * value for total, value in zip(totals, values, strict=True)]
    return totals
