"""Whether a series is a rational function of known degrees, so that finitely many terms give it."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from ..graph import Degrees, Node, ancestors
from ..operations.inputs import Exact

WHOLE = 10_000  # terms, up to which a rational function is worked out


def degrees(
    root: Node, find_ranges: Callable[[Node], object], most_nodes: int | None = None
) -> dict[Node, Degrees] | None:
    """The degrees of each node, or None. It reads no input, as a graph with one has none.

    With `most_nodes` it is a glance, which gives up on a larger graph and on lazy scalars.
    """
    seen, is_glance = count(), most_nodes is not None
    nodes = ancestors([root], stop=lambda _: most_nodes is not None and next(seen) >= most_nodes)
    if root.unknowns or (most_nodes is not None and next(seen) >= most_nodes):
        return None
    if not all(node.operands or isinstance(node.operation, Exact) for node in nodes):
        return None
    if is_glance and any(node.operation.scalars for node in nodes):
        return None
    known: dict[Node, Degrees] = {}
    for node in nodes:
        if not all(x.found or isinstance(x.range.low, int) for x in node.operands):
            find_ranges(node)
        ranges = [x.found or x.range for x in node.operands]
        if (own := node.operation.degrees(ranges, *(known[x] for x in node.operands))) is None:
            return None
        known[node] = own
    return known
