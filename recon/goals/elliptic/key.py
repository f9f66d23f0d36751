"""The keys of a curve of genus 1: its Jacobian, and that curve's conductor and points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lazyseries import QQ

from ...errors import InputError, NotVerified
from ...geometry import elliptic_curves
from ...geometry.elliptic_curves import MordellWeil
from ...geometry.neighbourhoods import are_isomorphic, neighbourhood
from ...geometry.places import Rational
from ...models import EllipticModel
from ...reading.algebra.given_fields import read_element
from ...reading.stored.entries import entry
from ...records import Record
from ...values.expansions import check_count
from ..findings import Assumed, Finding, Unchecked
from ..model_entry import ModelEntry
from ..stored_keys import ABSENT, Claims, Key, Stored, count


def read_elliptic_curve(stored: Stored, ainvs: Any) -> EllipticModel:
    given = ModelEntry({"ainvs": ainvs}, stored.ground_field, stored.context)
    return EllipticModel.from_entry(given)


def _read_jacobian(stored: Stored) -> dict[str, Any]:
    given = stored.document.get("jacobian")
    return {} if given is None else {"jacobian": read_elliptic_curve(stored, given)}


def _check_jacobian(claims: Claims) -> None:
    record, ground = claims.record, claims.ground
    if record.jacobian is None:
        return
    if record.genus != 1:
        raise NotVerified("it states a Jacobian, which is for genus 1")
    own = neighbourhood(record.model, ground, claims.point).jacobian
    c4, c6 = stated = record.jacobian.invariants
    if c4**3 == c6**2 or not are_isomorphic(ground.base, own, stated):
        raise NotVerified("its Jacobian is not that of its model")


def _minimal_jacobian(record: Record, claim: str) -> tuple[Any, ...]:
    """The ainvs, if they are those of a minimal model over Q whose conductor is within reach."""
    if record.jacobian and record.model.ring.field == QQ:
        minimal = elliptic_curves.minimal_curve(QQ, *record.jacobian.invariants).curve
        if minimal == record.jacobian and elliptic_curves.conductor(minimal.ainvs):
            return minimal.ainvs
    raise NotVerified(f"it states {claim}, but no minimal Jacobian over Q")


def _check_conductor(claims: Claims) -> None:
    record = claims.record
    if record.conductor is None:
        return
    if record.conductor != elliptic_curves.conductor(_minimal_jacobian(record, "a conductor")):
        raise NotVerified("its conductor is not that of its Jacobian")


def _write_points(record: Record) -> Any:
    if (group := record.mordell_weil) is None:
        return ABSENT
    generators = [list(map(str, P)) for P in group.generators]
    return {"torsion": list(group.torsion), "rank": list(group.rank), "generators": generators}


def _read_points(stored: Stored) -> dict[str, Any]:
    def point(given: Any) -> tuple[Any, Any]:
        if not isinstance(given, list) or len(given) != 2:
            raise InputError("a generator is a pair x, y")
        x, y = (Rational(read_element(c, QQ, "a generator", stored.context)) for c in given)
        return x, y

    if not (given := stored.get("mordell_weil", dict, {})):
        return {}
    torsion, rank = (
        tuple(check_count(n, key, 0) for n in entry(given, key, list))
        for key in ("torsion", "rank")
    )
    if len(rank) != 2:
        raise InputError("a rank is a lower and an upper bound")
    generators = tuple(map(point, entry(given, "generators", list)))
    return {"mordell_weil": MordellWeil(torsion, (rank[0], rank[1]), generators)}


def _check_points(claims: Claims) -> Iterator[Finding]:
    record = claims.record
    if (stated := record.mordell_weil) is None:
        return
    own = elliptic_curves.mordell_weil(_minimal_jacobian(record, "a group of points"))
    (low, high), (least, most) = stated.rank, own.rank
    if stated.torsion != own.torsion or low > most or high < most:
        raise NotVerified("its torsion or its bounds on the rank are not what PARI finds")
    assert record.jacobian
    if any(record.jacobian.equations[0](*P) for P in stated.generators):
        raise NotVerified("one of its generators is not on its Jacobian")
    if low > least:  # earlier releases raised it by parity
        yield Unchecked("mordell_weil", f"that its rank is at least {low}")
    if stated.generators != own.generators:
        yield Unchecked("mordell_weil", "that its generators are independent and saturated")
    if elliptic_curves.analytic_rank(record.jacobian.ainvs) is None:
        yield Assumed("the generalised Riemann hypothesis, for the upper bound on the rank")


KEYS = (
    Key(
        "jacobian",
        lambda record: record.jacobian.to_entry()["ainvs"] if record.jacobian else ABSENT,
        _read_jacobian,
        _check_jacobian,
    ),
    count("conductor")._replace(
        write=lambda record: record.conductor or ABSENT, check=_check_conductor, unchecked=False
    ),
    Key("mordell_weil", _write_points, _read_points, _check_points),
)
