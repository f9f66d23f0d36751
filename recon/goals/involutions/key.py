"""The key `involutions`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...errors import InputError, excerpt
from ...reading.stored.entries import entry
from ...records import Record
from ..covers.check import MorphismCheck
from ..findings import Finding, Unchecked
from ..stored_keys import ABSENT, Claims, Key, Stored


def _write(record: Record) -> Any:
    if record.involutions is None:
        return ABSENT
    return {name: w.to_entry() for name, w in record.involutions.items()}


def _read(stored: Stored) -> dict[str, Any]:
    if stored.document.get("involutions") is None:
        return {}
    given = stored.get("involutions", dict)
    for name in given:
        if not re.fullmatch("w[1-9][0-9]{0,17}", name):  # exports use it as a name
            raise InputError(f"an involution is called w2, w15 or the like, not {excerpt(name)}")
    found = {name: stored.morphism(entry(given, name, dict), stored.ambient, 1) for name in given}
    return {"involutions": found}


def check_involutions(claims: Claims) -> list[Finding]:
    if not (involutions := claims.record.involutions):
        return [] if involutions is None else [Unchecked("involutions", "that there are none")]
    maps = list(involutions.values())
    MorphismCheck(maps, claims.ground, claims.point, claims.proof).as_involutions()
    return [
        "Its involutions preserve it and have order 2.",
        Unchecked("involutions", "which w_Q each is, and that these are all"),
    ]


def _show(record: Record) -> Iterator[str]:
    if record.involutions is not None:
        yield "Atkin-Lehner involutions:"
        yield from [f"  {name}: {w}" for name, w in record.involutions.items()] or ["  none"]


KEYS = (Key("involutions", _write, _read, check_involutions, by_chance=True, show=_show),)
