"""Laurent series known up to an error O(q^order): the values that evaluation produces.

Every operation takes the order that is wanted, and returns less if its operands hold less.
So no coefficient is ever claimed beyond what the data give, whatever the precision rules say.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import index
from typing import Any, Protocol, overload, runtime_checkable

from flint import fmpq_series, fmpz_series

from ..errors import DomainError, IncompatibleSeries, TooFewTerms, Undecidable, UnknownValuation
from ..printing import format_power, format_sum, format_weight, latex
from .analytic import SeriesFunctions
from .fields import QQ, field_of
from .interface import Element, ExactField, Scalar, is_exact_zero, is_scalar, is_undecided, rational
from .polynomials import Poly


@runtime_checkable
class _Lazy(Protocol):
    @property
    def field(self) -> ExactField: ...
    @property
    def weight(self) -> Any: ...
    def valuation(self) -> int: ...
    def truncate(self, order: int) -> Truncated: ...
    def plan(self, order: int) -> object: ...
    def over(self, field: ExactField) -> _Lazy: ...


class Truncated(SeriesFunctions):
    """A Laurent series in q that is known up to an error O(q^order), times a power of dq.

    `Series.truncate` and `f + O(q**n)` make one, and `from_data` makes a series of it again.
    It has `+ - * /` with numbers, series and truncations, and the powers and functions of a
    series. The error and the weight follow each operation. Indices and slices are exponents,
    and one past the known terms raises `TooFewTerms`. `==` raises `Undecidable` for truncations
    that agree but differ in order.

    Args:
        poly: The coefficients, from that of q^start up.
        start: The exponent that the constant term of `poly` stands for.
        order: The exponent of the error. Terms from there on are dropped.
        divisor: A nonzero truncation to divide by once the terms are read. It counts as if it
            began at q^0, and must have `order - start` terms.
        weight: The power of dq that it multiplies.

    Attributes:
        start: The exponent of the first nonzero term, or `order` if all known terms are zero.
        order: The exponent of the error.
        weight: The power of dq that it multiplies. A bare O(q^n) can be added to any weight.

    >>> from lazyseries import q
    >>> known = (1 / (q - q**2)).truncate(2)
    >>> known, known.valuation, known.order, known[-1]
    (q^-1 + 1 + q + O(q^2), -1, 2, 1)
    >>> 1 / known + q**3
    q - q^2 + q^3 + O(q^4)
    """

    __slots__ = ("_fraction", "_inverse", "order", "start", "weight")
    _iterable = False  # or SymPy would take it for the list of its coefficients

    def __init__(
        self, poly: Poly, start: int, order: int, divisor: Truncated | None = None, weight: Any = 0
    ) -> None:
        poly = poly.truncate(order - start)
        if poly.parts[0][0] == 0:  # the usual case needs no search for the first term
            if poly.is_zero():
                start, divisor = order, None
            elif shift := poly.valuation():
                poly, start = poly.right_shift(shift), start + shift
        # One attribute, so that no thread sees a quotient together with its divisor.
        self._fraction, self.start, self.order = (poly, divisor), start, order
        self.weight = weight
        self._inverse: tuple[Poly, int] | None = None

    @classmethod
    def from_flint(cls, series: fmpq_series | fmpz_series) -> Truncated:
        """The truncation with the terms and the precision of `series`, a series of python-flint.

        >>> from flint import fmpq_series
        >>> from lazyseries import Truncated
        >>> Truncated.from_flint(fmpq_series([1, 2], prec=3))
        1 + 2*q + O(q^3)
        """
        return cls(Poly.of(QQ, series.coeffs()), 0, series.prec)

    def to_flint(self) -> fmpq_series:
        """The series of python-flint with the same terms and precision, and with no dq.

        FLINT's arithmetic on it then cuts at `flint.ctx.cap`.

        Raises:
            DomainError: If the field is not Q, or `start` is negative.

        >>> from lazyseries import q
        >>> series = (1 + 2 * q).truncate(3).to_flint()
        >>> series.coeffs(), series.prec
        ([1, 2], 3)
        """
        if self.field != QQ or self.start < 0:
            raise DomainError("a series of python-flint is over Q, and has no pole")
        return fmpq_series([QQ.coordinates(c)[0] for c in self], prec=self.order)

    @property
    def poly(self) -> Poly:
        """The coefficients from q^start up, as a polynomial."""
        top, divisor = self._fraction
        if divisor is not None:
            n, inverse = self.order - self.start, divisor._inverse
            if inverse is None or inverse[1] < n:
                divisor._inverse = inverse = divisor.poly.inverse_series_trunc(n, inverse), n
            top = top.mul_low(inverse[0].truncate(n), n)
            self._fraction = top, None
        return top

    def _undivided(self, n: int) -> tuple[Poly, Poly | None]:
        """With the divisor, if the division is still to be done and is worth putting off further.

        The n-th term of a quotient has about n bits, however small the operands' terms are.
        So the rules for fractions, and one division at the end, beat arithmetic on the quotient.
        """
        top, divisor = self._fraction
        if divisor is not None and 4 * (top.height_bits() + divisor.poly.height_bits()) < n:
            return top, divisor.poly
        return self.poly, None

    @property
    def field(self) -> ExactField:
        """The field of the coefficients."""
        top, divisor = self._fraction
        return top.field if divisor is None else top.field.join(divisor.field)

    @property
    def valuation(self) -> int | None:
        """The exponent of the first nonzero term, or None if all known terms vanish.

        Raises:
            Undecidable: If the first term is a ball that may be zero.
        """
        if self.start >= self.order:
            return None
        if not (top := self._fraction[0]).field.is_exact:
            bool(top[0])  # this raises unless the ball excludes 0
        return self.start

    @property
    def _leads_for_certain(self) -> bool:
        """Whether there is a first term, and it is no ball that may be zero."""
        top = self._fraction[0]
        return self.start < self.order and (top.field.is_exact or not is_undecided(top[0]))

    def _differs_from_zero(self) -> bool:
        """Whether a known term is not zero, or `Undecidable` if the balls leave that open."""
        if self.field.is_exact or not self:
            return bool(self)
        if any(c for c in self.poly.coeffs() if not is_undecided(c)):
            return True
        raise Undecidable(
            "the balls overlap, which proves no equality: ask `contains` or `overlaps` of the "
            "coefficients. To show a difference, more digits are needed"
        )

    def __iter__(self) -> Iterator[Scalar]:
        """The known coefficients, from q^0 or from the pole."""
        return iter(self[:])

    @overload
    def __getitem__(self, exponent: int) -> Scalar: ...
    @overload
    def __getitem__(self, exponent: slice) -> list[Scalar]: ...
    def __getitem__(self, exponent: int | slice) -> Scalar | list[Scalar]:
        if isinstance(exponent, slice):
            if exponent.step is not None and exponent.step < 1:
                raise DomainError("a slice of a series needs a positive step")
            first = min(0, self.start) if exponent.start is None else exponent.start
            last = self.order if exponent.stop is None else exponent.stop
            return [self[e] for e in range(first, last, exponent.step or 1)]
        if (exponent := index(exponent)) >= self.order:
            raise TooFewTerms("this truncation", self.order, exponent + 1)
        return self.poly[exponent - self.start] if exponent >= self.start else self.field(0)

    def truncate(self, order: int) -> Truncated:
        """The series up to O(q^order), or this one if it has no terms past that `order`.

        >>> from lazyseries import q
        >>> known = (1 / (1 - q)).truncate(3)
        >>> known.truncate(2), known.truncate(10)
        (1 + q + O(q^2), 1 + q + q^2 + O(q^3))
        """
        if order >= self.order:
            return self
        top, divisor = self._fraction
        return Truncated(top, self.start, index(order), divisor, self.weight)

    def aligned(self, start: int) -> Poly:
        """The known terms divided by q^start, as a polynomial. `start` is at most `self.start`.

        >>> from lazyseries import q
        >>> (q**2 + q**3).truncate(5).aligned(1)
        q^2 + q
        """
        if self.start == start or self.start >= self.order:
            return self.poly
        return self.poly.left_shift(self.start - start)

    def shift(self, k: int) -> Truncated:
        """The product with q^k, for any integer `k`.

        >>> from lazyseries import q
        >>> (1 + q).truncate(3).shift(-1)
        q^-1 + 1 + O(q^2)
        """
        return (
            Truncated(self.poly, self.start + k, self.order + k, None, self.weight) if k else self
        )

    def scale(self, c: Scalar) -> Truncated:
        """The product with the scalar `c`, to the same order.

        >>> from lazyseries import QQ, q
        >>> (1 + q).truncate(3).scale(QQ(2))
        2 + 2*q + O(q^3)
        """
        return Truncated(self.poly * c, self.start, self.order, None, self.weight)

    def plus(self, other: Truncated, order: int, sign: int = 1) -> Truncated:
        """The sum with `other`, or for `sign` -1 the difference, up to at most this `order`.

        >>> from lazyseries import q
        >>> known = (1 / (1 - q)).truncate(4)
        >>> known.plus(known, 2)
        2 + 2*q + O(q^2)
        """
        weight = self.weight if self.weight == other.weight else self._weight_of_sum(other)
        if self.order == order == other.order and self.start == other.start:
            a, b, start = self.poly, other.poly, self.start
        else:
            (a, b), start, order = align([self, other], order)
        return Truncated(a + b if sign > 0 else a - b, start, order, None, weight)

    @property
    def _is_bare_error(self) -> bool:
        return not self and self.weight == 0

    def _weight_of_sum(self, other: Truncated) -> Any:
        if not (self._is_bare_error or other._is_bare_error):
            raise IncompatibleSeries(
                f"cannot add a multiple of dq^{self.weight} and one of dq^{other.weight}"
            )
        return self.weight + other.weight

    def _weighing(self, weight: Any) -> Truncated:
        if weight == self.weight:
            return self
        top, divisor = self._fraction
        return Truncated(top, self.start, self.order, divisor, weight)

    def times(self, other: Truncated, order: int) -> Truncated:
        """The product with `other`, up to this `order` or as far as the operands determine it.

        >>> from lazyseries import q
        >>> known = (1 / (1 - q)).truncate(3)
        >>> known.times(known, 2), known.times(known, 10)
        (1 + 2*q + O(q^2), 1 + 2*q + 3*q^2 + O(q^3))
        """
        self, other = self._paired(other)
        start = self.start + other.start
        order = min(order, self.order + other.start, other.order + self.start)
        product = self.poly.mul_low(other.poly, order - start)
        return Truncated(product, start, order, None, self.weight + other.weight)

    def over(self, other: Truncated | ExactField, order: int | None = None) -> Truncated:
        """The quotient by `other`, up to this `order` or as far as the operands determine it.

        If `other` is a field, it is the same truncation over that, as for `Series.over`.

        Raises:
            UnknownValuation: If all known terms of `other` are zero.

        >>> from lazyseries import q
        >>> q.truncate(5).over((1 - q).truncate(5), 3)
        q + q^2 + O(q^3)
        """
        if isinstance(other, ExactField):
            return self._call("over", other)
        self, other = self._paired(other)
        if other.valuation is None:
            raise UnknownValuation(f"division by a series that is O(q^{other.order})")
        start, weight = self.start - other.start, self.weight - other.weight
        n = min(self.order - self.start, other.order - other.start)
        n = n if order is None else min(order - start, n)
        (top, bottom), divisor = self._undivided(n), other.poly  # put-off divisions form no chain
        if bottom is not None:
            return _fraction(top, bottom.mul_low(divisor, n), start, n, weight)
        return Truncated(top, start, start + n, other, weight)

    def power(self, exponent: int, order: int) -> Truncated:
        """The power with a positive `exponent`, up to this `order` or as far as it is determined.

        >>> from lazyseries import q
        >>> (1 + q).truncate(5).power(4, 3)
        1 + 4*q + 6*q^2 + O(q^3)
        """
        start, weight = exponent * self.start, self.weight * exponent
        n = min(order - start, self.order - self.start)
        top, bottom = self._undivided(n) if exponent <= 4 else (self.poly, None)
        if bottom is not None:
            top, bottom = top.pow_trunc(exponent, n), bottom.pow_trunc(exponent, n)
            return _fraction(top, bottom, start, n, weight)
        return Truncated(top.pow_trunc(exponent, n), start, start + n, None, weight)

    def derivative(self, times: int = 1) -> Truncated:
        """The derivative in q, taken `times` times. Each costs a term, and the weight stays.

        >>> from lazyseries import q
        >>> (1 / (1 - q)).truncate(3).derivative()
        1 + 2*q + O(q^2)
        """
        if times != 1:
            return self._call("derivative", times)
        n = self.order - self.start
        top, bottom = self._undivided(n)
        slope = top.derivative().left_shift(1)
        slope = slope + top * self.start if self.start else slope
        if bottom is not None:
            slope = slope.mul_low(bottom, n) - top.mul_low(bottom.derivative().left_shift(1), n)
            return _fraction(slope, bottom.mul_low(bottom, n), self.start - 1, n, self.weight)
        return Truncated(slope, self.start - 1, self.order - 1, None, self.weight)

    def integral(self, constant: Any = 0) -> Truncated:
        """The integral with the constant term `constant`, whose order is one more.

        That of a 1-form is a function, and any other weight stays.

        Raises:
            DomainError: If there is a term in 1/q, or a nonzero coefficient would be divided by
                the characteristic.

        >>> from lazyseries import q
        >>> (1 + q).truncate(2).integral()
        q + 1/2*q^2 + O(q^3)
        """
        if not is_exact_zero(constant):
            return self._call("integral", constant)
        weight = 0 if self.weight == 1 else self.weight
        if self.order > -1 and self[-1]:
            raise DomainError("a series with a term in 1/q has no integral")
        if self.start >= 0:
            return Truncated(self.aligned(0).integral(), 0, self.order + 1, None, weight)
        terms = ((self[e], e + 1) for e in range(self.start, min(-1, self.order)))
        polar = [c if is_exact_zero(c) else self.field.divide(c, n) for c, n in terms]
        regular = self.poly.right_shift(-self.start).integral().left_shift(-self.start - 1)
        whole = Poly.of(self.field, polar) + regular
        return Truncated(whole, self.start + 1, self.order + 1, None, weight)

    def agrees_with(self, other: Any, order: int) -> bool:
        """Whether it equals `other`, a series, a truncation or a number, up to O(q^order).

        Raises:
            TooFewTerms: One of the two is not known as far as `order`.
            IncompatibleSeries: They differ in their power of dq, or have no common field.

        >>> from lazyseries import O, q
        >>> (1 + q + O(q**3)).agrees_with(q.exp(), 2)
        True
        """
        difference = self.truncate(order) - other
        if difference.order < order:
            raise TooFewTerms("this truncation", difference.order, order)
        return not difference._differs_from_zero()

    def _operands(self, other: Any, relative: bool) -> tuple[Truncated, Truncated] | None:
        """Both as truncations in one characteristic, or None if the other is of no known type.

        A number or a lazy series is cut where it adds no error to a sum, or else to a product.
        """
        if isinstance(other, Truncated):
            return self._paired(other)
        if isinstance(other, float | complex):
            if self.field.is_exact:
                raise DomainError(f"{other} is not exact: use an int, a Fraction or an fmpq")
            other = self.field(other)
        if not ((scalar := is_scalar(other)) or isinstance(other, _Lazy)):
            return None
        field = self.field.join(field_of([other]) if scalar else other.field)
        self = self._within(field)
        terms = max(self.order - self.start, 1)
        if scalar:
            constant = Poly.constant(field, other)
            # Even if the error hides the number.
            if not relative and self.weight != 0 and not is_exact_zero(other):
                raise IncompatibleSeries(f"cannot add a number to a multiple of dq^{self.weight}")
            return self, Truncated(constant, 0, terms if relative else self.order)
        if not (relative or self._is_bare_error or self.weight == other.weight):
            raise IncompatibleSeries(
                f"cannot add a multiple of dq^{self.weight} and one of dq^{other.weight}"
            )
        x = other.over(field) if field.characteristic else other
        return self, x.truncate(x.valuation() + terms if relative else self.order)

    def _paired(self, other: Truncated) -> tuple[Truncated, Truncated]:
        if self._fraction[0].field is other._fraction[0].field:
            return self, other
        return self._within(other.field), other._within(self.field)

    def _within(self, field: ExactField) -> Truncated:
        """Terms pass to a larger field by themselves. But modulo p the valuation can rise."""
        if not field.characteristic or self.field.characteristic:
            return self
        reduced = self.poly.over(field.join(self.field))
        return Truncated(reduced, self.start, self.order, None, self.weight)

    def __add__(self, other: Any) -> Truncated:
        if (both := self._operands(other, relative=False)) is None:
            return NotImplemented
        return Truncated.plus(*both, self.order)

    __radd__ = __add__

    def __neg__(self) -> Truncated:
        return Truncated(-self.poly, self.start, self.order, None, self.weight)

    def __pos__(self) -> Truncated:
        return self

    def __sub__(self, other: Any) -> Truncated:
        if (both := self._operands(other, relative=False)) is None:
            return NotImplemented
        return Truncated.plus(*both, self.order, -1)

    def __rsub__(self, other: Any) -> Truncated:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Truncated:
        if (both := self._operands(other, relative=True)) is None:
            return NotImplemented
        return Truncated.times(*both, self.order + both[1].start)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Truncated:
        if (both := self._operands(other, relative=True)) is None:
            return NotImplemented
        return Truncated.over(*both, self.order - both[1].start)

    def __rtruediv__(self, other: Any) -> Truncated:
        if (both := self._operands(other, relative=True)) is None:
            return NotImplemented
        return both[1] / both[0]

    def __rpow__(self, base: Any) -> Truncated:
        if not isinstance(base, _Lazy):
            return NotImplemented
        return self._lazily(lambda exponent, base: base**exponent, base)

    def __pow__(self, exponent: Any) -> Truncated:
        is_other = isinstance(exponent, Truncated | Element) or hasattr(exponent, "plan")
        if is_other or (k := rational(exponent)).q != 1:
            return self._lazily(pow, exponent)
        if k < 0:
            return (1 / self) ** -int(k)
        if k == 0:
            return Truncated(Poly.constant(self.field, 1), 0, max(self.order - self.start, 1))
        return self.power(int(k), (int(k) - 1) * self.start + self.order)

    def __bool__(self) -> bool:
        """Whether a known term is not zero. Over balls: whether one is not exactly zero."""
        return self.start < self.order

    def __eq__(self, other: object) -> bool:
        """Whether the terms agree, with a number or with a truncation of the same order.

        Against another order, it is False if a term differs, and else raises `Undecidable`.
        """
        if isinstance(other, fmpq_series | fmpz_series):
            other = Truncated.from_flint(other)
        if not (isinstance(other, Truncated) or is_scalar(other)):
            return NotImplemented  # a lazy series answers for itself
        try:
            difference = self - other
        except (IncompatibleSeries, DomainError):  # another power of dq, or no common field
            return False
        if not difference and isinstance(other, Truncated) and other.order != self.order:
            raise Undecidable(
                f"the two agree up to O(q^{difference.order}), where one of them ends: "
                "`truncate` both to one order"
            )
        return not difference._differs_from_zero()

    def __reduce__(self) -> tuple[Any, ...]:
        return Truncated, (self.poly, self.start, self.order, None, self.weight)

    def terms(self) -> list[tuple[Scalar | int, str]]:
        """Each coefficient from the first nonzero one to the last, with its power of q as text.

        This is the form that `lazyseries.printing.format_sum` takes.

        >>> from lazyseries import q
        >>> (q + 2 * q**3).truncate(5).terms()
        [(1, 'q'), (0, 'q^2'), (2, 'q^3')]
        """
        return [(c, format_power("q", e)) for e, c in enumerate(self.poly.coeffs(), self.start)]

    def __repr__(self) -> str:
        power = format_weight(self.weight)
        return f"({self._text()}) {power}" if power else self._text()

    def _text(self) -> str:
        return format_sum([*self.terms(), (1, f"O({format_power('q', self.order) or 1})")])

    def _repr_latex_(self) -> str:
        return f"${latex(repr(self))}$"


def _fraction(top: Poly, bottom: Poly, start: int, n: int, weight: Any) -> Truncated:
    return Truncated(top, start, start + n, Truncated(bottom, 0, n), weight)


def align(values: Sequence[Truncated], order: int) -> tuple[list[Poly], int, int]:
    """The values as polynomials from one common start, with that start and their common order."""
    order = min(order, *(value.order for value in values))
    values = [value.truncate(order) for value in values]
    start = min(value.start for value in values)
    return [value.aligned(start) for value in values], start, order
