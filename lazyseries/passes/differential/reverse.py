"""The reverse pass: from a result down to the terms of each input that can move it.

Adjoints pass through every operation that has slopes, and add up, so that effects can cancel.
At any other operation the pass ends, the operation's rule says how far its operands must be
right, and a new pass begins at each of them.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush

from ...bounds import MINUS_INFINITY, Bound, at_most, concrete
from ...graph import Node, Operation
from ...operations.calculus import Composition
from ...operations.inputs import Input
from ...rings import Poly, Truncated
from .adjoints import Adjoint, Terms
from .discs import Discs
from .monomials import monomials
from .slopes import Slope, multiple, slopes

Member = tuple[Node, int]


class Reverse:
    """Reverse passes on the discs of one pilot run."""

    def __init__(self, discs: Discs) -> None:
        self.discs = discs
        self._monomials = monomials(discs)
        self._slopes: dict[Member, list[tuple[Node, Slope]] | None] = {}

    def terms(self, order: Bound, *, beyond_the_pilot: bool) -> dict[Input, Terms]:
        """For each input that moves the root, its terms for the root to be right to this order.

        With `beyond_the_pilot`, a result that the pilot's own terms already fix asks for nothing.
        """
        discs, root = self.discs, self.discs.graph.root
        found: dict[Input, Terms] = {}
        asked = {root: Terms(order, order)}
        for node in reversed(discs.graph.moving):
            if (wanted := asked.get(node)) is None:
                continue
            for m, value in enumerate(discs.values[node]):
                if beyond_the_pilot and at_most(wanted.enough, value.order):
                    continue
                for (end, _), adjoint in self._ends(node, m, lambda _: False).items():
                    source = end.operation
                    low = discs.graph.floors[source] if isinstance(source, Input) else None
                    floor = concrete(discs.range_of(end).low) if low is None else low
                    terms = adjoint.terms_for(wanted.enough, floor)
                    if wanted.seen != wanted.enough:
                        terms = Terms(terms.enough)
                    if isinstance(source, Input):
                        found[source] = terms.join(found.get(source))
                    elif not (beyond_the_pilot and at_most(terms.enough, discs.order(end))):
                        self._by_rule(end, terms, asked)
        return found

    def _by_rule(self, node: Node, terms: Terms, asked: dict[Node, Terms]) -> None:
        discs = self.discs
        needs = discs.needs_of(node, terms.enough)
        # A rule goes by the least valuation in a family, so a member that is zero hides nothing.
        is_seen = terms.seen == terms.enough and all(any(discs.values[x]) for x in needs)
        for operand, order in needs.items():
            own = Terms(order, order if is_seen else MINUS_INFINITY)
            asked[operand] = own.join(asked.get(operand))

    def _ends(self, root: Node, member: int, stop: Callable[[Node], bool]) -> dict[Member, Adjoint]:
        """The adjoints, for one member of a root, where the slopes end."""
        discs = self.discs
        one = Truncated(Poly.constant(discs.values[root][member].field, 1), 0, discs.depth)
        pending = {root: {member: Adjoint((one,))}}
        queue = [(-root.serial, root)]
        leaves: dict[Operation, Node] = {}  # one node for a leaf under all its labels
        ends: dict[Member, Adjoint] = {}
        while queue:
            _, node = heappop(queue)
            for m, adjoint in pending.pop(node).items():
                own = None if stop(node) else self._slopes_of(node, m)
                if own is None:
                    end = node if node.operands else leaves.setdefault(node.operation, node)
                    ends[end, m] = adjoint.plus(ends.get((end, m)))
                for operand, slope in own or ():
                    if operand in discs.graph.moving:
                        if operand not in pending:
                            heappush(queue, (-operand.serial, operand))
                        slots = pending.setdefault(operand, {})
                        slots[slope.member] = adjoint.through(slope).plus(slots.get(slope.member))
        return ends

    def _slopes_of(self, node: Node, member: int) -> list[tuple[Node, Slope]] | None:
        """Each slope with the node that it is for."""
        if (node, member) not in self._slopes:
            self._slopes[node, member] = self._find_slopes(node, member)
        return self._slopes[node, member]

    def _find_slopes(self, node: Node, member: int) -> list[tuple[Node, Slope]] | None:
        values, operation = self.discs.values, node.operation
        result = values[node][member]
        if (monomial := self._monomials.get(node)) and monomial.cancels:
            factors = monomial.exponents.items()
            return [(x, Slope(0, 0, multiple(result / values[x][0], k))) for x, k in factors]
        if operation.binds:
            rows = self._implicit(node) if operation.solves_for else None
            own = rows[member] if rows else None
        elif isinstance(operation, Composition) and node.operands[0] in self.discs.graph.moving:
            own = None
        else:
            own = slopes(operation, member, result, *(values[x] for x in node.operands))
        return None if own is None else [(node.operands[slope.operand], slope) for slope in own]

    def _implicit(self, node: Node) -> list[list[Slope]] | None:
        """The slopes of the solutions of equations, by the implicit function theorem."""
        equation, unknowns = node.operands[0], node.operation.solves_for
        if equation not in self.discs.values or not equation.unknowns:
            return None
        rows: list[dict[Operation | Member, Truncated]] = []
        for m, y in enumerate(unknowns):
            row: dict[Operation | Member, Truncated] = {}
            if node.operation.is_fixed_point:
                row[y] = Truncated(Poly.constant(node.field, -1), 0, self.discs.depth)
            ends = self._ends(equation, m, lambda x: x.unknowns <= node.unknowns)
            for (end, i), ((factor, *higher),) in ends.items():
                is_known = end.unknowns <= node.unknowns
                if factor is None or higher or not (is_known or end.operation in unknowns):
                    return None
                _accumulate(row, (end, i) if is_known else end.operation, factor)
            rows.append(row)
        if not _eliminate(rows, unknowns):
            return None
        return [
            [
                Slope(node.operands.index(key[0], 1), key[1], factor / row[y], -1)
                for key, factor in row.items()
                if isinstance(key, tuple)
            ]
            for y, row in zip(unknowns, rows, strict=True)
        ]


_Row = dict[Operation | Member, Truncated]


def _accumulate(row: _Row, key: Operation | Member, value: Truncated) -> None:
    row[key] = row[key] + value if key in row else value


def _eliminate(rows: list[_Row], unknowns: tuple[Operation, ...]) -> bool:
    """Leave one unknown in each linear equation, in order. False if a pivot is not seen."""
    for k, y in enumerate(unknowns):
        usable = [i for i in range(k, len(rows)) if rows[i].get(y)]
        if not usable:
            return False
        best = min(usable, key=lambda i: rows[i][y].start)
        rows[k], rows[best] = rows[best], rows[k]
        for row in rows:
            if row is not rows[k] and y in row:
                ratio = row.pop(y) / rows[k][y]
                for key, value in rows[k].items():
                    if key is not y:
                        _accumulate(row, key, -ratio * value)
    return True
