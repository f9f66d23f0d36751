"""Derivatives, integrals, roots, exp, log and substitutions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..bounds import Bound, at_most, maximum
from ..errors import DomainError
from ..graph import Degrees, Members, Operation, Want
from ..precision import ABSOLUTE, RELATIVE, Link, Range, Rule, Rules, links
from ..rings import ExactField, Poly, Scalar, Truncated, streams
from ..rings.algorithms import series_functions
from ..rings.balls.ball import Ball
from ..rings.balls.roots import ball_root
from ..rings.interface import is_exact_zero
from ..rings.streams import Stream
from .arithmetic import pairs


def _below_characteristic(x: Stream) -> Stream:
    """The first p terms of a stream that divides by each exponent.

    The operation itself may not have to divide, so later terms are left to it.
    """
    p = x.field.characteristic

    def coefficient(n: int) -> Scalar:
        if n >= p:
            raise NotImplementedError
        return x[n]

    return Stream(x.field, x.low, coefficient) if p else x


class Derivative(Operation):
    symbol = "d/dq"
    pointwise = False

    def __init__(self, characteristic: int = 0) -> None:
        self.p = characteristic

    def valuation(self, *operands: Range) -> Range:
        (x,), p = operands, self.p
        if at_most(1, x.low) or at_most(x.high, -1):
            # A leading term disappears too if the characteristic divides its exponent.
            kept = not p or (x.bounded and at_most(x.high // p, (x.low - 1) // p))
            return x.shifted(-1) if kept else Range(x.low - 1)
        return Range(0 if at_most(0, x.low) else x.low - 1)  # a constant term disappears

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE, -1),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.truncate(want.absolute + 1).derivative() for x in operands[0]]

    def stream(self, *operands: Stream) -> Stream:
        return operands[0].theta().shift(-1)

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x,) = operands
        poles = x.bottom if x.poles is None else x.poles  # the order of each rises by one
        return Degrees(x.top + poles - 1, x.bottom + poles, poles)


class Integral(Operation):
    symbol = "integral"
    pointwise = False

    def valuation(self, *operands: Range) -> Range:
        return operands[0].shifted(1)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE, 1),), links(RELATIVE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.truncate(want.order(x.start + 1) - 1).integral() for x in operands[0]]

    def stream(self, *operands: Stream) -> Stream:
        (x,), field = operands, operands[0].field

        def coefficient(n: int) -> Scalar:
            return field.divide(c, n) if n and not is_exact_zero(c := x[n - 1]) else x.zero

        return Stream(field, x.low + 1, coefficient)

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return None if operands[0].bottom else Degrees(operands[0].top + 1, 0)


class Root(Operation):
    def __init__(self, k: int, leading: Scalar | None, field: ExactField) -> None:
        self.k, self.leading, self.field, self.symbol = k, leading, field, f"^(1/{k})"

    def valuation(self, *operands: Range) -> Range:
        (x,) = operands
        # Rounded outward: a valuation that k does not divide gets its own message below.
        return Range(x.low // self.k, -(-x.high // self.k))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(None, links(RELATIVE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [self._root(x, want) for x in operands[0]]

    def _root(self, x: Truncated, want: Want) -> Truncated:
        self.field.divide(self.field(1), self.k)
        start = self._start(x.valuation)
        n = min(want.order(start) - start, x.order - x.start)
        leading = self._leading(x.poly[0])
        return Truncated(series_functions.root(x.poly, self.k, leading, n), start, start + n)

    def _start(self, valuation: int | None) -> int:
        if valuation is None or valuation % self.k:
            raise DomainError(f"a series of valuation {valuation} has no root of order {self.k}")
        return valuation // self.k

    def _leading(self, c: Scalar) -> Scalar:
        if isinstance(ball := self.field(c), Ball):
            return ball_root(ball, self.k, self.leading)
        leading = self.leading or series_functions.scalar_root(self.field, c, self.k)
        if leading**self.k != c:
            raise DomainError(f"({leading})^{self.k} is not the leading coefficient {c}")
        return leading

    def stream(self, *operands: Stream) -> Stream:
        (x,), v = operands, operands[0].valuation()
        unit = streams.root(x.shift(-v, low=1).scale(1 / x[v], x.field), self.k)
        return (
            _below_characteristic(unit).scale(self._leading(x[v]), self.field).shift(self._start(v))
        )


class _SameOrder(Operation):
    """A function of a series without constant term that neither loses nor gains terms."""

    divides = True  # by the exponents

    def apply(self, f: Poly, n: int) -> Poly:
        raise NotImplementedError

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        cut = (x.truncate(want.absolute) for x in operands[0])
        return [Truncated(self._value(x.aligned(0), x.order), 0, x.order) for x in cut]

    def _value(self, f: Poly, n: int) -> Poly:
        if self.divides and 0 < f.field.characteristic < n:
            return series_functions.by_taylor(self.apply, f, n)
        return self.apply(f, n)


class Exp(_SameOrder):
    symbol = "exp"

    def valuation(self, *operands: Range) -> Range:
        return Range(0, 0)

    def apply(self, f: Poly, n: int) -> Poly:
        return series_functions.exp(f, n)

    def stream(self, *operands: Stream) -> Stream:
        return _below_characteristic(streams.exp(operands[0]))


class Log(_SameOrder):
    """log(1 + x)."""

    symbol = "log"

    def valuation(self, *operands: Range) -> Range:
        return operands[0]

    def apply(self, f: Poly, n: int) -> Poly:
        return series_functions.log(f + Poly.constant(f.field, 1), n)

    def stream(self, *operands: Stream) -> Stream:
        return _below_characteristic(streams.log(operands[0]))


class Elementary(_SameOrder):
    """A trigonometric or hyperbolic function, or an inverse one."""

    def __init__(self, name: str) -> None:
        self.symbol = name

    def valuation(self, *operands: Range) -> Range:
        return Range(0, 0) if self.symbol.startswith("cos") else operands[0]

    def apply(self, f: Poly, n: int) -> Poly:
        return series_functions.elementary(self.symbol, f, n)

    def stream(self, *operands: Stream) -> Stream:
        return _below_characteristic(streams.elementary(self.symbol, operands[0]))


class Mapping(Operation):
    """A function of each nonzero coefficient."""

    symbol = "map"
    is_costly = True
    pointwise = False

    def __init__(
        self, function: Callable[[Any], Any], field: ExactField, source: ExactField | None = None
    ) -> None:
        """The function gets elements of `source`, though terms may be stored over a subfield."""
        self.function, self.field, self.source = function, field, source

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def _image(self, c: Scalar) -> Scalar:
        return self.field(self.function(self.source(c) if self.source else c) if c else 0)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        cut = (x.truncate(want.absolute) for x in operands[0])
        return [
            Truncated(Poly.of(self.field, map(self._image, x.poly.coeffs())), x.start, x.order)
            for x in cut
        ]

    def stream(self, *operands: Stream) -> Stream:
        return Stream(self.field, operands[0].low, lambda n: self._image(operands[0][n]))

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return None if operands[0].bottom else operands[0]


class Image(Mapping):
    """The image under a homomorphism, which keeps a rational function one: see `passes.images`."""

    is_costly = False

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return operands[0]


class Reversion(_SameOrder):
    symbol = "revert"
    pointwise = divides = False

    def valuation(self, *operands: Range) -> Range:
        return Range(1, 1)

    def apply(self, f: Poly, n: int) -> Poly:
        return series_functions.revert(f, n) if n > 1 else f.truncate(0)


class Inflation(Operation):
    """q -> q^k."""

    pointwise = False

    def __init__(self, k: int) -> None:
        self.k, self.symbol = k, f"q -> q^{k}"

    def valuation(self, *operands: Range) -> Range:
        return operands[0].scaled(self.k)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE, 0, self.k),), (Link(0, RELATIVE, 0, self.k),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [self._inflate(x, want.order(self.k * x.start)) for x in operands[0]]

    def _inflate(self, x: Truncated, order: int) -> Truncated:
        k, x = self.k, x.truncate(-(-order // self.k))
        return Truncated(x.poly.inflate(k), k * x.start, min(k * x.order, order))

    def stream(self, *operands: Stream) -> Stream:
        (x,), k = operands, self.k
        return Stream(x.field, k * x.low, lambda n: x.zero if n % k else x[n // k])

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return Degrees(self.k * operands[0].top, self.k * operands[0].bottom)


class Deflation(Operation):
    """q^k -> q."""

    pointwise = False

    def __init__(self, k: int) -> None:
        self.k, self.symbol = k, f"q^{k} -> q"

    def valuation(self, *operands: Range) -> Range:
        (x,), k = operands, self.k
        return Range((x.low + (k - 1)) // k, (x.high + (k - 1)) // k)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        k = self.k
        return Rule((Link(0, ABSOLUTE, k - 1, divisor=k),), (Link(0, RELATIVE, k - 1, divisor=k),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        k = self.k
        cut = (x.truncate(k * (want.order(-(-x.start // k)) - 1) + 1) for x in operands[0])
        return list(map(self._deflate, cut))

    def _deflate(self, x: Truncated) -> Truncated:
        k, terms = self.k, x.poly.coeffs()
        for e, c in enumerate(terms, x.start):
            if e % k and c:
                raise DomainError(f"a series in q^{k} has no term in q^{e}, and this one has {c}")
        return Truncated(Poly.of(x.field, terms[::k]), x.start // k, -(-x.order // k))

    def stream(self, *operands: Stream) -> Stream:
        (x,), k = operands, self.k
        return Stream(x.field, -(-x.low // k), lambda n: x[k * n])


def first_exponent(f: Truncated, least: int) -> int:
    """The first exponent from `least` on whose coefficient is not known to vanish."""
    if f.start >= least or f.order <= least:
        return max(f.start, least)
    return Truncated(f.poly.right_shift(least - f.start), least, f.order).start


class Composition(Operation):
    """f(g), for a power series f and g without constant term."""

    symbol = "compose"
    first = 1  # f - f(0) has at least this valuation

    def __init__(self, first: int = 1) -> None:
        self.first = first

    def is_pointwise_in(self, operand: int) -> bool:
        return operand == 1

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        f, g = operands
        degree = max(f.top, f.bottom) * max(g.top, g.bottom)
        return Degrees(degree, degree if f.bottom or g.bottom else 0)

    def valuation(self, *operands: Range) -> Range:
        f, g = operands
        return Range(f.low * g.low, f.high * g.high)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        f, g = operands
        slope: Bound = (maximum(f.low, self.first) - 1) * g.low  # the order of f'(g)
        scale = g.low if isinstance(g.low, int) else 1
        return Rule((Link(0, ABSOLUTE, 0, scale), Link(1, ABSOLUTE, slope)))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [self._compose(f, g, want.absolute) for f, g in pairs(*operands)]

    @staticmethod
    def _compose(f: Truncated, g: Truncated, order: int) -> Truncated:
        n = min(order, f.order * g.start, g.order + (first_exponent(f, 1) - 1) * g.start)
        outer = f.truncate(-(-n // g.start)).aligned(0)
        return Truncated(series_functions.compose(outer, g.truncate(n).aligned(0), n), 0, n)
