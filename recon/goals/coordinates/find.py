"""The goal `model` of a modular curve. On a line j chooses the coordinate, so that it is short."""

from __future__ import annotations

from typing import Any

from attrs import evolve

from ...algebra.polynomial_rings import monomials
from ...models import CanonicalModel, LineModel, Presentation
from ...planning.requests import Request
from ...records import Record, with_rational_pencil
from ...reduction.from_sections.genus_zero import moved_line
from ...reduction.from_sections.line import shortest_coordinate
from ...writing.progress import stage
from ..gonality.check import check_plane_model
from ..involutions.find import involution_requests, unverified_involutions
from ..j_map.find import j_request, unverified_j
from ..model.check import check_model
from ..model.find import find_model
from ..modular_subjects import ModularSubject
from ..work import ModelGoal
from .eigenbasis import eigenbasis, in_coordinates


def _is_chosen_by_j(subject: ModularSubject) -> bool:
    moduli, choices = subject.moduli, subject.choices
    return moduli.genus == 0 and moduli.has_j and choices.wishes.simplify and choices.uses_j


def _requests(subject: ModularSubject) -> list[Request]:
    for_j = [j_request(subject)] if _is_chosen_by_j(subject) else []
    return [*for_j, *(involution_requests(subject) if subject.choices.eigenbasis else ())]


def _find(subject: ModularSubject) -> Record:
    record = find_model(subject)
    if subject.has_rational_cusp:
        record = with_rational_pencil(record)
    if subject.choices.eigenbasis:
        with stage("an eigenbasis"):
            record = _in_eigenbasis(subject, record)
    if _is_chosen_by_j(subject) and isinstance(record.model, LineModel):
        line: Presentation[Any] = record.curve
        change = shortest_coordinate(unverified_j(subject, record))
        record = _checked(subject, record, moved_line(line, change))
    return record


def _checked(subject: ModularSubject, record: Record, curve: Presentation[Any]) -> Record:
    """The record of the same curve in other coordinates."""
    data = subject.first_terms()
    checked = check_model(data, curve, None, subject.choices.proof)
    return evolve(
        record, curve=curve, point=checked.point, terms_checked=data.terms, check=checked.kind
    )


def _in_eigenbasis(subject: ModularSubject, record: Record) -> Record:
    """The record in coordinates on which every involution is diagonal."""
    if not isinstance(record.model, CanonicalModel):
        note = "an eigenbasis is for canonical models, so this one keeps its coordinates"
        return evolve(record, notes=(*record.notes, note))
    ring, g, plane = record.model.ring, record.genus, record.plane_model
    linear = (
        [f.top[0].factors[0][0] for f in w.coordinates.values()]
        for w in unverified_involutions(subject, record).values()
    )
    basis = eigenbasis([ring.matrix(w, monomials(g, 1)) for w in linear], g)
    canonical: Presentation[Any] = record.curve
    used = subject.first_terms().truncate(record.terms_used or 0)
    moved = _checked(subject, record, in_coordinates(canonical, basis, used))
    if plane is None:
        return moved
    assert moved.point
    old = ring.linear_forms(basis.inverse())
    x, y = ((ring.substitute(F, old), ring.substitute(G, old)) for F, G in (plane.x, plane.y))
    plane = plane._replace(x=x, y=y)
    check_plane_model(subject.first_terms(), moved.curve, moved.point, plane, subject.choices.proof)
    return evolve(moved, plane_model=plane)


MODULAR_MODEL = ModelGoal(_find, _requests)
