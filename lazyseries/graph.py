"""The graph that every pass walks: nodes, their operations, and lazy scalars with their demands.

A node is a family of series that share one precision record; a single series is a family of one.
No walk here recurses, so a chain may be as long as memory allows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from .bounds import MINUS_INFINITY, Bound, at_most
from .precision import Range, Rule, Rules
from .rings import ExactField, Truncated
from .rings.streams import Stream

T = TypeVar("T", covariant=True)
U = TypeVar("U")
Members: TypeAlias = Sequence[Truncated]
_serials = count()
_NO_UNKNOWNS: frozenset[Operation] = frozenset()
_range, _serial = attrgetter("range"), attrgetter("serial")


@dataclass(slots=True)
class Want:
    """The precision that evaluation needs from one node."""

    absolute: int
    relative: int | None = None

    def order(self, valuation: int) -> int:
        """The absolute order that meets both needs, for a result of this valuation."""
        if self.relative is None:
            return self.absolute
        return max(self.absolute, valuation + self.relative)


class Operation:
    """One way to make series from series: a range, a precision rule and an evaluation."""

    symbol = "?"
    # Whether a change in an operand acts, to first order, as multiplication by a series.
    pointwise = True
    least_order: Bound = MINUS_INFINITY  # to which it is always evaluated, to check itself
    scalars: tuple[Lazy[Any], ...] = ()
    is_unknown = False  # whether it stands for the series that an equation is about
    binds: frozenset[Operation] = frozenset()  # the unknowns that it solves for
    # The same by member, if its members make the first operand 0, or equal to it for a fixed point.
    solves_for: tuple[Operation, ...] = ()
    is_fixed_point = False
    is_costly = False  # whether it reads an input or calls a user's function
    remedy = ""  # for a valuation with no bound, if the user holds no series to declare it on

    def valuation(self, *operands: Range) -> Range:
        raise NotImplementedError

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        raise NotImplementedError

    def evaluate(self, want: Want, *operands: Members) -> Members:
        raise NotImplementedError

    def is_pointwise_in(self, operand: int) -> bool:
        return self.pointwise

    def stream(self, *operands: Stream) -> Stream:
        """The same, a coefficient at a time. Without it, a recursive definition is iterated."""
        raise NotImplementedError

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        """The degrees of the result, if it is a rational function whenever the operands are."""
        return None


class Degrees(NamedTuple):
    """Bounds for a Laurent polynomial and for a denominator that does not vanish at 0."""

    top: int
    bottom: int
    poles: int | None = None  # for the distinct roots of the denominator, if that is known apart


class Declaration(NamedTuple):
    """A claim about a node's valuation, with its reason. None keeps the derived bound."""

    low: Bound | None
    high: Bound | None
    because: str
    is_domain: bool = False  # what an operation asks of its argument, and no user's claim


@dataclass(slots=True)
class Served:
    """A demand, and the values that met it."""

    rules: Rules
    want: Want
    values: Members


class Node:
    """An operation applied to older nodes. Only evaluation writes to it, and only its caches."""

    __slots__ = (
        "contested",
        "declared",
        "field",
        "found",
        "is_free",
        "longest",
        "name",
        "operands",
        "operation",
        "range",
        "serial",
        "served",
        "unknowns",
        "weight",
    )

    def __init__(
        self,
        operation: Operation,
        operands: tuple[Node, ...],
        field: ExactField,
        weight: Bound = 0,
        name: str | None = None,
        declared: Declaration | None = None,
    ) -> None:
        self.serial = next(_serials)
        self.operation, self.operands = operation, operands
        self.field, self.weight, self.name, self.declared = field, weight, name, declared
        self.range: Range = self.range_from(map(_range, operands))
        self.found: Range | None = None  # the range once divisors' valuations were searched for
        self.served: Served | None = None
        self.longest: list[Members] = [()]  # shared with the same series under other labels
        self.unknowns = frozenset([operation]) if operation.is_unknown else _NO_UNKNOWNS
        self.contested: bool = declared is not None and self._favours_the_table()
        self.is_free: bool = not (operation.is_costly or operation.scalars)  # to evaluate
        for operand in operands:
            self.contested |= operand.contested
            self.is_free &= operand.is_free
            if operand.unknowns:
                self.unknowns |= operand.unknowns - operation.binds

    def _favours_the_table(self) -> bool:
        """A narrowed range can make a relative error go further than the tight rule's own."""
        ranges = [operand.range for operand in self.operands]
        tight = self.operation.rule("tight", self.range, *ranges)
        if tight.relative is None:
            return False
        derived = self.operation.valuation(*ranges)
        narrower = not at_most(derived.high, self.range.high)
        return not at_most(self.range.low, derived.low) or (
            narrower and self.operation.rule("table", self.range, *ranges).relative is None
        )

    def range_from(self, operands: Iterable[Range]) -> Range:
        derived = self.operation.valuation(*operands)
        if self.declared is None:
            return derived
        low, high = self.declared[:2]
        return Range(derived.low if low is None else low, derived.high if high is None else high)

    def relabel(self, name: str | None, declared: Declaration | None) -> Node:
        twin = Node(self.operation, self.operands, self.field, self.weight, name, declared)
        twin.longest = self.longest
        return twin

    def is_twin(self, other: Node) -> bool:
        return self.longest is other.longest

    @property
    def label(self) -> str:
        return self.name or self.operation.symbol


def rule_of(node: Node, rules: Rules, range_of: Callable[[Node], Range]) -> Rule:
    """The node's rule, without relative links through operands that may be zero."""
    ranges = [*map(range_of, node.operands)]
    rule = node.operation.rule(rules, range_of(node), *ranges)
    if rule.relative and rule.absolute is not None:
        for link in rule.relative:
            if not ranges[link.operand].bounded:
                return Rule(rule.absolute)
    return rule


def ancestors(roots: Iterable[Node], stop: Callable[[Node], bool] | None = None) -> list[Node]:
    """The roots and all they are computed from, operands first, without the nodes to stop at."""
    seen: set[Node] = set()
    stack = list(roots)
    while stack:
        node = stack.pop()
        if node not in seen and not (stop and stop(node)):
            seen.add(node)
            stack.extend(node.operands)
    return sorted(seen, key=_serial)


class Demand(NamedTuple):
    """A step's need for a node up to O(q^order). One that `may_stop_early` can do with less."""

    node: Node
    order: Bound
    rules: Rules
    step: str
    because: str = ""
    may_stop_early: bool = False
    fell_back: bool = False  # from the differential rules


class Lazy(Generic[T]):
    """A value that is computed on first use, and kept.

    Get one from `lazy` or from a `Solver`. A `Plan` counts the terms that it will need before it
    is computed.

    Args:
        compute: A function of no arguments that returns the value.

    Attributes:
        uses: The lazy values that the function reads. A plan counts their demands too.
        demands: What the function itself asks of series. A `Solver` states these.
        serial: A number that rises in the order of creation, by which a plan sorts its steps.

    >>> from lazyseries import Lazy
    >>> answer = Lazy(lambda: print("working") or 42)
    >>> answer.get()
    working
    42
    >>> answer.get()
    42
    """

    def __init__(
        self,
        compute: Callable[[], T],
        uses: Iterable[Lazy[Any]] = (),
        demands: Sequence[Demand] = (),
    ) -> None:
        self._compute = compute
        self._value: tuple[T, ...] = ()
        self.uses, self.demands, self.serial = tuple(uses), tuple(demands), next(_serials)

    def get(self) -> T:
        """The value, which is computed now if this is its first use."""
        if not self._value:
            self._value = (self._compute(),)
        return self._value[0]

    def map(self, function: Callable[[T], U]) -> Lazy[U]:
        """The lazy result of `function` on this value.

        >>> from lazyseries import lazy
        >>> lazy(pow, 2, 5).map(str).get()
        '32'
        """
        return lazy(function, self)


def lazy(function: Callable[..., U], *arguments: Any) -> Lazy[U]:
    """A call that is put off until its result is needed, as a `Lazy`.

    Args:
        function: The function to call.
        *arguments: Its arguments. Lazy ones are replaced by their values.

    >>> from lazyseries import lazy
    >>> lazy(pow, 2, lazy(len, "lazy")).get()
    16
    """
    uses = [a for a in arguments if isinstance(a, Lazy)]
    return Lazy(partial(_call, function, arguments), uses)


def _call(function: Callable[..., U], arguments: Sequence[Any]) -> U:
    return function(*(a.get() if isinstance(a, Lazy) else a for a in arguments))


def _same(value: U) -> U:
    return value


def as_lazy(value: U | Lazy[U]) -> Lazy[U]:
    return value if isinstance(value, Lazy) else Lazy(partial(_same, value))


def declared_range(node: Node) -> Range:
    return node.range


def found_range(node: Node) -> Range:
    """The range once the valuations of divisors have been searched for, or else as declared."""
    return node.found or node.range
