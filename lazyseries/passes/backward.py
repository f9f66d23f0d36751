"""The backward pass: from what is asked of a node to what it needs of all below it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush

from ..bounds import INFINITY, MINUS_INFINITY, Bound, at_most, maximum
from ..errors import UnboundedDemand
from ..graph import Node, ancestors, declared_range, rule_of
from ..operations.arithmetic import Search
from ..operations.inputs import Input
from ..precision import ABSOLUTE, RELATIVE, Range, Rule, Rules

_OF_A_LEAF = Rule(())


@dataclass(slots=True, unsafe_hash=True)
class Need:
    """A precision asked of a node, and the need further on that it serves."""

    node: Node
    kind: int
    order: Bound
    cause: Need | None

    def __repr__(self) -> str:
        return f"Need({self.node.label}, {self.order})"


def best_rules(
    root: Node, order: Bound, rules: Rules, range_of: Callable[[Node], Range] = declared_range
) -> Rules:
    """Both sets of rules are sound, so "tight" takes the table's wherever those ask for less."""
    if rules == "table" or not root.contested:
        return rules
    tight, table = (backward(root, order, name, range_of) for name in ("tight", "table"))
    inputs = (node for node in tight if isinstance(node.operation, Input))
    worse = any(at_most(table[node][0].order + 1, tight[node][0].order) for node in inputs)
    return "table" if worse else "tight"


def _remedies(root: Node, range_of: Callable[[Node], Range]) -> str:
    """What bounds each kind of divisor below the root that has no bound."""
    usual = "declare one with `within`, or read it from the data with `pinned`"
    searches = (node for node in ancestors([root]) if isinstance(node.operation, Search))
    found = {x.operands[0].operation.remedy or usual for x in searches if not range_of(x).bounded}
    return "; and ".join(sorted(found)) or usual


def backward(
    root: Node,
    order: Bound,
    rules: Rules,
    range_of: Callable[[Node], Range] = declared_range,
    settled: Callable[[Need, Need | None], bool] | None = None,
) -> dict[Node, tuple[Need, Need | None]]:
    """The absolute and relative precision that each node must have for the root to reach `order`.

    Every node is asked at least up to its lower bound, and a relative need is at least 1,
    so that evaluation sees enough to check each range that a rule relies on.
    The walk does not pass nodes that are `settled`. The result lists users before operands.
    """
    pending: dict[Node, list[Need | None]] = {root: [Need(root, ABSOLUTE, order, None), None]}
    queue = [(-root.serial, root)]
    needs: dict[Node, tuple[Need, Need | None]] = {}
    while queue:
        _, node = heappop(queue)
        absolute, relative = pending.pop(node)
        low, high = range_of(node)
        rule = rule_of(node, rules, range_of) if node.operands else _OF_A_LEAF
        if absolute is None or not at_most(low, absolute.order):
            absolute = _raised(absolute, node, ABSOLUTE, low, absolute or relative)
        if (least := node.operation.least_order) is not MINUS_INFINITY:
            absolute = _raised(absolute, node, ABSOLUTE, least, absolute)
        if rule.absolute is None:
            relative = _raised(relative, node, RELATIVE, absolute.order - low, absolute)
        if relative is not None:
            relative = _raised(relative, node, RELATIVE, 1, relative)
            if rule.relative is None:
                absolute = _raised(absolute, node, ABSOLUTE, relative.order + high, relative)
                relative = None
        if low is MINUS_INFINITY or absolute.order is INFINITY:
            raise UnboundedDemand(
                "no number of terms is sure to suffice, because the valuation of a divisor has "
                f"no upper bound: {_remedies(root, range_of)}"
            )
        if settled and settled(absolute, relative):
            continue
        needs[node] = absolute, relative
        for need, links in ((absolute, rule.absolute), (relative, rule.relative)):
            if need is None or links is None:
                continue
            for link in links:
                operand, kind = node.operands[link.operand], link.kind
                if (slots := pending.get(operand)) is None:
                    slots = pending[operand] = [None, None]
                    heappush(queue, (-operand.serial, operand))
                amount = need.order * link.divisor - link.offset
                if link.scale != 1:
                    amount = (amount + (link.scale - 1)) // link.scale
                if link.least is not None:
                    amount = maximum(amount, link.least)
                slots[kind] = _raised(slots[kind], operand, kind, amount, need)
    return needs


def _raised(old: Need | None, node: Node, kind: int, order: Bound, cause: Need | None) -> Need:
    """The larger of an old need and a new one, which is built only if it counts."""
    if old is not None:
        if at_most(order, old.order):
            return old
        if not at_most(old.order, order):
            order, cause = maximum(old.order, order), old.cause
    return Need(node, kind, order, cause)
