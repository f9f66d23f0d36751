"""A program on truncations, and how a change in its leaves moves its results.

A truncation stands for all series that begin with it. For any two choices of such leaves, the
results differ by a linear function of the difference of the leaves, and `changes` encloses that
function. It is a divided difference and no derivative, so there are no terms of second order.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from ..bounds import at_most, concrete, minimum
from ..errors import DomainError, RangeViolation, UnknownValuation
from ..graph import Operation, Want
from ..operations import arithmetic, calculus
from ..operations.on_balls import Analytic
from ..operations.programs import Instruction, Program
from ..precision import ABSOLUTE, Range
from ..rings import Poly, Truncated

_FAR = 2**40  # an order that leaves it to the operands to limit a result
_LINEAR = (
    arithmetic.Checkpoint,
    arithmetic.Shift,
    calculus.Derivative,
    calculus.Integral,
    calculus.Inflation,
)
_ANALYTIC = (calculus.Exp, calculus.Log, calculus.Elementary, Analytic)
FOLLOWED = (
    *_LINEAR,
    *_ANALYTIC,
    arithmetic.Sum,
    arithmetic.Product,
    arithmetic.Quotient,
    arithmetic.Power,
    arithmetic.Pole,
    calculus.Root,
    calculus.Composition,
)


def error_term(like: Truncated, order: int) -> Truncated:
    return Truncated(Poly.constant(like.field, 0), order, order)


def values_of(program: Program, leaves: Sequence[Truncated]) -> list[Truncated]:
    """The leaves and all results, by place, as far as the leaves determine them."""
    values = list(leaves)
    for step in program.instructions:
        values.append(value_of(step, [values[i] for i in step.operands]))
    return values


def value_of(step: Instruction, operands: Sequence[Truncated]) -> Truncated:
    """`UnknownValuation` says that the operands are too short to show that they are fit."""
    operation = step.operation
    if isinstance(operation, arithmetic.Search | calculus.Root) and not operands[0]:
        raise UnknownValuation("a divisor, or a series under a root, has no known leading term")
    order = _FAR if isinstance(operation, FOLLOWED) else max(x.order for x in operands)
    value, *others = operation.evaluate(Want(order), *([x] for x in operands))
    if others:
        raise DomainError("these equations cannot put their unknowns into a family")
    claim = step.declared
    if claim and claim.is_domain and not value and not at_most(claim.low or 0, value.start):
        raise UnknownValuation(claim.because)
    return value


def _check_range(step: Instruction, value: Truncated) -> None:
    if claim := step.declared:
        is_below = claim.low is not None and not at_most(claim.low, value.start)
        too_low = is_below and value.valuation is not None
        if too_low or (claim.high is not None and not at_most(value.start, claim.high)):
            seen = value.start if value else f"at least {value.start}"
            reason = claim.because or "its range is declared otherwise"
            raise RangeViolation(f"{step.name or 'a series'} has valuation {seen}, but {reason}")


class Linearisation:
    """A program at given leaves. Its slopes are kept to so many terms."""

    def __init__(self, program: Program, leaves: Sequence[Truncated], terms: int) -> None:
        self.program, self.values = program, list(leaves)
        for step in program.instructions:
            self.values.append(value_of(step, [self.values[i] for i in step.operands]))
            _check_range(step, self.values[-1])
        self._cut = [x.truncate(x.start + terms) for x in self.values]
        self._slopes: dict[tuple[int, int], Truncated] = {}

    def changes(self, moved: Mapping[int, Truncated]) -> list[Truncated | None]:
        """The change of each output, for those of some leaves by place. None is no change."""
        changes = dict(moved)
        for place, step in enumerate(self.program.instructions, self.program.leaves):
            parts = [
                self._part(place, step, i, changes[operand])
                for i, operand in enumerate(step.operands)
                if operand in changes
            ]
            if parts:
                changes[place] = sum(parts[1:], parts[0])
        return [changes.get(place) for place in self.program.outputs]

    def _part(self, place: int, step: Instruction, i: int, change: Truncated) -> Truncated:
        """What the change of operand i adds to that of the result."""
        operation = step.operation
        if isinstance(operation, arithmetic.Sum):
            return -change if i and operation.sign < 0 else change
        if isinstance(operation, arithmetic.Pole):
            return error_term(change, _FAR)
        if isinstance(operation, calculus.Composition) and i == 0:
            return _substituted(change, self._cut[step.operands[1]])
        with suppress(DomainError):  # a lone term may have no integral, though the series has
            if isinstance(operation, _LINEAR):
                return operation.evaluate(Want(_FAR), [change])[0]
            if isinstance(operation, FOLLOWED):
                if (place, i) not in self._slopes:
                    operands = [self._cut[k] for k in step.operands]
                    self._slopes[place, i] = _slope(operation, i, self._cut[place], *operands)
                return change.times(self._slopes[place, i], _FAR)
        return error_term(change, self._order_by_rule(place, step, i, change.start))

    def _order_by_rule(self, place: int, step: Instruction, i: int, order: int) -> int:
        own, *ranges = (
            Range(x.start, x.start) if x else Range(x.start)
            for x in (self.values[k] for k in (place, *step.operands))
        )
        rule = step.operation.rule("tight", own, *ranges)
        links, base = (rule.relative, own.low) if rule.absolute is None else (rule.absolute, 0)
        orders = []
        for link in (link for link in links or () if link.operand == i):
            given = order if link.kind == ABSOLUTE else order - ranges[i].high
            if link.least is not None and not at_most(link.least, given):
                return concrete(own.low)
            orders.append((given * link.scale + link.offset) // link.divisor + base)
        return concrete(minimum(_FAR, *orders))


def _slope(operation: Operation, i: int, result: Truncated, *operands: Truncated) -> Truncated:
    """The divided difference in operand i, of an operation that is pointwise in it."""
    x, field = operands[i], result.field
    if isinstance(operation, arithmetic.Product):
        return operands[1 - i]
    if isinstance(operation, arithmetic.Quotient):
        return -result / x if i else 1 / operands[1]
    if isinstance(operation, arithmetic.Power):
        k = concrete(operation.exponent)
        if k == 1:
            return Truncated(Poly.constant(field, 1), 0, _FAR)
        return x.power(k - 1, _FAR).scale(field(k))
    if isinstance(operation, calculus.Root):
        return result / x / operation.k
    if isinstance(operation, Analytic):
        return operation.slope(x)
    if isinstance(operation, calculus.Exp):
        return result
    if isinstance(operation, calculus.Log):
        return 1 / (1 + x)
    outer = operands[0]
    if isinstance(operation, calculus.Elementary):
        terms = min(x.order // x.start + 2, field.characteristic or _FAR)
        outer = operation.evaluate(Want(terms), [Truncated(Poly.of(field, [0, 1]), 0, terms)])[0]
    slope = _substituted(outer.derivative(), x)
    return slope.truncate(x.order + max(outer.start - 2, 0) * x.start)


def _substituted(f: Truncated, g: Truncated) -> Truncated:
    """f(g), at a cost that depends on the number of terms and not on where they start."""
    if not f:
        return error_term(f, max(f.order, 0) * g.start)
    (unit,) = calculus.Composition().evaluate(Want(_FAR), [f.shift(-f.start)], [g])
    return unit.times(g.power(f.start, _FAR), _FAR) if f.start else unit
