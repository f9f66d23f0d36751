"""The pilot run: a few terms of each input, grown until they show how each moves the result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from ...bounds import Bound, at_most, concrete, maximum
from ...errors import DomainError, TooFewTerms, UnboundedDemand, UnknownValuation
from ...graph import Node, Want, ancestors
from ...operations.inputs import Input
from ..backward import Need, backward, best_rules
from ..evaluation import require_no_plan
from .adjoints import Terms
from .discs import Blocked, Discs, Graph
from .reverse import Reverse

_MOST_SEARCHED = 512  # terms, for the valuation of one divisor
_PATIENCE = 8  # a blind step is at most this fraction of the way, so little is read in vain
_LEAST_DEPTH = 16
_FOR_A_FORMULA = 64  # terms in which an adjoint is looked for, when the order has no value


class Certificate(NamedTuple):
    """Terms of each input that fix the result, and the discs that prove it."""

    terms: dict[Input, Bound]
    discs: Discs


class Pilot:
    """The terms of the inputs under a root that have been looked at."""

    def __init__(self, root: Node, caps: Mapping[Input, Bound]) -> None:
        self.graph, self.caps = Graph(root), caps
        self.terms = dict(self.graph.floors)
        self.least_depth = _LEAST_DEPTH
        self._searched: Counter[Node] = Counter()
        self._latest: Discs | None = None

    def discs_at(self, terms: Mapping[Input, int]) -> Discs:
        """Empty discs, in which no series without input will be the one that runs out first."""
        spans = (max(abs(n), n - self.graph.floors[x]) for x, n in terms.items())
        depth = self.least_depth + 2 * max(spans, default=0)
        return Discs(self.graph, dict(terms), 1 << depth.bit_length())  # so it seldom changes

    def look(self) -> Discs | None:
        """The discs, from more terms if a divisor hides. None if there are none to be had."""
        while True:
            earlier, discs = self._latest, self.discs_at(self.terms)
            self._latest = discs
            try:
                discs.fill(earlier)
                return discs
            except Blocked as blocked:
                if not self._unblock(discs, blocked.nodes):
                    return None

    def grow(self, goals: Mapping[Input, int]) -> bool:
        """Read towards these terms, as far as the caps and the inputs allow. Whether any came."""
        grown = False
        for source, goal in goals.items():
            cap = self.caps.get(source)
            goal = min(goal, cap) if isinstance(cap, int) else goal
            if goal > self.terms[source] and source.holds(self.terms[source] + 1):
                with suppress(TooFewTerms):  # then the input knows where it ends
                    source.evaluate(Want(goal))
                if not source.holds(goal):
                    assert source.limit is not None
                    goal = source.limit
                if goal > self.terms[source]:
                    self.terms[source], grown = goal, True
        return grown

    def grow_shortest(self, goals: Mapping[Input, int]) -> bool:
        """The same for the lowest goal alone: while one input is short, all others look so."""
        levels = sorted(set(goals.values()))
        return any(self.grow({x: min(n, level) for x, n in goals.items()}) for level in levels)

    def asked_by(self, discs: Discs, node: Node, order: int) -> dict[Input, int]:
        """What the tight rules ask of the inputs, with the valuations that have been seen."""
        with suppress(UnboundedDemand):
            needs = backward(node, order, "tight", discs.range_of)
            return {x: concrete(n) for x, n in _of_inputs(needs).items()}
        return {}

    def _unblock(self, discs: Discs, nodes: list[Node]) -> bool:
        """Read a little more for some nodes. The step grows with the terms searched in vain."""
        searched = max(self._searched[node] for node in nodes)
        if searched > _MOST_SEARCHED:
            return False
        step = max(searched // _PATIENCE, 1)
        goals: dict[Input, int] = {}
        for node in nodes:
            self._searched[node] += step
            hidden = [x.order for x in discs.values[node] if not x] or [discs.order(node)]
            for source, n in self.asked_by(discs, node, min(hidden) + step).items():
                goals[source] = max(n, goals.get(source, n))
        if self.grow_shortest({x: min(n, self.terms[x] + step) for x, n in goals.items()}):
            return True
        if any(x not in self.graph.moving for x in nodes):
            self.least_depth += step
            return True
        below = (x.operation for x in ancestors(nodes))
        return self.grow({x: self.terms[x] + step for x in below if isinstance(x, Input)})


def _of_inputs(needs: Mapping[Node, tuple[Need, Need | None]]) -> dict[Input, Bound]:
    found: dict[Input, Bound] = {}
    for node, (need, _) in needs.items():
        if isinstance(source := node.operation, Input):
            found[source] = maximum(need.order, found.get(source, need.order))
    return found


def certify(root: Node, order: Bound) -> Certificate | None:
    """Terms that are proved to fix the root up to O(q^order), or None if `tight` is to decide."""
    require_no_plan(root)
    if root.unknowns:
        return None
    tight: dict[Input, Bound] = {}
    with suppress(UnboundedDemand):
        tight = _of_inputs(backward(root, order, best_rules(root, order, "tight")))
    # Where data end or leave the domain, evaluation by the tight rules has the right message.
    with suppress(TooFewTerms, UnknownValuation, DomainError):
        found = _search(Pilot(root, tight), order)
        if found and not (tight and at_most(_total(tight) + 1, _total(found.terms))):
            return found
    return None


def _total(terms: Mapping[Input, Bound]) -> Bound:
    return sum(terms.values(), start=0)


def _search(pilot: Pilot, order: Bound) -> Certificate | None:
    found = None
    while (discs := pilot.look()) is not None:
        needs = Reverse(discs).terms(order, beyond_the_pilot=True)
        found = _certificate(discs, needs)
        unsure = {
            x: need
            for x, need in needs.items()
            if not at_most(need.enough, maximum(need.seen, pilot.terms[x]))
        }
        if not unsure or not _sharpen(pilot, order, needs, unsure):
            break
    return found and _trimmed(pilot, found, order)


def _certificate(discs: Discs, needs: Mapping[Input, Terms]) -> Certificate:
    terms = {x: maximum(n, needs[x].enough) if x in needs else n for x, n in discs.terms.items()}
    return Certificate(terms, discs)


def _sharpen(
    pilot: Pilot, order: Bound, needs: Mapping[Input, Terms], unsure: Mapping[Input, Terms]
) -> bool:
    """Look further: at terms that will be needed anyway, and only then at others."""
    reach = abs(order) if isinstance(order, int) else _FOR_A_FORMULA
    floors, terms = pilot.graph.floors, pilot.terms

    def towards(x: Input, goal: Bound) -> int:
        doubled = 2 * terms[x] - floors[x] + 1
        return min(doubled, goal if isinstance(goal, int) else floors[x] + reach)

    def blindly(x: Input, least: int) -> int:
        gap = unsure[x].enough - terms[x]
        return towards(x, terms[x] + max(gap // _PATIENCE, least) if isinstance(gap, int) else gap)

    anyway = {x: towards(x, n.seen) for x, n in needs.items() if not at_most(n.seen, terms[x])}
    far_off = {x: n for x in unsure if (n := blindly(x, 0)) == 2 * terms[x] - floors[x] + 1}
    if pilot.grow_shortest(far_off) | pilot.grow(anyway):
        return True
    if pilot.least_depth < _LEAST_DEPTH + reach:
        pilot.least_depth = _LEAST_DEPTH + reach
        return True
    return pilot.grow_shortest({x: blindly(x, 1) for x in unsure})


def _trimmed(pilot: Pilot, found: Certificate, order: Bound) -> Certificate:
    """The same without terms that the pilot read in vain, if the proof holds without them."""
    discs, floors = found.discs, pilot.graph.floors
    needs = Reverse(discs).terms(order, beyond_the_pilot=False)
    fewer = {}
    for x, n in discs.terms.items():
        enough = needs[x].enough if x in needs else floors[x]
        fewer[x] = max(min(n, enough), floors[x]) if isinstance(enough, int) else n
    if fewer == discs.terms:
        return found
    pilot.terms, pilot.caps = fewer, discs.terms
    if (shorter := pilot.look()) is None:
        return found
    other = _certificate(shorter, Reverse(shorter).terms(order, beyond_the_pilot=True))
    return other if all(at_most(n, found.terms[x]) for x, n in other.terms.items()) else found
