"""The forward pass: from the terms of the inputs to the precision of every node."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..bounds import INFINITY, Bound, as_bound, at_most, minimum
from ..errors import DomainError, UnboundedDemand
from ..graph import Node, ancestors, declared_range, rule_of
from ..operations.inputs import Assembled, Input
from ..precision import ABSOLUTE, Link, Precision, Rules


def forward(
    roots: Iterable[Node], terms: Bound | Mapping[str, Bound], rules: Rules
) -> dict[Node, Precision]:
    """How well each node is known, given so many terms of every input, or of each by name."""
    if rules == "differential":
        raise DomainError("the differential rules need data and an order: ask for a `plan`")
    known: dict[Node, Precision] = {}
    roots = list(roots)
    contested = rules == "tight" and any(root.contested for root in roots)
    table = forward(roots, terms, "table") if contested else {}

    def least(node: Node, links: tuple[Link, ...]) -> Bound:
        values = []
        for link in links:
            operand = known[node.operands[link.operand]]
            given = operand.absolute if link.kind == ABSOLUTE else operand.relative
            if link.least is not None and given is not INFINITY and at_most(given + 1, link.least):
                return node.range.low
            exact = INFINITY in (given, link.offset)
            value = INFINITY if exact else given * link.scale + link.offset
            values.append(value if link.divisor == 1 else value // link.divisor)
        return minimum(*values)

    for node in ancestors(roots):
        low, high = node.range
        rule = rule_of(node, rules, declared_range)
        if isinstance(node.operation, Input):
            absolute = _terms_of(node.operation.symbol, terms)
            if isinstance(node.operation, Assembled) and node.operation.parts(absolute, rules):
                raise UnboundedDemand(
                    f"no precision is known for {node.operation.symbol}, whose terms have inputs "
                    "of their own: ask for a `plan` to some order"
                )
        elif rule.absolute is not None:
            absolute = least(node, rule.absolute)
        else:
            relative = least(node, rule.relative or ())
            absolute = relative if relative is INFINITY else relative + low
        if rule.relative is not None:
            relative = least(node, rule.relative)
        else:
            relative = absolute if absolute is INFINITY else absolute - high
        if node in table:
            absolute = _better(absolute, table[node].absolute)
            relative = _better(relative, table[node].relative)
        known[node] = Precision(node.range, absolute, relative)
    return known


def _better(own: Bound, other: Bound) -> Bound:
    return other if at_most(own, other) else own


def _terms_of(name: str, terms: Bound | Mapping[str, Bound]) -> Bound:
    if isinstance(terms, Mapping) and name not in terms:
        raise DomainError(f"no number of terms is given for the input {name!r}")
    return as_bound(terms[name] if isinstance(terms, Mapping) else terms)
