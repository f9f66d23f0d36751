"""The goal `model`: from expansions to small, verified equations."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from attrs import evolve

from lazyseries.rings import Scalar

from ... import limits, verification
from ...errors import (
    FalsePointDegree,
    InputError,
    NotACurve,
    NotVerified,
    TooFewTerms,
    naming_flags,
)
from ...geometry.places import ClosedPoint
from ...models import CanonicalModel, ConicCover, ConicModel, Presentation
from ...planning.choices import assumptions_of
from ...planning.planner import plan_for
from ...reading.algebra.given_fields import read_element
from ...reading.forms.orbits import descended
from ...records import Record
from ...reduction.changes import lies_on_conic
from ...reduction.clearing import cleared_cover
from ...reduction.finishing import finish
from ...reduction.wishes import Finished, Job, Wishes
from ...supply import Supply
from ...values.expansions import ground_of
from ...version import VERSION
from ...writing.progress import stage
from ..gonality.check import check_plane_model
from ..subjects import Subject
from ..work import ModelGoal
from .check import RATIONAL, check_model
from .diagnosis import as_sections, dependence, diagnose, evidence
from .many_sections import by_fewer_sections
from .run_method import Outcome, run_on


def find_model(subject: Subject) -> Record:
    """The verified model. If there is none, the error names the likely cause."""
    supply = subject.supply = subject.given
    try:
        return _verified(subject, supply)
    except FalsePointDegree:
        raise
    except TooFewTerms as short:  # but no more terms would make up for a repeated form
        if (known := supply.known) is None:
            raise
        if repeated := dependence(known):
            raise repeated from None
        # Not genus 0, which the 1-forms of any hyperelliptic curve fit.
        short.hint = as_sections(known, [1])
        raise
    except (NotACurve, NotVerified) as error:
        failure = error
    if found := _on_rational_basis(subject):
        return found
    if (known := evidence(supply)) is None:
        raise failure
    if isinstance(failure, NotVerified):
        failure = NotVerified(f"their first terms determine a model, but {failure}")
    with stage("looking for the cause of the failure"):
        raise diagnose(known, failure)


def _on_rational_basis(subject: Subject) -> Record | None:
    """The model of the same space on a basis of series over Q, if it has one."""
    known = subject.given.known
    if known is None or known.field.degree == 1 or known.parameters or known.genus < 2:
        return None
    terms = plan_for(subject.choices.method, known.genus, 1, "any").terms or 0
    if (rational := descended(subject.given.fetch(terms))) is None:
        return None
    with naming_flags():  # the note is stored
        note = rational.notes[0]
    supply = subject.given.alongside(rational)
    try:
        found = _verified(subject, supply)
    except (NotACurve, NotVerified):
        return None
    subject.supply = supply
    return evolve(found, notes=(note, *found.notes), assumptions=(RATIONAL, *found.assumptions))


def _verified(subject: Subject, supply: Supply) -> Record:
    chosen, wishes, point, proof = subject.choices[:4]
    with stage("finding the equations"):
        outcome = run_on(chosen, supply)
    data = outcome.expansions
    moves = wishes.simplify or point is not None or wishes.diagonal
    if _relies_on_smoothness(outcome, moves):
        with stage("checking the model as found"):
            verification.check(data, outcome.curve, 0, primes=1)
    if point is not None:
        wishes = wishes._replace(point=_read_point(outcome.curve, point))
    with stage("making the model small"):
        if subject.has_other_points:
            final = _finished(outcome, wishes, subject)
        else:
            final = _finished_from_one_point(outcome, wishes)
    with stage("verifying"):
        checked = check_model(data, final.curve, final.obstruction, proof)
        if plane := final.plane_model:
            check_plane_model(data, final.curve, checked.point, plane, proof)
    return Record(
        curve=final.curve,
        ground=ground_of(data),
        label=data.label,
        point=checked.point,
        point_degree=outcome.point.degree,
        method=chosen.name,
        terms_used=outcome.terms_used,
        terms_checked=data.terms,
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


def _finished_from_one_point(outcome: Outcome, wishes: Wishes) -> Finished:
    if (data := outcome.expansions).genus == 1:
        if wishes.simplify and (
            found := by_fewer_sections(outcome, partial(_finished, wishes=wishes))
        ):
            return found
        what = "the number of sections, on a model of genus 1 that keeps them as its coordinates,"
        limits.require_within(data.degree, limits.NORMAL_DEGREE, what)
    return _finished(outcome, wishes)


def _finished(outcome: Outcome, wishes: Wishes, subject: Subject | None = None) -> Finished:
    data = outcome.expansions
    check = partial(verification.check, data, exact_terms=0, primes=1)
    job = Job(data.truncate(outcome.terms_used), wishes, partial(verification.locate, data), check)
    if subject is not None:
        job = job._replace(other_points=partial(_other_points, subject))
    try:
        return finish(outcome.curve, job)
    except (ArithmeticError, AssertionError, LookupError, StopIteration, ValueError):
        check(outcome.curve)  # a false model is the input's fault, and anything else is ours
        raise


def _other_points(subject: Subject, curve: Presentation[Any]) -> list[ClosedPoint]:
    return [(ground_of(there), verification.locate(there, curve)) for there in subject.elsewhere()]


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


MODEL = ModelGoal(find_model)
