"""The hypergeometric series pFq."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf, prod

from ..errors import DomainError
from ..expression import Number
from ..graph import Members, Node, Operation, Want
from ..precision import Range, Rule, Rules
from ..rings import ExactField, Poly, Scalar, Truncated, field_of
from ..rings.interface import is_scalar
from ..series import Series
from .exponents import as_integer


def hypergeometric(upper: Iterable[Number], lower: Iterable[Number]) -> Series:
    """The hypergeometric series pFq in q, over the field of its parameters.

    The coefficient of q^n is the product of the rising factorials (a)_n, over n! and the (b)_n.
    For another argument, compose. An upper parameter -m ends the series at q^m.

    Args:
        upper: The parameters a.
        lower: The parameters b.

    Raises:
        DomainError: A parameter is no exact number, or a denominator vanishes before the series
            ends. Over a finite field, that is raised when the term is asked for.

    >>> from lazyseries import QQ, hypergeometric, q
    >>> hypergeometric([QQ(1) / 2, QQ(1) / 2], [1])(16 * q).truncate(4)
    1 + 4*q + 36*q^2 + 400*q^3 + O(q^4)
    """
    above, below = _numbers(upper), _numbers(lower)
    field = field_of(above + below)
    a, b = list(map(field, above)), list(map(field, below))
    degree = inf if field.characteristic else _last_nonzero(a)
    if not field.characteristic and (last := _last_nonzero(b)) < degree:
        raise DomainError(f"the lower parameter {-last} makes a denominator zero")
    return Series(Node(Hypergeometric(field, a, b, degree), (), field))


def _numbers(given: Iterable[Number]) -> list[Number]:
    if isinstance(given, Iterable) and not isinstance(given, Series):
        numbers = list(given)
        if all(map(is_scalar, numbers)):
            return numbers
    raise DomainError("the parameters of a hypergeometric series are two lists of exact numbers")


def _last_nonzero(parameters: Sequence[Scalar]) -> float:
    """The last n for which no rising factorial (a)_n vanishes."""
    integers = map(as_integer, parameters)
    return min((-a for a in integers if a is not None and a <= 0), default=inf)


class Hypergeometric(Operation):
    symbol = "pFq"

    def __init__(
        self, field: ExactField, upper: Sequence[Scalar], lower: Sequence[Scalar], degree: float
    ) -> None:
        self.field, self.upper, self.lower, self.degree = field, upper, lower, degree

    def valuation(self, *operands: Range) -> Range:
        return Range(0, 0)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        return Rule(())

    def evaluate(self, want: Want, *operands: Members) -> Members:
        field, terms = self.field, [self.field(1)]
        for n in range(int(min(want.absolute - 1, self.degree))):
            bottom = prod((b + n for b in self.lower), start=field(n + 1))
            if not bottom:
                raise DomainError(f"the term q^{n + 1} of this pFq divides by zero in {field}")
            terms.append(terms[-1] * (prod(a + n for a in self.upper) / bottom))
        return [Truncated(Poly.of(field, terms), 0, want.absolute)]
