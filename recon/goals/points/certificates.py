"""The keys that say where a curve has no point, and why its list of points is complete."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from attrs import evolve
from flint import fmpz

from lazyseries import QQ, Embedding
from lazyseries.rings import Scalar

from ...algebra.descent import residue_field
from ...errors import InputError, NotVerified, excerpt
from ...geometry.ambient import Ambient
from ...geometry.completeness import Certificate, Place
from ...geometry.morphisms import Morphism, check_degree
from ...geometry.pencils import place_name
from ...geometry.places import normalised
from ...reading.stored.entries import entry
from ...records import Record
from ..covers.check import MorphismCheck
from ..elliptic.key import read_elliptic_curve
from ..findings import Finding, Unchecked
from ..stored_keys import ABSENT, Claims, Key, Stored


def _place(given: Any) -> Place:
    if given == "real":
        return "real"
    if not re.fullmatch("[0-9]{1,18}", str(given)) or not fmpz(int(given)).is_prime():
        raise InputError(f'a place is "real" or a prime, not {excerpt(given)}')
    return int(given)


def _read_obstructions(stored: Stored) -> dict[str, Any]:
    if stored.document.get("obstructions") is None:
        return {}
    return {"obstructions": tuple(map(_place, stored.get("obstructions", list)))}


def _check_obstructions(claims: Claims) -> Iterator[Finding]:
    if (places := claims.record.obstructions) is None:
        return
    if claims.record.model.ring.field != QQ:
        raise NotVerified("it states obstructions, but is not over Q")
    if claims.record.has_rational_point:  # and so none is stated
        return
    from .local.from_model import has_point  # late, for a fast start

    record = _over_the_field_of_its_point(claims)
    answers = {place_name(str(place)): has_point(record, place) for place in places}
    for name in (name for name, answer in answers.items() if answer):
        raise NotVerified(f"it has a point over {name}")
    if names := [name for name, answer in answers.items() if answer is False]:
        yield f"It has no point over {', '.join(names)}."
    if names := [name for name, answer in answers.items() if answer is None]:
        yield Unchecked("obstructions", f"that it has no point over {', '.join(names)}")
    if not _has_points_elsewhere(record):
        yield Unchecked("obstructions", "that there are no others")


def _over_the_field_of_its_point(claims: Claims) -> Record:
    """The least such field embeds in the most completions, each of which then has a point."""
    ground, point = residue_field(claims.ground, claims.point)
    return evolve(claims.record, ground=ground, point=tuple(point))


def _has_points_elsewhere(record: Record) -> bool:
    """Whether the model shows a point at every place that the result leaves out."""
    from .local.from_model import obstructions  # late, for a fast start

    if len(record.model.ring.names) > 3:  # the bad primes of such a model are not known
        return False
    own, stated = obstructions(record), {*(record.obstructions or ()), *record.undecided_places}
    for place in (place for place in own.places if place not in stated):
        raise NotVerified(f"it has no point over {place_name(str(place))}, which it does not list")
    return stated.issuperset(own.undecided)


def _write(record: Record) -> Any:
    if (certificate := record.certificate) is None:
        return ABSENT
    entries: dict[str, Any] = {"argument": certificate.argument, "curve": certificate.curve}
    if certificate.place is not None:
        entries["place"] = certificate.place
    if morphism := certificate.morphism:
        entries["ainvs"] = morphism.target.model.to_entry()["ainvs"]
        entries |= {"degree": morphism.degree, "coordinates": morphism.to_entry()}
    return entries


def _read(stored: Stored) -> dict[str, Any]:
    given = stored.get("certificate", dict, {})
    if stored.get("points_complete", bool, False) != bool(given):
        raise NotVerified("its points are called complete just if it has a certificate")
    if not given:
        return {}
    argument, curve = entry(given, "argument", str), entry(given, "curve", str, "") or None
    if argument == "local":
        return {"certificate": Certificate(_place(given.get("place")), None, curve)}
    if argument != "rank 0":
        raise InputError(f"the argument {excerpt(argument)} is unknown")
    if "coordinates" not in given:
        return {"certificate": Certificate()}
    target = Ambient(read_elliptic_curve(stored, given.get("ainvs")))
    degree = check_degree(given.get("degree"))
    morphism = stored.morphism(entry(given, "coordinates", dict), target, degree)
    return {"certificate": Certificate(None, morphism, curve)}


def _check(claims: Claims) -> Iterator[Finding]:
    record = claims.record
    if (certificate := record.certificate) is None:
        return
    if record.model.ring.field != QQ:
        raise NotVerified("it has a certificate, but is not over Q")
    if certificate.place is None:
        _check_rank_zero(claims, certificate)
    if certificate.curve:
        yield Unchecked("certificate", "the name of the covered curve")
    if is_proved_complete(record):
        yield "Its list of points is complete."
    else:
        yield Unchecked("points_complete")
        yield Unchecked("certificate", "its place needs the group")


def is_proved_complete(record: Record) -> bool:
    """Whether a certificate that does not fail its check can be confirmed on the model."""
    from .local.from_model import has_point  # late, for a fast start

    if record.certificate is None:
        return False
    return record.certificate.place is None or has_point(record, record.certificate.place) is False


def _check_rank_zero(claims: Claims, certificate: Certificate) -> None:
    from .rank_zero import all_points, has_rank_zero  # late, for a fast start

    record, morphism = claims.record, certificate.morphism
    if not has_rank_zero(morphism.target.model if morphism else record.model):
        raise NotVerified("the curve of its certificate is no minimal one with L(E, 1) nonzero")
    if morphism:
        check_exactly(morphism, claims.ground, claims.point)
    ambient = Ambient(record.model)
    listed = {normalised(ambient, QQ, P.coordinates) for P in record.points or ()}
    if listed != {normalised(ambient, QQ, P) for P in all_points(record, certificate)}:
        raise NotVerified("its list of points is not complete")


def check_exactly(cover: Morphism, ground: Embedding, point: Sequence[Scalar]) -> None:
    """Raise NotVerified unless a certificate's map has its degree. A proof rests on no chance."""
    MorphismCheck([cover], *residue_field(ground, point), proof=True).as_covers()


KEYS = (
    Key(
        "obstructions",
        lambda record: ABSENT if record.obstructions is None else list(record.obstructions),
        _read_obstructions,
        _check_obstructions,
    ),
    Key(
        "undecided_places",
        lambda record: ABSENT if record.obstructions is None else list(record.undecided_places),
        lambda stored: {
            "undecided_places": tuple(map(_place, stored.get("undecided_places", list, [])))
        },
        unchecked=True,
    ),
    Key(
        "points_complete",
        lambda record: ABSENT if record.points is None else record.points_complete,
    ),
    Key("certificate", _write, _read, _check),
)
