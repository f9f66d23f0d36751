"""The listed points at which a map's formula fails, and how exported code knows them.

A cusp reaches that code as any of its conjugates, scaled in any way, in a field of the user's own.
So over Q a point is known by equations with rational coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from lazyseries import QQ, Embedding, ExactField
from lazyseries.printing import format_power, format_sum
from lazyseries.rings import Scalar

from ..models import Model

PRIMITIVE = "u"  # in exported code; no model has a variable of this name


class Case(NamedTuple):
    """A point with its conjugates, and the `values` of a map there.

    Divided by the coordinate number `chart`, the point has the coordinates `ratios`. If it is
    irrational, these and the values are polynomials in u. That is the linear form `primitive` in
    those coordinates, and a root of `minimal`.
    """

    chart: int
    ratios: list[str]
    values: list[str]
    is_at_infinity: bool
    primitive: tuple[int, ...] = ()
    minimal: str = ""


def case_at(
    model: Model, ground: Embedding, point: Sequence[Scalar], values: Sequence[Scalar | int]
) -> Case:
    K, weights = ground.field, model.weights
    chart = max(k for k, c in enumerate(point) if c and weights[k] == 1)
    ratios = [c / point[chart] ** w for c, w in zip(point, weights, strict=True)]
    is_at_infinity = model.is_affine and not point[-1]
    if ground.base != QQ or K.degree == 1:
        return Case(chart, list(map(str, ratios)), list(map(str, values)), is_at_infinity)
    forms, written = _linear_forms(len(ratios), chart), None
    while written is None:
        form = next(forms)
        u = sum((c * k for c, k in zip(ratios, form, strict=True)), K(0))
        written = _in_powers(K, u, [*ratios, *values])
    minimal, texts = written
    case = Case(chart, texts[: len(ratios)], texts[len(ratios) :], is_at_infinity)
    return case if len(minimal) == 2 else case._replace(primitive=form, minimal=_text(minimal))


def _linear_forms(n: int, chart: int) -> Iterator[tuple[int, ...]]:
    """The coordinates, and then forms of which all but finitely many generate the point's field."""
    yield from (tuple(int(i == k) for i in range(n)) for k in range(n) if k != chart)
    yield from (tuple(0 if i == chart else k**i for i in range(n)) for k in count(1))


def _in_powers(
    K: ExactField, u: Scalar, elements: Sequence[Scalar | int]
) -> tuple[list[fmpq], list[str]] | None:
    """The minimal polynomial of u and each element in its powers, unless one is not in Q(u)."""
    columns = [*(u**k for k in range(K.degree + 1)), *elements]
    reduced, degree = fmpq_mat([K.coordinates(K(c)) for c in columns]).transpose().rref()
    if not reduced[degree - 1, degree - 1]:  # then an element has a pivot of its own
        return None
    solved = [column[:degree] for column in reduced.transpose().tolist()]
    return [*(-c for c in solved[degree]), fmpq(1)], list(map(_text, solved[K.degree + 1 :]))


def _text(coefficients: Sequence[fmpq]) -> str:
    terms = [(c, format_power(PRIMITIVE, k)) for k, c in enumerate(coefficients) if c]
    return format_sum(reversed(terms))
