"""Read a polynomial that is left factored. Brackets are never multiplied out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from flint import fmpq

from ...algebra.polynomial_rings import Ring
from ...geometry.functions import Sum, Term
from ..algebra.given_polynomials import read_polynomial
from ..text.context import Context

_POWER = re.compile(r"\((.*)\)\s*(?:\^\s*([0-9]{1,9}))?", re.DOTALL)


def read_sum(text: str, ring: Ring, place: str, context: Context) -> Sum:
    summands = list(_split(text, r"(?<=[\w)\s])(?=[+-])"))
    if len(summands) > 2:  # a plain polynomial
        return (Term(fmpq(1), ((read_polynomial(text, ring, place, context), 1),)),)
    terms = []
    for summand in summands:
        constant, factors = ring.field(-1 if summand.startswith("-") else 1), []
        for piece in _split(summand[summand.startswith(("+", "-")) :], r"(?<!\*)\*(?!\*)"):
            power = _POWER.fullmatch(piece) or re.fullmatch(r"([A-Za-z]\w*)\^([0-9]{1,9})", piece)
            if len(list(_split(piece, "/"))) > 1:
                power = None
            base, e = (power[1], int(power[2] or 1)) if power else (piece, 1)
            f = read_polynomial(base, ring, place, context)
            if e == 1 and ring.degree(f) == 0:
                constant *= ring.leading(f)[1]
            else:
                factors.append((f, e))
        terms.append(Term(constant, tuple(factors)))
    return tuple(terms)


def _split(text: str, separator: str) -> Iterator[str]:
    """The pieces between the separators that stand outside all brackets."""
    depth = start = 0
    text = text.strip()
    for found in re.finditer(rf"{separator}|[()]", text):
        depth += (found[0] == "(") - (found[0] == ")")
        if depth == 0 and found[0] != ")":
            yield text[start : found.start()].strip()
            start = found.end()
    yield text[start:].strip()
