"""The goal `functions`: each series that an input carries, as a ratio of polynomials."""

from __future__ import annotations

from typing import Any

from attrs import evolve

from lazyseries import Lazy, Plan, Truncated, concrete, from_terms

from ...errors import NotAFunction, NotVerified, TooFewTerms, excerpt
from ...geometry.functions import Map
from ...methods.on_model.ratios import Section, Sections, unknown_function
from ...methods.pipeline import sections_without_data
from ...methods.setting import FORMS
from ...planning.requests import Request
from ...records import Record
from ...values.function_series import Function
from ...writing.progress import stage
from ..subjects import Subject
from ..work import Goal
from .check import MapCheck
from .key import agreement_text
from .shortening import short_function


def function_request(name: str, degree: int) -> Request:
    return Request(f"a function of degree {degree}", _steps, (name, degree))


def _steps(on_model: Sections, name: str, degree: int) -> list[Lazy[Any]]:
    return [on_model.ratios(unknown_function(name, degree))]


def _requests(subject: Subject) -> list[Request]:
    if subject.supply.known is None and not subject.supply.may_have_functions:
        return []
    functions = subject.first_terms().functions
    return [function_request(excerpt(name), phi.degree) for name, phi in functions.items()]


def _find(subject: Subject, record: Record) -> Record:
    maps, notes = {}, []
    for name, function in subject.first_terms().functions.items():
        with stage("writing the functions on the model"):
            maps[name], agreement = _verified(subject, record, name, function)
        notes.append(f"the map {excerpt(name)} {agreement}")
    bounds = (f"{excerpt(name)} has at most {f.degree} poles" for name, f in maps.items())
    return evolve(
        record, maps=maps, notes=(*record.notes, *notes), assumptions=(*record.assumptions, *bounds)
    )


def _verified(subject: Subject, record: Record, name: str, function: Function) -> tuple[Map, str]:
    """The function on the model, and words for how far it agrees with its series."""
    assert record.point and record.point_degree
    supply, phi = subject.supply, unknown_function(excerpt(name), function.degree)
    outline = sections_without_data(record.genus, record.point_degree, record.model.shape)
    plan = Plan(outline.ratios(phi))
    series, phi = _with_series(name, function, plan, record.point_degree, supply.spare_terms)
    # Terms that other goals had computed would make the agreement depend on the order of questions.
    terms = concrete(plan.binding(FORMS).terms)
    data = supply.require(terms)
    data = data.truncate(max(terms + supply.spare_terms, record.terms_checked or 0))
    try:
        on_model = subject.on_model(record)
        found = short_function(on_model.ambient.get(), on_model.ratios(phi).get(), function.degree)
        check = MapCheck(data, record.curve, record.point, name, found, subject.choices.proof)
        order = check.against(series).order
        check.degree(function.degree)
    except (NotAFunction, NotVerified):
        raise NotAFunction(name, function.degree) from None
    return found, agreement_text(order, series)


def _with_series(
    name: str, function: Function, plan: Plan, m: int, spare_terms: int
) -> tuple[Truncated, Section]:
    """The part of a function's series that its map is checked against, and its `Section`."""
    need = plan.binding("phi")
    terms = concrete(need.terms)
    known = function.at_least(terms + spare_terms)
    pole = max(-known.start, 0)
    if known.valuation is not None and pole * m > function.degree:
        raise NotAFunction(name, function.degree)
    if known.order + pole < terms:
        step = f"{need.step}, in that series from its pole on"
        raise TooFewTerms(known.order + pole, terms, step)
    regular = from_terms(lambda _: known.aligned(-pole), field=known.field, name="phi")
    return known, unknown_function(excerpt(name), function.degree)._replace(
        series=regular, pole=pole
    )


FUNCTIONS = Goal(_find, _requests)
