"""The keys that list rational points."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from lazyseries import QQ

from ...errors import InputError, excerpt
from ...geometry.pencils import place_name
from ...geometry.places import RationalPoint
from ...reading.algebra.given_fields import read_element
from ...reading.stored.entries import entry
from ...records import Record
from ...writing.reports import ainvs_text, printable
from ..cm import key as cm_keys
from ..findings import Finding, Unchecked
from ..stored_keys import ABSENT, Claims, Key, Stored, count
from .check import check_points


def _write_points(record: Record) -> Any:
    if record.points is None:
        return ABSENT
    return [
        {"coordinates": list(map(str, P)), "j": None if j is None else str(j), "cm": cm}
        for P, j, cm in record.points
    ]


def _read_points(stored: Stored) -> dict[str, Any]:
    def number(given: object) -> Any:
        return None if given is None else read_element(given, QQ, "a point", stored.context)

    def point(given: dict[str, Any]) -> RationalPoint:
        cm, coordinates = number(given.get("cm")), entry(given, "coordinates", list)
        if cm is not None and cm.q != 1:
            raise InputError(f"a point's cm is a discriminant, not {excerpt(cm)}")
        return RationalPoint.of(
            tuple(number(str(c)) for c in coordinates), number(given.get("j")), cm and int(cm)
        )

    if stored.document.get("points") is None:
        return {}
    return {"points": tuple(map(point, stored.objects("points")))}


def _check_points(claims: Claims) -> Iterator[Finding]:
    record = claims.record
    check_points(record)
    if record.points is None:
        return
    if record.points and "j" not in record.maps:
        yield Unchecked("points", "they lie on it, but with no j nothing shows their j or CM")
    elif record.points:
        yield "The points that it lists are as described."
    if not record.certificate:
        yield Unchecked("points", "that none is missing")


def _show(record: Record) -> list[str]:
    if record.points is None:
        return []
    cm = "with CM, or " if "j" in record.maps or record.cm_method else ""
    heading = f"Rational points {cm}of height up to {record.search_height}"
    lines = [f"{'Rational points' if record.certificate else heading} ({record.extent_of_points}):"]
    cusps = [cusp.rational_coordinates for cusp in record.cusps or () if cusp.degree == 1]
    for (P, j, discriminant), E in zip_longest(record.points or (), record.elliptic_curves or ()):
        about = [f"j = {j}"] if j is not None else ["a cusp"] if P in cusps else []
        if discriminant is not None:
            about.append(f"CM by {discriminant}")
        if E is not None:
            about.append(f"curve {ainvs_text(E)}")
        if not about and record.cm_method and not record.cm_unlocated:
            about.append("exceptional" if record.genus > 1 else "no CM")
        text = record.model.point_text(list(map(str, P)))
        lines.append(f"  {text}: {', '.join(about)}" if about else f"  {text}")
    if not record.points:
        lines.append("  none")
    if record.certificate:
        lines.append(f"The list is complete: {printable(str(record.certificate))}.")
    for title, places in (
        ("No point over", record.obstructions),
        ("Undecided whether it has a point over", record.undecided_places),
    ):
        if places:
            lines.append(f"{title}: {', '.join(place_name(str(place)) for place in places)}.")
    if record.cm_method:
        lines.append(f"How CM is established: {printable(record.cm_method)}.")
    return lines


KEYS = (
    Key("points", _write_points, _read_points, _check_points, show=_show),
    *cm_keys.KEYS,
    count("search_height")._replace(
        write=lambda record: ABSENT if record.points is None else record.search_height
    ),
)
