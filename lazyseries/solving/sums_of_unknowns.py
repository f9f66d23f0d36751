"""Infinite sums and products whose terms use the unknown of an equation, as Polya's sums do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from ..bounds import concrete
from ..errors import DomainError, IncompatibleSeries, SeriesError
from ..graph import Declaration, Members, Node, Operation, Want, ancestors, found_range
from ..operations.arithmetic import Checkpoint, Search
from ..operations.inputs import Padded
from ..operations.programs import Program
from ..passes.backward import backward
from ..passes.evaluation import evaluate, lowest
from ..precision import ABSOLUTE, Link, Range, Rule, Rules
from ..rings import ExactField, Poly, Scalar, Truncated
from ..rings.streams import Stream
from ..series import Series
from .sketches import needs_data


class Terms(Protocol):
    """The terms of a sum, or the factors less 1 of a product, with their declared valuations."""

    is_product: bool
    start: int
    field: ExactField

    @property
    def weight(self) -> Any: ...
    def graph(self, k: int) -> Node: ...
    def declared(self, first: int) -> Iterator[tuple[int, int]]: ...
    def ahead(self, first: int, order: int) -> Iterator[tuple[int, int, int]]: ...
    def check(self, k: int, low: int, value: Truncated) -> None: ...


class _Term(NamedTuple):
    root: Node
    program: Program  # in the operands, and then in the series that need no data
    constants: list[Node]


class OfUnknowns(Operation):
    """The operands are the older series with unknowns or inputs that a sample of the terms uses.

    The sample also gives the rule. Every term that a request uses is checked against that.
    """

    pointwise = False

    def __init__(
        self, terms: Terms, sample: Sequence[tuple[Node, int]], before: int, low: int
    ) -> None:
        """`before` is a serial number that parts the terms' own nodes from the older ones."""
        self.terms, self.before, self.low = terms, before, low
        self.symbol = "product" if terms.is_product else "sum"
        older = self._older([root for root, _ in sample])
        self.captured = tuple(filter(needs_data, older))
        asked = [(self._asked(root, v + 1), v + 1) for root, v in sample]
        self.gains = [min(n - needs[x] for needs, n in asked if x in needs) for x in self.captured]
        self._known: dict[int, _Term] = {}

    def valuation(self, *operands: Range) -> Range:
        return Range(self.low)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(tuple(Link(i, ABSOLUTE, gain) for i, gain in enumerate(self.gains)))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        pairs = list(zip(operands, self.gains, strict=True))
        order = min(want.absolute, *(x.order + gain for xs, gain in pairs for x in xs))
        leaves = [Node(Padded(xs), (), xs[0].field) for xs in operands]
        terms = self.terms
        total = Truncated(Poly.constant(terms.field, int(terms.is_product)), 0, order)
        for k, low in terms.declared(terms.start):
            if low >= order:
                break
            if not self._fits(term := self._term(k), low + 1):
                raise DomainError(f"term {k} reads further into a series than the first terms do")
            value = self._value(term, leaves, order)
            terms.check(k, low, value)
            total = total.plus(total.times(value, order) if terms.is_product else value, order)
        for j, low, _ in terms.ahead(k, order):
            if (unused := self._unused(j, leaves, order)) is not None:
                terms.check(j, low, unused)
        return [total]

    def stream(self, *operands: Stream) -> Stream:
        if self.terms.is_product:
            raise NotImplementedError
        field = self.terms.field
        for x in operands:
            field = field.join(x.field)
        declared, started = self.terms.declared(self.terms.start), []
        k, low = next(declared)

        def coefficient(n: int) -> Scalar:
            nonlocal k, low
            while low <= n:
                started.append(self._stream(self._term(k), operands))
                k, low = next(declared)
            return sum(filter(None, (x[n] for x in started)), field(0))

        return Stream(field, self.low, coefficient)

    def _older(self, roots: Sequence[Node]) -> list[Node]:
        """The series that the roots take from outside, with the unknowns under any new label."""
        own = ancestors(roots, stop=lambda node: node.serial < self.before)
        used = (*roots, *(x for node in own for x in node.operands))
        if any(not node.operands and needs_data(node) for node in own):
            raise DomainError(
                "a term that uses the unknown cannot make an input, a sum or an equation of its "
                "own, nor rename one: make that outside the sum"
            )
        return list(dict.fromkeys(x for x in used if x.serial < self.before))

    def _term(self, k: int) -> _Term:
        if k not in self._known:
            root = self.terms.graph(k)
            if root.weight not in (0, self.terms.weight):
                raise IncompatibleSeries(f"term {k} multiplies dq^{root.weight}: give `weight`")
            constants = [x for x in self._older([root]) if x not in self.captured]
            if any(map(needs_data, constants)):
                raise DomainError(f"term {k} uses an unknown or an input that the first do not")
            leaves = [*self.captured, *constants]
            self._known[k] = _Term(root, _frozen(Program.of([root], leaves), leaves), constants)
        return self._known[k]

    def _asked(self, root: Node, order: int) -> dict[Node, int]:
        """The order to which a term needs each operand."""
        lowest(root, "tight")
        asked = {}

        def is_operand(absolute: Any, relative: Any) -> bool:
            if (node := absolute.node) in self.captured:
                top = (
                    concrete(relative.order + found_range(node).high)
                    if relative
                    else absolute.order
                )
                asked[node] = max(concrete(absolute.order), top)
            return bool(node.serial < self.before)

        backward(root, order, "tight", found_range, is_operand)
        return asked

    def _fits(self, term: _Term, order: int) -> bool:
        """Whether the rule holds for the term at this order, and so at every higher one."""
        asked = self._asked(term.root, order)
        gains = zip(self.captured, self.gains, strict=True)
        return all(asked[x] <= order - gain for x, gain in gains if x in asked)

    def _value(self, term: _Term, leaves: Sequence[Node], order: int) -> Truncated:
        nodes = term.program.build([*leaves, *term.constants])
        return evaluate(nodes[term.program.outputs[0]], order, "tight")[0]

    def _unused(self, k: int, leaves: Sequence[Node], order: int) -> Truncated | None:
        with suppress(SeriesError, LookupError):  # a term that is not needed may not exist
            term = self._term(k)
            if lowest(term.root, "tight") < order and self._fits(term, order):
                return self._value(term, leaves, order)
        return None

    def _stream(self, term: _Term, operands: Sequence[Stream]) -> Stream:
        nodes = term.program.build([*self.captured, *term.constants])
        at = [*operands, *(_streamed(x) for x in term.constants)]
        for node, step in zip(nodes[len(at) :], term.program.instructions, strict=True):
            if step.operands:
                stream = step.operation.stream(*(at[i] for i in step.operands))
                low = lowest(node, "tight")
                at.append(stream.shift(0, low) if low > stream.low else stream)
            else:
                at.append(_streamed(node))
        return at[term.program.outputs[0]]


def _frozen(program: Program, leaves: Sequence[Node]) -> Program:
    """The rule assumed the valuations that the first terms gave the divisors: check those."""
    nodes = program.build(leaves)[len(leaves) :]
    for i, (node, step) in enumerate(zip(nodes, program.instructions, strict=True)):
        if isinstance(step.operation, Search):
            lowest(node, "tight")
            claim = Declaration(*found_range(node), "as for the first terms of the unknown")
            program.instructions[i] = step._replace(operation=Checkpoint(), declared=claim)
    return program


def _streamed(node: Node) -> Stream:
    return Stream(node.field, lowest(node, "tight"), Series(node).__getitem__)
