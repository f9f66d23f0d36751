"""Run a method on stored or lazy expansions, and turn its failures into recon's errors."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import lazyseries
from lazyseries import Family, Solver, concrete, family_from_terms
from lazyseries.rings import PariFailure, Poly

from ...errors import FalsePointDegree, NotACurve, ReconError, TooFewTerms
from ...methods.general.depths import find_depth, orders
from ...methods.general.widening import general_curve
from ...methods.pipeline import Method, Run, least_for_quadrics, opening_terms
from ...methods.point import Point, deciding_terms, examine
from ...methods.setting import FORMS
from ...models import Model, Presentation
from ...planning.planner import plan_for, plan_of
from ...supply import Supply
from ...values.expansions import Expansions, forms_of, ground_of, has_pole

_DATA_FAULTS = (lazyseries.RangeViolation, lazyseries.UnexpectedRank, ZeroDivisionError)


class Outcome(NamedTuple):
    """A model that is still to be verified."""

    curve: Presentation[Model]
    expansions: Expansions
    point: Point
    terms_used: int
    run: Run


def run_stored(method: Method, expansions: Expansions, solver: Solver | None = None) -> Outcome:
    forms = family_from_terms(
        lambda n: forms_of(expansions, n),
        field=expansions.field,
        limit=expansions.terms,
        weight=1,
        name=FORMS,
    )
    return _run(method, expansions, forms, solver)


class _Exhausted(Exception):
    """The source has given all it has, so from here on it is stored data."""


def run_on(method: Method, source: Supply) -> Outcome:
    if source.is_complete:
        return run_stored(method, source.fetch(0))

    def read(n: int) -> list[Poly]:
        known = source.fetch(n)
        if known.terms < n:
            raise _Exhausted
        return forms_of(known, n)

    if source.is_expensive and (outcome := _from_general_bound(method, source)):
        return outcome
    if source.shape:
        source.fetch(opening_terms(method, *source.shape))
    first = source.fetch(deciding_terms(2))
    if first.terms == 0:
        return run_stored(method, first)
    try:
        forms = family_from_terms(read, field=first.field, weight=1, name=FORMS)
        if first.genus > 1:
            source.fetch(opening_terms(method, first.genus, _point(first, forms).degree))
        outcome = _run(method, first, forms, lazy_source=True)
    except _Exhausted:
        return run_stored(method, source.known or first)
    return outcome._replace(expansions=source.known or first)


def _from_general_bound(method: Method, source: Supply) -> Outcome | None:
    """The outcome from the terms that a general curve needs, if they suffice for this one."""
    if source.shape:
        genus, m = source.shape
    else:
        first = source.fetch(deciding_terms(2))
        if first.genus < 2 or first.terms < deciding_terms(2):
            return None
        forms = family_from_terms(lambda n: forms_of(first, n), field=first.field)
        genus, m = first.genus, _point(first, forms).degree
    if method.name == "sharp" and orders(genus, m):
        known = source.fetch(plan_for(method, genus, m, "general").terms or 0)
        with suppress(TooFewTerms):
            return run_stored(method, known)
    return None


def _point(expansions: Expansions, forms: Family) -> Point:
    if has_pole(expansions):
        raise NotACurve("a series has a constant term, so under dq/q its form has a pole")
    deciding = deciding_terms(expansions.genus)
    terms = min(deciding, expansions.terms)
    point = examine(forms.truncate(terms), ground_of(expansions))
    if terms == deciding and (expansions.point_degree or 1) > point.degree:
        raise FalsePointDegree(
            f"point_degree is {expansions.point_degree}, but the first terms show that the "
            f"point has degree {point.degree}. It is the degree of the point, not that of the field"
        )
    return point


def _run(
    method: Method,
    expansions: Expansions,
    forms: Family,
    solver: Solver | None = None,
    lazy_source: bool = False,
) -> Outcome:
    g, ground = expansions.genus, ground_of(expansions)
    if expansions.terms == 0:
        raise _too_few(method, expansions, 1)
    point, solver = _point(expansions, forms), solver or Solver(ground, method.rules)
    run = Run(method, method.setting(forms, g, point.degree, solver, expansions.degree), point)
    try:
        try:
            goal = run.decide().curve
            if lazy_source:  # one call for all that this branch is sure to need
                lazyseries.Plan(goal).fetch()
            curve = goal.get()
        except lazyseries.TooFewTerms as error:
            if run.branch and expansions.terms > 1:  # the branch is known, and so is its own need
                need = lazyseries.Plan(run.branch.curve).binding()
                raise TooFewTerms(error.given, concrete(need.terms), need.step) from None
            curve = _as_general(run, expansions, forms)
    except PariFailure as error:
        raise ReconError(str(error)) from None
    except _DATA_FAULTS as error:
        raise NotACurve(str(error)) from None
    return Outcome(curve, expansions, point, forms.terms_read, run)


def _as_general(run: Run, expansions: Expansions, forms: Family) -> Presentation[Model]:
    """The curve from too few terms for its quadrics, if they show it to be general."""
    g, m, terms = expansions.genus, run.point.degree, expansions.terms
    short = _too_few(run.method, expansions, m)
    is_plain = run.method.name == "sharp" and type(run.s.solver) is Solver
    if not is_plain or terms < deciding_terms(g) or not orders(g, m):
        raise short from None
    bound, lacking = plan_for(run.method, g, m, "general").terms or 0, None
    if terms >= bound:
        depth, lacking = find_depth(run.s.ground, forms.truncate(terms), m)
        if depth:
            run.branch = general_curve(run.s, depth)
            return run.branch.curve.get()
        short.is_special = True
    usual = max(least_for_quadrics(g, m), terms + 1)
    short.worth_trying = bound if terms < bound else min(terms + (lacking or usual), usual)
    raise short from None


def _too_few(method: Method, expansions: Expansions, m: int) -> TooFewTerms:
    if expansions.terms < 2:  # too few to prove the stated degree, but it is the user's word
        m = max(m, min(expansions.point_degree or 1, ground_of(expansions).degree))
    worst = plan_of(method, expansions, m)
    return TooFewTerms(expansions.terms, worst.terms or 0, worst.binding.name)
