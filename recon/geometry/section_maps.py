"""The way back from the sections that are written on a model to that model's coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly

from lazyseries import Matrix

from ..algebra.denominators import proportional
from ..algebra.polynomial_rings import Exponents, monomials
from ..errors import NotVerified
from ..models import Model, Presentation
from .ambient import Ambient
from .polynomial_rows import PolynomialRows


def embedding(model: Model) -> list[Exponents]:
    """The monomials that embed a model: its coordinates, or x^2, xz, z^2 and y for a quartic."""
    return model.monomial_basis(max(model.weights)) or monomials(len(model.weights), 1)


def chart_places(model: Model, nonzero: Sequence[bool]) -> tuple[int, list[int]]:
    """The member of the `embedding` to divide by, and those that then are the coordinates.

    `nonzero` says which do not vanish at the point. On an affine model z is preferred.
    """
    places = list(range(len(nonzero)))
    if model.y_position is not None:
        places = [1, 3, 2] if nonzero[2] else [0, 3, 1]
    units = [
        k for k, weight in zip(places, model.weights, strict=True) if weight == 1 and nonzero[k]
    ]
    if not units:
        raise NotVerified("the values of the sections are those of no point of the model")
    return places[-1] if model.is_affine and places[-1] in units else units[0], places


class SectionMap:
    """The sections of a curve of genus 0 or 1 as polynomials, and the inverse of their map."""

    def __init__(self, curve: Presentation[Any]) -> None:
        self.model, self.forms = curve.model, curve.forms
        self.ambient, self.ring = Ambient(curve.model), curve.form_ring
        try:
            self.degree = max(PolynomialRows(self.ambient, self.forms).degrees)
            self.rows = PolynomialRows(self.ambient, self.forms, self.degree)
        except ValueError:
            raise NotVerified("one of its sections is not homogeneous") from None
        if len(set(self.rows.degrees)) > 1:
            raise NotVerified("its sections differ in degree")

    def normal_forms(self, polynomials: Sequence[fmpq_mpoly]) -> Matrix:
        """Rows with the relations that the polynomials have on a plane model, or on the line."""
        ring = self.ring
        if self.model.equations:
            (equation,) = self.model.equations
            monic = ring.scale(equation, 1 / ring.leading(equation)[1])
            polynomials = [ring.reduce(ring.reduce(f) % monic) for f in polynomials]
        return ring.support(polynomials)[1]

    @cached_property
    def inverses(self) -> tuple[list[Exponents], list[Matrix]]:
        """Monomials in the sections, and matrices that each take them to the `embedding`.

        Each does so up to a factor, and at every point one of those factors is not zero.
        """
        ring, count, linear = self.ring, len(self.forms), embedding(self.model)
        if self.degree == 1 and count == len(linear) == len(self.model.weights):
            return linear, [self._padded(linear).inverse()]
        coordinates = [ring.make([(e[: len(ring.names)], 1)]) for e in linear]
        # The difference of the two bundles has no base point from degree 2g on.
        degree = 1 if count - len(linear) >= 2 * self.model.genus else 2
        exponents = monomials(count, degree)
        products = [self._monomial(e) for e in exponents]
        chosen = self.normal_forms(products).transpose().pivots()
        rows = self.normal_forms([products[k] * x for x in coordinates for k in chosen])
        n = len(chosen)
        found = proportional([rows.take(range(i * n, (i + 1) * n)) for i in range(len(linear))])
        return [exponents[k] for k in chosen], found

    def _padded(self, basis: Sequence[Exponents]) -> Matrix:
        """The sections as rows on these monomials."""
        own = self.rows.basis
        selection = [[int(e == other) for other in basis] for e in own]
        matrix = self.rows.matrix @ Matrix.of(self.ring.field, selection)
        if matrix.rank() < len(basis):
            raise NotVerified("its sections are linearly dependent")
        return matrix

    def _monomial(self, exponents: Exponents) -> fmpq_mpoly:
        first, *others = (f for f, k in zip(self.forms, exponents, strict=True) for _ in range(k))
        return first * others[0] if others else first
