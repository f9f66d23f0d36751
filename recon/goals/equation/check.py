"""Whether two maps between a plane curve and a smooth model are inverse to each other.

Both curves are absolutely irreducible. If the first map lands on the model and the second undoes
it, then it has degree 1, and the second is its inverse. All of this is exact division by F.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod

from flint import fmpq_mpoly

from ...algebra.polynomial_rings import Exponents, Ring
from ...errors import NotVerified
from ...geometry.birational import BirationalMap, PlaneCurve, Quotient
from ...geometry.functions import Map, Sum
from ...models import Model


def check_maps(claimed: BirationalMap, model: Model) -> None:
    """It raises NotVerified, unless they are."""
    plane, images = claimed.plane, [claimed.coordinates[v] for v in model.variables]
    if any(plane.remainder(f.denominator).is_zero() for f in images):
        raise NotVerified("a denominator of its birational map vanishes on the plane curve")
    pulled = _PullBack(plane, model.function_ring, images)
    if not all(plane.remainder(pulled.polynomial(f).numerator).is_zero() for f in model.equations):
        raise NotVerified("its birational map does not land on the model")
    for name, coordinate in zip("xy", plane.ring.gens, strict=True):
        top, bottom = pulled.function(claimed.inverse[name])
        if (
            plane.remainder(bottom).is_zero()
            or not plane.remainder(top - coordinate * bottom).is_zero()
        ):
            raise NotVerified(f"its inverse map does not give {name} back")


class _PullBack:
    """Polynomials on the model, as functions on the plane."""

    def __init__(self, plane: PlaneCurve, ring: Ring, images: Sequence[Quotient]) -> None:
        self._plane, self._ring, self._images = plane.ring, ring, images
        self._one = plane.F**0
        self._monomial = cache(self._cleared)

    def _cleared(self, exponents: Exponents, highest: Exponents) -> fmpq_mpoly:
        powers = zip(self._images, exponents, highest, strict=True)
        parts = (f.numerator**e * f.denominator ** max(n - e, 0) for f, e, n in powers if e or n)
        return self._plane.reduce(prod(parts, start=self._one))

    def polynomial(self, f: fmpq_mpoly) -> Quotient:
        terms = self._ring.terms(f)
        highest = tuple(
            0 if image.denominator.is_one() else max((e[k] for e in terms), default=0)
            for k, image in enumerate(self._images)
        )
        parts = (self._plane.scale(self._monomial(e, highest), c) for e, c in terms.items())
        return Quotient(sum(parts, 0 * self._one), self._monomial((0,) * len(highest), highest))

    def function(self, f: Map) -> Quotient:
        if len(set(f.degrees)) > 1:
            raise NotVerified("the parts of a map differ in degree")
        (a, b), (c, d) = self._sum(f.top), self._sum(f.bottom)
        return Quotient(a * d, b * c)

    def _sum(self, terms: Sum) -> Quotient:
        above, below = 0 * self._one, self._one
        for constant, factors in terms:
            top, bottom = self._plane.scale(self._one, constant), self._one
            for f, e in factors:
                a, b = self.polynomial(f)
                top, bottom = top * a**e, bottom * b**e
            above, below = above * bottom + top * below, below * bottom
        return Quotient(above, below)
