"""How far to read along a local expansion: a plan says it, or the library searches for it."""

from __future__ import annotations

from functools import lru_cache

from lazyseries import (
    QQ,
    Embedding,
    Plan,
    Series,
    Solver,
    Step,
    UnknownValuation,
    concrete,
    unknown,
)


@lru_cache(maxsize=4096)
def terms_for(step: Step, *, derivatives: int = 0, shift: int = 0) -> int:
    """The terms of some power series that a step needs.

    The step looks at polynomials in them and in so many of their `derivatives`, times t^shift.
    At a point with m conjugates, its order is the number of all zeros divided by m.
    """
    seen = unknown("the coordinates")
    for _ in range(derivatives):
        seen = seen.derivative()
    look = Solver(Embedding.rational(QQ)).inspect(seen.shift(shift), step, len)
    return concrete(Plan(look).terms)


def order_up_to(series: Series, most: int) -> int:
    """The order of a series, or `most` if that is less."""
    low = concrete(series.range.low)
    if low >= most or series.range.high == low:
        return min(low, most)
    try:
        return min(series.valuation(most - low), most)
    except UnknownValuation:
        return most


def pole_of(series: Series) -> int:
    """The order of its pole, or 0."""
    return -order_up_to(series, 0)


def pinned_unless_zero(series: Series, zeros: int) -> Series | None:
    """A series with its order declared. None if that exceeds the zeros that it could have."""
    order = order_up_to(series, zeros + 1)
    return None if order > zeros else series.within(order, order, because="read from its terms")
