"""Genus 1 from many sections: finish the model that a few of them give, and write all on that.

Work on a model in n variables grows like a high power of n. The sections that vanish to the order k
at a point with m conjugates are all those of a bundle of degree n - km, and give the same curve.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from attrs import evolve

from lazyseries import Matrix
from lazyseries.rings import Poly

from ... import verification
from ...algebra.denominators import common_denominators, proportional
from ...errors import NotACurve, NotVerified, TooFewTerms
from ...geometry.ambient import Ambient
from ...geometry.polynomial_rows import PolynomialRows
from ...methods.pipeline import SHARP
from ...models import Presentation
from ...reduction.from_sections.genus_one import spaces_for
from ...reduction.wishes import Finished
from ...values.expansions import Expansions, Padding, forms_of, ground_of
from .run_method import Outcome, run_stored

_MANY = 5


def by_fewer_sections(outcome: Outcome, finish: Callable[[Outcome], Finished]) -> Finished | None:
    """The finished curve, or None if few sections lead to no plane model."""
    used, m = outcome.expansions.truncate(outcome.terms_used), outcome.point.degree
    if used.genus != 1 or used.degree < max(_MANY, m + 3):
        return None
    fewer = _vanishing(used, (used.degree - 3) // m, m)
    try:
        found = finish(run_stored(SHARP, fewer))
    except TooFewTerms:
        return None
    if len(found.curve.model.equations) > 1:  # sections are written on quadrics only if linear
        return None
    curve = _written_on(found.curve, fewer, used)
    return None if curve is None else found._replace(curve=curve)


def _vanishing(expansions: Expansions, order: int, m: int) -> Expansions:
    """The sections that vanish to this order, up to a common factor and with no term lost.

    Dividing by q^order would lose terms. Other sections have the same ratios and need no division.
    """
    ground, n, K = ground_of(expansions), expansions.terms, expansions.field
    sections = forms_of(expansions, n)
    vanishing = ground.flatten(forms_of(expansions, order), order).relations()
    if vanishing.height == expansions.degree - order * m:
        factors = ground.combinations(vanishing.shortened(), sections, n)
        first, *others = (_products(expansions, sections, w) for w in factors)
        starts = common_denominators(first, others)
        for start in (starts.take([k]) for k in range(starts.height)):
            rows = Matrix.stack([start, *(first.express(start @ other) for other in others)])
            found = ground.combinations(rows, sections, n)
            if any(s[0] for s in found):
                series = [
                    list(zip(*(K.coordinates(s[k]) for k in range(n)), strict=True)) for s in found
                ]
                return evolve(
                    expansions, series=series, length=n, differential="dq", padding=Padding()
                )
    raise NotACurve("those that vanish most at the point are not all sections of a line bundle")


def _products(expansions: Expansions, basis: list[Poly], factor: Poly) -> Matrix:
    n = expansions.terms
    return ground_of(expansions).flatten([s.mul_low(factor, n) for s in basis], n)


def _written_on(
    curve: Presentation[Any], fewer: Expansions, given: Expansions
) -> Presentation[Any] | None:
    """The model that `fewer` gave, with the given sections as polynomials of the least degree."""
    model, ground, n = curve.model, ground_of(given), given.terms
    ambient, ring = Ambient(model), model.function_ring
    branch = ambient.continuing(ground, verification.coordinates(fewer, curve)).terms
    candidates: list[Matrix] = []
    for exponents, poles in spaces_for(model, given.degree):
        polynomials = [ring.make([(e, 1)]) for e in exponents]
        top = max(PolynomialRows(ambient, polynomials).degrees)
        longer = n + top * ambient.degree - poles  # their common zeros may lie at the point
        values = PolynomialRows(ambient, polynomials, top).at(ground, branch(longer), longer)
        order = next(k for k in range(longer) if any(s[k] for s in values))
        basis = [s.right_shift(order) for s in values]
        candidates = proportional([_products(given, basis, s) for s in forms_of(given, n)])
        for rows in candidates:
            with suppress(NotVerified):  # the terms may be too few to rule out a false answer
                written = Presentation(model, ring.from_matrix(rows, exponents))
                verification.check(given, written, 0, primes=1)
                return written
    if not candidates:
        raise NotACurve("they are not all sections on the curve that a few of them give")
    return None
