"""Sums, products, quotients and powers. On families they act member by member."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..bounds import INFINITY, Bound, at_most, concrete, maximum, minimum
from ..errors import IncompatibleSeries
from ..graph import Degrees, Members, Operation, Want
from ..precision import ABSOLUTE, RELATIVE, Link, Range, Rule, Rules, links
from ..rings import Poly, Scalar, Truncated, field_of
from ..rings.streams import Stream

_OF_A_SUM = Rule(links(ABSOLUTE, 2))
# A graph has few distinct ranges, and to work out a range or a rule costs as much as a product.
_remembered = lru_cache(maxsize=256)


def pairs(xs: Members, ys: Members) -> Iterable[tuple[Truncated, Truncated]]:
    """Members side by side. A single series goes with every member of a family."""
    if len(xs) == 1 == len(ys):
        return ((xs[0], ys[0]),)
    if len(xs) == 1 or len(ys) == 1:
        return [(x, y) for x in xs for y in ys]
    if len(xs) != len(ys):
        raise IncompatibleSeries(f"families of {len(xs)} and {len(ys)} members do not pair up")
    return zip(xs, ys, strict=True)


@_remembered
def _sum_range(x: Range, y: Range) -> Range:
    for first, second in ((x, y), (y, x)):
        if at_most(first.high + 1, second.low):
            return first
    return Range(minimum(x.low, y.low))


class Sum(Operation):
    def __init__(self, sign: int) -> None:
        self.sign, self.symbol = sign, "+" if sign > 0 else "-"

    def valuation(self, *operands: Range) -> Range:
        return _sum_range(*operands)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return _OF_A_SUM

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.plus(y, want.absolute, self.sign) for x, y in pairs(*operands)]

    def stream(self, *operands: Stream) -> Stream:
        x, y = operands
        return x + y if self.sign > 0 else x - y

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        x, y = operands
        return Degrees(max(x.top + y.bottom, y.top + x.bottom), x.bottom + y.bottom)


class Shift(Operation):
    """Multiplication by c q^k, for a nonzero constant c."""

    symbol = "scale"

    def __init__(self, k: Bound, c: Scalar | None = None) -> None:
        self.k, self.c = k, c

    def valuation(self, *operands: Range) -> Range:
        return operands[0].shifted(self.k)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE, self.k),), links(RELATIVE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        k = concrete(self.k)
        cut = (x.truncate(want.order(x.start + k) - k).shift(k) for x in operands[0])
        return [x if self.c is None else x.scale(self.c) for x in cut]

    def stream(self, *operands: Stream) -> Stream:
        x = operands[0].shift(concrete(self.k))
        return x if self.c is None else x.scale(self.c, x.field.join(field_of([self.c])))

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return operands[0]._replace(top=operands[0].top + concrete(self.k))


@_remembered
def _product_range(x: Range, y: Range) -> Range:
    return Range(x.low + y.low, x.high + y.high)


@_remembered
def _product_rule(first_low: Bound, second_low: Bound) -> Rule:
    return Rule((Link(0, ABSOLUTE, second_low), Link(1, ABSOLUTE, first_low)), links(RELATIVE, 2))


class Product(Operation):
    symbol = "*"

    def valuation(self, *operands: Range) -> Range:
        return _product_range(*operands)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        x, y = operands
        if rules == "table" and x.bounded and y.bounded:
            return Rule(None, links(RELATIVE, 2))
        return _product_rule(x.low, y.low)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.times(y, want.order(x.start + y.start)) for x, y in pairs(*operands)]

    def stream(self, *operands: Stream) -> Stream:
        return operands[0] * operands[1]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        x, y = operands
        return Degrees(x.top + y.top, x.bottom + y.bottom)


class OuterProduct(Product):
    """Every member of one family times every member of another, the second running fastest."""

    def evaluate(self, want: Want, *operands: Members) -> Members:
        xs, ys = operands
        return [x.times(y, want.order(x.start + y.start)) for x in xs for y in ys]


@_remembered
def _quotient_rule(divisor_high: Bound, own_low: Bound) -> Rule:
    """d(x/y) = dx/y - (x/y)(dy/y)"""
    return Rule((Link(0, ABSOLUTE, -divisor_high), Link(1, RELATIVE, own_low)), links(RELATIVE, 2))


class Quotient(Operation):
    symbol = "/"

    def valuation(self, *operands: Range) -> Range:
        x, y = operands
        return Range(x.low - y.high, x.high - y.low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        x, y = operands
        if rules == "table" and x.bounded:
            return Rule(None, links(RELATIVE, 2))
        return _quotient_rule(y.high, own.low)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.over(y, want.order(x.start - y.start)) for x, y in pairs(*operands)]

    def stream(self, *operands: Stream) -> Stream:
        return operands[0] / operands[1]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x, y), v = operands, concrete(ranges[1].low)
        return Degrees(x.top + y.bottom - v, x.bottom + y.top - v)


class Power(Operation):
    """A positive power."""

    def __init__(self, exponent: Bound) -> None:
        self.exponent, self.symbol = exponent, f"^{exponent}"

    def valuation(self, *operands: Range) -> Range:
        return operands[0].scaled(self.exponent)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        (x,) = operands
        if rules == "table" and x.bounded:
            return Rule(None, links(RELATIVE, 1))
        return Rule((Link(0, ABSOLUTE, (self.exponent - 1) * x.low),), links(RELATIVE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        k = concrete(self.exponent)
        return [x.power(k, want.order(k * x.start)) for x in operands[0]]

    def stream(self, *operands: Stream) -> Stream:
        return operands[0] ** concrete(self.exponent)

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x,), k = operands, concrete(self.exponent)
        return Degrees(k * x.top, k * x.bottom, x.bottom if x.poles is None else x.poles)


class Checkpoint(Operation):
    """The identity, as a place to check a range."""

    symbol = "check"

    def valuation(self, *operands: Range) -> Range:
        return operands[0]

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.truncate(want.absolute) for x in operands[0]]

    def stream(self, *operands: Stream) -> Stream:
        return operands[0]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return operands[0]


class Search(Checkpoint):
    """The identity, on a series whose valuation is needed and has no declared bound.

    Evaluation finds the valuation, at most `limit` terms above its lower bound. A plan cannot.
    """

    symbol = "divisor"

    def __init__(self, limit: int) -> None:
        self.limit = limit


class Pole(Operation):
    """q^k, for the order k of the operand's pole, or 1 if it has none."""

    symbol = "pole"

    def valuation(self, *operands: Range) -> Range:
        return Range(maximum(-operands[0].high, 0), maximum(-operands[0].low, 0))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, RELATIVE, INFINITY),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        one = Poly.constant(operands[0][0].field, 1)
        return [Truncated(one, max(-x.start, 0), want.absolute) for x in operands[0]]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return Degrees(max(-concrete(ranges[0].low), 0), 0)
