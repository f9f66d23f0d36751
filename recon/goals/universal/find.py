"""The goals `universal_curve` and `elliptic_curves`, which are its fibres at rational points."""

from __future__ import annotations

from typing import Any

from attrs import evolve

from lazyseries import QQ, Lazy, Series

from ...errors import NotVerified
from ...geometry.elliptic_curves import minimal_curve
from ...methods.on_model.ratios import Ratio, Section, Sections
from ...modular_curves.groups.subgroups import Group
from ...planning.requests import Request
from ...records import Record
from ...writing.progress import stage
from ..functions.check import MapCheck
from ..functions.shortening import quotient, short_universal_curve
from ..j_map.find import J_MAP, Ramification, eisenstein_ratios, ramification_of
from ..modular_subjects import ModularSubject
from ..points.modular_points import MODULAR_POINTS
from ..stored_keys import Claims
from ..work import Goal
from .key import check_universal_curve
from .weight_three import square_of_weight_three


def _without_minus_one(subject: ModularSubject) -> Group | None:
    """The group, if it lacks -I. Only then does it choose a twist."""
    group = subject.moduli.group
    return None if group is None or group.contains_minus_one else group


def _square(ramification: Ramification, series: Series | None = None) -> Section:
    """f^2 (dq/q)^3, for f of weight 3. It has the poles of E6, whose series serves for a plan."""
    E6 = ramification.section(3)
    because = f"f^2 has the weight of E6, and {E6.because}"
    return E6._replace(name="f^2", series=E6.series if series is None else series, because=because)


def _steps(on_model: Sections, ramification: Ramification, has_twist: bool) -> list[Lazy[Any]]:
    return [on_model.ratios(_square(ramification))] if has_twist else []


def _requests(subject: ModularSubject) -> list[Request]:
    arguments = ramification_of(subject), _without_minus_one(subject) is not None
    return [Request("the universal curve", _steps, arguments)]


def _find(subject: ModularSubject, record: Record) -> Record:
    assert record.point
    E4, E6 = eisenstein_ratios(subject, record)
    square, note = None, "the group contains -I, so any twist of the universal curve does as well"
    with stage("the universal curve"):
        if group := _without_minus_one(subject):
            square = _verified_square(subject, group, record, E6[0])
            note = "the group lacks -I, and the universal curve is the twist that belongs to it"
        curve = short_universal_curve(record.maps["j"].ambient, E4, E6, square)
        found = evolve(record, universal_curve=curve, notes=(*record.notes, note))
        check_universal_curve(
            Claims(found, subject.first_terms(), record.point, subject.choices.proof)
        )
    return found


def _verified_square(
    subject: ModularSubject, group: Group, record: Record, E6: Ratio
) -> list[Ratio]:
    assert record.point
    ramification, series = (
        ramification_of(subject),
        square_of_weight_three(group, subject.space.cusp),
    )
    square = subject.on_model(record).ratios(_square(ramification, series)).get()
    ratio, data = quotient(record.maps["j"].ambient, square[0], E6), subject.first_terms()
    check = MapCheck(data, record.curve, record.point, "f^2/E6", ratio, subject.choices.proof)
    if check.against((series / ramification.section(3).series).truncate(data.terms)).order < 1:
        raise NotVerified("the terms say nothing of the twist of the universal curve")
    return square


def _with_fibres(subject: ModularSubject, record: Record) -> Record:
    """The record of a universal curve and points, with a minimal elliptic curve at each."""
    assert record.universal_curve
    invariants = (record.universal_curve.invariants_at(P.coordinates) for P in record.points or ())
    return evolve(
        record, elliptic_curves=tuple(c and minimal_curve(QQ, *c).curve for c in invariants)
    )


UNIVERSAL_CURVE: Goal[ModularSubject] = Goal(_find, _requests, lambda subject: [J_MAP])
ELLIPTIC_CURVES: Goal[ModularSubject] = Goal(
    _with_fibres, uses=lambda subject: [UNIVERSAL_CURVE, MODULAR_POINTS]
)
