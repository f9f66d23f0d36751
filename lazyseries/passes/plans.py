"""Demands and plans: how many terms each input must supply, and why."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..bounds import Bound, at_most, concrete, maximum
from ..errors import DomainError, UnboundedDemand
from ..graph import Demand, Lazy, Node, Want, ancestors
from ..operations.inputs import Assembled, Input
from ..precision import ABSOLUTE, Rules, static
from .backward import Need, backward, best_rules
from .differential.pilot import certify

_MOST_SUMS = 2000  # infinite sums and products in one plan, as they may be nested without end


class Requirement(NamedTuple):
    """What one step of a `Plan` needs of one input.

    Attributes:
        demand: What the step asks, with its `order`, its `rules` and its reason `because`.
        source: The input, whose name is `source.symbol`.
        need: The last entry of `chain`, which is for the input itself.

    >>> from lazyseries import unknown
    >>> (requirement,) = unknown("x").derivative().plan(10).requirements
    >>> requirement.source.symbol, requirement.terms, requirement.step
    ('x', 11, 'the result')
    """

    demand: Demand
    source: Input
    need: Need

    @property
    def step(self) -> str:
        """The name of the step that asks."""
        return self.demand.step

    @property
    def terms(self) -> Bound:
        """The n such that the input must be known up to O(q^n)."""
        return self.need.order

    def chain(self) -> list[Need]:
        """The needs that decide the number of terms, from the step down to the input.

        Each is for one series on the way, and its `order` is the absolute or relative precision
        that this series must have.

        >>> from lazyseries import unknown
        >>> [need.order for need in unknown("x").derivative(2).plan(10).binding().chain()]
        [10, 11, 12]
        """
        chain: list[Need] = []
        need: Need | None = self.need
        while need:
            chain.append(need)
            need = need.cause
        return chain[::-1]

    def explain(self) -> list[str]:
        """A line for each named series from the step to the input, with the terms lost on the way.

        >>> from lazyseries import unknown
        >>> unknown("x").derivative().named("y").plan(10).binding().explain()
        ['y + O(q^10)', 'x + O(q^11)   [+1]']
        """
        lines: list[str] = []
        before = self.demand.order
        chain = self.chain()
        first = next((need for need in chain if need.node.name), chain[0])
        start = first if (first.kind, first.order) == (ABSOLUTE, before) else chain[0]
        for need in chain:
            if need.node.name or need is start:
                form = "+ O(q^({}))" if need.kind == ABSOLUTE else "* (1 + O(q^({})))"
                change = need.order - before
                if isinstance(need.order, int) and need.order >= 0:
                    form = form.replace("({})", "{}")
                cost = f"   [{'+' * at_most(0, change)}{change}]" if change != 0 else ""
                lines.append(f"{need.node.label} {form.format(need.order)}{cost}")
                before = need.order
        return lines


class Plan:
    """The number of terms that a computation needs of each input.

    `Series.plan` gives the plan for a series. Print a plan for its explanation. A plan reads no
    data, but for the short pilot run of the "differential" rules.

    Args:
        *goals: Lazy values, such as the answers of a `Solver`, or the `demands` of other plans.

    Attributes:
        demands: What the goals ask of series, with all that they depend on, oldest step first.
        requirements: A `Requirement` for each demand and each input that it reads.

    Raises:
        UnboundedDemand: The valuation of a divisor has no upper bound, or the plan cannot follow
            the inputs inside an infinite sum or product.

    >>> from lazyseries import unknown
    >>> x = unknown("x", valuation=(0, 3))
    >>> plan = (1 / x).named("1/x").plan(10)
    >>> plan.terms
    16
    >>> print(plan)
    x: 16 terms, for the result
        1/x + O(q^10)
        x * (1 + O(q^13))   [+3]
        x + O(q^16)   [+3]
    """

    def __init__(self, *goals: Demand | Lazy[Any]) -> None:
        resolved = [_resolved(demand) for demand in _all_demands(goals)]
        self.demands = [demand for demand, _ in resolved]
        self.requirements = _with_parts([r for _, direct in resolved for r in direct])

    @property
    def rules(self) -> Rules:
        """The rules that gave the plan. It is "differential" if a pilot run proved any step."""
        used = {demand.rules for demand in self.demands}
        return next((r for r in ("differential", "table") if r in used), "tight")

    @property
    def inputs(self) -> dict[str, Bound]:
        """For each input by name, the n such that knowing it up to O(q^n) suffices."""
        names = sorted({r.source.symbol for r in self.requirements})
        return {name: maximum(*(r.terms for r in self._of(name))) for name in names}

    @property
    def terms(self) -> Bound:
        """The number of terms that suffices for every input."""
        return maximum(0, *self.inputs.values())

    def binding(self, name: str | None = None) -> Requirement:
        """The requirement that asks the most of the input called `name`, or by default of any.

        Of formulas that cannot be compared, it takes the later.

        Raises:
            DomainError: The plan reads no such input.

        >>> from lazyseries import unknown
        >>> plan = (unknown("x") + unknown("y").derivative()).plan(10)
        >>> plan.binding().terms, plan.binding("x").terms
        (11, 10)
        """
        candidates = self._of(name)
        if not candidates:
            raise DomainError(f"this plan reads no input{f' named {name!r}' if name else ''}")
        best = candidates[0]
        for candidate in candidates:
            if not at_most(candidate.terms, best.terms):
                best = candidate
        return best

    def fetch(self) -> None:
        """Read, in one call to each input, the terms that no step can do without.

        Steps that may stop early, such as those of `Solver.settle`, are left out.

        Raises:
            TooFewTerms: An input is too short.

        >>> from lazyseries import from_terms
        >>> x = from_terms(lambda n: range(n))
        >>> x.derivative().plan(10).fetch()
        >>> x.terms_read
        11
        """
        largest: dict[Input, Requirement] = {}
        for r in self.requirements:
            best = largest.get(r.source)
            if not r.demand.may_stop_early and not (best and at_most(r.terms, best.terms)):
                largest[r.source] = r
        for source, r in largest.items():
            source.require(concrete(r.terms), r.step)
        for source, r in largest.items():
            source.evaluate(Want(concrete(r.terms)))

    def _of(self, name: str | None) -> list[Requirement]:
        return [r for r in self.requirements if name in (None, r.source.symbol)]

    def __repr__(self) -> str:
        lines = []
        for name, terms in self.inputs.items():
            binding = self.binding(name)
            lines.append(f"{name}: {terms} terms, for {binding.step}{_by(binding.demand)}")
            lines += [f"    {line}" for line in binding.explain()]
        return "\n".join(lines) or "no input is read"


def _by(demand: Demand) -> str:
    if demand.fell_back:
        return ", by the tight rules: a pilot run did no better"
    return ", proved from a pilot run" if demand.rules == "differential" else ""


def _resolved(demand: Demand) -> tuple[Demand, list[Requirement]]:
    """The demand under the rules that decide it, with what it needs of the inputs."""
    if demand.rules == "differential":
        if certificate := certify(demand.node, demand.order):
            asked = Need(demand.node, ABSOLUTE, demand.order, None)
            leaves = {x.operation: x for x in certificate.discs.graph.moving}
            return demand, [
                Requirement(demand, source, Need(leaves[source], ABSOLUTE, terms, asked))
                for source, terms in certificate.terms.items()
            ]
        demand = demand._replace(rules="tight", fell_back=True)
    return demand, _direct(demand)


def _with_parts(found: list[Requirement]) -> list[Requirement]:
    """These, and then the requirements of the terms of infinite sums and products."""
    followed: set[tuple[Input, Bound, bool]] = set()
    for r in found:  # it grows
        optional = r.demand.may_stop_early
        if isinstance(r.source, Assembled) and (r.source, r.terms, optional) not in followed:
            followed.add((r.source, r.terms, optional))
            if len(followed) > _MOST_SUMS:
                raise UnboundedDemand("a plan cannot follow so many nested sums and products")
            for demand in _all_demands(r.source.parts(r.terms, static(r.demand.rules))):
                demand = demand._replace(rules=static(demand.rules))
                found += _direct(demand._replace(may_stop_early=True) if optional else demand)
    return found


def _direct(demand: Demand) -> list[Requirement]:
    return [
        Requirement(demand, node.operation, need)
        for node, (need, _) in _needs(demand).items()
        if isinstance(node.operation, Input)
    ]


def reads_an_input(demand: Demand) -> bool:
    nodes = ancestors(d.node for d in _all_demands([demand]))
    return any(isinstance(node.operation, Input) for node in nodes)


def _needs(demand: Demand) -> dict[Node, tuple[Need, Need | None]]:
    return backward(demand.node, demand.order, best_rules(demand.node, demand.order, demand.rules))


def _all_demands(goals: Iterable[Demand | Lazy[Any]]) -> list[Demand]:
    """The goals' demands and those of every lazy scalar under them, oldest step first."""
    direct = [goal for goal in goals if isinstance(goal, Demand)]
    stack = [goal for goal in goals if isinstance(goal, Lazy)]
    roots = [demand.node for demand in direct]
    scalars: set[Lazy[Any]] = set()
    nodes: set[Node] = set()
    while stack or roots:
        fresh = ancestors(roots, stop=nodes.__contains__)
        nodes.update(fresh)
        stack += [scalar for node in fresh for scalar in node.operation.scalars]
        roots = []
        while stack:
            scalar = stack.pop()
            if scalar not in scalars:
                scalars.add(scalar)
                stack += scalar.uses
                roots += [demand.node for demand in scalar.demands]
    return [
        d for scalar in sorted(scalars, key=lambda s: s.serial) for d in scalar.demands
    ] + direct
