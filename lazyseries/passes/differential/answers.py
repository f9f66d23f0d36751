"""Evaluation that goes by what the data show."""

from __future__ import annotations

from contextlib import suppress

from ...bounds import concrete
from ...errors import DomainError, TooFewTerms, UnknownValuation
from ...graph import Declaration, Members, Node, Want
from ...operations.inputs import Input, Padded
from ...precision import Rules
from .. import evaluation
from .pilot import Certificate, Pilot, certify


def answer(root: Node, order: int, rules: Rules, step: str = "") -> Members:
    """The members of the root up to O(q^order), by any rules."""
    if rules == "differential":
        if certificate := certify(root, order):
            # Zeros past the data may leave the domain, as a term in 1/q under an integral does.
            with suppress(DomainError):
                return _at_the_centre(root, order, certificate, step)
        rules = "tight"
    return evaluation.evaluate(root, order, rules, step)


def ask(root: Node, order: int, rules: Rules) -> Members:
    """`answer` for a user. Where the rules ask too much, the terms that exist may still do."""
    evaluation.require_defined(root, order)
    try:
        return answer(root, order, rules)
    except (TooFewTerms, UnknownValuation):
        if (values := _from_all_terms(root, order)) is None:
            raise
        return values


def valuation(root: Node, limit: int) -> int:
    """The valuation of a series, searched as for `find_valuations`."""
    try:
        return evaluation.find_valuations(root, limit, "tight")[0]
    except UnknownValuation:
        pilot = _at_the_ends(root)
        with suppress(TooFewTerms, UnknownValuation, DomainError):
            if pilot and (discs := pilot.look()) and (value := discs.values[root][0]):
                return value.valuation or value.start  # which refuses a ball that may be zero
        raise


def _at_the_centre(root: Node, order: int, certificate: Certificate, step: str) -> Members:
    """The certified terms fix the result, so zeros may stand for all later ones."""
    discs = certificate.discs
    terms = {source: concrete(n) for source, n in certificate.terms.items()}
    for source, n in terms.items():
        source.require(n, step)
    copies: dict[Node, Node] = {}
    for node in discs.graph.moving:
        operation, claim = node.operation, node.declared
        if isinstance(operation, Input):
            operation = Padded(operation.evaluate(Want(terms[operation])))
        if not node.unknowns:
            claim = Declaration(*discs.range_of(node), "seen in the data")
        operands = tuple(copies.get(x, x) for x in node.operands)
        copies[node] = Node(operation, operands, node.field, node.weight, node.name, claim)
    return evaluation.evaluate(copies.get(root, root), order, "tight", step)


def _at_the_ends(root: Node) -> Pilot | None:
    """A pilot with all the terms of the inputs that end, or None if none does."""
    if root.unknowns:
        return None
    pilot = Pilot(root, {})
    ends = {source: source.limit for source in pilot.terms if source.limit is not None}
    if not ends or any(n < pilot.terms[source] for source, n in ends.items()):
        return None
    pilot.grow(ends)
    return pilot


def _from_all_terms(root: Node, order: int) -> Members | None:
    with suppress(TooFewTerms, UnknownValuation, DomainError):
        if (pilot := _at_the_ends(root)) is None:
            return None
        pilot.least_depth += abs(order)
        while (discs := pilot.look()) is not None:
            if discs.order(root) >= order:
                return [x.truncate(order) for x in discs.values[root]]
            if not pilot.grow(pilot.asked_by(discs, root, order)):
                break
    return None
