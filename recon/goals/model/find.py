"""From expansions to a verified result."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from attrs import evolve

from lazyseries.rings import Scalar

from ... import limits, verification
from ...errors import (
    FalsePointDegree,
    InputError,
    NotACurve,
    NotAFunction,
    NotVerified,
    TooFewTerms,
    naming_flags,
)
from ...geometry.places import ClosedPoint
from ...methods.pipeline import Method
from ...models import CanonicalModel, ConicCover, ConicModel, Presentation
from ...planning.choices import Ranges, assumptions_of, choose_method
from ...planning.planner import plan_for, plan_of
from ...reading.algebra.given_fields import read_element
from ...reading.forms.orbits import descended
from ...reduction.changes import lies_on_conic
from ...reduction.clearing import cleared_cover
from ...reduction.finishing import finish
from ...reduction.wishes import Finished, Job, Wishes
from ...results.result import Result
from ...sources import Source, SourceWithPoints
from ...values.arguments import MethodName, NumberLike, RulesName
from ...values.expansions import Expansions, check_terms, ground_of
from ...version import VERSION
from ...writing.progress import stage
from ..gonality.check import check_plane_model
from .check import RATIONAL, check_model
from .diagnosis import as_sections, dependence, diagnose, evidence
from .many_sections import by_fewer_sections
from .run_method import Outcome, run_lazy, run_stored


def reconstruct(
    expansions: Expansions | Source,
    method: MethodName = "sharp",
    *,
    simplify: bool = True,
    terms: int | None = None,
    point: Sequence[NumberLike] | None = None,
    conic: bool = False,
    diagonal: bool = False,
    rules: RulesName | None = None,
    assume: Ranges | None = None,
    proof: bool = False,
    thorough: bool = False,
) -> Result:
    """Verified equations of the curve that has these 1-forms.

    If the forms are no basis over Q of a curve's, but span a space that has a basis of series over
    Q, as a full set of conjugates does, then that basis is taken, and the `notes` say so. The same
    goes for forms that have such a basis in the uniformizer `u*q`, for a number u of their field.

    Args:
        expansions: What `load`, `loads` or `from_forms` returns, or a `Source`.
        method: "sharp", which needs the fewest terms, or "paper", the published algorithm.
        simplify: Make the model small. Otherwise it is as the method found it.
        terms: Act as if the input ended after so many terms.
        point: A point (a, b, c) over the curve's field, on the conic that `simplify=False` gives.
            It turns a conic cover into y^2 = f(x), and a conic into a line.
        conic: Keep a conic or its cover, even if the conic has a point.
        diagonal: Keep it, and make its Q diagonal.
        rules: How errors are tracked, "table" or "tight". By default it is "table" for the paper's
            method, and "tight" for the sharp one.
        assume: Ranges of valuations to use in place of the proved ones, as in `plan`.
        proof: Check every claim exactly, and none modulo random primes.
        thorough: Spend much longer on a small canonical model in genus 11 and up.

    Raises:
        TooFewTerms: If the terms do not prove an answer.
        NotACurve: If the forms are those of no curve. The message names the likely cause.
        InputError: If an option does not fit the curve, or another option.

    >>> import recon
    >>> print(reconstruct(recon.example("X0-23")).model)
    y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7
    """
    if not isinstance(expansions, Expansions | Source):
        raise InputError("reconstruct takes what `load` or `from_forms` returns, or a `Source`")
    if point is not None and (conic or diagonal):
        raise InputError("a point on the conic asks for y^2 = f(x), so it excludes a conic cover")
    chosen = choose_method(method, rules, assume)
    if terms is not None:
        given, terms = expansions, check_terms(terms)
        expansions = given.expansions(terms) if isinstance(given, Source) else given.truncate(terms)
    wishes = Wishes(simplify, None, conic or diagonal, diagonal, thorough)
    try:
        return _verified(expansions, chosen, wishes, point, proof)
    except (FalsePointDegree, NotAFunction):
        raise
    except TooFewTerms as short:  # but no more terms would make up for a repeated form
        known = expansions.known if isinstance(expansions, Source) else expansions
        if known is not None and (repeated := dependence(known)):
            raise repeated from None
        if known is not None:  # not genus 0, which the 1-forms of any hyperelliptic curve fit
            short.hint = as_sections(known, [1])
        raise
    except (NotACurve, NotVerified) as error:
        failure = error
    if rational := _on_rational_basis(expansions, chosen):
        with suppress(NotACurve, NotVerified):
            result = _verified(rational[0], chosen, wishes, point, proof)
            notes, assumptions = (rational[1], *result.notes), (RATIONAL, *result.assumptions)
            return evolve(result, notes=notes, assumptions=assumptions)
    known = evidence(expansions) if isinstance(expansions, Source) else expansions
    if known is None:
        raise failure
    if isinstance(failure, NotVerified):
        failure = NotVerified(f"their first terms determine a model, but {failure}")
    with stage("looking for the cause of the failure"):
        raise diagnose(known, failure)


def _on_rational_basis(given: Expansions | Source, chosen: Method) -> tuple[Expansions, str] | None:
    """The same space on a basis of series over Q, if it has one, and a note that says so."""
    known = given.known if isinstance(given, Source) else given
    if known is None or known.field.degree == 1 or known.parameters or known.genus < 2:
        return None
    if isinstance(given, Source):
        known = given.fetch(plan_for(chosen, known.genus, 1, "any").terms or 0)
    rational = descended(known)
    with naming_flags():  # the note is stored
        return None if rational is None else (rational, rational.notes[0])


def _verified(
    expansions: Expansions | Source,
    chosen: Method,
    wishes: Wishes,
    point: Sequence[Any] | None,
    proof: bool,
) -> Result:
    with stage("finding the equations"):
        if isinstance(expansions, Source):
            outcome = run_lazy(chosen, expansions)
        else:
            outcome = run_stored(chosen, expansions)
    data = outcome.expansions
    moves = wishes.simplify or point is not None or wishes.diagonal
    if _relies_on_smoothness(outcome, moves):
        with stage("checking the model as found"):
            verification.check(data, outcome.curve, 0, primes=1)
    if point is not None:
        wishes = wishes._replace(point=_read_point(outcome.curve, point))
    with stage("making the model small"):
        if isinstance(expansions, SourceWithPoints):
            final = _finished(outcome, wishes, expansions)
        else:
            final = _finished_from_one_point(outcome, wishes)
    with stage("verifying"):
        checked = check_model(data, final.curve, final.obstruction, proof)
        if plane := final.plane_model:
            check_plane_model(data, final.curve, checked.point, plane, proof)
    declared = min(data.point_degree or 1, ground_of(data).degree)
    result = Result(
        curve=final.curve,
        ground=ground_of(data),
        label=data.label,
        point=checked.point,
        point_degree=outcome.point.degree,
        method=chosen.name,
        terms_planned=plan_of(chosen, data, declared).terms,
        terms_used=outcome.terms_used,
        terms_supplied=data.terms,
        assumptions=assumptions_of(chosen) + data.assumptions,
        conic_obstruction=final.obstruction,
        gonality=final.gonality,
        plane_model=final.plane_model,
        jacobian=final.jacobian,
        conductor=final.conductor,
        notes=final.notes,
        check=checked.kind,
        verified=True,
        version=VERSION,
    )
    if not data.functions:
        return result
    from ..functions.find import with_functions  # late, for a fast start

    with stage("writing the functions on the model"):
        return with_functions(result, expansions, data, proof)


def _finished_from_one_point(outcome: Outcome, wishes: Wishes) -> Finished:
    if (data := outcome.expansions).genus == 1:
        if wishes.simplify and (
            found := by_fewer_sections(outcome, partial(_finished, wishes=wishes))
        ):
            return found
        what = "the number of sections, on a model of genus 1 that keeps them as its coordinates,"
        limits.require_within(data.degree, limits.NORMAL_DEGREE, what)
    return _finished(outcome, wishes)


def _finished(outcome: Outcome, wishes: Wishes, source: SourceWithPoints | None = None) -> Finished:
    data = outcome.expansions
    check = partial(verification.check, data, exact_terms=0, primes=1)
    job = Job(data.truncate(outcome.terms_used), wishes, partial(verification.locate, data), check)
    if source is not None:
        job = job._replace(other_points=partial(_other_points, source))
    try:
        return finish(outcome.curve, job)
    except (ArithmeticError, AssertionError, LookupError, StopIteration, ValueError):
        check(outcome.curve)  # a false model is the input's fault, and anything else is ours
        raise


def _other_points(source: SourceWithPoints, curve: Presentation[Any]) -> list[ClosedPoint]:
    return [(ground_of(there), verification.locate(there, curve)) for there in source.elsewhere()]


def _relies_on_smoothness(outcome: Outcome, changes_coordinates: bool) -> bool:
    """Minimising and finding a surface may fail on a false model. Reducing quadrics cannot."""
    model, genus = outcome.curve.model, outcome.expansions.genus  # a false model has another genus
    if isinstance(model, CanonicalModel) and genus > 3:
        return not model.has_only_quadrics
    return changes_coordinates and genus != 1


def _read_point(curve: Presentation[Any], given: Sequence[Any]) -> list[Scalar]:
    if not isinstance(curve.model, ConicCover | ConicModel):
        raise InputError(
            "a point on the conic is of use only for a hyperelliptic curve of odd genus, "
            "or in genus 0 and even degree"
        )
    entries = given.split(",") if isinstance(given, str) else list(given)
    if len(entries) != 3:
        raise InputError("the point needs three coordinates a,b,c")
    point = [read_element(c, curve.ring.field, "the point") for c in entries]
    if not lies_on_conic(curve.model, point):
        shown = cleared_cover(curve).model if curve.ring.field.parameters else curve.model
        conic = curve.ring.text(shown.Q)
        raise InputError(f"the point is not on {conic} = 0, the conic that --no-simplify shows")
    return point
