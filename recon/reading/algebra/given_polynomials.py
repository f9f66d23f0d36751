"""Polynomials of a given ring, from text."""

from __future__ import annotations

from typing import Any

from flint import fmpq_mpoly

from ... import limits
from ...algebra.polynomial_rings import Ring
from ...errors import InputError
from ..objects.printed import text_of
from ..text.context import Context
from ..text.sums import Parsed, Terms, by_exponents
from ..text.syntax import parse
from .parameters import ParametricCoefficients


def read_polynomial(text: object, ring: Ring, place: str, context: Context) -> fmpq_mpoly:
    parsed = parse(text_of(text, place, "a polynomial"), place, context)
    if ring.field.parameters:
        return _with_parameters(parsed, ring, place, context)
    names = ring.context.names()
    if parsed.o_term or parsed.moduli or not parsed.variables() <= set(names):
        raise InputError(f"{place}: expected a polynomial in {', '.join(names)}")
    terms = {}
    for monomial, c in parsed.terms.items():
        powers = dict(monomial)
        if not all(isinstance(e, int) and 0 < e <= limits.MAP_DEGREE for e in powers.values()):
            raise InputError(f"{place}: an exponent is negative, fractional or too large")
        terms[tuple(int(powers.get(name, 0)) for name in names)] = c
    return ring.reduce(ring.context.from_dict(terms))


def _with_parameters(parsed: Parsed, ring: Ring, place: str, context: Context) -> fmpq_mpoly:
    if (
        parsed.o_term
        or parsed.moduli
        or not parsed.variables() <= {*ring.names, *context.parameters}
    ):
        raise InputError(
            f"{place}: expected a polynomial in {', '.join(ring.names + context.parameters)}"
        )
    sums: dict[Any, Terms] = by_exponents(parsed.terms, ring.names)
    if not all(isinstance(k, int) and 0 <= k <= limits.MAP_DEGREE for e in sums for k in e):
        raise InputError(f"{place}: an exponent is negative, fractional or too large")
    reader = ParametricCoefficients(ring.field, set(), [], context, [])
    return ring.make((e, reader.value(terms, place)) for e, terms in sums.items())
