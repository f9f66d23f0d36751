"""A number that is known to lie in a ball."""

from __future__ import annotations

from collections.abc import Callable
from operator import methodcaller, mul, neg, truediv
from typing import Any

from flint import acb, arb, fmpq

from ...errors import DomainError, IncompatibleSeries, Undecidable
from ..interface import Element, is_scalar

REMEDY = (
    "if leading terms are known to vanish, declare the valuation of their series with `within`; "
    "otherwise more digits are needed"
)


class Ball(Element):
    """An element of `RealBalls` or `ComplexBalls`: a midpoint and a radius that hold a number.

    Make one by calling its field. `bool` and `==` raise `Undecidable` unless the balls decide
    them, and so does division by a ball that holds 0.

    Attributes:
        field: The field that it lies in.
        residue: The `arb` or `acb` of python-flint.

    >>> from lazyseries import RealBalls
    >>> third = RealBalls(5)(1) / 3
    >>> third, (3 * third).contains(1), third == 1
    ([0.33333 +/- 3.34e-6], True, False)
    """

    __slots__ = ()
    field: Any  # a field of balls, whose module is built on this one

    def contains(self, value: Any) -> bool:
        """Whether `value`, a number or a whole ball, is certain to lie in this ball.

        >>> from lazyseries import RealBalls
        >>> RealBalls(10)("1.5 +/- 0.1").contains("1.55")
        True
        """
        return bool(acb(self.residue).contains(self._finer(value)))

    def overlaps(self, value: Any) -> bool:
        """Whether `value`, a number or a ball, may equal the number in this ball.

        >>> from lazyseries import RealBalls
        >>> RealBalls(10)("1.5 +/- 0.1").overlaps("2 +/- 0.1")
        False
        """
        return bool(acb(self.residue).overlaps(self._finer(value)))

    def _finer(self, value: Any) -> acb:
        return acb(self.field._enclosure(value, 2 * self.field._bits + 64))

    def _apply(self, function: Callable[..., Any], *others: Any) -> Ball:
        return Ball(self.field, self.field._compute(function, self.residue, *others))

    def _function(self, name: str) -> Ball:
        value = self._apply(methodcaller(name))
        if not value.residue.is_finite():
            raise DomainError(f"{name} is not known to be defined at {self} in {self.field}")
        return value

    def _combine(self, other: Any, how: Callable[[Any, Any], Any], reduce: bool) -> Element:
        if not (is_scalar(other) or isinstance(other, float | complex)):
            return NotImplemented  # type: ignore[no-any-return]
        field: Any = self.field.join(other.field) if isinstance(other, Element) else self.field
        return Ball(field, field._compute(how, field.residue(self), field.residue(other)))

    def _inverse(self) -> Element:
        return self.__rtruediv__(1)

    def __truediv__(self, other: Any) -> Element:
        return self._combine(other, self._quotient, False)

    def __rtruediv__(self, other: Any) -> Element:
        return self._combine(other, lambda a, b: self._quotient(b, a), False)

    def _quotient(self, a: Any, b: Any) -> Any:
        if not Ball(self.field, b):
            raise ZeroDivisionError(f"division by zero in {self.field}")
        if not (quotient := truediv(a, b)).is_finite():
            raise Undecidable(f"{Ball(self.field, b)} is too wide to divide by: {REMEDY}")
        return quotient

    def __neg__(self) -> Element:
        return self._apply(neg)

    def __pow__(self, exponent: int) -> Element:
        if not isinstance(exponent, int):
            raise DomainError("a ball takes integer powers: for a root, use a constant series")
        if exponent < 0:
            return self._inverse() ** -exponent
        result: Ball = self.field(1)
        for bit in bin(exponent)[2:]:
            result = result._apply(mul, result.residue)
            result = result._apply(mul, self.residue) if bit == "1" else result
        return result

    @property
    def _is_undecided(self) -> bool:
        return bool(self.residue.contains(0)) and not self.residue.is_zero()

    def __bool__(self) -> bool:
        if self._is_undecided:
            raise Undecidable(f"the coefficient {self} may or may not be zero: {REMEDY}")
        return not self.residue.is_zero()

    def __eq__(self, other: object) -> bool:
        if not (is_scalar(other) or isinstance(other, float | complex)):
            return NotImplemented
        try:
            if not self.overlaps(other):
                return False
        except IncompatibleSeries:
            return False
        if acb(self.residue) == self._finer(other):  # which FLINT says only of two points
            return True
        raise Undecidable(
            f"{self} may or may not equal {other}: ask `contains` or `overlaps`, or use more digits"
        )

    def __hash__(self) -> int:
        z = acb(self.residue)
        if z.is_exact() and z.imag.is_zero():
            mantissa, exponent = z.real.man_exp()
            return hash(mantissa * fmpq(2) ** int(exponent))
        return hash(repr(self))

    def __int__(self) -> int:
        if not self.residue.is_exact() or (n := self.residue.unique_fmpz()) is None:
            raise DomainError(f"{self} is not known to be an integer")
        return int(n)

    def __complex__(self) -> complex:
        return complex(self.residue.mid())

    def __float__(self) -> float:
        if not isinstance(self.residue, arb):
            raise DomainError("a complex ball is no float: use `complex`")
        return float(self.residue.mid())

    def __reduce__(self) -> tuple[Any, ...]:
        z = acb(self.residue)
        parts = [
            [tuple(map(int, y.man_exp())) for y in (x.mid(), x.rad())] for x in (z.real, z.imag)
        ]
        return _unpickled, (self.field, parts)


def _unpickled(field: Any, parts: list[list[tuple[int, int]]]) -> Ball:
    real, imaginary = (field._compute(arb, *part) for part in parts)
    ball: Ball = field(real if imaginary.is_zero() else acb(real, imaginary))
    return ball
