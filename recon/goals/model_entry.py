"""The JSON object of a model."""

from __future__ import annotations

import re
from typing import Any

from flint import fmpq_mpoly

from lazyseries import ExactField
from lazyseries.rings import Scalar

from .. import limits
from ..algebra.polynomial_rings import GROUND_FIELD_VARIABLE, Ring, line
from ..errors import InputError
from ..reading.algebra.given_polynomials import read_polynomial
from ..reading.stored.entries import entry
from ..reading.text.context import Context


class ModelEntry:
    """The JSON object of a model, from which its class takes what it needs."""

    def __init__(self, given: dict[str, Any], field: ExactField, context: Context) -> None:
        self.given, self.field, self.context = given, field, context

    def polynomial(self, key: str, ring: Ring) -> fmpq_mpoly:
        return self._read(entry(self.given, key, str), key, ring)

    def polynomials(self, key: str, ring: Ring) -> tuple[fmpq_mpoly, ...]:
        return tuple(self._read(text, key, ring) for text in entry(self.given, key, list))

    def scalars(self, key: str) -> list[Scalar]:
        ring = line(self.field)
        given = self.polynomials(key, ring)
        if any(ring.top_degree(f) > 0 for f in given):
            raise InputError(f"the result's {key} must be numbers")
        return [ring.to_poly(f)[0] for f in given]

    def inner(self, key: str) -> ModelEntry | None:
        given = entry(self.given, key, dict, {})
        return ModelEntry(given, self.field, self.context) if given else None

    def ring(self, key: str) -> Ring:
        names, reserved = (
            entry(self.given, key, list),
            {*self.field.parameters, *self.context.parameters},
        )
        if self.field.degree > 1:
            reserved.add(GROUND_FIELD_VARIABLE)
        plain = all(
            isinstance(n, str) and re.fullmatch(r"[A-Za-z]\w{0,20}", n, re.ASCII) for n in names
        )
        if not (plain and 0 < len(set(names) - reserved) == len(names) <= limits.GENUS):
            raise InputError("the model's variables must be distinct plain names")
        return Ring(self.field, names)

    def _read(self, text: object, key: str, ring: Ring) -> fmpq_mpoly:
        return read_polynomial(text, ring, f"the result's {key}", self.context)
