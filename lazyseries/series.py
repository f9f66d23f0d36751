"""The single lazy series that a user touches."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import NoReturn, cast, overload

from flint import fmpq_series, fmpz_series

from .bounds import Infinite, as_int, at_most
from .errors import DomainError, IncompatibleSeries, SeriesError, TooFewTerms, Undecidable
from .expression import SEARCH_LIMIT, Expression, Number
from .graph import Node, Operation, ancestors
from .operations import arithmetic, calculus
from .operations.inputs import Coefficients, Exact, Input
from .passes import evaluation
from .passes.degrees import WHOLE
from .passes.differential import answers
from .passes.images import images_keep_degrees
from .precision import Rules, check_rules
from .printing import format_sum, format_weight, latex
from .rings import Scalar, Truncated
from .rings.interface import is_exact_zero, is_scalar

_SHOWN = 6
_SMALL_GRAPH = 200
_COMPARED = 64  # terms, in which a difference of other series may show


class Series(Expression):
    """A lazy Laurent series in q, times a power of dq.

    Build one from `q`, or with a function such as `from_terms`, and the operations of
    `Expression`. Terms are computed when they are asked for, and kept.

    `f[k]` is the coefficient of q^k, and `f[a:b]` a list of coefficients. Iteration starts at q^0
    and never ends. `f(g)` is the composition. `==` and `bool` raise `Undecidable` unless the
    series are rational functions, are one and the same, or differ in one of the first 64 terms.

    >>> from lazyseries import q
    >>> fibonacci = q / (1 - q - q**2)
    >>> fibonacci[10], fibonacci[:6]
    (55, [0, 1, 1, 2, 3, 5])
    >>> fibonacci
    q + q^2 + 2*q^3 + 3*q^4 + 5*q^5 + 8*q^6 + O(q^7)
    """

    __slots__ = ()
    __contains__ = None  # a search through the coefficients might never end

    def truncate(self, order: int, rules: Rules = "tight") -> Truncated:
        """The series up to O(q^order). No input is read further than that needs.

        Args:
            order: The first exponent that is left out.
            rules: The precision rules, "tight", "table" or "differential". They decide how much
                is read.

        Raises:
            TooFewTerms: An input is too short.
            RangeViolation: The data contradict a declared range.
            UnknownValuation: A divisor is zero as far as it was searched.

        >>> from lazyseries import q
        >>> (1 / (q - q**2)).truncate(2)
        q^-1 + 1 + q + O(q^2)
        """
        (value,) = answers.ask(self.node, as_int(order), check_rules(rules))
        return Truncated(value.poly.over(self.field), value.start, value.order, None, self.weight)

    def valuation(self, limit: int = SEARCH_LIMIT) -> int:
        """The exponent of the first nonzero term, read from the data.

        Args:
            limit: How many terms are searched, if the range has no upper bound.

        Raises:
            UnknownValuation: The search finds no nonzero term.

        >>> from lazyseries import q
        >>> (q.sin() - q).valuation()
        3
        """
        v = answers.valuation(self.node, as_int(limit))
        return self.truncate(v + 1).start if self.node.unknowns else v

    def pinned(self, limit: int = SEARCH_LIMIT) -> Series:
        """The same series, with its valuation read from the data and declared, for use in plans.

        Args:
            limit: How many terms are searched, if the range has no upper bound.

        Raises:
            UnknownValuation: The search finds no nonzero term.

        >>> from lazyseries import from_function
        >>> f = from_function(lambda k: k * (k - 1))
        >>> print(f.range, f.pinned().range)
        [0, inf] [2, 2]
        """
        v = self.valuation(limit)
        return self._claim(v, v, "read from the data")

    @overload
    def __getitem__(self, exponent: int) -> Scalar: ...
    @overload
    def __getitem__(self, exponent: slice) -> list[Scalar]: ...
    def __getitem__(self, exponent: int | slice) -> Scalar | list[Scalar]:
        evaluation.require_no_plan(self.node)
        direct = self._coefficients()
        if not isinstance(exponent, slice):
            k = as_int(exponent)
            return direct.coefficient(k) if direct else self.field(self._reaching(k + 1)[k])
        if exponent.stop is None or (exponent.step is not None and exponent.step < 1):
            raise DomainError("a slice of a series needs an end, and a positive step")
        if direct and (exponent.start is not None or direct.start >= 0):
            wanted = range(exponent.start or 0, exponent.stop, exponent.step or 1)
            return list(map(direct.coefficient, wanted))
        return self.truncate(exponent.stop)[exponent]

    def _coefficients(self) -> Coefficients | None:
        """The function behind the series, if its terms need no check of a range."""
        source = self.node.operation
        if isinstance(source, Coefficients) and (not self.node.declared or source.is_being_defined):
            return source
        return None

    def __pari__(self) -> NoReturn:
        """Refuse, as PARI would take a series for a vector and never reach its end."""
        raise DomainError("a lazy series and this object of PARI do not mix: use `from_data`")

    _pari_ = __pari__  # the name that cypari looks for

    def __iter__(self) -> Iterator[Scalar]:
        """The coefficients from q^0 up, without end."""
        return (self[e] for e in count())

    def _reaching(self, order: int) -> Truncated:
        """The series to at least this order. The order doubles, so that loops cost little more."""
        node, served = self.node, self.node.served
        if served and served.rules == "tight":
            known = served.want.absolute
            if order <= known:
                return served.values[0]
            ahead = 2 * known - evaluation.lowest(node, "tight")
            if order < ahead:
                # A fault in terms that were not asked for must not change this answer.
                with suppress(Exception):
                    return self.truncate(max(order, evaluation.reach(node, ahead, "tight")))
        return self.truncate(order)

    @overload
    def compose(self, inner: Series) -> Series: ...
    @overload
    def compose(self, inner: Truncated) -> Truncated: ...
    def compose(self, inner: Series | Truncated) -> Series | Truncated:
        """The series with another in place of q. `f(g)` is short for `f.compose(g)`.

        Args:
            inner: The series to put in. It must have no constant term and no pole, unless the
                outer series is a Laurent polynomial. A truncation gives a truncation.

        Raises:
            IncompatibleSeries: One of the two is a multiple of dq.

        >>> from lazyseries import q
        >>> (1 / (1 - q))(q + q**2).truncate(5)
        1 + q + 2*q^2 + 3*q^3 + 5*q^4 + O(q^5)
        >>> (1 + q**2).compose(1 / q - 1)
        q^-2 - 2*q^-1 + 2
        """
        if isinstance(inner, Truncated):
            return inner._lazily(self.compose)
        if not isinstance(inner, Series):
            raise DomainError("only a series can be substituted into a series")
        field = self.field.join(inner.field)
        self, inner = (x._function("composition")._taken_into(field) for x in (self, inner))
        low = self.range.low
        if not at_most(1, inner.range.low) and (whole := self._polynomial()) is not None:
            return _horner(whole, inner)
        inner = inner._vanishing("composition needs an inner series with no constant term")
        if isinstance(low, Infinite):  # only the data show the order of the pole
            pole = self._divisor()._apply(arithmetic.Pole(), 0)
            return (self * pole)._claim(0, None, "it has no pole")(inner) / pole(inner)
        if at_most(0, low):
            return self._with(calculus.Composition(self._first_exponent()), inner, 0)
        return self.shift(-low)(inner) / inner._divisor() ** -low

    def _first_exponent(self) -> int:
        """A lower bound for the valuation of f - f(0), from the first terms if they are free."""
        order = 2
        with suppress(SeriesError):
            while self.node.is_free and not self.node.unknowns and order <= SEARCH_LIMIT:
                if (first := calculus.first_exponent(self.truncate(order), 1)) < order:
                    return first
                order *= 4
        return 1

    @overload
    def __call__(self, inner: Series) -> Series: ...
    @overload
    def __call__(self, inner: Truncated) -> Truncated: ...
    def __call__(self, inner: Series | Truncated) -> Series | Truncated:
        """The composition: see `compose`."""
        return self.compose(inner)

    @overload
    def pullback(self, inner: Series) -> Series: ...
    @overload
    def pullback(self, inner: Truncated) -> Truncated: ...
    def pullback(self, inner: Series | Truncated) -> Series | Truncated:
        """The form f(g) dg^k, for this form f dq^k and a function g.

        Args:
            inner: The function g, as for `compose`.

        Raises:
            IncompatibleSeries: `inner` is a multiple of dq.

        >>> from lazyseries import q
        >>> (q.differential() / q).pullback(q**2 + q**3).truncate(2)
        (2*q^-1 + 1 - q + O(q^2)) dq
        """
        if isinstance(inner, Truncated):
            return inner._lazily(self.pullback)
        composed = self._apply(arithmetic.Shift(0), 0).compose(inner)
        return composed if self.weight == 0 else composed * inner.differential() ** self.weight

    def polynomial_degree(self) -> int | None:
        """The degree, if it is a nonzero Laurent polynomial by the way it was built, or else None.

        >>> from lazyseries import q
        >>> ((1 + q) ** 3 - q**3).polynomial_degree(), q.exp().polynomial_degree()
        (2, None)
        """
        whole = self._polynomial(None)
        return whole.start + d if whole and whole.poly[d := whole.poly.degree()] else None

    def _polynomial(self, most_nodes: int | None = WHOLE) -> Truncated | None:
        """All terms, if it is a Laurent polynomial by the way it was built."""
        bounds = evaluation.rational_degrees(self.node, most_nodes)
        if bounds is None or bounds.bottom > 0 or not self._is_short(bounds.top):
            return None
        return self.truncate(bounds.top + 1) if images_keep_degrees(self.node) else None

    def _is_short(self, top: int) -> bool:
        return top - evaluation.lowest(self.node, "tight") <= WHOLE

    def agrees_with(self, other: Series | Truncated | Number, order: int) -> bool:
        """Whether the series equals another up to O(q^order).

        Args:
            other: A series, a truncation or a number.
            order: The first exponent that is not compared.

        Raises:
            TooFewTerms: One of the two is not known that far.
            IncompatibleSeries: They differ in their power of dq, or have no common field.

        >>> from lazyseries import q
        >>> q.exp().log().agrees_with(q, 100), q.exp().agrees_with(1 + q, 3)
        (True, False)
        """
        difference = self.truncate(order) - other if isinstance(other, Truncated) else self - other
        if (known := difference.truncate(order)).order < order:
            raise TooFewTerms("this truncation", known.order, order)
        return not known._differs_from_zero()

    def __bool__(self) -> bool:
        """Whether it is not zero. That is decided for rational functions, or if a term shows it."""
        node = self.node
        cancels = isinstance(node.operation, arithmetic.Sum) and node.operation.sign < 0
        if cancels and node.operands[0].is_twin(node.operands[1]):
            return False
        order = evaluation.lowest(node, "tight") + _COMPARED
        if (bounds := evaluation.rational_degrees(node)) and self._is_short(bounds.top):
            if images_keep_degrees(node):
                return self.truncate(bounds.top + 1)._differs_from_zero()
            order = max(order, bounds.top + 1)
        if self._shows_a_term(order):
            return True
        raise Undecidable(
            "no difference shows in the first terms, and that proves nothing: compare up to an "
            "order with `f.agrees_with(g, order)`, or use `is` for the same object"
        )

    def _shows_a_term(self, order: int) -> bool:
        """Whether a term below the order is not zero. A fault in a later one does not hide it."""
        if not self.field.is_exact:
            return self.truncate(evaluation.reach(self.node, order, "tight"))._differs_from_zero()
        good, bad, step = evaluation.lowest(self.node, "tight"), order + 1, 1
        fault: SeriesError | None = None
        while bad - good > 1:
            tried = (good + bad) // 2 if fault else min(good + step, order)
            try:
                if self.truncate(tried):
                    return True
                good, step = tried, 8 * step
            except SeriesError as error:
                bad, fault = tried, error
        if fault and not isinstance(fault, TooFewTerms):
            raise fault
        return False

    def __eq__(self, other: object) -> bool:
        """Whether the two are equal. It raises `Undecidable` if no term that is known decides."""
        if isinstance(other, fmpq_series | fmpz_series):
            other = Truncated.from_flint(other)
        if isinstance(other, Truncated):
            return self._equals_truncation(other)
        if not (isinstance(other, Series) or is_scalar(other)):
            return NotImplemented
        try:
            difference = self - cast("Series | Number", other)
        except (IncompatibleSeries, DomainError):  # another power of dq, or no common field
            return False
        return not difference

    def _equals_truncation(self, other: Truncated) -> bool:
        """False, or else it raises: the terms past a truncation's order are not known."""
        weight = self.weight if other._is_bare_error else other.weight
        known = Node(Exact(other.poly, other.start), (), other.field, weight)
        try:
            difference = self - Series(known)
        except IncompatibleSeries:
            return False
        if difference._shows_a_term(other.order):
            return False
        raise Undecidable(
            "the series and the truncation agree as far as both are known: "
            "compare up to an order with `f.agrees_with(g, order)`"
        )

    __hash__ = Expression.__hash__  # by identity, so that a series can be a key

    def __repr__(self) -> str:
        """A few terms if they are free or already computed. It never calls a user's function."""
        if (text := self._first_terms()) is not None:
            return text
        power = format_weight(self.weight)
        return f"<series {self.node.label}, valuation in {self.range}{power and ', times '}{power}>"

    def _first_terms(self) -> str | None:
        power = format_weight(self.weight)
        with suppress(SeriesError):
            if (known := self._glimpse()) is not None:
                return f"({known}) {power}" if power else known
        return None

    def _repr_latex_(self) -> str | None:
        text = self._first_terms()
        return None if text is None else f"${latex(text)}$"

    def _glimpse(self) -> str | None:
        budget, served = count(), self.node.served
        nodes = ancestors([self.node], stop=lambda _: next(budget) > _SMALL_GRAPH)
        costly = any(_is_costly(node.operation) for node in nodes)
        if not costly and next(budget) <= _SMALL_GRAPH:
            if (whole := self._polynomial(_SMALL_GRAPH)) is not None:
                return format_sum(whole.terms())
            order = evaluation.lowest(self.node, "tight") + _SHOWN
            return self.truncate(evaluation.reach(self.node, order, "tight"))._text()
        if served is None:
            return None
        return repr(served.values[0].truncate(served.values[0].start + _SHOWN))


def _is_costly(operation: Operation) -> bool:
    """Whether it may call a user's function."""
    if isinstance(operation, Input):
        return not operation.is_stored
    return bool(operation.scalars) or isinstance(operation, calculus.Mapping)


def _horner(polynomial: Truncated, x: Series) -> Series:
    listed = enumerate(polynomial.poly.coeffs(), polynomial.start)
    terms = [(e, c) for e, c in listed if not is_exact_zero(c)]
    last, c = terms.pop() if terms else (0, 0)
    total = x._constant(c)
    for e, c in reversed(terms):
        total, last = total * x ** (last - e) + c, e
    return total * x**last if last else total
