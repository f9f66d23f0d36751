"""From whatever a user gives as coefficients to polynomials and truncated series."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq_poly, fmpq_series, fmpz_poly, fmpz_series

from .bounds import Bound
from .errors import DomainError, IncompatibleSeries
from .expression import Expression
from .rings import QQ, ExactField, Poly, Truncated, field_of, foreign
from .rings.fields import require_numbers
from .series import Series

Coefficients: TypeAlias = Iterable[Any] | fmpz_poly | fmpq_poly | Poly
_SHIFTED_BY_START = (fmpz_poly, fmpq_poly, Poly, fmpz_series, fmpq_series, Truncated)


class Placed(NamedTuple):
    """q^start times a polynomial: an object that carries its own exponents."""

    poly: Poly
    start: int = 0
    order: int | None = None  # of the O-term, if there is one
    is_laurent: bool = False  # whether its type allows a pole
    weight: Bound = 0

    def up_to(self, order: int) -> Truncated:
        """Without the weight, which a graph keeps on its nodes."""
        return Truncated(self.poly, self.start, order)


def read(given: Any, field: ExactField | None) -> Placed | Iterator[Any]:
    """A polynomial or a series with its exponents, or else coefficients in rising order."""
    if type(given).__name__ == "nmod_series":  # python-flint gives no access to its terms
        raise DomainError(
            "give the coefficients of a series modulo p, and a `FiniteField` as `field`"
        )
    if isinstance(given, fmpq_series | fmpz_series):
        given = Truncated.from_flint(given)
    if isinstance(given, fmpz_poly | fmpq_poly):
        given = Poly.from_parts(QQ, [fmpq_poly(given)])
    if isinstance(given, Poly):
        return Placed(_over(given, field))
    if isinstance(given, Truncated):
        return Placed(_over(given.poly, field), given.start, given.order, True, given.weight)
    found = foreign.read(given)
    if isinstance(found, foreign.Terms):
        poly = listed_poly(found.coefficients, field)
        return Placed(poly, found.start, found.order, found.is_laurent)
    return _in_order(given) if found is None else iter(found)


def _over(poly: Poly, field: ExactField | None) -> Poly:
    return poly.over(poly.field.join(field or QQ))


def _in_order(given: Any) -> Iterator[Any]:
    """Refuse what would iterate without end, or as something other than its coefficients."""
    if isinstance(given, Expression):
        raise DomainError(
            "expected coefficients, and this is a series: use it as it is, or take a slice f[:n]"
        )
    is_polynomial = any(hasattr(given, name) for name in ("coeffs", "coef", "coefficients"))
    if is_polynomial or isinstance(given, Mapping | Set | str | bytes | bytearray):
        raise DomainError(f"expected coefficients in rising order, not a {type(given).__name__}")
    try:
        return iter(given)  # type: ignore[no-any-return]
    except TypeError:
        raise DomainError(f"expected coefficients, not {given!r}") from None


def listed_poly(listed: list[Any], field: ExactField | None) -> Poly:
    field = field or field_of(listed)
    require_numbers(field, listed)
    return Poly.of(field, listed)


def whole(given: Any, field: ExactField | None, start: int) -> tuple[Placed, int]:
    """All that is given times q^start, and the first exponent of which it says nothing."""
    found = read(given, field)
    if not isinstance(found, Placed):
        listed = list(found)
        return Placed(listed_poly(listed, field), start), start + len(listed)
    if start and not isinstance(given, _SHIFTED_BY_START):
        raise DomainError("this has its own exponents: leave out `start`, and `shift` the result")
    end = found.start + found.poly.degree() + 1 if found.order is None else found.order
    return found._replace(start=found.start + start), end + start


def first_terms(given: Any, field: ExactField | None) -> tuple[Poly, int]:
    """The beginning of a power series, and the number of its terms."""
    if isinstance(given, fmpq_series | fmpz_series):  # its precision may be FLINT's default
        given = given.coeffs()
    found, end = whole(given, field, 0)
    known = found.up_to(end)
    if known.start < 0 or found.weight != 0:
        raise DomainError("the first terms must be those of a power series, with no dq")
    return known.aligned(0), end


def as_truncated(given: Any) -> Truncated | None:
    """A truncation of this package or of python-flint."""
    if isinstance(given, fmpq_series | fmpz_series):
        return Truncated.from_flint(given)
    return given if isinstance(given, Truncated) else None


def received(given: Any, field: ExactField, start: int, n: int, weight: Bound = 0) -> Truncated:
    """A polynomial is taken as right up to O(q^n). A list or a truncation must be long enough."""
    found = read(given.truncate(n) if isinstance(given, Series) else given, field)
    if not isinstance(found, Placed):
        listed = list(islice(found, max(n - start, 0)))
        return Truncated(listed_poly(listed, field), start, min(n, start + len(listed)))
    if found.poly.field != field:
        raise IncompatibleSeries(f"the terms lie in {found.poly.field}: give that as `field`")
    if found.weight not in (0, weight):
        raise IncompatibleSeries(f"the terms multiply dq^{found.weight}: give that as `weight`")
    if start < 0 and found.order is None and not found.is_laurent:
        raise DomainError(
            "`start` does not shift a polynomial, which has no pole: return a list, "
            "or leave out `start` and `shift` the series"
        )
    value = found.up_to(n if found.order is None else found.order)
    if value and value.start < start:
        raise DomainError(f"the function's series begins at q^{value.start}: give `start`")
    return value.truncate(n)
