"""The keys about the universal elliptic curve of a modular curve, and its fibres."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lazyseries import QQ

from ...errors import NotVerified
from ...geometry.functions import UniversalCurve
from ...geometry.neighbourhoods import are_isomorphic
from ...reading.stored.entries import entry
from ...records import Record
from ..elliptic.key import read_elliptic_curve
from ..findings import Finding, Unchecked
from ..functions.check import MapCheck
from ..stored_keys import ABSENT, Claims, Key, Stored


def _write(record: Record) -> Any:
    if (curve := record.universal_curve) is None:
        return ABSENT
    return {
        name: {"numerator": f.numerator, "denominator": f.denominator}
        for name, f in curve._asdict().items()
    }


def _read(stored: Stored) -> dict[str, Any]:
    if not (given := stored.get("universal_curve", dict, {})):
        return {}
    A, B = (stored.function(entry(given, name, dict), name) for name in "AB")
    return {"universal_curve": UniversalCurve(A, B)}


def check_universal_curve(claims: Claims) -> list[Finding]:
    record, expansions, point, proof = claims
    if record.universal_curve is None:
        return []
    if "j" not in record.maps:
        raise NotVerified("it has a universal curve, but no map j")
    check = MapCheck(expansions, record.curve, point, "j", record.maps["j"], proof)
    if not check.is_same(record.universal_curve.j):
        raise NotVerified("the j-invariant of its universal curve is not its map j")
    return [
        "Its universal curve has the invariant j.",
        Unchecked("universal_curve", "its twist needs the group"),
    ]


def _write_fibres(record: Record) -> Any:
    if record.elliptic_curves is None:
        return ABSENT
    return [None if E is None else E.to_entry()["ainvs"] for E in record.elliptic_curves]


def _read_fibres(stored: Stored) -> dict[str, Any]:
    if stored.document.get("elliptic_curves") is None:
        return {}
    given = stored.get("elliptic_curves", list)
    curves = (None if ainvs is None else read_elliptic_curve(stored, ainvs) for ainvs in given)
    return {"elliptic_curves": tuple(curves)}


def _check_fibres(claims: Claims) -> Iterator[Finding]:
    record = claims.record
    if (curves := record.elliptic_curves) is None:
        return
    if record.universal_curve is None or len(curves) != len(record.points or ()):
        raise NotVerified("its elliptic curves need a universal curve, and a point each")
    for number, (P, E) in enumerate(zip(record.points or (), curves, strict=True), 1):
        own = record.universal_curve.invariants_at(P.coordinates)
        if own is None or E is None:
            agrees = own is None and E is None
        else:
            agrees = any(E.invariants) and are_isomorphic(QQ, own, E.invariants)
        if not agrees:
            raise NotVerified(f"elliptic curve {number} is not the fibre at its point")
    if any(curves):
        yield Unchecked("elliptic_curves", "their twists are those of the universal curve")


def _show(record: Record) -> Iterator[str]:
    if curve := record.universal_curve:
        yield "Universal curve y^2 = x^3 + A*x + B, with"
        yield from (f"  A = {curve.A.text}", f"  B = {curve.B.text}")


KEYS = (
    Key("universal_curve", _write, _read, check_universal_curve, by_chance=True, show=_show),
    Key("elliptic_curves", _write_fibres, _read_fibres, _check_fibres),
)
