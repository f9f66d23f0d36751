"""How tight the rules are: what a fixed number of terms really determines."""

from __future__ import annotations

from typing import NamedTuple

from ..bounds import Bound, concrete, minimum, symbol
from ..errors import TooFewTerms
from ..graph import Demand, Members, Node, Want, ancestors
from ..operations.inputs import Input
from ..passes.evaluation import evaluate
from ..passes.forward import forward
from ..passes.plans import Plan
from ..precision import Range, Rules
from ..relations import Solver
from ..rings import Embedding


class _Measurement(NamedTuple):
    """A named object's range and absolute precision from B terms: by the rules, and in the data."""

    name: str
    declared: Range
    valuations: list[int]
    predicted: Bound
    actual: Bound


class MeasuringSolver(Solver):
    """A `Solver` that goes by the valuations that the data have, in place of declared ranges.

    It computes everything from a fixed number of terms, and so shows how tight the rules are.
    An answer raises `TooFewTerms` if those do not reach the order of its step.

    Args:
        ground: The embedding of the ground field in the field of the series.
        rules: The precision rules to compare with, "tight" or "table".

    Attributes:
        terms: The n such that every input is read up to O(q^n).
        slack: For each reading of terms so far, how many more were known than it needed.
        steps: For each of those readings, the name of its step.

    >>> from lazyseries import QQ, Embedding, MeasuringSolver, Step, from_function
    >>> x = from_function(lambda k: k, name="x", valuation=(0, 3))
    >>> solver = MeasuringSolver(Embedding.rational(QQ), "tight", 10)
    >>> solver.coefficients(1 / x, Step("the inverse", 2)).get(), solver.slack
    (Matrix([[1, -2, 1, 0]]), [5])
    """

    def __init__(self, ground: Embedding, rules: Rules, terms: int) -> None:
        super().__init__(ground, rules)
        self.terms = terms
        self._measured: dict[Node, Members] = {}
        self.slack: list[int] = []
        self.steps: list[str] = []

    def measurements(self, plan: Plan) -> list[_Measurement]:
        """The predicted and the actual precision of each named series that has been computed.

        Args:
            plan: The plan whose series are listed.

        Returns:
            A list of named tuples. Each has the `name`, the `declared` range, the `valuations` of
            the nonzero members, and the absolute precision from B terms, both as `predicted` by
            the rules and as it is `actual` in the data.

        >>> from lazyseries import QQ, Embedding, MeasuringSolver, Plan, Step, from_function
        >>> x = from_function(lambda k: k, name="x", valuation=(0, 3))
        >>> solver = MeasuringSolver(Embedding.rational(QQ), "tight", 10)
        >>> rows = solver.coefficients((1 / x).named("y"), Step("the inverse", 2))
        >>> _ = rows.get()
        >>> [(m.name, m.predicted, m.actual) for m in solver.measurements(Plan(rows))]
        [('x', B, B), ('y', B - 6, B - 2)]
        """
        roots, B = [demand.node for demand in plan.demands], symbol("B")
        predicted = forward(roots, B, self.rules)
        rows: dict[str, _Measurement] = {}
        for node in ancestors(roots):
            if node.name and node.name not in rows and (values := self._measured.get(node)):
                seen = [value.start for value in values if value.valuation is not None]
                actual = B + (min(value.order for value in values) - self.terms)
                rows[node.name] = _Measurement(
                    node.name, node.range, seen, predicted[node].absolute, actual
                )
        return list(rows.values())

    def _values(self, demand: Demand, order: Bound) -> Members:
        values = _measure(demand.node, self.terms, self._measured)
        slack = min(value.order for value in values) - concrete(order)
        if slack < 0:
            raise TooFewTerms("the input", self.terms, self.terms - slack, demand.step)
        self.slack.append(slack)
        self.steps.append(demand.step)
        return [value.truncate(concrete(order)) for value in values]


def _measure(root: Node, terms: int, values: dict[Node, Members]) -> Members:
    """The root as far as `terms` terms of each input really determine it, with no rules.

    `values` keeps every node's result, and may be shared between calls for the same `terms`.
    """
    # Exact leaves have no order of their own: take them past anything the inputs can give.
    horizon = Want(4 * abs(terms) + 64)
    for node in ancestors([root], stop=values.__contains__):
        want = Want(terms) if isinstance(node.operation, Input) else horizon
        if node.operation.binds and not node.unknowns:  # only the rules know how far it is right
            order = minimum(forward([node], terms, "tight")[node].absolute, horizon.absolute)
            values[node] = evaluate(node, concrete(order), "tight")
        elif not node.unknowns:
            values[node] = node.operation.evaluate(want, *(values[x] for x in node.operands))
    return values[root]
