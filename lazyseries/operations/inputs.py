"""The leaves of a graph: exact polynomials, and inputs whose terms cost something."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from threading import get_ident
from typing import Any

from ..bounds import Bound
from ..errors import DomainError, TooFewTerms
from ..graph import Degrees, Demand, Members, Operation, Want
from ..precision import Range, Rule, Rules
from ..rings import ExactField, Poly, Scalar, Truncated
from ..rings.fields import require_numbers
from ..rings.interface import is_undecided


class Exact(Operation):
    """q^start times a polynomial, with no error."""

    symbol = "exact"

    def __init__(self, poly: Poly, start: int = 0) -> None:
        self.poly, self.start = poly, start

    def valuation(self, *operands: Range) -> Range:
        v = self.start + self.poly.valuation()
        is_open = not self.poly.field.is_exact and is_undecided(self.poly[v - self.start])
        return Range(v) if is_open or self.poly.is_zero() else Range(v, v)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(())

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [Truncated(self.poly, self.start, want.absolute)]

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return Degrees(self.start + self.poly.degree(), 0)


class Input(Operation):
    """Series that `read(n)` returns up to O(q^n). No more than `limit` terms exist."""

    is_costly = True

    def __init__(
        self, name: str, read: Callable[[int], Members], known: Range, limit: int | None = None
    ) -> None:
        self.symbol, self.read, self.known, self.limit = name, read, known, limit
        self.is_stored = limit is not None
        self._values: Members = ()

    @property
    def terms_read(self) -> int | None:
        return min((value.order for value in self._values), default=None)

    def valuation(self, *operands: Range) -> Range:
        return self.known

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(())

    def holds(self, terms: int) -> bool:
        return self.limit is None or terms <= self.limit

    def require(self, terms: int, step: str = "") -> None:
        if self.limit is not None and terms > self.limit:
            raise TooFewTerms(self.symbol, self.limit, terms, step)

    def evaluate(self, want: Want, *operands: Members) -> Members:
        terms, values = want.absolute, self._values
        if not values or terms > min(value.order for value in values):
            self.require(terms)
            values = [value.truncate(terms) for value in self.read(terms)]
            given, before = min(value.order for value in values), self.terms_read
            if before is None or given > before:  # the function may have read this input too
                self._values = values
            if given < terms:
                self.limit = given
                self.require(terms)
        return [value.truncate(terms) for value in values]


class Assembled(Input):
    """An input that a function puts together from other series, as an infinite sum is.

    Those are no operands, as which of them are needed depends on the order. `parts(order, rules)`
    lists the demands on the ones that have inputs of their own.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[int], Members],
        known: Range,
        parts: Callable[[Bound, Rules], list[Demand]],
    ) -> None:
        super().__init__(name, read, known)
        self.parts = parts


class Coefficients(Input):
    """A series of which function(k) gives each coefficient. That may read earlier ones."""

    def __init__(
        self, name: str, function: Callable[[int], Any], field: ExactField, start: int
    ) -> None:
        super().__init__(name, self._read, Range(start))
        self.function, self.field, self.start = function, field, start
        self._known: list[Scalar] = []
        self._defining: dict[int, int] = {}  # for each thread that is in the function: its k

    @property
    def terms_read(self) -> int | None:
        return self.start + len(self._known) if self._known else super().terms_read

    @property
    def is_being_defined(self) -> bool:
        return get_ident() in self._defining

    def coefficient(self, k: int) -> Scalar:
        known, start, thread = self._known, self.start, get_ident()
        if thread in self._defining and k >= self._defining[thread]:
            raise DomainError(
                f"the function for {self.symbol} reads its term q^{k} while it defines "
                f"q^{self._defining[thread]}: only earlier terms are defined yet"
            )
        while (i := len(known)) <= k - start:
            self._defining[thread] = start + i
            try:
                require_numbers(self.field, [value := self.function(start + i)])
                known[i : i + 1] = [self.field(value)]
            finally:
                del self._defining[thread]
        return known[k - start] if k >= start else self.field(0)

    def _read(self, n: int) -> Members:
        self.coefficient(n - 1)
        return [
            Truncated(Poly.of(self.field, self._known[: max(n - self.start, 0)]), self.start, n)
        ]


class Padded(Operation):
    """Known terms followed by zeros, as if they were exact."""

    symbol = "known"

    def __init__(self, values: Members) -> None:
        self.values = values

    def valuation(self, *operands: Range) -> Range:
        starts = [value.start for value in self.values]
        return Range(min(starts), max(starts)) if all(self.values) else Range(min(starts))

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(())

    def evaluate(self, want: Want, *operands: Members) -> Members:
        return [Truncated(x.poly, x.start, want.absolute) for x in self.values]


class Unknown(Exact):
    """The series that an equation is about. Its first terms stand in for it in a search."""

    symbol = "y"
    is_unknown = True

    def __init__(self, first: Poly, terms: int, start: int = 0) -> None:
        super().__init__(first, start)
        self.terms = terms

    def valuation(self, *operands: Range) -> Range:
        return Range(self.terms) if self.poly.is_zero() else super().valuation()

    def degrees(self, ranges: Sequence[Range], *operands: Degrees) -> Degrees | None:
        return None
