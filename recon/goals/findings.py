"""What the check of a key has to say, short of a failure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias


class Unchecked(NamedTuple):
    """A key with a claim that was not checked. `part` says which, unless that is all of them."""

    key: str
    part: str = ""


class Assumed(NamedTuple):
    """Something unproved on which a check rests."""

    sentence: str


Finding: TypeAlias = str | Unchecked | Assumed  # a string says what was established


def unchecked_parts(findings: Iterable[Finding]) -> dict[str, str]:
    """For each key with unchecked claims, words for them, or none if they are the whole key."""
    parts: dict[str, list[str]] = {}
    for finding in findings:
        if isinstance(finding, Unchecked):
            parts.setdefault(finding.key, []).append(finding.part)
    return {key: "; ".join(own) if all(own) else "" for key, own in parts.items()}
