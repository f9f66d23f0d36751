"""The adjoint of a series: the differential operator by which a change in it moves a result."""

from __future__ import annotations

from itertools import zip_longest
from math import comb, prod
from typing import NamedTuple

from ...bounds import MINUS_INFINITY, Bound, maximum
from ...rings import Truncated
from .slopes import Slope


class Terms(NamedTuple):
    """A number of terms that is proved to suffice, and one that is seen to matter."""

    enough: Bound
    seen: Bound = MINUS_INFINITY

    def join(self, other: Terms | None) -> Terms:
        if other is None:
            return self
        return Terms(maximum(self.enough, other.enough), maximum(self.seen, other.seen))


class Adjoint(NamedTuple):
    """A change e moves the result by the sum of coefficients[j] * (d/dq)^j e. None is exactly 0."""

    coefficients: tuple[Truncated | None, ...]

    def plus(self, other: Adjoint | None) -> Adjoint:
        if other is None:
            return self
        pairs = zip_longest(self.coefficients, other.coefficients)
        return Adjoint(tuple(_add(a, b) for a, b in pairs))

    def through(self, slope: Slope) -> Adjoint:
        """The adjoint of an operand, by Leibniz's rule."""
        found = self.coefficients
        if slope.scalar is not None:
            found = tuple(None if a is None else a * slope.scalar for a in found)
        if slope.shift or slope.factor is not None:
            found = _times(found, slope)
        return Adjoint((None, *found) if slope.differentiates else found)

    def terms_for(self, order: Bound, floor: int) -> Terms:
        """How far a series must be right, for the result to be right up to O(q^order)."""
        present = [(j, a) for j, a in enumerate(self.coefficients) if a is not None]
        enough = order - min(a.start - j for j, a in present)
        if len(self.coefficients) == 1 or not (isinstance(enough, int) and isinstance(order, int)):
            seen = [order - a.start + j for j, a in present if a]
            return Terms(enough, maximum(MINUS_INFINITY, *seen))
        # The leading terms cancel where an exponent is a root of the indicial polynomial.
        while enough > floor:
            moved = self._of_power(enough - 1)
            if moved is not None and moved.start < order:
                return Terms(enough, enough if moved else MINUS_INFINITY)
            enough -= 1
        return Terms(enough, enough)

    def _of_power(self, k: int) -> Truncated | None:
        total = None
        for j, a in enumerate(self.coefficients):
            if a is not None and (c := a.field(prod(range(k, k - j, -1)))):
                total = _add(total, a.scale(c).shift(k - j))
        return total


def _add(a: Truncated | None, b: Truncated | None) -> Truncated | None:
    return b if a is None else a if b is None else a + b


def _times(
    coefficients: tuple[Truncated | None, ...], slope: Slope
) -> tuple[Truncated | None, ...]:
    found: list[Truncated | None] = [None] * len(coefficients)
    for j, a in enumerate(coefficients):
        if a is None:
            continue
        factor = slope.factor
        for k in range(j + 1):  # so many derivatives fall on the factor
            if factor is not None:
                term = a * factor
                factor = factor.derivative() if k < j else factor
            else:
                falling = prod(range(slope.shift, slope.shift - k, -1))
                if not falling:
                    break
                term = a.shift(slope.shift - k).scale(a.field(falling))
            found[j - k] = _add(found[j - k], term.scale(term.field(comb(j, k))) if k else term)
    return tuple(found)
