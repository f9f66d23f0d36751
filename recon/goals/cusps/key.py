"""The key `cusps`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...errors import NotVerified
from ...geometry.places import CuspOrbit
from ...reading.algebra.given_fields import read_element, read_field, renamed
from ...reading.stored.entries import entry
from ...records import Record
from ...values.expansions import check_count
from ..findings import Finding, Unchecked
from ..functions.check import MapCheck
from ..stored_keys import ABSENT, Claims, Key, Stored
from .check import check_cusps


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


def _show(record: Record) -> Iterator[str]:
    if record.cusps is not None:
        yield "Galois orbits of cusps:"
    for degree, width, field, coordinates in record.cusps or ():
        point = record.model.point_text(list(map(str, coordinates)))
        where = f", where {field.polynomial_text()} = 0" if field.degree > 1 else ""
        yield f"  {degree} of width {width}: {point}{where}"


KEYS = (Key("cusps", _write_cusps, _read_cusps, _check_cusps, show=_show),)
