"""Whether the claims of a result contradict each other. This needs no input."""

from __future__ import annotations

from ..errors import NotVerified
from ..records import Record


def require_consistent(record: Record) -> None:
    """Raise NotVerified if two claims exclude each other."""
    if record.obstructions and record.has_rational_point:
        raise NotVerified("it states a place with no point, but has a rational point")
    if record.conic_obstruction and record.has_rational_point:
        raise NotVerified("it states that its conic has no point, but has a rational point")
    if set(record.obstructions or ()) & set(record.undecided_places):
        raise NotVerified("it calls a place with no point undecided")
    if record.certificate:
        _require_certificate_to_fit(record)
    if record.gonality:
        _require_gonality_to_fit(record)
    counts = [n for n in (record.terms_used, record.terms_checked, record.terms_supplied) if n]
    if counts != sorted(counts):
        raise NotVerified("it states more terms as used or checked than as supplied")
    if (group := record.mordell_weil) and len(group.generators) > group.rank[1]:
        raise NotVerified("it has more independent points than its rank allows")


def _require_certificate_to_fit(record: Record) -> None:
    assert record.certificate
    if record.points is None:
        raise NotVerified("it has a certificate, but no list of points")
    if record.has_rational_point and not record.points:
        raise NotVerified("it calls an empty list complete, but has a rational point")
    place = record.certificate.place
    if place is not None and place not in (record.obstructions or ()):
        raise NotVerified("the place of its certificate is not among its obstructions")


def _require_gonality_to_fit(record: Record) -> None:
    """A quartic has a map of degree 3 just if it has a rational point."""
    assert record.gonality
    if record.genus != 3 or record.hyperelliptic:
        return
    has_map = record.gonality.over_ground_field
    if has_map is False and record.has_rational_point:
        raise NotVerified("it states no map of degree 3, but has a rational point to project from")
    if has_map and (record.obstructions or record.certificate and not record.points):
        raise NotVerified("it states a map of degree 3, but no rational point to project from")
