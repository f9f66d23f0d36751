"""A plane curve that may be singular, and its maps to and from a smooth model."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from attrs import frozen
from flint import fmpq_mpoly

from lazyseries import ExactField
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Exponents, Ring
from .functions import Map, ratio_text


@frozen(slots=False)
class PlaneCurve:
    """The curve F(x, y) = 0."""

    ring: Ring
    F: fmpq_mpoly

    @property
    def field(self) -> ExactField:
        return self.ring.field

    @cached_property
    def degree(self) -> int:
        return self.ring.top_degree(self.F)

    @cached_property
    def form(self) -> dict[Exponents, Scalar]:
        """The coefficients of the homogeneous equation in x, y and z."""
        return {(i, j, self.degree - i - j): c for (i, j), c in self.ring.terms(self.F).items()}

    @cached_property
    def monic(self) -> fmpq_mpoly:
        return self.ring.scale(self.F, 1 / self.ring.leading(self.F)[1])

    def remainder(self, f: fmpq_mpoly) -> fmpq_mpoly:
        """The normal form of a polynomial, which is zero just if F divides it."""
        return self.ring.reduce(self.ring.reduce(f) % self.monic)

    def __str__(self) -> str:
        return self.ring.text(self.F)


class Quotient(NamedTuple):
    """A ratio of polynomials in the plane's x and y."""

    numerator: fmpq_mpoly
    denominator: fmpq_mpoly


@frozen(repr=False)
class BirationalMap:
    """The map from a plane curve to its model, with the map back and the regular forms."""

    plane: PlaneCurve
    forms: tuple[fmpq_mpoly, ...]  # the h for which the h dx / F_y are a basis
    coordinates: Mapping[str, Quotient]  # for each variable of the model
    inverse: Mapping[str, Map]  # the plane's x and y

    def __repr__(self) -> str:
        text = self.plane.ring.text
        lines = [f"From the plane curve F = 0, with F = {self.plane}"]
        if self.forms:
            lines += ["Its regular 1-forms have the basis h dx / F_y, for h in"]
            lines += [f"  {text(h)}" for h in self.forms]
        lines += ["The model's coordinates, in the plane's x and y:"]
        lines += [f"  {v} = {ratio_text(*map(text, f))}" for v, f in self.coordinates.items()]
        lines += ["The plane's x and y, in the model's coordinates:"]
        return "\n".join(lines + [f"  {v} = {f.text}" for v, f in self.inverse.items()])
