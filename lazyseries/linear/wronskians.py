"""The Wronskian of g series.

It is linear in each, and changes only by a constant with the basis of their span. If that has the
orders of vanishing a1 < ... < ag, its valuation is at least a1 + ... + ag - g(g-1)/2. An error in
one series acts through the Wronskian of that error and the others.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, combinations, pairwise
from math import comb

from ..bounds import Bound, Infinite, as_bound, at_most, concrete, maximum
from ..errors import DomainError, IncompatibleSeries, RangeViolation
from ..expression import Expression
from ..family import Family
from ..graph import Members, Node, Operation, Want
from ..precision import ABSOLUTE, Link, Range, Rule, Rules, links
from ..rings import ExactField, Truncated
from ..series import Series
from .matrix_operations import range_only
from .pivoting import Elimination, monomial, padded
from .series_matrices import Entry, as_list, as_series, member


def wronskian(series: Sequence[Entry] | Family, orders: Sequence[Bound] | None = None) -> Series:
    """The determinant of g series and their first g - 1 derivatives in q.

    If their span has the orders of vanishing a1 < ... < ag, then terms up to O(q^B) give it up to
    O(q^(B + a1 + ... + a(g-1) - g(g-1)/2)). A plan knows these from `orders`, or from the series'
    own ranges. In characteristic p the valuation is higher if two orders agree modulo p, and for
    g > p the Wronskian is zero. As with `derivative`, only the series bring powers of dq.

    Args:
        series: A list of series, or a `Family`. Without `orders`, a family is asked for its length.
        orders: The valuations that occur in the span, rising. Evaluation checks them, and raises
            `RangeViolation` if they are false.

    Raises:
        DomainError: There is no series, or the orders do not rise or differ from them in number.
        IncompatibleSeries: The series have no common field, or differ in their power of dq.

    >>> from lazyseries import q, symbol, unknown, wronskian
    >>> wronskian([q.cos(), q.sin()]).truncate(9)
    1 + O(q^9)
    >>> forms = [unknown(name) for name in "abcd"]
    >>> wronskian(forms, orders=[0, 2, 4, 6]).plan(symbol("n", at_least=7)).terms
    n
    """
    declared = None if orders is None else list(map(as_bound, as_list(orders)))
    parts: Sequence[Expression]
    if isinstance(series, Family):
        parts, count = [series], series._size() if declared is None else len(declared)
    else:
        count = len(listed := as_list(series))
        parts = as_series(listed) if listed else []
    if not count:
        raise DomainError("a Wronskian needs one or more series")
    if declared is not None:
        if len(declared) != count or any(isinstance(a, Infinite) for a in declared):
            raise DomainError(f"{count} series have {count} finite orders of vanishing")
        if not all(at_most(a + 1, b) for a, b in pairwise(declared)):
            raise DomainError(f"the orders {declared} are not known to rise")
    if any(part.weight != parts[0].weight for part in parts):
        raise IncompatibleSeries("the series of a Wronskian must multiply the same power of dq")
    field = reduce(ExactField.join, (part.field for part in parts))
    operation = Wronskian(count, declared, field.characteristic)
    operands = [*parts, *_orders_to_see(parts, count if declared is None else 0)]
    return Series(Node(operation, tuple(x.node for x in operands), field, parts[0].weight * count))


def _orders_to_see(parts: Sequence[Expression], count: int) -> list[Series]:
    powers = Family.of(*parts)._apply(Orders(), 0)
    return [member(powers, i) for i in range(count)]


class Orders(Operation):
    """The power of q for each order of vanishing in the span of the members, rising."""

    symbol = "orders"
    pointwise = False

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        xs = [x.truncate(want.absolute) for x in operands[0]]
        return [monomial(xs[0], 1, a, min(x.order for x in xs)) for a in _orders_of_vanishing(xs)]


class Wronskian(Operation):
    """Its operands are the series, or one family of them.

    Unless the orders are declared, a power of q follows for each. Its range is what data show.
    """

    symbol = "wronskian"
    pointwise = False

    def __init__(self, count: int, orders: Sequence[Bound] | None, characteristic: int) -> None:
        self.count, self.orders, self.p = count, orders, characteristic
        self.loss = comb(count, 2)

    def _each(self, operands: Sequence[Range]) -> list[Range]:
        """For undeclared orders, the range of each series."""
        parts = list(operands[: -self.count])
        return parts * (self.count // len(parts))

    def valuation(self, *operands: Range) -> Range:
        ranges = [Range(a, a) for a in self.orders] if self.orders else self._each(operands)
        low = _least_sum([x.low for x in ranges]) - self.loss
        # The leading coefficient is a multiple of the differences of the valuations.
        exact = all(x.low == x.high for x in ranges) and all(
            self._is_unit(x.low - y.low) for x, y in combinations(ranges, 2)
        )
        return Range(low, low) if exact else Range(low)

    def _is_unit(self, n: Bound) -> bool:
        if self.p:
            return isinstance(n, int) and n % self.p != 0
        return at_most(1, n) or at_most(n, -1)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        if self.orders:
            gain, least = sum(self.orders[:-1]) - self.loss, self.orders[-1] + 1
            return Rule(tuple(Link(i, ABSOLUTE, gain, least=least) for i in range(len(operands))))
        parts, lows = len(operands) - self.count, [x.low for x in self._each(operands)]
        seen = [x.low for x in operands[parts:-1]]
        gains = (maximum(_least_sum(lows[:i] + lows[i + 1 :]), sum(seen)) for i in range(parts))
        own_links = (
            Link(i, ABSOLUTE, gain - self.loss, least=maximum(*seen))
            for i, gain in enumerate(gains)
        )
        return Rule((*own_links, *map(range_only, range(parts, len(operands)))))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        xs = [x for part in (operands if self.orders else operands[: -self.count]) for x in part]
        if len(xs) != self.count:
            raise DomainError(f"{len(xs)} series do not have {self.count} orders of vanishing")
        orders = _orders_of_vanishing(xs)
        self._check(orders, min(x.order for x in xs))
        order, starts = want.absolute, [x.start for x in xs]
        for i, x in enumerate(xs):
            others = concrete(_least_sum(starts[:i] + starts[i + 1 :]))
            gain = max(others, concrete(_least_sum(orders[:-1])))
            order = min(order, x.order + gain - self.loss)
        # The errors do not show below that order, so zeros may stand for them.
        shift = sum(starts) - self.loss
        if order <= shift or not all(xs):
            return [monomial(xs[0], 0, 0, order)]
        rows = [[padded(x, x.start + order - shift) for x in xs]]
        while len(rows) < self.count:  # q d/dq keeps each valuation and each order
            rows.append([x.derivative().shift(1) for x in rows[-1]])
        units = [[x.shift(-v) for x, v in zip(row, starts, strict=True)] for row in rows]
        return [Elimination(units).determinant().shift(shift).truncate(order)]

    def _check(self, orders: list[int], known: int) -> None:
        if self.orders and orders != [min(concrete(a), known) for a in self.orders]:
            shown = (str(a) if a < known else f"at least {a}" for a in orders)
            raise RangeViolation(
                f"the series span the orders of vanishing [{', '.join(shown)}], "
                f"and not the declared {self.orders}"
            )


def _least_sum(lows: Sequence[Bound]) -> Bound:
    """A bound under the sum of the distinct orders in a span, from bounds for a basis."""
    numbers = sorted(low for low in lows if isinstance(low, int))
    if len(numbers) < len(lows):
        return sum(lows)
    return sum(accumulate(numbers, lambda before, low: max(before + 1, low)))


def _orders_of_vanishing(xs: Sequence[Truncated]) -> list[int]:
    """Those of the span, rising. The common order stands for any that the terms do not show."""
    known = min(x.order for x in xs)
    leading: dict[int, Truncated] = {}
    for x in xs:
        x = x.truncate(known)
        while other := leading.get(v := x.start):
            x = x.plus(other.scale(x[v] / other[v]), known, -1)
            if x.start == v:  # the term cancels, though its ball cannot show that
                x = Truncated(x.poly.right_shift(1), v + 1, known)
        if x.valuation is not None:
            leading[x.start] = x
    return sorted(leading) + [known] * (len(xs) - len(leading))
