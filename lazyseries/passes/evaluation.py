"""Evaluation: a backward pass with numbers, then arithmetic to exactly the demanded orders.

A node remembers the demand that it served, and is reused only for demands within that one.
So an answer, or an error, does not depend on what was asked before.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from operator import attrgetter

from ..bounds import MINUS_INFINITY, concrete
from ..errors import DomainError, RangeViolation, TooFewTerms, UnboundedDemand, UnknownValuation
from ..graph import Degrees, Members, Node, Served, Want, ancestors, found_range
from ..operations.arithmetic import Search
from ..operations.inputs import Input, Unknown
from ..precision import Range, Rules
from .backward import Need, backward, best_rules
from .degrees import WHOLE, degrees

_planned: ContextVar[str | None] = ContextVar("planned", default=None)


@contextmanager
def without_data(name: str) -> Iterator[None]:
    """While a plan calls the function behind this input, no input may be read."""
    token = _planned.set(name)
    try:
        yield
    finally:
        _planned.reset(token)


def require_no_plan(root: Node) -> None:
    if (name := _planned.get()) is None:
        return
    for node in ancestors([root]):
        if isinstance(node.operation, Input):
            raise UnboundedDemand(
                f"a plan cannot follow {name}, whose function reads coefficients of "
                f"{node.operation.symbol}: build its terms from whole series instead"
            )


def evaluate(root: Node, order: int, rules: Rules, step: str = "") -> Members:
    """The members of the root up to O(q^order)."""
    require_no_plan(root)
    rules, wants, values = _wants(root, order, rules)
    for source, terms in _reads(wants).items():
        source.require(terms, step)
    value_of = values.__getitem__
    for node, want in wants.items():
        if node.unknowns <= root.unknowns:
            values[node] = _compute(node, want, rules, map(value_of, node.operands))
        else:  # part of an equation, which is only there to carry demands
            values[node] = ()
    return [value.truncate(order) for value in values[root]]


def require_defined(root: Node, order: int) -> None:
    """A user can know no more of an equation's unknown than its first terms."""
    if root.unknowns:
        lowest(root, "tight")
        for node, (need, _) in backward(root, order, "tight", found_range).items():
            y = node.operation
            if y in root.unknowns and isinstance(y, Unknown) and concrete(need.order) > y.terms:
                raise DomainError(
                    "this reads terms of the unknown series that are not yet defined: "
                    "use whole series, and in an infinite sum use the unknown in the first terms"
                )


def _compute(node: Node, want: Want, rules: Rules, operands: Iterable[Members]) -> Members:
    longest = node.longest[0]
    reusable = longest and all(x.order >= want.order(x.start) for x in longest)
    values = _cut(longest, want) if reusable else node.operation.evaluate(want, *operands)
    _check(node, values, want)
    if not node.unknowns:
        # Each is one assignment, so threads need no lock. Lazy scalars may have gone further.
        if not _serves(node.served, rules, want):
            node.served = Served(rules, want, values)
        if not reusable:
            node.longest[0] = values
    return values


def _cut(values: Members, want: Want) -> Members:
    return [x.truncate(want.order(x.start)) for x in values]


def reach(root: Node, order: int, rules: Rules) -> int:
    """The largest order, up to the given one, for which the inputs hold enough terms."""

    def possible(n: int) -> bool:
        reads = _reads(_wants(root, n, rules)[1])
        return all(source.holds(terms) for source, terms in reads.items())

    operations = (node.operation for node in ancestors([root]))
    can_end = any(isinstance(x, Input) and x.limit is not None for x in operations)
    if not can_end or possible(order):
        return order
    return last_good(possible, min(concrete(found_range(root).low), order), order - 1)


def last_good(is_good: Callable[[int], bool], good: int, last: int) -> int:
    """The largest order up to `last` that passes a test, by bisection from one that does."""
    bad = last + 1
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if is_good(middle) else (good, middle)
    return good


def lowest(root: Node, rules: Rules) -> int:
    """A lower bound for the valuation, once the valuations of divisors have been found."""
    _find_ranges(root, rules)
    return concrete(found_range(root).low)


def find_valuations(node: Node, limit: int, rules: Rules, purpose: str = "") -> list[int]:
    """The valuation of each member, searched up to its upper bound or else for `limit` terms."""
    low, known = lowest(node, rules), found_range(node)
    last = concrete(known.high) + 1 if known.bounded else low + limit
    order = low
    while True:
        wanted = min(low + max(1, 2 * (order - low)), last)
        order = reach(node, wanted, rules)
        try:
            values = evaluate(node, order, rules)
        except TooFewTerms:  # an input has only now shown where it ends
            order = reach(node, wanted, rules)
            values = evaluate(node, order, rules)
        if all(value.valuation is not None for value in values):
            return [value.start for value in values]
        if order < wanted or order == last:
            remedy = node.operation.remedy or "bound its valuation with `within`"
            remedy = f"if it is not zero, {remedy}"
            if node.unknowns:
                remedy = "give `first` terms of the unknown series that make it nonzero"
            elif order < wanted:
                remedy = "its inputs hold no more terms"
            raise UnknownValuation(
                f"{node.name or 'a series'} is O(q^{order}), so it has no known leading "
                f"term{purpose}: {remedy}"
            )


def rational_degrees(root: Node, most_nodes: int | None = None) -> Degrees | None:
    """Bounds for the degrees of a rational function, or None. `images_keep_degrees` must hold."""
    known = all_degrees(root, most_nodes)
    return known[root] if known else None


def all_degrees(root: Node, most_nodes: int | None = None) -> dict[Node, Degrees] | None:
    return degrees(root, lambda node: _find_ranges(node, "tight"), most_nodes)


def _search(divisor: Node, limit: int, rules: Rules) -> list[int]:
    """The valuations. A rational function is searched past the limit, up to its degree."""
    purpose = " to divide by or take a root of"
    try:
        return find_valuations(divisor, limit, rules, purpose)
    except UnknownValuation:
        bounds = rational_degrees(divisor)
        if bounds is None or not limit <= (span := bounds.top - lowest(divisor, rules)) <= WHOLE:
            raise
    return find_valuations(divisor, span + 1, rules, purpose)


def _find_ranges(root: Node, rules: Rules) -> None:
    if root.found is not None:
        return
    for node in ancestors([root], stop=attrgetter("found")):
        if isinstance(node.operation, Search):
            valuations = _search(node.operands[0], node.operation.limit, rules)
            node.found = node.range_from([Range(min(valuations), max(valuations))])
            continue
        for operand in node.operands:
            if operand.found is not operand.range:
                node.found = node.range_from(map(found_range, node.operands))
                break
        else:
            node.found = node.range


def _want(absolute: Need, relative: Need | None) -> Want:
    return Want(concrete(absolute.order), concrete(relative.order) if relative else None)


def _serves(served: Served | None, rules: Rules, want: Want) -> bool:
    if served is None or served.rules != rules:
        return False
    old = served.want
    return want.absolute <= old.absolute and (want.relative or 0) <= (old.relative or 0)


def _wants(
    root: Node, order: int, rules: Rules
) -> tuple[Rules, dict[Node, Want], dict[Node, Members]]:
    """The rules to go by, what is left to compute with operands first, and what is known.

    The known values are cut to this demand, so that no cost depends on earlier ones.
    """
    known: dict[Node, Members] = {}

    def settled(absolute: Need, relative: Need | None) -> bool:
        if (served := absolute.node.served) is None:
            return False
        if enough := _serves(served, rules, want := _want(absolute, relative)):
            known[absolute.node] = _cut(served.values, want)
        return enough

    _find_ranges(root, rules)
    rules = best_rules(root, order, rules, found_range)
    needs = backward(root, order, rules, found_range, settled)
    return rules, {node: _want(a, r) for node, (a, r) in reversed(needs.items())}, known


def _reads(wants: dict[Node, Want]) -> dict[Input, int]:
    reads: dict[Input, int] = {}
    for node, want in wants.items():
        if isinstance(node.operation, Input):
            reads[node.operation] = max(want.absolute, reads.get(node.operation, want.absolute))
    return reads


def _check(node: Node, values: Members, want: Want) -> None:
    check_range(node, values, found_range(node))
    for value in values:
        if value.order < want.order(value.start):
            raise TooFewTerms(node.label, value.order, want.order(value.start))


def check_range(node: Node, values: Members, known: Range) -> None:
    """Raise `RangeViolation` if the known terms contradict a range."""
    low = None if known.low is MINUS_INFINITY else concrete(known.low)
    high = concrete(known.high) if known.bounded else None
    for value in values:
        too_low = low is not None and value.start < low and value.valuation is not None
        if too_low or (high is not None and value.start > high):
            seen = value.start if value.valuation is not None else f"at least {value.start}"
            if node.declared and node.declared.is_domain:
                raise RangeViolation(f"{node.declared.because}, and this one has valuation {seen}")
            reason = (
                f" ({node.declared.because})" if node.declared and node.declared.because else ""
            )
            raise RangeViolation(
                f"{node.name or 'a series'} has valuation {seen}, outside its range {known}{reason}"
            )
