"""Write series as functions on a finished model: plan the terms, fetch them, and solve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import evolve

import lazyseries
from lazyseries import (
    Solver,
    Truncated,
    concrete,
    family_from_terms,
    from_terms,
    lazy,
)
from lazyseries.rings import Scalar

from ...errors import NotAFunction, NotVerified, TooFewTerms, excerpt
from ...geometry.ambient import Ambient
from ...methods.pipeline import SHARP, every_ratio
from ...methods.ratios import Ratio, Section, Sections, unknown_function
from ...models import Presentation
from ...results.result import Result
from ...sources import Source, fetched
from ...values.expansions import Expansions, forms_of, ground_of
from ...values.function_series import Function
from ..model.check import check_model
from .check import MapCheck
from .key import agreement_text
from .shortening import short_function


class Found(NamedTuple):
    ratios: list[list[Ratio]]
    expansions: Expansions
    terms_used: int


def terms_for(curve: Presentation[Any], m: int, sections: Sequence[Section]) -> lazyseries.Plan:
    goals = every_ratio(curve.genus, m, curve.model.shape, sections)
    return lazyseries.Plan(*goals)


def find_ratios(
    given: Expansions | Source,
    curve: Presentation[Any],
    point: Sequence[Scalar],
    m: int,
    sections: Sequence[Section],
) -> Found:
    on_model, data, terms = sections_for(given, curve, point, m, terms_for(curve, m, sections))
    return Found([on_model.ratios(phi).get() for phi in sections], data, terms)


def sections_for(
    given: Expansions | Source,
    curve: Presentation[Any],
    point: Sequence[Scalar],
    m: int,
    plan: lazyseries.Plan,
) -> tuple[Sections, Expansions, int]:
    """The forms on the model, once the input has the terms of a plan; that input; those terms."""
    need = plan.binding("omega_j")
    terms = concrete(need.terms)
    data = fetched(given, terms)
    if data.terms < terms:
        raise TooFewTerms(data.terms, terms, need.step)
    forms = family_from_terms(lambda n: forms_of(data, n), field=data.field, weight=1)
    s = SHARP.setting(forms, curve.genus, m, Solver(ground_of(data)), data.degree)
    return Sections(s, curve.model.shape, lazy(lambda: curve), lazy(lambda: point)), data, terms


def with_functions(
    result: Result, given: Expansions | Source, data: Expansions, proof: bool
) -> Result:
    """The result with a verified map for each function that the input carries."""
    assert result.point
    maps, known, used = {}, {}, 0
    for name, function in data.functions.items():
        series, found = find_function(given, result, name, function)
        data, used = found.expansions, max(used, found.terms_used)
        known[name] = found.ratios[0], function.degree, series
    ambient, notes = Ambient(result.model), list(result.notes)
    for name, (ratios, degree, series) in known.items():
        maps[name] = short_function(ambient, ratios, degree)
        check = MapCheck(data, result.curve, result.point, name, maps[name], proof)
        try:
            order = check.against(series).order
            check.degree(degree)
        except NotVerified:
            raise NotAFunction(name, degree) from None
        notes.append(f"the map {excerpt(name)} {agreement_text(order, series)}")
    if data.terms != result.terms_supplied:
        check_model(data, result.curve, None, proof)
    bounds = (f"{excerpt(name)} has at most {f.degree} poles" for name, f in maps.items())
    return evolve(
        result,
        maps=maps,
        notes=tuple(notes),
        terms_planned=max(used, result.terms_planned or 0),
        terms_used=max(used, result.terms_used or 0),
        terms_supplied=data.terms,
        assumptions=(*result.assumptions, *bounds),
        check="proof" if proof else "modular",
    )


def find_function(
    given: Expansions | Source, result: Result, name: str, function: Function
) -> tuple[Truncated, Found]:
    """The part of a function's series that its map is checked against, and its ratios."""
    assert result.point and result.point_degree
    curve, m = result.curve, result.point_degree
    phi = unknown_function(excerpt(name), function.degree)
    need = terms_for(curve, m, [phi]).binding("phi")
    terms = concrete(need.terms)
    known = function.at_least(terms + (given.spare_terms if isinstance(given, Source) else 0))
    pole = max(-known.start, 0)
    if known.valuation is not None and pole * m > function.degree:
        raise NotAFunction(name, function.degree)
    if known.order + pole < terms:
        step = f"{need.step}, in that series from its pole on"
        raise TooFewTerms(known.order + pole, terms, step)
    regular = from_terms(lambda _: known.aligned(-pole), field=known.field, name="phi")
    try:
        return known, find_ratios(
            given, curve, result.point, m, [phi._replace(series=regular, pole=pole)]
        )
    except NotAFunction:
        raise NotAFunction(name, function.degree) from None
