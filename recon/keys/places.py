"""The keys that list cusps and rational points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lazyseries import QQ

from ..errors import InputError, NotVerified, excerpt
from ..reading.algebra.fields import read_element, read_field, renamed
from ..reading.stored.entries import entry
from ..values.expansions import check_count
from ..values.places import CuspOrbit, RationalPoint
from ..values.records import Record
from ..verification import MapCheck, check_cusps, check_points
from .findings import Finding, Unchecked
from .key import ABSENT, Claims, Key, Stored, count, text


def _write_cusps(record: Record) -> Any:
    if record.cusps is None:
        return ABSENT
    return [
        {
            "degree": cusp.degree,
            "width": cusp.width,
            "field": cusp.field.polynomial_text(),
            "coordinates": list(map(str, cusp.coordinates)),
        }
        for cusp in record.cusps
    ]


def _read_cusps(stored: Stored) -> dict[str, Any]:
    def cusp(given: dict[str, Any]) -> CuspOrbit:
        field = renamed(read_field(entry(given, "field", str), "a cusp's field"), "z")
        degree, width = (
            check_count(given.get(key), f"a cusp's {key}") for key in ("degree", "width")
        )
        texts = entry(given, "coordinates", list)
        coordinates = tuple(read_element(c, field, "a cusp", stored.context) for c in texts)
        return CuspOrbit(degree, width, field, coordinates)

    if stored.document.get("cusps") is None:
        return {}
    return {"cusps": tuple(map(cusp, stored.objects("cusps")))}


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


def _check_cusps(claims: Claims) -> Iterator[Finding]:
    record, expansions = claims.record, claims.expansions
    if record.cusps is None:
        return
    check_cusps(record, claims.proof, _degree_of_j(claims))
    own = record.point_degree, expansions.cusp_width
    if expansions.cusp_width and own not in [(c.degree, c.width) for c in record.cusps]:
        raise NotVerified("its cusps lack the one at which the forms are expanded")
    if "j" not in record.maps:
        yield Unchecked("cusps", "they lie on it, but with no j nothing shows them to be its cusps")


def _degree_of_j(claims: Claims) -> int | None:
    """The number of poles of j, from the input or from the map and not from what is stated."""
    record, expansions, point, proof = claims
    if (j := record.maps.get("j")) is None or expansions.j_degree:
        return expansions.j_degree
    most = j.degree or j.homogeneous_degree * j.ambient.degree
    return MapCheck(expansions, record.curve, point, "j", j, proof).degree(most)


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


KEYS = (
    Key("cusps", _write_cusps, _read_cusps, _check_cusps, by_chance=True),
    Key("points", _write_points, _read_points, _check_points),
    text("cm_method")._replace(write=lambda record: record.cm_method or ABSENT),
    count("search_height")._replace(
        write=lambda record: ABSENT if record.points is None else record.search_height
    ),
)
