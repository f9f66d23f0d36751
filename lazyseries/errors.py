"""The errors that lazyseries raises. Each derives from `SeriesError`."""

from __future__ import annotations


class SeriesError(Exception):
    """The base class of every error of this package.

    >>> from lazyseries import SeriesError, q
    >>> try:
    ...     q / 0
    ... except SeriesError as error:
    ...     print(error)
    division by zero
    """


class TooFewTerms(SeriesError):
    """An input has too few terms for what is asked.

    Attributes:
        source: The name of the input.
        given: The n such that the input is known up to O(q^n).
        needed: A number of terms that suffices.
        step: The name of the step that asked, or "".

    >>> from lazyseries import from_data
    >>> from_data([1, 1, 2], name="f").derivative().truncate(5)
    Traceback (most recent call last):
    lazyseries.errors.TooFewTerms: f has 3 terms; 6 suffice
    """

    def __init__(self, source: str, given: int, needed: int, step: str = "") -> None:
        super().__init__(source, given, needed, step)
        self.source, self.given, self.needed, self.step = source, given, needed, step

    def __str__(self) -> str:
        purpose = f" for {self.step}" if self.step else ""
        return f"{self.source} has {self.given} terms; {self.needed} suffice{purpose}"


class RangeViolation(SeriesError):
    """The data contradict a range of valuations that was declared, or that an operation needs.

    >>> from lazyseries import q
    >>> (1 + q).named("f").within(1, 2).truncate(3)
    Traceback (most recent call last):
    lazyseries.errors.RangeViolation: f has valuation 0, outside its range [1, 2]
    """


class UnknownValuation(SeriesError, ZeroDivisionError):
    """A series whose leading term is needed is zero as far as it was searched.

    It is also a `ZeroDivisionError`.

    >>> from lazyseries import q
    >>> (1 / (q - q)).truncate(3)
    Traceback (most recent call last):
    lazyseries.errors.UnknownValuation: a series is O(q^513), so it has no known leading term ...
    """


class UnboundedDemand(SeriesError):
    """The declared ranges give no finite number of terms.

    A divisor needs an upper bound on its valuation. Declare one with `Series.within`, or read it
    from the data with `Series.pinned`. It is also raised for the inputs inside an infinite sum or
    product, where a plan cannot follow them.

    >>> from lazyseries import unknown
    >>> (1 / unknown("x")).plan(10)
    Traceback (most recent call last):
    lazyseries.errors.UnboundedDemand: no number of terms is sure to suffice, ...
    """


class IncompatibleSeries(SeriesError, TypeError):
    """The operands differ in their power of dq, their field or their number of members.

    It is also a `TypeError`.

    >>> from lazyseries import q
    >>> q + q.differential()
    Traceback (most recent call last):
    lazyseries.errors.IncompatibleSeries: cannot add a multiple of dq^0 and one of dq^1
    """


class DomainError(SeriesError, ValueError):
    """An operation is not defined for this argument.

    It is also a `ValueError`.

    >>> from lazyseries import q
    >>> q + 0.5
    Traceback (most recent call last):
    lazyseries.errors.DomainError: 0.5 is not exact: use an int, a Fraction or an fmpq
    """


class UnexpectedRank(SeriesError):
    """A linear system that should have one solution has none, or more than one.

    >>> from lazyseries import QQ, Embedding, Family, Solver, Step, q
    >>> Solver(Embedding.rational(QQ)).express(q**2, Family.of(q), Step("the square", 2)).get()
    Traceback (most recent call last):
    lazyseries.errors.UnexpectedRank: the square: the system has no solution
    """


class NotAnInteger(DomainError, TypeError):
    """An exponent or an order is no integer."""


class Undecidable(SeriesError, TypeError):
    """The known terms do not decide a comparison with `==`, or the truth value of a series.

    It is also a `TypeError`. `Series.agrees_with` compares up to an order.

    >>> from lazyseries import q
    >>> q.exp().log() == q
    Traceback (most recent call last):
    lazyseries.errors.Undecidable: no difference shows in the first terms, ...
    """
