"""The keys about a curve's maps of low degree to the line."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import fmpq_mpoly

from lazyseries import QQ

from ...algebra.integers import Factorer
from ...algebra.polynomial_rings import Ring
from ...errors import NotVerified
from ...geometry.pencils import NO_POINT, Gonality, PlaneModel, affine_plane
from ...models import ConicCover
from ...reading.stored.entries import entry
from ...records import Record
from ...reduction.gonality import pencils
from ...values.expansions import check_count
from ...verification import check_obstruction
from ..findings import Finding, Unchecked
from ..points.certificates import is_proved_complete
from ..stored_keys import ABSENT, Claims, Key, Stored, text
from .check import check_plane_model


def _check_obstruction(claims: Claims) -> None:
    if claims.record.conic_obstruction is not None:
        check_obstruction(claims.record.model, claims.record.conic_obstruction)


def _read_gonality(stored: Stored) -> dict[str, Any]:
    if not (given := stored.get("gonality", dict, {})):
        return {}
    exists = given.get("over_ground_field")
    gonality = Gonality(
        check_count(given.get("geometric"), "the gonality"),
        None if exists is None else entry(given, "over_ground_field", bool),
        *(entry(given, key, str, "") or None for key in ("obstruction", "field")),
    )
    return {"gonality": gonality}


def _check_gonality(claims: Claims) -> Iterator[Finding]:
    """Work the gonality out again from the model, and from no other claim that is unchecked."""
    record = claims.record
    if (stated := record.gonality) is None:
        return
    if record.genus < 2:
        raise NotVerified("it states a gonality, which is for genus 2 and up")
    says_more = stated != Gonality(stated.geometric)
    own = _own_gonality(claims, says_more)
    if own is None or own.geometric != stated.geometric:
        raise NotVerified("its gonality is not that of its model")
    if own == stated or not says_more:
        return
    if own.over_ground_field is not None:
        raise NotVerified("its gonality is not that of its model")
    if stated == NO_POINT and record.genus == 3:
        if not record.certificate:
            raise NotVerified("its gonality needs a proof that it has no rational point")
        if not is_proved_complete(record):
            yield Unchecked("gonality", "that it has no rational point to project from")
    elif stated == Gonality(stated.geometric, True):
        yield Unchecked("gonality", "that the map of least degree is rational")
    else:
        raise NotVerified("its gonality is not that of its model")


def _own_gonality(claims: Claims, may_factor: bool) -> Gonality | None:
    record, place = claims.record, claims.record.conic_obstruction
    if may_factor and isinstance(record.model, ConicCover) and record.model.ring.field == QQ:
        from ...reduction.double_covers.conics import point_on  # late, for a fast start

        answer = place or point_on(record.model.conic, Factorer())
        if isinstance(answer, list):
            return Gonality(2, True)
        place = answer
    own = pencils(record.model, claims.ground, claims.point, place, may_factor).gonality
    if own and own.over_ground_field is None and record.has_rational_point:
        return own._replace(over_ground_field=True)
    return own


def _write_plane_model(record: Record) -> Any:
    if (plane := record.plane_model) is None:
        return ABSENT
    ring = record.model.ring
    return {"equation": affine_plane(ring.field).text(plane.equation)} | {
        name: {"numerator": ring.text(top), "denominator": ring.text(bottom)}
        for name, (top, bottom) in (("x", plane.x), ("y", plane.y))
    }


def _read_plane_model(stored: Stored) -> dict[str, Any]:
    def read(source: dict[str, Any], key: str, ring: Ring) -> fmpq_mpoly:
        return stored.polynomial(entry(source, key, str), ring, "the plane model")

    if not (given := stored.get("plane_model", dict, {})):
        return {}
    ring = stored.model.ring
    x, y = (
        (read(ratio, "numerator", ring), read(ratio, "denominator", ring))
        for ratio in (entry(given, name, dict) for name in "xy")
    )
    return {"plane_model": PlaneModel(read(given, "equation", affine_plane(ring.field)), x, y)}


def _check_plane_model(claims: Claims) -> None:
    record, expansions, point, proof = claims
    if record.plane_model:
        check_plane_model(expansions, record.curve, point, record.plane_model, proof)


KEYS = (
    text("conic_obstruction")._replace(check=_check_obstruction, unchecked=False),
    Key(
        "gonality",
        lambda record: record.gonality._asdict() if record.gonality else ABSENT,
        _read_gonality,
        _check_gonality,
    ),
    Key("plane_model", _write_plane_model, _read_plane_model, _check_plane_model, by_chance=True),
)
