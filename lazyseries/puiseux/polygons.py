"""The Newton polygon of a polynomial over lazy series, from only the terms that decide it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ..bounds import INFINITY
from ..graph import Demand
from ..operations.inputs import Exact
from ..passes.evaluation import lowest
from ..rings import Scalar
from ..series import Series

SEPARATION = "the separation of the branches"


class Vertex(NamedTuple):
    """The coefficient of Y^power has this valuation in t."""

    power: int
    valuation: int


class Edge(NamedTuple):
    """Roots Y of the valuation `slope` = m/d. The first term of Y^d/t^m is a root of `residual`."""

    left: Vertex
    slope: Fraction
    residual: list[Scalar]


class Polygon:
    """The part of a polygon that lies left of a known vertex."""

    def __init__(
        self,
        coefficients: Sequence[Series],
        corner: Vertex,
        above: int | None,
        spend: Callable[[], None],
    ) -> None:
        """The roots have valuations over `above`. Each slope that fails calls `spend`."""
        self.coefficients, self.corner, self.spend = coefficients, corner, spend
        self._asked = {corner.power: corner.valuation + 1}
        self._lows: dict[int, int] = {}
        for j, a in enumerate(coefficients[: corner.power]):
            if not is_plainly_zero(a):
                self._lows[j] = lowest(a.node, "tight")
                if above is not None:
                    line = corner.valuation + above * (corner.power - j)
                    self._lows[j] = max(self._lows[j], line + 1)

    def edges(self) -> Iterator[Edge]:
        """The edges from right to left, up to the power 1. A single root needs no edge."""
        right = self.corner
        while right.power > 1:
            edge = self._edge_to(right)
            yield edge
            right = edge.left

    def contact_of_last_root(self, edge: Edge) -> int:
        """A number below the valuation of the one root left of `edge`, as high as is known."""
        known = self._lows[0] - edge.left.valuation - 1 if 0 in self._lows else 0
        return max(floor(edge.slope), known)

    def demands(self) -> list[Demand]:
        """How far each coefficient has had to be known for the edges so far."""
        return [
            Demand(self.coefficients[j].node, order, "tight", SEPARATION)
            for j, order in self._asked.items()
        ]

    def _edge_to(self, right: Vertex) -> Edge:
        while True:
            slopes = {
                j: Fraction(low - right.valuation, right.power - j)
                for j, low in self._lows.items()
                if j < right.power
            }
            slope = min(slopes.values())
            terms = {j: self._term(j, self._lows[j]) for j in slopes if slopes[j] == slope}
            self._lows.update({j: self._lows[j] + 1 for j, c in terms.items() if not c})
            if any(terms.values()):
                left = min(j for j, c in terms.items() if c)
                terms[right.power] = self._term(*right)
                zero = self.coefficients[left].field.zero
                powers = range(left, right.power + 1, slope.denominator)
                residual = [terms.get(j, zero) for j in powers]
                return Edge(Vertex(left, self._lows[left]), slope, residual)
            self.spend()

    def _term(self, power: int, exponent: int) -> Scalar:
        a = self.coefficients[power]
        self._asked[power] = max(exponent + 1, self._asked.get(power, exponent))
        # An index reads ahead, which is faster, but an input's terms may be costly.
        return a[exponent] if a.node.is_free else a.field(a.truncate(exponent + 1)[exponent])


def is_plainly_zero(a: Series) -> bool:
    """Whether it is zero by the way it was built."""
    if isinstance(exact := a.node.operation, Exact):
        return exact.poly.is_zero()
    return a.range.low == INFINITY
