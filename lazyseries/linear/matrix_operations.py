"""The operations on matrices. A matrix is the family of its entries, row after row.

A rule learns an elementary divisor from the range of a further operand, which has its valuation.
Below, the entries are known to O(q^B), and e is the valuation of the last nonzero divisor.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..bounds import INFINITY, Bound, concrete, maximum
from ..errors import RangeViolation
from ..graph import Degrees, Members, Operation, Want
from ..operations.families import Join
from ..precision import ABSOLUTE, Link, Range, Rule, Rules, links
from . import pivoting
from .pivoting import Elimination, Rows, in_rows, monomial, padded, transposed


class Shape(NamedTuple):
    height: int
    width: int


def _minor_degrees(entries: Degrees, size: int) -> Degrees:
    """Those of a minor, over the product of the denominators of its entries."""
    return Degrees(size * (entries.top + (size - 1) * entries.bottom), size**2 * entries.bottom)


def _flat(rows: Rows, want: Want) -> Members:
    return [x.truncate(want.absolute) for row in rows for x in row]


def range_only(operand: int) -> Link:
    return Link(operand, ABSOLUTE, INFINITY)


def _pivoted(offset: Bound, last: Range) -> tuple[Link, ...]:
    """For a matrix and its last divisor: the result is known to O(q^(B + offset)), once B > e."""
    return Link(0, ABSOLUTE, offset, least=last.high + 1), range_only(1)


class Entries(Join):
    """The entries at some places."""

    symbol = "entry"

    def __init__(self, places: Sequence[int]) -> None:
        self.places = places

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return super().evaluate(want, [operands[0][i] for i in self.places])


class Divisor(Entries):
    """One of the elementary divisors."""

    remedy = "declare the elementary divisors of the matrix with `with_divisors`"


class _OnMatrix(Operation):
    pointwise = False

    def __init__(self, shape: Shape) -> None:
        self.shape = shape

    def rows(self, entries: Members) -> Rows:
        return in_rows(entries, self.shape.width)


class MatrixProduct(_OnMatrix):
    symbol = "@"

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low + operands[1].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        x, y = operands
        return Rule((Link(0, ABSOLUTE, y.low), Link(1, ABSOLUTE, x.low)))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        xs, ys = operands
        right = in_rows(ys, len(ys) // self.shape.width)
        return _flat(pivoting.product(self.rows(xs), right, want.absolute), want)

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x, y), n = operands, self.shape.width
        bottom = x.bottom + y.bottom
        return Degrees(x.top + y.top + (n - 1) * bottom, n * bottom)


class DeclaredDivisors(_OnMatrix):
    """The matrix itself, as a place to check the valuations of its nonzero divisors."""

    symbol = "check divisors"

    def __init__(self, shape: Shape, divisors: Sequence[Bound]) -> None:
        self.shape, self.divisors = shape, divisors

    def valuation(self, *operands: Range) -> Range:
        return Range(self.divisors[0] if self.divisors else operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule((Link(0, ABSOLUTE, least=self.divisors[-1] + 1 if self.divisors else None),))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        (entries,), declared = operands, list(map(concrete, self.divisors))
        orders = [e + 1 for e in declared]
        if len(declared) < min(self.shape):  # any term could show a larger rank
            orders.append(want.absolute)
        done = Elimination(self.rows([x.truncate(max(orders)) for x in entries]))
        seen = [pivot.start for pivot in done.pivots]
        if seen != [e for e in declared if e < done.order]:
            shown = [*map(str, seen), *[f"at least {done.order}"] * (min(self.shape) - len(seen))]
            raise RangeViolation(
                f"the elementary divisors have valuations [{', '.join(shown)}], and not the "
                f"declared {[*declared, *[INFINITY] * (min(self.shape) - len(declared))]}"
            )
        known = want.absolute if len(seen) == len(declared) else done.order
        return [x.truncate(min(known, want.absolute)) for x in entries]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return operands[0]


class Pivots(_OnMatrix):
    """Each is an elementary divisor times a unit, and is known to O(q^B)."""

    symbol = "pivots"

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = Elimination(self.rows([x.truncate(want.absolute) for x in operands[0]]))
        return done.pivots + [done.zero] * (min(self.shape) - len(done.pivots))


class Divisors(Pivots):
    """The elementary divisors, as powers of q."""

    symbol = "divisors"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        pivots = super().evaluate(want, *operands)
        return [monomial(x, 1, x.start, x.order) for x in pivots]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        size = min(self.shape)  # the product of the first few divides a minor that is not zero
        top = _minor_degrees(operands[0], size).top
        return Degrees(top - (size - 1) * concrete(ranges[0].low), 0)


class Determinant(_OnMatrix):
    """An error is multiplied by a cofactor, which all the divisors but the last divide."""

    symbol = "det"

    def valuation(self, *operands: Range) -> Range:
        divisors = operands[1:]
        return Range(sum(d.low for d in divisors), sum(d.high for d in divisors))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        lows = [d.low for d in operands[1:-1]]
        entries = Link(0, ABSOLUTE, sum(lows), least=maximum(*lows))
        return Rule((entries, *map(range_only, range(1, len(operands)))))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [Elimination(self.rows(operands[0])).determinant().truncate(want.absolute)]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return _minor_degrees(operands[0], self.shape.height)


class Solution(_OnMatrix):
    """The X with M X = C, from M, its last divisor and C. It moves by M^-1 (dC - dM X)."""

    symbol = "solve"

    def valuation(self, *operands: Range) -> Range:
        _, last, sides = operands
        return Range(sides.low - last.high)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        last = operands[1]
        return Rule((*_pivoted(own.low - last.high, last), Link(2, ABSOLUTE, -last.high)))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        entries, _, sides = operands
        beside = in_rows(sides, len(sides) // self.shape.height)
        return _flat(pivoting.solution(self.rows(entries), beside), want)


class _OfRank(_OnMatrix):
    def __init__(self, shape: Shape, rank: int) -> None:
        self.shape, self.rank = shape, rank

    def eliminated(self, entries: Members) -> Elimination:
        return Elimination(self.rows(entries)).require(self.rank, self.rank)


class _Unimodular(_OfRank):
    """Part of a transformation to a normal form. It has no pole, and is known to O(q^(B - e))."""

    def valuation(self, *operands: Range) -> Range:
        return Range(0)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(_pivoted(-operands[1].high, operands[1]))


class SmithLeft(_Unimodular):
    """No row is cleared by a pivot in the last row, so that one is not its last divisor."""

    symbol = "smith left"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = Elimination.recorded(self.rows(operands[0]), want.absolute)
        return _flat(done.require(min(self.rank, self.shape.height - 1), self.rank).sides, want)


class SmithRight(_Unimodular):
    symbol = "smith right"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = self.eliminated(operands[0])
        return _flat(done.column_operations(want.absolute), want)


class Kernel(_Unimodular):
    symbol = "kernel"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = self.eliminated(operands[0])
        return _flat(transposed(done.column_operations(want.absolute, only_kernel=True)), want)


class HermiteLeft(_Unimodular):
    symbol = "hermite left"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = Elimination.recorded(self.rows(operands[0]), want.absolute).require(
            self.rank, self.rank
        )
        form = pivoting.hermite_rows(done)
        change = transposed(pivoting.solution(transposed(done.rows), transposed(form)))
        top = pivoting.product(change, done.sides[: self.rank], want.absolute)
        return _flat(top + done.sides[self.rank :], want)


class _NormalForm(_OfRank):
    """It is exact once B > e."""

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(_pivoted(INFINITY, operands[1]))


class Smith(_NormalForm):
    symbol = "smith"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        done = self.eliminated(operands[0])
        form = [[padded(done.zero, want.absolute)] * len(row) for row in self.rows(operands[0])]
        for i, pivot in enumerate(done.pivots):
            form[i][i] = monomial(pivot, 1, pivot.start, want.absolute)
        return _flat(form, want)


class Hermite(_NormalForm):
    symbol = "hermite"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        (height, width), done = self.shape, self.eliminated(operands[0])
        form = pivoting.hermite_rows(done) + [[done.zero] * width] * (height - width)
        return [padded(x, want.absolute) for row in form for x in row]
