"""The goal `involutions`: those of Atkin and Lehner, on X0(N) or on one of its quotients."""

from __future__ import annotations

from functools import cache

from attrs import evolve

from ...errors import InputError
from ...geometry.morphisms import Morphism
from ...planning.requests import Request
from ...records import Record
from ...writing.progress import stage
from ..covers.check import MorphismCheck
from ..covers.expanded import image_at
from ..covers.find import find_morphism, map_request
from ..modular_subjects import ModularSubject
from ..work import Goal

_NAME = "an involution"


def involution_requests(subject: ModularSubject) -> list[Request]:
    if subject.moduli.x0_level is None:
        raise InputError("Atkin-Lehner involutions are for X0(N) and its quotients")
    degrees = {w.start.degree for w in subject.kept("w_Q", subject.space.involutions)}
    return [map_request(_NAME, None, 1, m)._replace(about="the involutions") for m in degrees]


def unverified_involutions(subject: ModularSubject, record: Record) -> dict[str, Morphism]:
    """Each involution that is not the identity, under its least name."""
    on_model, found = cache(lambda cusp: subject.on_model_at(cusp, record)), {}
    for Q, start, end, A in subject.kept("w_Q", subject.space.involutions):
        image = image_at(end, subject.supply_at(end), record, A, conductor=1, stretch=1)
        found[f"w{Q}"] = find_morphism(on_model(start), record.model, image, 1, _NAME)
    return found


def _find(subject: ModularSubject, record: Record) -> Record:
    assert record.ground and record.point
    with stage("the involutions"):
        if found := unverified_involutions(subject, record):
            maps, proof = list(found.values()), subject.choices.proof
            MorphismCheck(maps, record.ground, record.point, proof).as_involutions()
    return evolve(record, involutions=found)


INVOLUTIONS = Goal(_find, involution_requests)
