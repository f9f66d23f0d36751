"""Operations that make one family from others. Their scalars may be lazy."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add

from ..bounds import Bound, concrete, maximum, minimum
from ..errors import DomainError, IncompatibleSeries
from ..graph import Degrees, Lazy, Members, Operation, Want
from ..precision import ABSOLUTE, RELATIVE, Link, Range, Rule, Rules, links
from ..rings import Embedding, Matrix, Poly, Truncated
from ..rings.algorithms.tensor import Factor
from ..rings.polynomials import monomial_values
from ..rings.truncated import align


class Join(Operation):
    """All members of the operands, in order."""

    symbol = "join"

    def valuation(self, *operands: Range) -> Range:
        return Range(minimum(*(x.low for x in operands)), maximum(*(x.high for x in operands)))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, len(operands)), links(RELATIVE, len(operands)))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.truncate(want.order(x.start)) for members in operands for x in members]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return Degrees(max(x.top for x in operands), max(x.bottom for x in operands))


class Selection(Join):
    """The members at some positions."""

    symbol = "select"

    def __init__(self, positions: Lazy[Sequence[int]]) -> None:
        self.positions, self.scalars = positions, (positions,)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        (members,) = operands
        positions = self.positions.get()
        if not all(-len(members) <= i < len(members) for i in positions):
            raise DomainError(f"a family of {len(members)} has no members at {list(positions)}")
        return super().evaluate(want, [members[i] for i in positions])


class _Linear(Operation):
    """Linear combinations of members. Their precision is known before the scalars are."""

    def valuation(self, *operands: Range) -> Range:
        return Range(operands[0].low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(links(ABSOLUTE, 1))


class Span(_Linear):
    """The members themselves, standing for an unknown combination of them."""

    symbol = "span"

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [x.truncate(want.absolute) for x in operands[0]]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return operands[0]


class Combination(_Linear):
    symbol = "combine"

    def __init__(self, matrix: Lazy[Matrix], over: Embedding) -> None:
        self.matrix, self.over, self.scalars = matrix, over, (matrix,)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        matrix = self.matrix.get()
        polys, start, order = align(operands[0], want.absolute)
        if matrix.width != len(polys):
            raise IncompatibleSeries(f"{matrix.width} scalars do not fit {len(polys)} series")
        sums = self.over.combinations(matrix, polys, order - start)
        return [Truncated(poly, start, order) for poly in sums]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x,), n = operands, max(self.matrix.get().width, 1)
        return Degrees(x.top + (n - 1) * x.bottom, n * x.bottom)


class TensorCombination(_Linear):
    """Combinations with scalars in L of series over K: for each row, a member in each factor."""

    symbol = "combine"

    def __init__(self, matrix: Lazy[Matrix], factors: Lazy[Sequence[Factor]]) -> None:
        self.matrix, self.factors, self.scalars = matrix, factors, (matrix, factors)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        polys, start, order = align(operands[0], want.absolute)
        columns = []
        for factor in self.factors.get():
            lifted = [factor.from_right.lift(poly) for poly in polys]
            columns.append(factor.from_left.combinations(self.matrix.get(), lifted, order - start))
        return [Truncated(poly, start, order) for row in zip(*columns, strict=True) for poly in row]


class Trace(_Linear):
    """Traces from L (x) K to K of combinations with scalars in L, added factor by factor."""

    symbol = "trace"

    def __init__(self, matrix: Lazy[Matrix], factors: Lazy[Sequence[Factor]]) -> None:
        self.matrix, self.factors, self.scalars = matrix, factors, (matrix, factors)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        polys, start, order = align(operands[0], want.absolute)
        factors, rows = self.factors.get(), self.matrix.get().rows()
        traces = []
        for row in rows:
            terms = [
                factor.from_right.trace(polys[i * len(factors) + k] * factor.from_left(c))
                for i, c in enumerate(row)
                if c
                for k, factor in enumerate(factors)
            ]
            zero = Poly.constant(factors[0].from_right.base, 0)
            traces.append(Truncated(reduce(add, terms, zero), start, order))
        return traces


class Monomials(Operation):
    """Monomials of one degree in the members. Both rule sets use the absolute error here."""

    symbol = "monomials"

    def __init__(self, degree: Bound, exponents: Lazy[Sequence[Sequence[int]]]) -> None:
        self.degree, self.exponents, self.scalars = degree, exponents, (exponents,)

    def valuation(self, *operands: Range) -> Range:
        return operands[0].scaled(self.degree)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        absolute = (Link(0, ABSOLUTE, (self.degree - 1) * operands[0].low),)
        return Rule(absolute, links(RELATIVE, 1) if rules == "tight" else None)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        (xs,), exponents = operands, self.exponents.get()
        if any(sum(e) != self.degree or len(e) != len(xs) or min(e) < 0 for e in exponents):
            raise DomainError(f"expected monomials of degree {self.degree} in {len(xs)} series")
        starts = [sum(k * x.start for k, x in zip(e, xs, strict=True)) for e in exponents]
        terms = max([0, *(want.order(start) - start for start in starts)])
        xs = [x.truncate(x.start + terms) for x in xs]
        products = monomial_values(xs, exponents, lambda x, y: x.times(y, x.order + y.order), xs[0])
        return [x.truncate(want.order(x.start)) for x in products]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        (x,), k = operands, concrete(self.degree)
        return Degrees(k * x.top, k * x.bottom)
