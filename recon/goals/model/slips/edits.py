"""A change of one coefficient, and how it reads to whoever wrote the input."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from lazyseries.rings import Scalar

from ....errors import Slip
from ....values.expansions import Expansions, padding_of, shift_of, stored_series


class Edit(NamedTuple):
    """Add `amount` to a term of a form w dq. Both count from 0. Under dq/q, term -1 is a pole."""

    form: int
    term: int
    amount: Scalar


def _index(expansions: Expansions, term: int) -> int:
    return term + (expansions.differential == "dq/q")


def coefficient(expansions: Expansions, form: int, term: int) -> Scalar:
    k = _index(expansions, term)
    return expansions.field([row[k] for row in stored_series(expansions)[form]])


def edited(expansions: Expansions, edit: Edit) -> Expansions:
    value = coefficient(expansions, edit.form, edit.term) + edit.amount
    series, k = stored_series(expansions), _index(expansions, edit.term)
    pairs = zip(series[edit.form], expansions.field.coordinates(value), strict=True)
    series[edit.form] = [[*row[:k], c, *row[k + 1 :]] for row, c in pairs]
    return evolve(expansions, series=series)


def as_written(expansions: Expansions, edit: Edit) -> Slip:
    e = shift_of(expansions) + _index(expansions, edit.term) * padding_of(expansions).unit
    exponent = int(e.p) if e.q == 1 else Fraction(int(e.p), int(e.q))
    given = coefficient(expansions, edit.form, edit.term)
    return Slip(edit.form + 1, exponent, str(given), str(given + edit.amount))
