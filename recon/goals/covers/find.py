"""Write a map between two finished models, from the image of the source's branch."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly

import lazyseries
from lazyseries import QQ, Truncated, concrete, family_from_terms

from ...errors import NotAFunction, NotVerified, TooFewTerms
from ...geometry.ambient import Ambient
from ...geometry.functions import Map, Term
from ...geometry.morphisms import Morphism
from ...methods.coordinates import expand_point
from ...methods.pipeline import sections_without_data
from ...methods.ratios import unknown_function
from ...models import Model, Presentation
from ...results.result import Result
from ...sources import Source
from ...values.expansions import Expansions
from ...values.function_series import Function
from ...verification import LOCAL_TERMS, locate
from ..functions.find import find_function, sections_for, terms_for
from ..functions.shortening import Ratio, short_function

# The coordinates of a point of the target, one of them 1, as power series up to O(q^n) or more.
Image: TypeAlias = Callable[[int], Sequence[Truncated]]


def image_from(curve: Presentation[Any], forms: Callable[[int], Expansions]) -> Image:
    """The point that a curve's forms trace. It raises TooFewTerms if they run out."""
    known: list[Truncated] = []

    def image(order: int) -> Sequence[Truncated]:
        terms = max(order, LOCAL_TERMS)
        while not known or min(x.order for x in known) < order:
            data = forms(terms)
            known[:] = expand_point(curve, data, locate(data, curve))
            needed = data.terms + order - min(x.order for x in known)
            if data.terms < min(terms, needed):
                raise TooFewTerms(data.terms, needed, "the map, in the forms of its target")
            terms = needed
        return known

    return image


def find_morphism(
    given: Expansions | Source, result: Result, target: Model, image: Image, degree: int
) -> Morphism:
    """The map of at most this degree. It raises NotVerified if the series admit none."""
    source, below = Ambient(result.model), Ambient(target)

    def ratios(i: int, k: int, poles: int) -> list[Ratio]:
        function = Function(
            poles, lambda order: _quotient(image, i, k, below.weights[i], order, poles)
        )
        return find_function(given, result, target.variables[i], function)[1].ratios[0]

    try:
        if below.is_affine:
            # x has degree 1 or 2, and y has that of a hyperplane times its weight.
            degrees = min(below.degree, 2), below.degree * below.weights[1]
            parts = [ratios(i, -1, degree * degrees[i]) for i in range(len(target.variables))]
            return Morphism(source, below, [_short(source, part) for part in parts], degree)
        linear = below.weights.count(1)
        forms = _proportional(given, result, lambda n: image(n)[:linear], degree * below.degree)
        maps = [
            Map(source, (Term(fmpq(1), ((F, 1),)),), (Term(fmpq(1)),), None, False) for F in forms
        ]
        if (i := target.y_position) is not None:
            k, w = below.chart([x[0] for x in image(1)]) or 0, below.weights[i]
            part = ratios(i, k, degree * below.degree * w)
            maps.append(_short(source, [(F * forms[k] ** w, G) for F, G in part]))
        return Morphism(source, below, maps, degree)
    except NotAFunction:
        raise NotVerified(f"the series give no map of degree at most {degree}") from None


def planned_terms(result: Result, target: Model, degree: int) -> int:
    """The most terms that `find_morphism` asks of the forms, or of a coordinate from its pole."""
    assert result.point_degree
    curve, m, below = result.curve, result.point_degree, Ambient(target)
    poles = degree * below.degree
    plans = [terms_for(curve, m, [unknown_function("y", poles * max(below.weights))])]
    if not below.is_affine:
        plans.append(_plan(result, poles, _highest_degree(result, poles)))
    return max(concrete(plan.binding(name).terms) for plan in plans for name in ("omega_j", "phi"))


def _highest_degree(result: Result, poles: int) -> int:
    """By Riemann and Roch, a map has forms of this degree."""
    return -(-(poles + result.genus) // concrete(result.model.shape.degree))


def _plan(result: Result, poles: int, k: int) -> lazyseries.Plan:
    assert result.point_degree
    sections = sections_without_data(result.genus, result.point_degree, result.model.shape)
    return lazyseries.Plan(
        sections.proportional(family_from_terms(lambda _: [], name="phi"), poles, k)
    )


def _short(source: Ambient, ratios: Sequence[Ratio]) -> Map:
    found = short_function(source, [(source.ring.reduce(F), G) for F, G in ratios], 0)
    return Map(source, found.top, found.bottom, None, is_function=False)


def _quotient(image: Image, i: int, k: int, weight: int, terms: int, poles: int) -> Truncated:
    """So many terms of one coordinate over a power of another, from its pole on."""
    n = terms
    while True:
        x = image(n)
        if x[k].valuation is None:
            if n > 2 * poles:
                raise NotAFunction("", poles)
            n *= 2
            continue
        value = x[i] / x[k] ** weight
        if (missing := terms - value.order + min(value.start, 0)) <= 0:
            return value
        n = min(c.order for c in x) + missing


def _proportional(
    given: Expansions | Source, result: Result, image: Image, poles: int
) -> list[fmpq_mpoly]:
    """Forms of the least degree on the source that are proportional to some coordinates."""
    assert result.point and result.point_degree
    curve, m = result.curve, result.point_degree
    for k in range(1, _highest_degree(result, poles) + 1):
        plan = _plan(result, poles, k)
        on_model, data, _ = sections_for(given, curve, result.point, m, plan)
        known = [x.aligned(0) for x in image(concrete(plan.binding("phi").terms))]
        point = family_from_terms(lambda _, known=known: known, field=data.field)  # type: ignore[misc]
        if found := on_model.proportional(point, poles, k).get():
            forms = min(found, key=lambda forms: len(str(forms)))
            is_negative = data.field.bottom == QQ and str(forms[0]).startswith("-")
            return [-F for F in forms] if is_negative else forms
    raise NotAFunction("", poles)
