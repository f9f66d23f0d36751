"""The key `maps`. Its check establishes that each is the input's function of that name."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lazyseries import Truncated

from ...errors import NotVerified, TooFewTerms, excerpt
from ...geometry.functions import with_names
from ...reading.stored.entries import entry
from ...records import Record
from ...values.function_series import j_invariant
from ...writing.reports import printable
from ..findings import Assumed, Finding, Unchecked
from ..stored_keys import ABSENT, Claims, Key, Stored
from .check import MapCheck


def _write(record: Record) -> Any:
    entries = {
        name: {"numerator": f.numerator, "denominator": f.denominator, "degree": f.degree}
        for name, f in record.maps.items()
    }
    return entries or ABSENT


def _read(stored: Stored) -> dict[str, Any]:
    given = stored.get("maps", dict) if stored.document.get("maps") else {}
    return {"maps": {name: stored.function(entry(given, name, dict), name) for name in given}}


def agreement_text(order: int, series: Truncated) -> str:
    text = f"agrees with its series up to O(q^{order})"
    if series.order > order:
        text += f". The terms from q^{order} on are unchecked: they need more terms of the forms"
    return text


def _check(claims: Claims) -> Iterator[Finding]:
    """It raises TooFewTerms if the terms do not determine a map."""
    record, expansions, point, proof = claims
    for name, claimed in record.maps.items():
        check = MapCheck(expansions, record.curve, point, name, claimed, proof)
        if name in expansions.functions:
            yield from _check_function(check, name)
        elif name == "j" and expansions.cusp_width:
            yield from _check_j(check, expansions.cusp_width)
        else:
            lacks = (
                'neither such a function nor a "cusp_width"' if name == "j" else "no such function"
            )
            raise NotVerified(f"it has a map {excerpt(name)}, and the input has {lacks}")


def _require_terms(check: MapCheck, missing: int) -> None:
    if missing:
        given = check.expansions.terms
        raise TooFewTerms(given, given + missing, f"telling the map {check.name} from all others")


def _check_function(check: MapCheck, name: str) -> Iterator[Finding]:
    function, stated = check.expansions.functions[name], check.claimed.degree
    series = function.at_least(check.expansions.terms)
    seen = check.against(series)
    degree = check.degree(function.degree if stated is None else min(stated, function.degree))
    _require_terms(check, check.shortfall(seen, function.degree))
    yield f"Its map {check.name} has degree {degree}, and {agreement_text(seen.order, series)}."
    yield Assumed(f"{check.name} has at most {function.degree} poles")


def _check_j(check: MapCheck, width: int) -> Iterator[Finding]:
    claimed, index = check.claimed, check.expansions.j_degree
    seen = check.against(j_invariant(width).truncate(check.expansions.terms))
    bound = index or claimed.degree or claimed.homogeneous_degree * claimed.ambient.degree
    degree = check.degree(bound)
    if claimed.degree not in (None, degree):
        raise NotVerified(f"its map 'j' has degree {degree}, not {claimed.degree}")
    if index not in (None, degree):
        raise NotVerified(f"its map 'j' has degree {degree}, and the input's j_degree is {index}")
    _require_terms(check, check.shortfall_as_j(seen, degree))
    yield f"Its map 'j' has degree {degree}, and agrees with its series up to O(q^{seen.order})."
    if index is None:
        yield Assumed(f"j has degree {degree}, as the input has no j_degree")
        yield Unchecked("maps", "the degree of j")


def _show(record: Record) -> Iterator[str]:
    for number, (name, f) in enumerate(record.maps.items()):
        (F, G), factors = with_names([f.numerator, f.denominator])
        yield from [""] * (number > 0)
        yield from (f"{printable(name)} = F/G, with", f"  F = {F}", f"  G = {G}")
        yield from (f"  {letter} = {factor}" for letter, factor in factors.items())


KEYS = (Key("maps", _write, _read, _check, by_chance=True, show=_show),)
