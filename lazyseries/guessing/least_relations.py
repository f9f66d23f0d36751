"""The least relation with polynomial coefficients between some series."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import islice
from operator import add
from typing import NamedTuple

from ..bounds import Bound, concrete, maximum, minimum
from ..errors import UnexpectedRank
from ..graph import Lazy
from ..relations import Step
from ..rings import QQ, Embedding, ExactField, Matrix, Poly, Scalar, Truncated, content
from ..rings.truncated import align
from ..series import Series
from .guesses import ends, from_lowest, read


class Relation(NamedTuple):
    polynomials: list[Poly]
    values: list[Truncated]  # the series, as far as they were read
    residual: Truncated  # the sum of their products with the polynomials
    spare: int


def approximate(members: Sequence[Series], degrees: Sequence[Bound], name: str) -> Lazy[Relation]:
    """The relation from as few terms as always allow one, tried on all stored terms."""

    def steps(low: Bound) -> Lazy[Relation]:
        step = _step(name, low, degrees, 0)
        values = read(members, step, _all_stored(members, degrees))
        return values.map(partial(_least, members[0].field, degrees, step))

    return from_lowest(members, steps)


def confirmed(
    members: Sequence[Series], degrees: Sequence[Bound], name: str, spare: Bound, or_all: bool
) -> Lazy[Relation]:
    """The relation that so many `spare` terms satisfy too, or with `or_all` all stored ones."""

    def steps(low: Bound) -> Lazy[Relation]:
        stored = _all_stored(members, degrees) if or_all else []
        step = _step(name, low, degrees, 1 if stored else spare)
        if stored:
            step = step._replace(order=maximum(step.order, minimum(*stored) - 1))
        return read(members, step, stored).map(partial(checked, step))

    def checked(step: Step, values: list[Truncated]) -> Relation:
        found = _least(members[0].field, degrees, step, values)
        if found.residual or (spare != 0 and not found.spare):
            raise unconfirmed(name, found)
        return found

    return from_lowest(members, steps)


def unconfirmed(name: str, found: Relation) -> UnexpectedRank:
    return UnexpectedRank(
        f"the terms up to O(q^{found.residual.order}) confirm no {name} within these degrees: "
        "check the last of them, or try more terms or higher degrees"
    )


def combination(polynomials: Sequence[Poly], values: Sequence[Truncated]) -> Truncated:
    """The sum of the products, as far as the values determine it. Some polynomial is not zero."""
    pairs = [(p, x) for p, x in zip(polynomials, values, strict=False) if not p.is_zero()]
    return reduce(add, (Truncated(p * x.poly, x.start, x.order + p.valuation()) for p, x in pairs))


def _step(name: str, low: Bound, degrees: Sequence[Bound], spare: Bound) -> Step:
    """One condition fewer than there are unknowns always leaves a relation."""
    unknowns = sum(degrees) + len(degrees)
    conditions = unknowns - 1 + spare
    return Step(f"the {name}", low + conditions - 1, f"{unknowns} unknowns and {spare} spare terms")


def _all_stored(members: Sequence[Series], degrees: Sequence[Bound]) -> list[Bound]:
    """How far to read each series, so that a relation meets every stored term."""
    orders = ends(members)
    if not (finite := [n for n in orders if n is not None]):
        return []
    return [max(finite) + maximum(*degrees) if n is None else n for n in orders]


def _least(
    field: ExactField, degrees: Sequence[Bound], step: Step, values: list[Truncated]
) -> Relation:
    """That which ends with the earliest series, and has the least degree there."""
    polys, start, order = align(values, concrete(step.order) + 1)
    sizes = [concrete(degree) + 1 for degree in degrees]
    shifts = [
        p.over(field).left_shift(i) for p, n in zip(polys, sizes, strict=True) for i in range(n)
    ]
    rows = Embedding.identity(field).flatten(shifts, order - start)
    if (vector := _first_relation(rows)) is None:
        raise UnexpectedRank(
            f"{step.name} does not exist within these degrees, "
            f"as the terms up to O(q^{order}) show: try higher degrees"
        )
    entries = iter(vector)
    polynomials = _normalised([Poly.of(field, list(islice(entries, n))) for n in sizes])
    earlier = rows.take(range(max(i for i, c in enumerate(vector) if c)))
    residual = combination(polynomials, values)
    spare = residual.start - start - _columns_for_full_rank(earlier)
    return Relation(polynomials, values, residual, spare)


def _first_relation(rows: Matrix) -> list[Scalar] | None:
    """That which ends with the earliest row. A prime shows which that is, unless it is unlucky."""
    dependent = set(range(rows.height)).difference(rows.transpose().some_pivots())
    if not dependent:
        return None
    relations = rows.take(range(min(dependent) + 1)).relations()
    relations = relations if relations.height else rows.relations()
    return relations.rows()[0] if relations.height else None


def _columns_for_full_rank(rows: Matrix) -> int:
    """An unlucky prime can only make it larger, so that fewer terms count as spare."""
    if not rows.height:
        return 0
    pivots = rows.some_pivots()
    return (pivots if len(pivots) == rows.height else rows.pivots())[-1] + 1


def _normalised(polynomials: list[Poly]) -> list[Poly]:
    """The last one begins with 1. Over Q they are then scaled to coprime integers."""
    last = next(p for p in reversed(polynomials) if not p.is_zero())
    scale: Scalar = 1 / last[last.valuation()]
    if last.field == QQ:
        scale /= content([QQ.coordinates(c * scale)[0] for p in polynomials for c in p.coeffs()])
    return [p * scale for p in polynomials]
