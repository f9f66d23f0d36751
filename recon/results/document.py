"""All keys of a result, in the order in which they are written and checked."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..errors import InputError, NotVerified
from ..goals.cusps import key as cusps
from ..goals.elliptic import key as jacobians
from ..goals.equation import key as equations
from ..goals.findings import Finding, Unchecked
from ..goals.functions import key as maps
from ..goals.gonality import key as pencils
from ..goals.involutions import key as involutions
from ..goals.model import key as curve
from ..goals.points import certificates as completeness
from ..goals.points import key as places
from ..goals.stored_keys import ABSENT, Claims, Key, Stored, count, sentences, text
from ..goals.universal import key as universal
from ..reading.decoding import require_format
from ..records import Record
from .consistency import require_consistent

FORMAT = "recon-result/1"


def _read_spare_terms(stored: Stored) -> dict[str, Any]:
    """Nothing, as that count follows from the others."""
    used, checked = (stored.document.get(name) for name in ("terms_used", "terms_checked"))
    counts: list[Any] = [used, stored.document.get("terms_spare"), checked]
    if all(type(n) is int for n in counts) and counts[0] + counts[1] != counts[2]:
        raise NotVerified("the result's counts of terms contradict each other")
    return {}


def _read_embedding(stored: Stored) -> dict[str, Any]:
    if not (parts := [str(part) for part in stored.get("embedding", list, [])]):
        return {}
    try:
        real, imaginary = parts
        complex(float(real), float(imaginary))
    except ValueError:
        raise InputError('"embedding" is a pair [re, im] of decimals') from None
    return {"embedding": (real, imaginary)}


KEYS = (
    Key("format", lambda record: FORMAT),
    text("version"),
    text("label"),
    *curve.KEYS,
    *pencils.KEYS,
    *jacobians.KEYS,
    *equations.KEYS,
    *maps.KEYS,
    *involutions.KEYS,
    *cusps.KEYS,
    *places.KEYS,
    *completeness.KEYS,
    *universal.KEYS,
    text("method"),
    count("terms_planned"),
    count("terms_used"),
    count("terms_supplied"),
    count("terms_checked")._replace(write=lambda r: r.terms_checked or r.terms_supplied),
    Key("terms_spare", lambda record: record.terms_spare, _read_spare_terms, unchecked=True),
    sentences("assumptions"),
    sentences("notes"),
    Key("embedding", lambda r: list(r.embedding or ()) or ABSENT, _read_embedding, unchecked=True),
    count("digits_spare")._replace(write=lambda record: record.digits_spare or ABSENT),
    text("check"),
    Key("verified", lambda record: record.verified, unchecked=True),
)


def write(record: Record) -> dict[str, Any]:
    return {key.name: value for key in KEYS if (value := key.write(record)) is not ABSENT}


def read(document: Any) -> dict[str, Any]:
    """The attributes of the `Record` that a JSON object holds."""
    if not isinstance(document, dict):
        raise InputError("a result is a JSON object")
    require_format(document, FORMAT)
    stored = Stored(document)
    return {name: value for key in KEYS for name, value in key.read(stored).items()}


def lines(record: Record) -> list[str]:
    """The paragraphs of a report on what lies on the model."""
    paragraphs = (list(key.show(record)) for key in KEYS if key.show)
    shown = [line for paragraph in paragraphs if paragraph for line in ("", *paragraph)]
    return [*shown, ""] if shown else []


def unread_keys(stored: dict[str, Any], rewritten: dict[str, Any]) -> tuple[str, ...]:
    """The keys of a document that hold something which is lost in reading and writing it."""
    return tuple(key for key, value in stored.items() if _is_lost(value, rewritten.get(key)))


def _is_lost(stored: Any, rewritten: Any) -> bool:
    if isinstance(stored, dict) and isinstance(rewritten, dict):
        return bool(unread_keys(stored, rewritten))
    if isinstance(stored, list) and isinstance(rewritten, list):
        return any(map(_is_lost, stored, rewritten))
    return rewritten is None and stored not in (None, [], {})


def check(claims: Claims) -> Iterator[Finding]:
    """What the checks of all keys find. It raises NotVerified if one fails."""
    record = claims.record
    require_consistent(record)
    for key in KEYS:
        yield from (key.check(claims) or ()) if key.check else ()
    yield from (Unchecked(name, "what this release does not read") for name in record.unread_keys)
    yield from (Unchecked(key.name) for key in KEYS if key.unchecked and _has(record, key))


def is_checked_by_chance(record: Record) -> bool:
    """Whether one of its keys is checked modulo random primes, unless a proof is asked for."""
    return any(key.by_chance and _has(record, key) for key in KEYS)


def _has(record: Record, key: Key) -> bool:
    return key.write(record) not in (ABSENT, None, {})
