"""What a guess is, and the steps that read the terms for one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, TypeVar

from ..bounds import INFINITY, Bound, Infinite, as_bound, at_most, maximum, minimum
from ..errors import DomainError, Undecidable
from ..graph import Demand, Lazy, ancestors, lazy
from ..operations.inputs import Input
from ..passes import evaluation
from ..passes.plans import reads_an_input
from ..printing import format_sum
from ..relations import Solver, Step
from ..rings import Embedding, Truncated
from ..series import Series

T = TypeVar("T")
_ENDLESS = 2**40  # more terms than any list holds


class Guess:
    """A relation with polynomial coefficients that some terms satisfy. It is never a proof.

    Attributes:
        coefficients: A tuple with the polynomial that multiplies each term, as a `Series`.
        terms: The names of the terms, such as the powers of y.
        precision: The n such that the relation was seen to hold up to O(q^n).
        spare: How many of the terms below O(q^n) confirmed it. The earlier ones already gave it.

    >>> from lazyseries import guess_algebraic, q
    >>> guess = guess_algebraic((1 + q).sqrt(), 2, 1).get()
    >>> guess.coefficients, guess.precision, guess.spare
    ((-1 - q, 0, 1), 15, 11)
    """

    def __init__(
        self, coefficients: Sequence[Series], terms: Sequence[str], precision: int, spare: int
    ) -> None:
        self.coefficients, self.terms = tuple(coefficients), tuple(terms)
        self.precision, self.spare = precision, spare

    def _statement(self) -> str:
        pairs = list(zip(self.coefficients, self.terms, strict=True))
        return f"{format_sum(reversed(pairs))} = O(q^{self.precision})"

    def __repr__(self) -> str:
        count = f"{self.spare or 'no'} spare term{'' if self.spare == 1 else 's'}"
        return f"{self._statement()}   [a guess, confirmed by {count}]"


def natural(value: Any, name: str) -> Bound:
    """A count that a user gave, which may be a formula."""
    if isinstance(count := as_bound(value), Infinite) or at_most(count, -1):
        raise DomainError(f"{name} must be a whole number, and not {count}")
    return count


def function(f: Any) -> Series:
    if not isinstance(f, Series):
        raise DomainError(f"expected a series, not a {type(f).__name__}: see `from_data`")
    return f._function("guessing")


def from_lowest(members: Sequence[Series], steps: Callable[[Bound], Lazy[T]]) -> Lazy[T]:
    """Steps that count from the least valuation. If only data bound that, they have no plan."""

    def searched() -> Lazy[T]:
        return steps(min(evaluation.lowest(f.node, "tight") for f in members))

    demands = [Demand(f.node, INFINITY, "tight", "the least valuation") for f in members]
    if not isinstance(low := minimum(*(f.range.low for f in members)), Infinite):
        return steps(low)
    if not any(map(reads_an_input, demands)):
        return searched()
    return Lazy(lambda: searched().get(), demands=demands)


def ends(members: Sequence[Series]) -> list[int | None]:
    """The order up to which stored data give each series, or None if they set it no end."""

    def end(f: Series) -> int | None:
        operations = (node.operation for node in ancestors([f.node]))
        if not any(isinstance(x, Input) and x.is_stored for x in operations):
            return None
        order = evaluation.reach(f.node, _ENDLESS, "tight")
        return order if order < _ENDLESS else None

    return list(map(end, members))


def read(
    members: Sequence[Series], step: Step, further: Sequence[Bound] = ()
) -> Lazy[list[Truncated]]:
    """The series up to and including the order of the step, or each up to its `further` O(q^n)."""
    if not all(x.field.is_exact for x in members):
        raise Undecidable("balls cannot show that a relation holds: guessing needs exact terms")
    orders = [maximum(step.order, n - 1) for n in further] or [step.order] * len(members)
    solver = Solver(Embedding.identity(members[0].field))
    looks = [
        solver.inspect(f, step._replace(order=order), itemgetter(0))
        for f, order in zip(members, orders, strict=True)
    ]
    # The highest derivative goes first: it reads the most, so an input is called just once.
    return lazy(lambda *values: list(values[::-1]), *looks[::-1])
