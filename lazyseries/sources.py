"""Where series come from. "n terms" always means "up to O(q^n)"."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import count
from typing import Any, TypeAlias

from .bounds import Bound, as_bound, as_int
from .coefficients import Coefficients, received, whole
from .errors import DomainError, IncompatibleSeries
from .family import Family
from .graph import Members, Node
from .operations import inputs
from .operations.inputs import Exact, Input
from .precision import Range
from .rings import QQ, ExactField, Poly, Truncated
from .series import Series

Valuation: TypeAlias = Bound | tuple[Bound | None, Bound | None] | None
_anonymous = count(1)


def polynomial(
    coefficients: Coefficients, *, field: ExactField | None = None, start: int = 0, weight: int = 0
) -> Series:
    """An exact Laurent polynomial, as a series.

    Args:
        coefficients: The coefficients in rising order, a dict from exponents to coefficients, or
            a polynomial of python-flint, SymPy, PARI or Sage.
        field: The field of the coefficients, by default the one that they lie in.
        start: The exponent of a list's first entry. A dict, or a polynomial of python-flint, is
            multiplied by that power of q. Other polynomials take none.
        weight: The power of dq that the series multiplies.

    >>> from lazyseries import polynomial
    >>> polynomial([1, 0, 3], start=-1), polynomial({5: 2, -1: 1})
    (q^-1 + 3*q, q^-1 + 2*q^5)
    """
    start = as_int(start)
    if isinstance(coefficients, Mapping) and not hasattr(coefficients, "ring"):  # as SymPy's has
        terms = {as_int(e): c for e, c in coefficients.items()} or {0: 0}
        coefficients = [terms.get(e, 0) for e in range(min(terms), max(terms) + 1)]
        start += min(terms)
    found, _ = whole(coefficients, field, start)
    if found.order is not None:
        raise DomainError("this has an O-term, so it is no polynomial: give it to `from_data`")
    return Series(Node(Exact(found.poly, found.start), (), found.poly.field, as_bound(weight)))


def O(power: Series | int) -> Truncated:  # noqa: E743
    """The error term O(q^n), as a `Truncated`. A series plus this is its truncation.

    Args:
        power: The series `q**n`, or 1.

    Raises:
        DomainError: The argument is not a power of q.

    >>> from lazyseries import O, q
    >>> 1 / (1 - q) + O(q**3)
    1 + q + q^2 + O(q^3)
    """
    order = (q**0 * power).valuation()
    if power != q**order:
        raise DomainError("O takes a power of q, such as q**10")
    return Truncated(Poly.constant(QQ, 0), order, order)


def from_data(
    coefficients: Coefficients | Truncated,
    *,
    name: str | None = None,
    field: ExactField | None = None,
    start: int = 0,
    weight: int = 0,
) -> Series:
    """A series of which only the given coefficients are known.

    Asking for a later one raises `TooFewTerms`. The valuation is read from the data.

    Args:
        coefficients: The coefficients in rising order. A `Truncated`, or a series of
            python-flint, SymPy, PARI or Sage, brings its own exponents and precision. One of their
            polynomials is known up to its degree.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        field: The field of the coefficients, by default the one that they lie in.
        start: The exponent of a list's first entry. A `Truncated`, or an object of python-flint,
            is multiplied by that power of q. Other polynomials and series take none.
        weight: The power of dq that the series multiplies. A `Truncated` that has one keeps it.

    Raises:
        DomainError: The object is none of these, or a coefficient is not exact.
        IncompatibleSeries: The truncation multiplies another power of dq than `weight`.

    >>> from lazyseries import from_data
    >>> from_data([1, 1, 2], name="data")[3]
    Traceback (most recent call last):
    lazyseries.errors.TooFewTerms: data has 3 terms; 4 suffice
    """
    found, end = whole(coefficients, field, as_int(start))
    if found.weight != 0 and weight not in (0, found.weight):
        raise IncompatibleSeries(f"the truncation multiplies dq^{found.weight}, not dq^{weight}")
    value = found.up_to(end)
    known = Range(value.start, value.start) if value._leads_for_certain else Range(value.start)
    source = Input(label(name), partial(_stored, value), known, value.order)
    return Series(_leaf(source, value.field, weight if found.weight == 0 else found.weight))


def from_terms(
    function: Callable[[int], Coefficients],
    *,
    name: str | None = None,
    field: ExactField = QQ,
    start: int = 0,
    valuation: Valuation = None,
    weight: int = 0,
) -> Series:
    """A series from a function that gives its first terms all at once.

    Args:
        function: Given n, it returns the coefficients from q^start up to O(q^n), or a polynomial
            or a series that is right so far. It is called again when more terms are needed.
            A list that is too short marks the end of the data.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        field: The field of the coefficients.
        start: The exponent of a list's first entry. A polynomial or a series keeps its own
            exponents, and may have no term below this one.
        valuation: The valuation, or a pair (low, high) of bounds for it, as for `Series.within`.
            A plan needs an upper bound for a divisor.
        weight: The power of dq that the series multiplies.

    >>> from lazyseries import from_terms
    >>> from_terms(lambda n: range(n)).truncate(4)
    q + 2*q^2 + 3*q^3 + O(q^4)
    """
    start = as_int(start)
    source = Input(label(name), partial(_one, function, field, start, weight=weight), Range(start))
    return _declare(Series(_leaf(source, field, weight)), valuation)


def from_function(
    function: Callable[[int], Any],
    *,
    name: str | None = None,
    field: ExactField = QQ,
    start: int = 0,
    valuation: Valuation = None,
    weight: int = 0,
) -> Series:
    """A series from a function that gives one coefficient at a time.

    Args:
        function: Given k, it returns the coefficient of q^k. It is called in rising order, once
            for each k, and may read earlier terms of the series itself.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        field: The field of the coefficients.
        start: The first k. The coefficients below it are zero.
        valuation: The valuation, or a pair (low, high) of bounds for it, as for `Series.within`.
            A plan needs an upper bound for a divisor.
        weight: The power of dq that the series multiplies.

    >>> from lazyseries import from_function
    >>> from_function(lambda k: k * k).truncate(4)
    q + 4*q^2 + 9*q^3 + O(q^4)
    >>> fibonacci = from_function(lambda n: n if n < 2 else fibonacci[n - 1] + fibonacci[n - 2])
    >>> fibonacci[30]
    832040
    """
    source = inputs.Coefficients(label(name), function, field, as_int(start))
    return _declare(Series(_leaf(source, field, weight)), valuation)


def unknown(name: str, *, valuation: Valuation = None, weight: int = 0) -> Series:
    """A series with no data, for plans and tables.

    Args:
        name: The name of this input in plans, tables and errors.
        valuation: The valuation, or a pair (low, high) of bounds for it, which may be formulas.
            By default it is at least 0. A plan needs an upper bound for a divisor.
        weight: The power of dq that the series multiplies.

    >>> from lazyseries import unknown
    >>> (unknown("a") * unknown("b", valuation=2)).plan(10).inputs
    {'a': 8, 'b': 10}
    """
    empty = Truncated(Poly.constant(QQ, 0), 0, 0)
    source = Input(label(name), partial(_stored, empty), Range(0))
    return _declare(Series(_leaf(source, QQ, weight)), valuation)


def family_from_terms(
    function: Callable[[int], Iterable[Coefficients]],
    *,
    name: str | None = None,
    field: ExactField = QQ,
    limit: int | None = None,
    weight: int = 0,
) -> Family:
    """A family of power series from one function that gives the first terms of them all.

    Args:
        function: Given n, it returns for each member the coefficients from q^0 up to O(q^n), in
            any form that `from_terms` takes.
        name: The name of this input in plans, tables and errors. By default it is numbered.
        field: The field of the coefficients.
        limit: The number of terms that exist. Asking for more raises `TooFewTerms`.
        weight: The power of dq that each member multiplies.

    >>> from lazyseries import family_from_terms
    >>> family_from_terms(lambda n: [[1] * n, range(n)]).truncate(2)
    [1 + q + O(q^2), q + O(q^2)]
    """
    most = None if limit is None else as_int(limit)
    source = Input(label(name), partial(_several, function, field, weight=weight), Range(0), most)
    return Family(_leaf(source, field, weight))


def _stored(value: Truncated, n: int) -> Members:
    return [value]


def _one(
    function: Callable[[int], Any], field: ExactField, start: int, n: int, weight: Bound = 0
) -> Members:
    return [received(function(n) if n > start else [], field, start, n, weight)]


def _several(
    function: Callable[[int], Iterable[Any]], field: ExactField, n: int, weight: Bound = 0
) -> Members:
    return [received(member, field, 0, n, weight) for member in function(max(n, 0))]


def label(name: str | None) -> str:
    return name or f"input {next(_anonymous)}"


def _leaf(source: Input, field: ExactField, weight: Bound) -> Node:
    return Node(source, (), field, as_bound(weight), source.symbol)


def _declare(series: Series, valuation: Valuation) -> Series:
    if valuation is None:
        return series
    low, high = valuation if isinstance(valuation, tuple) else (valuation, valuation)
    return series.within(low, high)


q = polynomial([0, 1])
