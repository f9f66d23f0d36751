"""Linear algebra on series: the only place that flattens a series over the ground field.

Each method states a demand, "a nonzero element of this space has order at most n", and
returns a lazy answer. So a plan counts the step before there are data.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import NamedTuple, Self, TypeVar

from .bounds import Bound, concrete
from .errors import UnexpectedRank
from .expression import Expression
from .family import Family
from .graph import Demand, Lazy, Members, as_lazy, lazy
from .passes import evaluation
from .passes.differential import answers
from .precision import Rules, check_rules, static
from .rings import Embedding, Matrix
from .rings.truncated import align

T = TypeVar("T")


class Step(NamedTuple):
    """A named piece of linear algebra, with the order of vanishing that proves a series zero.

    Attributes:
        name: What plans and errors call the step.
        order: The highest valuation that a nonzero combination of the step's series can have.
            A `Solver` relies on it, and reads no terms past that power of q.
        because: The reason for that bound.

    >>> from lazyseries import Step
    >>> Step("the conic", 4, because="a quartic has at most 4 zeros").order
    4
    """

    name: str
    order: Bound
    because: str = ""


class Solver:
    """A solver of linear systems between series, with scalars in a ground field.

    Each method that takes a `Step` returns a `Lazy` answer, so that a `Plan` can count the terms
    before any are read. Errors from the data are raised by the answer's `get`.

    Attributes:
        ground: The embedding of the ground field in the field of the series.
        rules: The precision rules, "tight" or "table".

    >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
    >>> x = q / (1 - q)
    >>> step = Step("a relation", 2, because="a quadratic in q has at most 2 zeros")
    >>> Solver(Embedding.rational(QQ)).relations(Family.of(x, q * x, q), step).get().rows()
    [[-1, 1, 1]]
    """

    def __init__(self, ground: Embedding, rules: Rules = "tight") -> None:
        self.ground, self.rules = ground, check_rules(rules)

    def over(self, ground: Embedding) -> Self:
        """A copy of the solver for another ground field, whose embedding is `ground`.

        >>> from lazyseries import Embedding, Family, Field, Solver, Step, q
        >>> K = Field([1, 0, 1], "i")
        >>> solver = Solver(Embedding.rational(K)).over(Embedding.identity(K))
        >>> solver.express(K.generator * q, Family.of(q), Step("a multiple", 1)).get()
        Matrix([[i]])
        """
        other = copy(self)
        other.ground = ground
        return other

    def inspect(self, family: Expression, step: Step, function: Callable[[Members], T]) -> Lazy[T]:
        """The lazy result of a function on the first terms of some series.

        Args:
            family: A family, or one series.
            step: The step. Terms are read up to and including its order.
            function: It is given the members, as a sequence of `Truncated`.

        >>> from lazyseries import QQ, Embedding, Solver, Step, q
        >>> Solver(Embedding.rational(QQ)).inspect(q.exp(), Step("a look", 1), list).get()
        [1 + q + O(q^2)]
        """
        demand = self._demand(family, step)

        def look() -> T:
            values = self._values(demand, demand.order)
            return function([value._weighing(family.weight) for value in values])

        return Lazy(look, demands=[demand])

    def coefficients(self, family: Expression, step: Step) -> Lazy[Matrix]:
        """A lazy matrix over the ground field, whose rows have the same relations as some series.

        Args:
            family: A family, or one series. Each member gives a row of its coefficients, from the
                least valuation among them, in coordinates over the ground field.
            step: The step. Terms are read up to and including its order.

        >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
        >>> solver = Solver(Embedding.rational(QQ))
        >>> solver.coefficients(Family.of(1 + 2 * q, q**2), Step("the rows", 2)).get()
        Matrix([[1, 2, 0], [0, 0, 1]])
        """
        return self.inspect(family, step, self._flatten)

    def express(self, targets: Expression, basis: Family, step: Step) -> Lazy[Matrix]:
        """A lazy matrix with a row for each target, which writes it as a combination of a basis.

        Args:
            targets: A family, or one series.
            basis: Series that are independent over the ground field.
            step: The step. Its order holds for combinations of the targets and the basis.

        Raises:
            UnexpectedRank: A target is no such combination, or the basis is dependent.

        >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
        >>> solver = Solver(Embedding.rational(QQ))
        >>> solver.express(2 * q, Family.of(1 + q, 1 - q), Step("a line", 1)).get()
        Matrix([[1, -1]])
        """
        both = self.coefficients(Family.of(basis, targets), step)

        def solve(rows: Matrix, n: int) -> Matrix:
            try:
                return rows.express_in_first(n)
            except UnexpectedRank as error:
                raise UnexpectedRank(f"{step.name}: {error}") from None

        return lazy(solve, both, self.inspect(basis, step, len))

    def relations(
        self,
        family: Family,
        step: Step,
        *,
        stop_at_rank: int | Lazy[int] | None = None,
        rank_per_term: int = 1,
    ) -> Lazy[Matrix]:
        """A lazy matrix whose rows are a basis of the linear relations between some series.

        Args:
            family: The series. The matrix has a column for each.
            step: The step. Terms are read up to and including its order.
            stop_at_rank: The most that the rank of the series can be. A truncation of that rank
                has just the true relations, so no more terms are read once one is found.
            rank_per_term: The most that one term can add to the rank. It only guides how many
                terms are tried.

        >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
        >>> solver = Solver(Embedding.rational(QQ))
        >>> solver.relations(Family.of(1 + q, 1 - q, q), Step("a line", 1)).get()
        Matrix([[-1/2, 1/2, 1]])
        """
        if stop_at_rank is None:
            return self.coefficients(family, step).map(Matrix.relations)
        goal = as_lazy(stop_at_rank)

        def settled(rows: Matrix, is_last: bool) -> Matrix | None:
            relations = rows.relations()
            return relations if is_last or rows.height - relations.height >= goal.get() else None

        return self.settle(family, step, settled, rank=goal, rank_per_term=rank_per_term)

    def settle(
        self,
        family: Family,
        step: Step,
        answer: Callable[[Matrix, bool], T | None],
        *,
        rank: int | Lazy[int],
        rank_per_term: int = 1,
    ) -> Lazy[T]:
        """The first answer that a function accepts from ever more terms of some series, lazily.

        Args:
            family: The series.
            step: The step. Its order is the last that is tried.
            answer: It is given a matrix as from `coefficients`, and whether this is the last try.
                It returns the result, or None to ask for more terms.
            rank: The rank that the matrix should reach before `answer` is tried. It is also tried
                at the step's order, and where an input ends.
            rank_per_term: The most that one term can add to the rank. It only guides how many
                terms are tried.

        Raises:
            UnexpectedRank: `answer` returns None on the last try.

        >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
        >>> solver, step = Solver(Embedding.rational(QQ)), Step("independence", 100)
        >>> solver.settle(Family.of(q.exp(), q.cos()), step, lambda rows, last: rows, rank=2).get()
        Matrix([[1, 1], [1, 0]])
        """
        demand, goal = self._demand(family, step)._replace(may_stop_early=True), as_lazy(rank)
        return Lazy(
            lambda: self._stop_early(demand, goal.get(), rank_per_term, answer), [goal], [demand]
        )

    def _stop_early(
        self,
        demand: Demand,
        goal: int,
        rank_per_term: int,
        answer: Callable[[Matrix, bool], T | None],
    ) -> T:
        last = concrete(demand.order)
        order = evaluation.lowest(demand.node, static(self.rules))
        rank = stride = 0
        while True:
            # Doubling the stride when it falls short keeps the calls to the inputs few.
            stride = max(-((rank - goal) // rank_per_term), 2 * stride, 1)
            wanted, previous = min(order + stride, last), order
            order = evaluation.reach(demand.node, wanted, static(self.rules))
            stride = stride if rank else 0
            rows = self._flatten(self._values(demand, order if order > previous else last))
            rank = max(len(rows.some_pivots()), 1)
            if rank >= goal or order == last or order < wanted:
                if (found := answer(rows, order == last)) is not None:
                    return found
                if order == last:
                    raise UnexpectedRank(f"{demand.step}: the system has no unique solution")

    def _demand(self, family: Expression, step: Step) -> Demand:
        return Demand(family.node, step.order + 1, self.rules, step.name, step.because)

    def _values(self, demand: Demand, order: Bound) -> Members:
        return answers.answer(demand.node, concrete(order), self.rules, demand.step)

    def _flatten(self, values: Members) -> Matrix:
        polys, start, order = align(values, values[0].order)
        return self.ground.flatten(polys, order - start)
