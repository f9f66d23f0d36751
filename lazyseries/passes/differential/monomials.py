"""Products in which a factor cancels, as y does in x y / y.

Its slopes would add up to a disc about 0, and no disc shows that an effect is exactly 0.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ...bounds import concrete
from ...graph import Node
from ...operations import arithmetic
from .discs import Discs

_MOST_FACTORS = 32


class Monomial(NamedTuple):
    """A series as a constant times powers of q and of other series."""

    exponents: dict[Node, int]
    cancels: bool = False


def monomials(discs: Discs) -> dict[Node, Monomial]:
    """Each single series that is a product of series with a known valuation."""
    found: dict[Node, Monomial] = {}
    for node in discs.graph.moving:
        powers = _powers(node)
        values = [discs.values.get(x, ()) for x in (node, *node.operands)]
        if powers is None or node.unknowns or not all(len(x) == 1 and x[0] for x in values):
            continue
        net: Counter[Node] = Counter()
        cancels = False
        for operand, power in zip(node.operands, powers, strict=True):
            if operand in discs.graph.moving:
                for factor, k in found.get(operand, Monomial({operand: 1})).exponents.items():
                    cancels |= net[factor] * k * power < 0
                    net[factor] += k * power
        if len(net) <= _MOST_FACTORS:
            found[node] = Monomial({x: k for x, k in net.items() if k}, cancels)
    return found


def _powers(node: Node) -> tuple[int, ...] | None:
    operation = node.operation
    if isinstance(operation, arithmetic.Power):
        return (concrete(operation.exponent),)
    return {
        arithmetic.Product: (1, 1),
        arithmetic.Quotient: (1, -1),
        arithmetic.Shift: (1,),
        arithmetic.Checkpoint: (1,),
        arithmetic.Search: (1,),
    }.get(type(operation))
