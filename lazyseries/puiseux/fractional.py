"""Series with fractional exponents, each of which is an ordinary series in a root of q."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from math import gcd, lcm
from typing import Any, TypeAlias

from attrs import frozen

from ..bounds import Bound, as_int, concrete
from ..errors import DomainError, IncompatibleSeries
from ..expression import SEARCH_LIMIT, Number
from ..graph import Demand
from ..passes.plans import Plan
from ..precision import Precision, Range, Rules, check_rules
from ..rings import ExactField, Scalar, Truncated
from ..rings.interface import is_scalar
from ..series import Series
from ..sources import polynomial
from .exponent_scale import Exponent, as_exponent, as_latex, in_q, rounded_up, text_in_q

Operand: TypeAlias = "PuiseuxSeries | Series | Number"


@frozen(eq=False, repr=False)
class TruncatedPuiseux:
    """The first terms of a `PuiseuxSeries`. `f[k]` is the coefficient of q^k.

    Attributes:
        series: The terms as a `Truncated` in t, where t^ramification = q.
        ramification: A common denominator of the exponents.

    >>> from lazyseries import PuiseuxSeries, q
    >>> first = PuiseuxSeries(q / (1 - q), 2).truncate(2)
    >>> first, first.valuation, first.order
    (q^(1/2) + q + q^(3/2) + O(q^2), 1/2, 2)
    """

    series: Truncated
    ramification: int

    __iter__ = None

    @property
    def order(self) -> Exponent:
        """The exponent of the error term."""
        order: Exponent = in_q(self.series.order, self.ramification)
        return order

    @property
    def valuation(self) -> Exponent | None:
        """The exponent of the first nonzero term, or None if there is none."""
        return in_q(self.series.start, self.ramification) if self.series else None

    def __getitem__(self, exponent: Exponent) -> Scalar:
        k = as_exponent(exponent) * self.ramification
        if k >= self.series.order:
            raise DomainError(f"the term in q^({exponent}) lies past O(q^({self.order}))")
        return self.series[int(k.p)] if k.q == 1 else self.series.field.zero

    def __bool__(self) -> bool:
        return bool(self.series)

    def __eq__(self, other: object) -> bool:
        """Whether the orders and the terms are the same."""
        if not isinstance(other, TruncatedPuiseux):
            return NotImplemented
        return self.order == other.order and self._terms() == other._terms()

    def _terms(self) -> list[tuple[Exponent, Scalar]]:
        terms = enumerate(self.series.poly.coeffs(), self.series.start)
        return [(in_q(k, self.ramification), c) for k, c in terms if c]

    def __repr__(self) -> str:
        return text_in_q(repr(self.series), self.ramification)

    def _repr_latex_(self) -> str:
        return as_latex(repr(self))


class PuiseuxSeries:
    """A lazy series in a root of q.

    `+`, `-`, `*` and `/` take other such series, a `Series` or a number, and `**` takes a
    fraction. `f[k]` is the coefficient of q^k. Exponents and orders may be fractions.

    Raises:
        DomainError: The first argument is no `Series`, or the ramification is not positive.
        IncompatibleSeries: The series is a multiple of dq.

    Attributes:
        series: The `Series` in t, where t^ramification = q. Errors and explanations that name an
            exponent mean one of t.
        ramification: A common denominator of the exponents. It need not be the least.

    >>> from lazyseries import PuiseuxSeries, q
    >>> (PuiseuxSeries(q, 2) + PuiseuxSeries(q, 3)) ** 2
    q^(2/3) + 2*q^(5/6) + q
    """

    __slots__ = ("ramification", "series")
    __iter__ = None  # the exponents are not 0, 1, 2, ...

    def __init__(self, series: Series, ramification: int = 1) -> None:
        if not isinstance(series, Series):
            raise DomainError("a Puiseux series is made from a `Series` and a ramification")
        if series.weight != 0:
            raise IncompatibleSeries("a Puiseux series is a function, not a multiple of dq")
        self.series, self.ramification = series, as_int(ramification)
        if self.ramification < 1:
            raise DomainError("the ramification must be positive")

    @property
    def field(self) -> ExactField:
        """The field of the coefficients."""
        return self.series.field

    @property
    def range(self) -> Range:
        """The bounds `low` and `high` on the valuation that are known without data, as a pair."""
        return self._range_in_q(self.series.range)

    def _range_in_q(self, ends: Range) -> Range:
        return Range(*(in_q(end, self.ramification) for end in ends))

    def within(
        self, low: Exponent | Bound | None, high: Exponent | Bound | None = None
    ) -> PuiseuxSeries:
        """The same series, with its valuation declared to lie from `low` to `high`.

        Plans rely on that, and evaluation checks it. None keeps a bound as it is.

        Raises:
            DomainError: No exponent of the series lies in the range.

        >>> from lazyseries import QQ, PuiseuxSeries, unknown
        >>> print(PuiseuxSeries(unknown("f"), 2).within(QQ(1) / 3, 2).range)
        [1/2, 2]
        """
        e = self.ramification
        least = None if low is None else rounded_up(low, e)
        most = None if high is None else -rounded_up(high, -e)
        return self._like(self.series.within(least, most, because=f"in powers of q^(1/{e})"))

    def valuation(self, limit: int = SEARCH_LIMIT) -> Exponent:
        """The exponent of the first nonzero term, of which `limit` are searched at most.

        Raises:
            UnknownValuation: The search finds no nonzero term.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q.sin() - q, 2).valuation()
        3/2
        """
        valuation: Exponent = in_q(self.series.valuation(limit), self.ramification)
        return valuation

    def truncate(self, order: Exponent, rules: Rules = "tight") -> TruncatedPuiseux:
        """The series up to O(q^order), with `order` rounded up to one of its exponents.

        The `rules` and the errors are those of `Series.truncate`.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q, 3).exp().truncate(1)
        1 + q^(1/3) + 1/2*q^(2/3) + O(q)
        """
        terms = concrete(rounded_up(order, self.ramification))
        return TruncatedPuiseux(self.series.truncate(terms, rules), self.ramification)

    def __getitem__(self, exponent: Exponent) -> Scalar:
        k = as_exponent(exponent) * self.ramification
        return self.series[int(k.p)] if k.q == 1 else self.field.zero

    def plan(self, order: Exponent | Bound, rules: Rules = "tight") -> Plan:
        """The `Plan` for the series up to O(q^order), where `order` may be a formula.

        Each input is counted in its own variable. The `rules` are those of `Series.plan`.

        >>> from lazyseries import QQ, PuiseuxSeries, unknown
        >>> PuiseuxSeries(unknown("f", valuation=1)).sqrt().plan(QQ(7) / 2).inputs
        {'f': 4}
        """
        e = self.ramification
        step = "the result" if e == 1 else f"the result, in powers of q^(1/{e})"
        return Plan(Demand(self.series.node, rounded_up(order, e), check_rules(rules), step))

    def precision(
        self, terms: Bound | Mapping[str, Bound] | None = None, rules: Rules = "tight"
    ) -> Precision:
        """As `Series.precision` for these `terms` and `rules`, with fractional orders.

        >>> from lazyseries import PuiseuxSeries, unknown
        >>> PuiseuxSeries(unknown("f", valuation=1)).sqrt().precision(4).absolute
        7/2
        """
        valuation, *orders = self.series.precision(terms, rules)
        return Precision(self._range_in_q(valuation), *(in_q(n, self.ramification) for n in orders))

    def agrees_with(self, other: Operand, order: Exponent) -> bool:
        """Whether the series equals `other`, a series or a number, up to O(q^order).

        The `order` may be a fraction.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q, 2).exp().log().agrees_with(PuiseuxSeries(q, 2), 10)
        True
        """
        return not (self - other).truncate(order)

    def _like(self, series: Series) -> PuiseuxSeries:
        return PuiseuxSeries(series, self.ramification)

    def _refined(self, e: int) -> Series:
        return (
            self.series if e == self.ramification else self.series.inflate(e // self.ramification)
        )

    def _with(self, operation: Callable[[Any, Any], Series], other: Any) -> PuiseuxSeries:
        if isinstance(other, Series):
            other = PuiseuxSeries(other)
        if isinstance(other, PuiseuxSeries):
            e = lcm(self.ramification, other.ramification)
            return PuiseuxSeries(operation(self._refined(e), other._refined(e)), e)
        if is_scalar(other) or isinstance(other, float | complex):  # `Series` refuses the inexact
            return self._like(operation(self.series, other))
        return NotImplemented  # type: ignore[no-any-return]

    def __add__(self, other: Operand) -> PuiseuxSeries:
        return self._with(operator.add, other)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> PuiseuxSeries:
        return self._with(operator.sub, other)

    def __rsub__(self, other: Operand) -> PuiseuxSeries:
        return (-self)._with(operator.add, other)

    def __mul__(self, other: Operand) -> PuiseuxSeries:
        return self._with(operator.mul, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> PuiseuxSeries:
        return self._with(operator.truediv, other)

    def __rtruediv__(self, other: Operand) -> PuiseuxSeries:
        return self._with(lambda own, top: top / own, other)

    def __neg__(self) -> PuiseuxSeries:
        return self._like(-self.series)

    def __pos__(self) -> PuiseuxSeries:
        return self

    def __pow__(self, exponent: Exponent) -> PuiseuxSeries:
        ratio = as_exponent(exponent)
        base = self if ratio.q == 1 else self.root(int(ratio.q))
        return base._like(base.series ** int(ratio.p))

    def root(self, k: int, leading: Number | None = None) -> PuiseuxSeries:
        """A root of order `k`, whose first coefficient is `leading` or as for `Series.root`.

        Raises:
            DomainError: `k` is not positive, or the first coefficient has no such root in the
                field. That may show only when terms are asked for.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(8 * q + 24 * q**2).root(3).truncate(2)
        2*q^(1/3) + 2*q^(4/3) + O(q^2)
        """
        if (k := as_int(k)) < 1:
            raise DomainError("the order of a root must be positive")
        known = self._like(self.series._divisor())
        low, high = known.series.range
        e = self.ramification * (k // gcd(k, low) if isinstance(low, int) and low == high else k)
        root = known._refined(e).root(k, leading)
        if isinstance(low, int) and known.series.polynomial_degree() == low:  # keep a power exact
            v = root.valuation()
            root = polynomial({v: root[v]}, field=root.field)
        return PuiseuxSeries(root, e)

    def sqrt(self, leading: Number | None = None) -> PuiseuxSeries:
        """A square root, with the first coefficient `leading` or the default of `root`.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q + q**2).sqrt().truncate(2)
        q^(1/2) + 1/2*q^(3/2) + O(q^2)
        """
        return self.root(2, leading)

    def exp(self) -> PuiseuxSeries:
        """The exponential of a series of positive valuation.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q, 2).exp().truncate(1)
        1 + q^(1/2) + O(q)
        """
        return self._like(self.series.exp())

    def log(self) -> PuiseuxSeries:
        """The logarithm of a series that begins with 1.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(1 + q, 2).log().truncate(2)
        q^(1/2) - 1/2*q + 1/3*q^(3/2) + O(q^2)
        """
        return self._like(self.series.log())

    def derivative(self) -> PuiseuxSeries:
        """The derivative in q.

        Raises:
            DomainError: The characteristic divides the ramification.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q, 2).derivative()
        1/2*q^(-1/2)
        """
        e = self._tame_ramification()
        return self._like(self.series.derivative().shift(1 - e) / e)

    def integral(self, constant: Number = 0) -> PuiseuxSeries:
        """The antiderivative in q with the constant term `constant`.

        Raises:
            DomainError: The characteristic divides the ramification, or a term in 1/q is reached.

        >>> from lazyseries import PuiseuxSeries, q
        >>> PuiseuxSeries(q, 2).integral().truncate(2)
        2/3*q^(3/2) + O(q^2)
        """
        e = self._tame_ramification()
        return self._like((self.series.shift(e - 1) * e).integral(constant))

    def _tame_ramification(self) -> int:
        if (p := self.field.characteristic) and self.ramification % p == 0:
            raise DomainError(f"q^(1/{self.ramification}) has no derivative modulo {p}")
        return self.ramification

    def __bool__(self) -> bool:
        return bool(self.series)

    def __eq__(self, other: object) -> bool:
        """Whether the two are equal. It raises `Undecidable` where that of `Series` does."""
        if isinstance(other, Series):
            if other.weight != 0:
                return False
            other = PuiseuxSeries(other)
        if isinstance(other, PuiseuxSeries):
            e = lcm(self.ramification, other.ramification)
            return self._refined(e) == other._refined(e)
        return self.series == other if is_scalar(other) else NotImplemented

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        if (text := self.series._first_terms()) is not None:
            return text_in_q(text, self.ramification)
        return f"<series in q^(1/{self.ramification}), valuation in {self.range}>"

    def _repr_latex_(self) -> str | None:
        return None if self.series._first_terms() is None else as_latex(repr(self))
