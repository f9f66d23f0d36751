"""The keys that say how the CM points of a quotient were found, and which were not."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from flint import fmpz

from ...errors import InputError
from ..stored_keys import ABSENT, Key, Stored, text

# All that files from before the key `cm_unlocated` say of it.
_OLD_NOTE = re.compile(r"CM points for ((?:-[0-9]{1,9}(?:, )?)+) exist, but were not located")


def unlocated_note(discriminants: Sequence[int]) -> str:
    return f"CM points for {', '.join(map(str, discriminants))} exist, but were not located"


def _read_unlocated(stored: Stored) -> dict[str, Any]:
    if "cm_unlocated" in stored.document:
        found = stored.get("cm_unlocated", list, [])
        if any(type(D) not in (int, fmpz) or D >= 0 for D in found):
            raise InputError("cm_unlocated is a list of negative discriminants")
    else:
        notes = (_OLD_NOTE.fullmatch(str(note)) for note in stored.get("notes", list, []))
        found = [int(D) for note in notes if note for D in re.findall("-[0-9]+", note[1])]
    return {"cm_unlocated": tuple(map(int, found))}


KEYS = (
    text("cm_method")._replace(write=lambda record: record.cm_method or ABSENT),
    Key(
        "cm_unlocated",
        lambda record: list(record.cm_unlocated) or ABSENT,
        _read_unlocated,
        unchecked=True,
    ),
)
