"""The operations that only balls need: asserted zeros, and functions at any constant term."""

from __future__ import annotations

from ..bounds import Bound, concrete
from ..errors import DomainError, Undecidable
from ..graph import Members, Operation, Want
from ..precision import ABSOLUTE, Range, Rule, Rules, links
from ..rings import Poly, Truncated, streams
from ..rings.balls.ball import Ball
from ..rings.balls.ball_fields import Balls
from ..rings.balls.roots import ball_root
from ..rings.streams import Stream
from .arithmetic import Checkpoint


class Vanishing(Checkpoint):
    """The series without its terms below q^low, as far as their balls hold 0."""

    def __init__(self, low: Bound) -> None:
        self.low = low

    def valuation(self, *operands: Range) -> Range:
        return Range(self.low)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [self._cleared(x.truncate(want.absolute)) for x in operands[0]]

    def _cleared(self, x: Truncated) -> Truncated:
        start, end = x.start, min(concrete(self.low), x.order)
        while start < end and (c.contains(0) if isinstance(c := x[start], Ball) else not c):
            start += 1
        return Truncated(x.poly.right_shift(start - x.start), start, x.order)


def _meets_the_cut(c: Ball) -> bool:
    return bool(c.residue.real < 0 and c.residue.imag.contains(0))


class Analytic(Operation):
    """Exp, log or a trigonometric function of a power series, on its principal branch."""

    def __init__(self, name: str, field: Balls) -> None:
        self.symbol, self.field = name, field

    def valuation(self, *operands: Range) -> Range:
        return Range(0, 0) if self.symbol == "exp" else Range(0)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [self._value(x.truncate(want.absolute)) for x in operands[0]]

    def _value(self, x: Truncated) -> Truncated:
        terms = self.stream(Stream.padded(x))
        return Truncated(Poly.of(self.field, [terms[n] for n in range(x.order)]), 0, x.order)

    def slope(self, x: Truncated) -> Truncated:
        """The function's derivative at x."""
        name, sign = self.symbol, 1 if self.symbol.endswith("h") else -1

        def at(other: str) -> Truncated:
            return Analytic(other + "h" * (sign > 0), self.field)._value(x)

        if name == "exp":
            return self._value(x)
        if name == "log":
            return 1 / x
        if name.startswith("atan"):
            return 1 / (1 - sign * x * x)
        if name.startswith("asin"):
            return 1 / (1 + sign * x * x).over(self.field).sqrt()
        if name.startswith("tan"):
            return 1 / at("cos") ** 2
        return at("cos") if name.startswith("sin") else sign * at("sin")

    def stream(self, *operands: Stream) -> Stream:
        (x,), built = operands, list[Stream]()

        def coefficient(n: int) -> object:
            if not built:  # in a recursive definition, the constant term is not there earlier
                built.append(self._expansion(x))
            return built[0][n]

        return Stream(self.field, 0, coefficient)

    def _expansion(self, x: Stream) -> Stream:
        field, name, c = self.field, self.symbol, self.field(x[0])
        rest, one = Stream(field, 1, lambda n: field(x[n])), streams.constant(field, 1)
        h = "h" * name.endswith("h")
        sign = field(1 if h else -1)
        if name == "exp":
            return streams.exp(rest).scale(c._function(name), field)
        if name == "log":
            if not c:
                raise DomainError("log needs a series with a constant term")
            if _meets_the_cut(c) and not c.residue.imag.is_zero():
                raise Undecidable(f"{c} lies across the branch cut of log: more digits may help")
            return one.scale(c._function(name), field) + streams.log(rest.scale(1 / c, field))
        if name.startswith("a"):
            value, square = c._function(name), (x * x).scale(sign, field)
            if not (below := one - square if "tan" in name else one + square)[0]:
                raise DomainError(f"{name} has no power series at {c}")
            if _meets_the_cut(field(below[0])):
                raise DomainError(f"{c} may lie on a branch cut of {name}")
            if "sin" in name:
                unit = streams.root(below.shift(0, low=1).scale(1 / below[0], field), 2)
                below = unit.scale(ball_root(field(below[0]), 2), field)
            return one.scale(value, field) + (rest.theta() / below).untheta()
        s, k = (streams.elementary(part + h, rest) for part in ("sin", "cos"))
        s0, k0 = (c._function(part + h) for part in ("sin", "cos"))
        sine = k.scale(s0, field) + s.scale(k0, field)
        cosine = k.scale(k0, field) + s.scale(sign * s0, field)
        return {"sin": sine, "cos": cosine}.get(name[:3]) or sine / cosine
