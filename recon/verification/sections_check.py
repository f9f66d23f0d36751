"""Checks for a model of genus 0 or 1, on which the sections of a line bundle are written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from lazyseries import Embedding, Family, SeriesError, Step
from lazyseries.rings import Scalar, monomial_values

from ..algebra.polynomial_rings import jacobian_ideal, monomials
from ..algebra.reductions import Jet
from ..errors import NotVerified
from ..geometry.lengths import terms_for
from ..geometry.neighbourhoods import Neighbourhood, neighbourhood
from ..geometry.section_maps import SectionMap, chart_places
from ..models import Presentation, for_model
from .hyperelliptic_check import WeierstrassCheck
from .jets import Jets, ModularJets
from .model_check import ModelCheck, not_smooth


def _is_conic(model: Any) -> bool:
    return model.ring.degree(model.Q) == 2 and bool(model.conic.is_smooth)


def _is_elliptic(model: Any) -> bool:
    c4, c6 = model.invariants
    return bool(c4**3 != c6**2)


def _is_normal(model: Any) -> bool | None:
    n, (_, rows, degrees) = len(model.variables), model.support
    if n > 3:  # so many independent quadrics generate the ideal of such a curve
        count = n * (n - 3) // 2
        return None if degrees == [{2}] * count and rows.rank() == count else False
    if n < 3 or degrees != [{3}]:
        return False
    multiples = jacobian_ideal(model.ring, model.equations[0], 3)
    return multiples.rank() == multiples.width


_SMOOTH: dict[str, Callable[[Any], bool | None]] = {
    "line": lambda model: True,
    "conic": _is_conic,
    "elliptic": _is_elliptic,
    "weierstrass": lambda model: WeierstrassCheck.is_smooth_exactly(model, 1),
    "normal": _is_normal,
}


class SectionsCheck(ModelCheck):
    def __init__(self, curve: Presentation[Any]) -> None:
        self.model, self.count = curve.model, len(curve.forms)
        self._smooth = self.is_smooth_exactly(self.model, curve.genus)
        if self._smooth is False:
            raise not_smooth(curve.genus)
        self.map = SectionMap(curve)
        self.ambient = self.map.ambient
        # The common zeros of the polynomials, if the sections are all of a line bundle's.
        self.base_points = self.map.degree * self.ambient.degree - (self.count + curve.genus - 1)
        if not self._is_complete():
            raise NotVerified("its sections are not a basis of those of a line bundle")

    @staticmethod
    def is_smooth_exactly(model: Any, g: int) -> bool | None:
        return for_model(_SMOOTH, model.type, "checking")(model)

    def _is_complete(self) -> bool:
        """Times all polynomials of a higher degree, the sections span a space that shows theirs."""
        forms, ring = self.map.forms, self.map.ring
        if len(self.model.equations) > 1:
            return self.map.degree == 1 and not self.base_points and bool(self.map.inverses)
        if self.base_points < 0 or self.map.normal_forms(forms).rank() < self.count:
            return False
        if not self.base_points:
            return True
        degree = self.map.degree + 1
        exponents = self.model.monomial_basis(degree) or monomials(3, degree)
        factors = [ring.make([(e[: len(ring.names)], 1)]) for e in exponents]
        rank = self.map.normal_forms([f * factor for f in forms for factor in factors]).rank()
        return rank == degree * self.ambient.degree + self.count

    def coordinates(self, jets: Jets) -> list[Jet]:
        exponents, inverses = self.map.inverses
        products = monomial_values(jets.forms, exponents, jets.times, jets.one)
        for inverse in inverses:
            embedded = jets.combine(inverse, products)
            nonzero = [not jets.vanishes(s[0]) for s in embedded]
            if any(nonzero):
                unit, places = chart_places(self.model, nonzero)
                scale = jets.inverse(embedded[unit])
                return [jets.times(embedded[k], scale) for k in places]
        raise NotVerified("the values of the sections are those of no point of the model")

    def reproduces(self, jets: Jets) -> list[Any]:
        n, x = jets.terms, self.coordinates(jets)
        for number, value in enumerate(self.ambient.equations.at(jets.scalars, x, n), 1):
            jets.require_zero(value, f"equation {number}")
        if n > 1 and all(jets.vanishes(s[1]) for s in x):
            raise NotVerified("q is not a uniformizer on the model")
        own = self.map.rows.at(jets.scalars, x, n)
        if all(jets.vanishes(s[0]) for s in own):
            own = self._past_base_point(jets, x)
        k = jets.first_unit(jets.forms, "all sections")
        for number, (p, s) in enumerate(zip(own, jets.forms, strict=True), 1):
            left, right = jets.times(p, jets.forms[k]), jets.times(own[k], s)
            jets.require_equal(left, right, f"the formula for section {number}")
        return [s[0] for s in x]

    def _past_base_point(self, jets: Jets, x: Sequence[Jet]) -> list[Jet]:
        """The sections without their common zero at the point, which must cost no term."""
        step = Step("The formulas for the sections", jets.terms - 1, "the input's last term")
        n = terms_for(step, shift=-self.base_points)
        if jets.terms > 1:
            longer = self.ambient.continuing(jets.scalars, x).terms(n)
        else:
            longer = self.ambient.at(jets.scalars, [s[0] for s in x]).terms(n)
        own = self.map.rows.at(jets.scalars, longer, n)
        order = next(k for k in range(n) if not all(jets.vanishes(s[k]) for s in own))
        return [s.right_shift(order) for s in own]

    def is_smooth(self, jets: ModularJets, random: Random, is_first: bool) -> bool:
        return True  # that is settled exactly

    def check_at(self, ground: Embedding, point: Sequence[Scalar]) -> None:
        try:
            if self._smooth is None and not _is_elliptic_there(
                neighbourhood(self.model, ground, point)
            ):
                raise not_smooth(1)
        except (SeriesError, ZeroDivisionError):
            raise not_smooth(1) from None
        self._smooth = True


def _is_elliptic_there(near: Neighbourhood) -> bool:
    """Whether the expansion is that of a smooth y^2 = f(x), embedded by all sections of a bundle.

    The quadrics then vanish on that curve, as they do so to a higher order than they have zeros.
    """
    n, (x, y, f), (c4, c6) = near.n, near.pencil, near.pencil.invariants
    poles = 2 * n + 8
    step = Step("The quartic", poles, "a quadric has 2n zeros, and y^2 - f(x) has 8 poles")
    order = terms_for(step)
    residue = y * y - sum(x**k * c for k, c in enumerate(f))
    equations = near.at(near.model.equations).truncate(order)
    return (
        c4**3 != c6**2
        and residue.truncate(order).valuation is None
        and all(value.valuation is None for value in equations)
        and near.rows(Family.of(near.ladder, near.functions), poles, near.own_field)
        .relations()
        .height
        == n
    )
