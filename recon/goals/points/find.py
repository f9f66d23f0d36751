"""The goal `rational_points`: a list, which is proved complete where a simple argument does it."""

from __future__ import annotations

from attrs import evolve

from lazyseries import QQ
from lazyseries.rings import Scalar

from ...algebra.descent import residue_field
from ...errors import InputError
from ...geometry.ambient import Ambient
from ...geometry.completeness import Certificate, Obstructions
from ...geometry.pencils import NO_POINT, Gonality
from ...geometry.places import normalised
from ...planning.requests import Request
from ...records import Record, with_rational_pencil
from ...values.expansions import ground_of
from ...writing.progress import stage
from ..functions.find import FUNCTIONS
from ..subjects import Choices, Subject
from ..work import Goal
from .check import check_points


def _requests(subject: Subject) -> list[Request]:
    """None, as the points come from the model."""
    if (known := subject.supply.known) and ground_of(known).base != QQ:
        raise InputError("rational points are found on curves over Q")
    return []


def _find(subject: Subject, record: Record) -> Record:
    """With no group, a proof is a place with no point, or the rank of an elliptic curve."""
    from .local.from_model import obstructions  # late, for a fast start
    from .rank_zero import has_rank_zero

    _requests(subject)  # the field of a source is known only now
    with stage("local obstructions"):
        found = obstructions(record)
    certificate = Certificate(found.places[0]) if found.places else None
    if has_rank_zero(record.model):
        certificate = Certificate()
    return checked(with_points(record, found, certificate, subject.choices))


def with_points(
    record: Record, obstructions: Obstructions, certificate: Certificate | None, choices: Choices
) -> Record:
    """The record with all points that a certificate gives, or else with those of a search."""
    from .rank_zero import all_points  # late, for a fast start
    from .search import listing

    record = listing.with_group_of_points(record)
    with stage("the rational points"):
        if certificate:
            record = listing.with_listed(record, all_points(record, certificate), choices.height)
        else:
            record = listing.with_search(record, choices.height, choices.progress)
        if record.point_degree == 1 and record.cusps is None:  # it may lie past the height
            own = normalised(Ambient(record.model), QQ, _rational_point(record))
            found = {own, *(P.coordinates for P in record.points or ())}
            record = listing.with_listed(record, found, record.search_height)
    undecided = () if record.points else obstructions.undecided
    record = evolve(
        record,
        obstructions=obstructions.places,
        undecided_places=undecided,
        certificate=certificate,
    )
    if record.points:
        return with_rational_pencil(record)
    is_open_quartic = record.gonality == Gonality(3) and record.genus == 3
    return evolve(record, gonality=NO_POINT) if certificate and is_open_quartic else record


def _rational_point(record: Record) -> list[Scalar]:
    assert record.ground and record.point
    return residue_field(record.ground, Ambient(record.model).in_chart(record.point))[1]


def checked(record: Record) -> Record:
    with stage("verifying the points"):
        check_points(record)
    return record


POINTS: Goal[Subject] = Goal(_find, _requests, lambda subject: [FUNCTIONS])
