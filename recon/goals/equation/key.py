"""The keys of a curve from an equation: that equation, its forms, and the maps both ways."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from flint import fmpq_mpoly

from ... import limits
from ...algebra.polynomial_rings import Ring
from ...errors import InputError, NotACurve, NotVerified, excerpt
from ...geometry.birational import BirationalMap, PlaneCurve, Quotient
from ...reading.stored.entries import entry
from ...records import Record
from ..findings import Finding
from ..stored_keys import ABSENT, Claims, Key, Stored
from .check import check_maps
from .components import require_irreducible

_NAMES = ("equation", "regular_forms", "birational_map", "inverse_map")
_PARTS = ("numerator", "denominator")


def _writer(write: Callable[[BirationalMap], Any]) -> Callable[[Record], Any]:
    return lambda record: ABSENT if record.birational_map is None else write(record.birational_map)


def _forms(found: BirationalMap) -> list[str]:
    return list(map(found.plane.ring.text, found.forms))


def _coordinates(found: BirationalMap) -> dict[str, Any]:
    text = found.plane.ring.text
    return {v: dict(zip(_PARTS, map(text, f), strict=True)) for v, f in found.coordinates.items()}


def _inverse(found: BirationalMap) -> dict[str, Any]:
    return {v: {part: getattr(f, part) for part in _PARTS} for v, f in found.inverse.items()}


def _read(stored: Stored) -> dict[str, Any]:
    if all(stored.document.get(name) is None for name in _NAMES):
        return {}
    ring, variables = Ring(stored.ground_field, "xy"), stored.model.variables
    if ring.field.parameters:
        raise InputError("a family has no plane equation as its input")

    def polynomial(text: object) -> fmpq_mpoly:
        return stored.polynomial(text, ring, "a polynomial on the plane")

    plane = PlaneCurve(ring, polynomial(stored.get("equation", str)))
    limits.require_within(plane.degree, limits.PLANE_DEGREE, "the degree of the equation")
    if plane.degree < 1:
        raise InputError("the equation is constant, so it defines no curve")
    there, back = stored.get("birational_map", dict), stored.get("inverse_map", dict)
    for given, names in ((there, variables), (back, "xy")):
        if set(given) != set(names):
            raise InputError(f"a map needs an entry for each of {excerpt(', '.join(names))}")
    coordinates = {
        v: Quotient(*(polynomial(entry(entry(there, v, dict), part, str)) for part in _PARTS))
        for v in variables
    }
    inverse = {v: stored.function(entry(back, v, dict), v) for v in "xy"}
    forms = tuple(map(polynomial, stored.get("regular_forms", list)))
    return {"birational_map": BirationalMap(plane, forms, coordinates, inverse)}


def _check(claims: Claims) -> Iterator[Finding]:
    if (claimed := claims.record.birational_map) is None:
        return
    try:
        require_irreducible(claimed.plane)
    except NotACurve as error:
        raise NotVerified(str(error)) from None
    check_maps(claimed, claims.record.model)
    if len(claimed.forms) != claims.record.genus:
        raise NotVerified("the number of its regular forms is not its genus")
    yield "Its maps to and from the plane curve are inverse to each other."


def _show(record: Record) -> list[str]:
    return [] if record.birational_map is None else repr(record.birational_map).splitlines()


KEYS = (
    Key("equation", _writer(lambda found: str(found.plane))),
    Key("regular_forms", _writer(_forms), unchecked=True),
    Key("birational_map", _writer(_coordinates), _read, _check, show=_show),
    Key("inverse_map", _writer(_inverse)),
)
