"""The evaluation of series that equations define: by Newton's iteration, or a term at a time.

Whatever finds the terms, the equations are then evaluated at them in the ordinary way, with every
range checked. So a wrong guess gives an error, and never a wrong coefficient.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from ..bounds import at_most, concrete
from ..errors import DomainError, RangeViolation
from ..graph import Declaration, Members, Node, Operation, Want, found_range
from ..operations.arithmetic import Checkpoint, Search
from ..operations.inputs import Exact, Padded, Unknown
from ..operations.programs import Instruction, Program
from ..passes.backward import backward
from ..passes.evaluation import evaluate, lowest
from ..precision import ABSOLUTE, Link, Range, Rule, Rules
from ..rings import ExactField, Poly, Truncated
from ..rings.streams import Stream
from .enclosures import IntervalNewton, invariant_start, require_overlap
from .polynomial_equations import simple_root
from .sketches import Gains

_NO_SOLUTION = "no solution was found that begins with these terms: check them, or give more"
_NO_START = "the iteration from y = 0 finds no fixed point: give its `first` terms"
_FAR = 2**20


class NoContraction(DomainError):
    """The rules do not show that a map gains a term."""


class Implicit(Operation):
    """Power series y that begin with given terms, and make a program zero or equal to themselves.

    The program's leaves are the y and then the known series, which are the later operands. The
    first operand is the equation itself. It is never evaluated, and only carries the errors of
    the known series to y, and the demands on y to them.
    """

    symbol = "solve"
    gains: Gains | None = None  # where slopes cancel, which the equation's own rules cannot see

    def __init__(
        self, program: Program, unknowns: Sequence[Unknown], field: ExactField, slope: int | None
    ) -> None:
        """With no `slope`, the y are a fixed point."""
        self.program, self.unknowns, self.field, self.slope = program, unknowns, field, slope
        self.binds, self.solves_for = frozenset(unknowns), tuple(unknowns)
        self.is_fixed_point = slope is None
        self.least_order = max(y.terms for y in unknowns) + 1

    def valuation(self, *operands: Range) -> Range:
        first, *others = (y.valuation() for y in self.unknowns)
        return Range(0) if others else first

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        loss = self.slope or 0
        if self.gains is None or rules == "table":
            return Rule((Link(0, ABSOLUTE, -loss),))
        offsets = enumerate(self.gains.offsets)
        return Rule(tuple(Link(i, ABSOLUTE, gain - loss) for i, gain in offsets))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        known = operands[1:]
        if self.gains is not None:
            pairs = zip(known, self.gains.sketches, strict=True)
            known = tuple([x if x.order >= y.order else y for x in xs] for xs, y in pairs)
        solved = _Solution(self, known).up_to(want.absolute)
        return [Truncated(y, 0, want.absolute) for y in solved]

    @property
    def is_pointwise(self) -> bool:
        moving = set(range(len(self.unknowns)))
        leaves = self.program.leaves
        for place, step in enumerate(self.program.instructions, leaves):
            for i in (i for i, operand in enumerate(step.operands) if operand in moving):
                if not step.operation.is_pointwise_in(i):
                    return False
                moving.add(place)
            if step.operation.is_unknown:  # of an equation within this one
                moving.add(place)
        return True


def require_contraction(
    ys: Sequence[Node], images: Sequence[Node], terms: int, range_of: Callable[[Node], Range]
) -> None:
    """Each term of an image must need only earlier terms, or the same one along no circle."""
    for order in (terms + 1, terms + 2, _FAR):
        same_term = {}
        for y, image in zip(ys, images, strict=True):
            needs = backward(image, order, "tight", range_of)
            asked = {x: needs[x][0].order for x in ys if x in needs}
            same_term[y] = [x for x, n in asked.items() if not at_most(n, order - 1)]
            same_term[y] += [y for n in asked.values() if not at_most(n, order)]
        try:
            TopologicalSorter(same_term).prepare()
        except CycleError:
            raise NoContraction(
                f"the map is not known to contract: {order} terms of its value need as many of y. "
                "More first terms may help, and `solve_implicit` needs no contraction"
            ) from None


class _Solution:
    """The known series are padded with zeros. By the rules, that changes no term that is asked."""

    def __init__(self, equation: Implicit, known: Sequence[Members]) -> None:
        self.equation, self.program, self.field = equation, equation.program, equation.field
        self.known = known
        self.leaves = [Node(Padded(values), (), values[0].field) for values in known]
        self.first = [y.poly for y in equation.unknowns]
        self.terms = [y.terms for y in equation.unknowns]
        if equation.slope is None and not self.field.is_exact:
            # The proof starts from equally many terms of each, and the others are found again.
            self.terms = [min(n, min(self.terms) or 1) for n in self.terms]
            self.first = [y.truncate(n) for y, n in zip(self.first, self.terms, strict=True)]
        self.frozen: dict[int, Instruction] = {}
        self.has_start = all(self.terms)
        self.failure = _NO_SOLUTION if self.has_start else _NO_START

    def up_to(self, order: int) -> list[Poly]:
        self._freeze_divisors()
        if not all(self.terms):
            self._guess_constant_terms()
        if self.equation.slope is None:
            nodes = self._graph(self.first)
            images = [nodes[i] for i in self.program.outputs]
            for image in images:
                lowest(image, "tight")
            require_contraction(nodes[: len(images)], images, min(self.terms), found_range)
        if not self.field.is_exact:
            return self._enclosed(order)
        if order <= min(self.terms):
            found = self.first
        elif len(self.first) == 1 and self.equation.is_pointwise:
            return [self._simple_root(order) or self._newton(order)]
        else:
            found = self._streamed(order) or self._iterated(order)
        if any(self._errors(found, order)):
            raise DomainError(self.failure)
        return found

    def _enclosed(self, order: int) -> list[Poly]:
        """The solution over balls, by an interval Newton step or by a recurrence."""
        given = [y.over(self.field) for y in self.first]
        if (k := self.equation.slope) is not None:
            newton = IntervalNewton(
                self.program, self.known, lambda y, n: self._values([y], n)[0], k
            )
            return [newton.solved(given[0], self.terms[0], order)]
        terms, unknowns = self.terms[0], self.equation.unknowns
        nodes = self._graph(given)
        for i in self.program.outputs:
            lowest(nodes[i], "tight")
            needs = backward(nodes[i], terms, "tight", found_range)
            if not all(
                at_most(needs[y][0].order, terms) for y in nodes[: len(given)] if y in needs
            ):
                raise DomainError("the first terms of the map need later ones of y: give more")
        self.first = invariant_start(self._images, given, terms)
        found = self._by_recurrence(max(order, *(y.terms for y in unknowns)))
        for y, unknown in zip(found, unknowns, strict=True):
            require_overlap(y, unknown.poly, unknown.terms)
        return found

    def _by_recurrence(self, order: int) -> list[Poly]:
        if streamed := self._streamed(order):
            self._images(streamed, order)  # this checks the ranges that the streams relied on
            return streamed
        found = self.first
        for n in range(self.terms[0], order):
            for _ in self.first:  # a term may need the same term of another unknown
                pairs = zip(found, self._images(found, n + 1), strict=True)
                found = [y.truncate(n) + image.right_shift(n).left_shift(n) for y, image in pairs]
        return found

    def _images(self, polys: Sequence[Poly], order: int) -> list[Poly]:
        values = self._values(polys, order)
        if any(x.start < 0 and x.valuation is not None for x in values):
            raise DomainError(self.failure)
        return [x.aligned(0).over(self.field) for x in values]

    def _graph(self, polys: Sequence[Poly]) -> list[Node]:
        ys = []
        for poly, first, terms in zip(polys, self.first, self.terms, strict=True):
            known = Unknown(first, terms).valuation() if terms else Range(0)
            claim = Declaration(*known, "its first terms are given")
            ys.append(Node(Exact(poly), (), self.field, declared=claim))
        return self.program.build([*ys, *self.leaves], self.frozen)

    def _values(self, polys: Sequence[Poly], order: int) -> list[Truncated]:
        nodes = self._graph(polys)
        try:
            return [evaluate(nodes[i], order, "tight")[0] for i in self.program.outputs]
        except RangeViolation as error:
            if not self.has_start:
                raise RangeViolation(f"{error}. Or else {_NO_START}") from None
            raise

    def _errors(self, polys: Sequence[Poly], order: int) -> list[Truncated]:
        values = self._values(polys, order)
        if self.equation.slope is not None:
            return values
        return [Truncated(y, 0, order) - x for y, x in zip(polys, values, strict=True)]

    def _freeze_divisors(self) -> None:
        """The demands on the known series assumed the valuations that the first terms gave."""
        steps = enumerate(self.program.instructions, self.program.leaves)
        if searches := {i: step for i, step in steps if isinstance(step.operation, Search)}:
            nodes = self._graph(self.first)
            for i, step in searches.items():
                lowest(nodes[i], "tight")
                claim = Declaration(*found_range(nodes[i]), "as for the first terms of the unknown")
                self.frozen[i] = step._replace(operation=Checkpoint(), declared=claim)

    def _guess_constant_terms(self) -> None:
        for _ in self.first:  # one may follow from another
            pairs = zip(self.first, self.terms, self._values(self.first, 1), strict=True)
            self.first = [y if n else Poly.constant(self.field, x[0]) for y, n, x in pairs]
        self.terms = [n or 1 for n in self.terms]

    def _streamed(self, order: int) -> list[Poly] | None:
        """The solution by streams, or None if an operation has none or a divisor lacks terms."""
        count, outputs = len(self.first), self.program.outputs
        if any(len(values) > 1 for values in self.known):
            return None
        nodes = self._graph(self.first)

        def unknown(i: int) -> Stream:
            first, terms = self.first[i].over(self.field), self.terms[i]
            low = concrete(nodes[i].range.low)
            return Stream(self.field, low, lambda n: (first if n < terms else at[outputs[i]])[n])

        at = [*map(unknown, range(count)), *(Stream.padded(x) for (x,) in self.known)]
        with suppress(NotImplementedError, RecursionError, IndexError):
            for node, step in zip(nodes[len(at) :], self.program.instructions, strict=True):
                stream = node.operation.stream(*(at[i] for i in step.operands))
                low = lowest(node, "tight")
                at.append(stream.shift(0, low) if low > stream.low else stream)
            return [Poly.of(self.field, [y[n] for n in range(order)]) for y in at[:count]]
        return None

    def _iterated(self, order: int) -> list[Poly]:
        ys = self.first
        for goal in range(min(self.terms) + 1, order + 1):
            for _ in ys:
                errors = self._errors(ys, goal)
                for error, terms in zip(errors, self.terms, strict=True):
                    if error.start < min(max(goal - 1, terms), goal):
                        raise DomainError(self.failure)
                ys = [y - error.aligned(0) for y, error in zip(ys, errors, strict=True)]
        return ys

    def _simple_root(self, order: int) -> Poly | None:
        """The quick way for a polynomial equation. `_newton` explains any failure."""
        slope, first = self.equation.slope, self.first[0].over(self.field)
        y = None if slope else simple_root(self.program, self.known, first, order, slope is None)
        if y is None or y.truncate(self.terms[0]) != first or any(self._errors([y], order)):
            return None
        return y

    def _newton(self, order: int) -> Poly:
        """A round doubles the terms, unless the equation has poles. So each gain is measured."""
        (y,), (terms,), k = self.first, self.terms, self.equation.slope or 0
        required = given = terms
        while True:
            goal = min(2 * terms - k, order)
            (value,) = self._errors([y], goal + k)
            right = value.start - k
            if right < required:
                slope_too = "" if self.equation.slope is None else ". Is `slope` right?"
                raise DomainError(self.failure + slope_too)
            if right < goal or required == given:  # the first round always checks the slope
                step = min(right, goal - 1)
                nudge = Poly.constant(self.field, 1).left_shift(step)
                slope = (self._errors([y + nudge], goal + k)[0] - value).shift(-step)
                if slope.valuation != k:
                    raise DomainError(
                        f"the derivative of the equation does not have valuation {k}: "
                        "give its valuation as `slope`, or more first terms"
                    )
                y = (y - value.over(slope, goal).aligned(0)).truncate(goal)
            if right == order:
                return y
            terms, required = min(goal, 2 * right - k), min(right + 1, goal)
