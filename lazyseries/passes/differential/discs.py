"""A pass with data: every node as far as some first terms of the inputs determine it.

A truncation stands for a disc: all the series that begin with its terms. The disc of a node holds
its value for every way to continue the inputs, and so does the range that the disc shows.
No declared range is relied on before it is seen.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from ...bounds import Bound, Infinite, at_most, concrete, maximum
from ...errors import DomainError, SeriesError, TooFewTerms, UnboundedDemand, UnknownValuation
from ...graph import Members, Node, Operation, Want, ancestors, found_range
from ...operations import arithmetic, calculus, families
from ...operations.inputs import Input
from ...precision import Range
from ...rings import Poly, Truncated
from ..backward import Need, backward
from ..evaluation import check_range, evaluate, last_good, lowest

# Asked for any order, these give what their operands determine, member by member.
_SELF_LIMITING = {
    *(arithmetic.Sum, arithmetic.Shift, arithmetic.Product, arithmetic.OuterProduct),
    *(arithmetic.Quotient, arithmetic.Power, arithmetic.Checkpoint, arithmetic.Search),
    *(calculus.Derivative, calculus.Root, calculus.Inflation, calculus.Composition),
    *(families.Join, families.Selection, families.Span, families.Combination, families.Monomials),
}
_ANY_ORDER = Want(2**40)


class Blocked(Exception):  # noqa: N818
    """The pass cannot go on before these nodes show more terms."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        super().__init__()
        self.nodes = list(nodes)


class Graph:
    """The nodes under a root that depend on an input or on the unknown of an equation."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self.moving: dict[Node, None] = {}  # operands first
        self.floors: dict[Input, int] = {}  # the terms that check each input's lower bound
        for node in ancestors([root]):
            if isinstance(source := node.operation, Input):
                low = concrete(node.range.low)
                self.floors[source] = max(low, self.floors.get(source, low))
            if isinstance(source, Input) or any(x in self.moving for x in node.operands):
                self.moving[node] = None
        equations = [node for node in self.moving if node.operation.binds]
        inner = ancestors((x.operands[0] for x in equations), stop=lambda x: not x.unknowns)
        self.moving = dict.fromkeys(sorted({*self.moving, *inner}, key=lambda node: node.serial))


class Discs:
    """The discs of a graph from `terms` of each input. One with no input gets `depth` terms."""

    def __init__(self, graph: Graph, terms: Mapping[Input, int], depth: int) -> None:
        self.graph, self.terms, self.depth = graph, terms, depth
        self.values: dict[Node, Members] = {}
        self.ranges: dict[Node, Range] = {}
        self.done: set[Node] = set()

    def fill(self, earlier: Discs | None = None) -> None:
        """Compute them all, or raise `Blocked`. Unchanged ones come from an `earlier` pass."""
        kept: set[Node] = set()
        if earlier and earlier.depth == self.depth:
            for node in earlier.values.keys() - self.graph.moving.keys():
                self._keep(node, earlier.values[node])
        else:
            earlier = None
        for node in self.graph.moving:
            if node.unknowns:
                self._derive_range(node)
            elif earlier and node in earlier.done and self._is_unchanged(node, earlier, kept):
                self.values[node], self.ranges[node] = earlier.values[node], earlier.ranges[node]
                kept.add(node)
            else:
                self._compute(node, {})
            self.done.add(node)
        if self.graph.root not in self.graph.moving:
            self._exact(self.graph.root, 0)

    def _is_unchanged(self, node: Node, earlier: Discs, kept: set[Node]) -> bool:
        if isinstance(source := node.operation, Input):
            return self.terms[source] == earlier.terms[source]
        return all(x in kept or x not in self.graph.moving for x in node.operands)

    def range_of(self, node: Node) -> Range:
        return self.ranges.get(node) or found_range(node)

    def order(self, node: Node) -> int:
        return min(x.order for x in self.values[node])

    def needs_of(self, node: Node, order: Bound) -> dict[Node, Bound]:
        """What the tight rule of one node asks of the nodes that it is computed from."""
        found: dict[Node, Bound] = {}

        def settled(absolute: Need, relative: Need | None) -> bool:
            x = absolute.node
            if x is node or x.unknowns - node.unknowns:  # the latter is inside its equation
                return False
            found[x] = absolute.order
            if relative is not None:
                found[x] = maximum(absolute.order, relative.order + self.range_of(x).high)
            return True

        backward(node, order, "tight", self.range_of, settled)
        return found

    def _derive_range(self, node: Node) -> None:
        """Inside an equation, before it is solved."""
        for x in node.operands:
            if x not in self.graph.moving:
                self._exact(x, 0)
        if isinstance(node.operation, arithmetic.Search):
            lowest(node, "tight")
        else:
            self.ranges[node] = node.range_from(map(self.range_of, node.operands))

    def _exact(self, node: Node, beside: int) -> None:
        """A series with no input, far enough that it limits no sum with a series beside it."""
        low = lowest(node, "tight")
        order = max(max(low, 0) + self.depth, beside)
        if node not in self.values or self.order(node) < order:
            self._keep(node, _furthest(lambda n: evaluate(node, n, "tight"), low, order))

    def _keep(self, node: Node, values: Members) -> None:
        starts = [x.start for x in values]
        self.values[node] = values
        self.ranges[node] = Range(min(starts), max(starts)) if all(values) else Range(min(starts))

    def _compute(self, node: Node, solved: Mapping[Operation, Truncated]) -> None:
        operation = node.operation
        if isinstance(operation, Input):
            values = operation.evaluate(Want(self.terms[operation]))
        elif operation.is_unknown:
            values = [solved[operation]]
        else:
            values = self._apply(node)
        check_range(node, values, node.range)
        self._keep(node, values)
        if (claim := node.declared) and not all(values):
            hidden = not at_most(node.range.low, min(x.start for x in values))
            if hidden or (claim.is_domain and claim.high is not None):
                raise Blocked([node])
        if isinstance(operation, arithmetic.Search) and not all(values):
            raise Blocked([node])
        if unknowns := operation.solves_for:
            self._enter(node, {**solved, **dict(zip(unknowns, values, strict=True))})

    def _enter(self, node: Node, solved: Mapping[Operation, Truncated]) -> None:
        """Discs for the inside of an equation, now that its solution has one. They are optional."""
        inside = ancestors(node.operands[:1], stop=lambda x: x.unknowns <= node.unknowns)
        before = {x: self.range_of(x) for x in inside}
        try:
            for x in inside:
                if x.unknowns <= solved.keys():
                    self._compute(x, solved)
        except (Blocked, SeriesError):
            self.ranges.update(before)
            for x in inside:
                self.values.pop(x, None)

    def _apply(self, node: Node) -> Members:
        operation = node.operation
        given = [x for x in node.operands if x.unknowns <= node.unknowns]
        moving = [x for x in given if x in self.graph.moving]
        furthest = max((x.order for y in moving for x in self.values[y]), default=0)
        for x in given:
            if x not in self.graph.moving:
                self._exact(x, furthest)
        own = self.ranges[node] = operation.valuation(*map(self.range_of, node.operands))
        hidden = [x for x in given if not all(self.values[x])]
        if isinstance(own.low, Infinite) or (hidden and isinstance(operation, calculus.Root)):
            raise Blocked(hidden or moving)
        low = concrete(own.low)
        operands = [self.values[x] if x in given else () for x in node.operands]
        try:
            if type(operation) in _SELF_LIMITING:
                values = operation.evaluate(_ANY_ORDER, *operands)
            else:
                first = concrete(maximum(low, operation.least_order))
                last = self._reach(node, first, max(low, furthest) + self.depth)
                values = _furthest(lambda n: operation.evaluate(Want(n), *operands), first, last)
        except (TooFewTerms, UnknownValuation, UnboundedDemand):
            raise Blocked(hidden or moving) from None
        zero = Truncated(Poly.constant(node.field, 0), low, low)
        return [x if x.order >= low else zero for x in values]

    def _reach(self, node: Node, first: int, last: int) -> int:
        """The largest order in this interval that the node's rule allows."""

        def short(order: int) -> list[Node]:
            needs = self.needs_of(node, order)
            return [x for x, n in needs.items() if not at_most(n, self.order(x))]

        if lacking := short(first):
            raise Blocked(lacking)
        return last_good(lambda order: not short(order), first, max(first, last))


def _furthest(compute: Callable[[int], Sequence[Truncated]], first: int, last: int) -> Members:
    """As many terms as exist: modulo p a late one may not, and nobody has asked for it yet."""

    def exists(order: int) -> bool:
        with suppress(DomainError):
            compute(order)
            return True
        return False

    with suppress(DomainError):
        return compute(last)
    return compute(last_good(exists, first, last - 1))
