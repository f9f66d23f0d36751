"""The fields of real and of complex balls."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from math import isfinite, ulp
from operator import mul, pos
from typing import Any

from flint import acb, acb_poly, arb, arb_poly

from ...errors import DomainError, IncompatibleSeries, Undecidable
from ..algorithms.dense import DenseMatrix
from ..algorithms.elimination import Reduced, others, submatrix
from ..interface import Element, ExactField, Scalar, rational
from .ball import Ball
from .raw import BallPolynomial, at_precision

_GUARD_BITS = 16
_MOST_DIGITS = 10**7
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?"
_REAL = rf"(?:{_DECIMAL}|\[(?:[-+]?{_DECIMAL})?\+/-{_DECIMAL}\])"
_COMPLEX = re.compile(rf"(?:([-+]?)({_REAL})(?=[-+]|$))?(?:([-+]?)(?:({_REAL})\*?)?([ijI]))?")


def _read(text: str) -> acb:
    """A decimal, a decimal with a radius, or a sum of a real and an imaginary one."""
    plain = re.sub(r"(?<![0-9.])\s+|\s+(?![0-9.])", "", text)
    if "+/-" in plain and "[" not in plain:
        plain = f"[{plain}]"
    if not plain or not (found := _COMPLEX.fullmatch(plain)):
        raise DomainError(f"{text!r} is no decimal such as '1.5', '1.5 +/- 0.01' or '1.5 - 2e-3j'")
    real, imaginary = arb(found[2] or 0), arb(found[4] or int(bool(found[5])))
    return acb(-real if found[1] == "-" else real, -imaginary if found[3] == "-" else imaginary)


def _around(x: float) -> arb:
    """All numbers that round to a float. But 0.0 is zero."""
    if not isfinite(x):
        raise DomainError(f"{x} is no finite number")
    return arb(x, arb(ulp(x)) / 2) if x else arb(0)


def _enclosure(value: Any) -> Any:
    if isinstance(value, Ball):
        return value.residue
    if isinstance(value, Element):
        raise IncompatibleSeries(
            f"{value} lies in {value.field}: choose an embedding with `specialise`"
        )
    if isinstance(value, arb | acb):
        if not value.is_finite():
            raise DomainError(f"{value} is no finite ball")
        return value
    if isinstance(value, str):
        return _read(value)
    if isinstance(value, float | complex):
        return acb(_around(value.real), _around(value.imag))
    return arb(rational(value))


class Balls(ExactField):
    """What the fields of real and of complex balls share."""

    is_exact = False
    _number: Any
    _polynomial: Any

    def __init__(self, digits: int) -> None:
        if not (isinstance(digits, int) and 1 <= digits <= _MOST_DIGITS):
            raise DomainError(f"the digits are an integer from 1 to {_MOST_DIGITS}, not {digits!r}")
        self.digits, self._bits = digits, digits * 3322 // 1000 + _GUARD_BITS
        self._key = (self._number.__name__, digits)

    def _compute(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return at_precision(self._bits, function, *arguments)

    def _enclosure(self, value: Any, bits: int) -> Any:
        return at_precision(bits, _enclosure, value)

    def __call__(self, value: Any) -> Ball:
        """A ball that holds `value`: a rational, a decimal string, a float, a complex or a ball.

        Raises:
            DomainError: If it is none of these, or may not be real in a real field.
        """
        if isinstance(value, Ball) and value.field is self:
            return value
        return Ball(self, self.residue(value))

    def residue(self, value: Any) -> Any:
        if isinstance(value, Ball) and value.field is self:
            return value.residue
        ball = self._enclosure(value, self._bits)
        if isinstance(ball, acb) and self._number is arb:
            if not ball.imag.is_zero():
                raise DomainError(f"{value} is not known to be real: use `ComplexBalls`")
            ball = ball.real
        return self._compute(pos, self._number(ball))

    def is_zero(self, residue: Any) -> bool:
        return bool(residue.is_zero())

    def text(self, residue: Any) -> str:
        z = acb(residue)
        real, imaginary = (self._compute(self._part_text, x) for x in (z.real, z.imag))
        if imaginary == "0":
            return str(real)
        return f"{imaginary}j" if real == "0" else f"{real} + {imaginary}j".replace("+ -", "- ")

    def _part_text(self, x: arb) -> str:
        text = x.str(self.digits)
        return text.rstrip("0").rstrip(".") if re.fullmatch(r"-?[0-9]+\.[0-9]*", text) else text

    def dot(self, xs: Sequence[Scalar], ys: Sequence[Scalar]) -> Scalar:
        products = map(mul, map(self.residue, xs), map(self.residue, ys))
        return Ball(self, self._compute(sum, products, self._number(0)))

    def new_polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        return BallPolynomial(self._polynomial(list(map(self.residue, coefficients))), self._bits)

    def row_reduce(self, matrix: Any) -> Reduced:
        """The reduced form of a raw `matrix`, if each pivot and each zero column is certain."""
        rows, width = matrix.tolist(), matrix.ncols()
        pivots: list[int] = []
        for j in range(width):
            rank = len(pivots)
            left = [i for i in range(rank, len(rows)) if not rows[i][j].residue.is_zero()]
            if not left:
                continue
            best = max(left, key=lambda i: self._compute(rows[i][j].residue.abs_lower))
            if (pivot := rows[best][j])._is_undecided:
                raise Undecidable(
                    f"the pivot {pivot} may or may not be zero, and balls cannot show that a rank "
                    "drops: use an exact field, or more digits"
                )
            top = [c / pivot for c in rows.pop(best)]
            rows = [[c - row[j] * t for c, t in zip(row, top, strict=True)] for row in rows]
            rows.insert(rank, top)
            pivots.append(j)
        reduced = DenseMatrix(self, rows, width)
        return Reduced(pivots, submatrix(reduced, range(len(pivots)), others(pivots, width)))

    def factor(self, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
        raise DomainError(f"{self} cannot factor polynomials: use an exact field")

    def _holds(self, other: ExactField) -> bool:
        is_finer = isinstance(other, Balls) and other.digits <= self.digits
        return is_finer and (self._number is acb or isinstance(other, RealBalls))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.digits,)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.digits})"


class RealBalls(Balls):
    """The real numbers, each as a `Ball` that is certain to hold it.

    Args:
        digits: The working precision, in decimal digits.

    Raises:
        DomainError: If `digits` is no positive integer.

    Attributes:
        digits: The working precision.

    >>> from lazyseries import RealBalls, q
    >>> (2 + q).over(RealBalls(5)).sqrt()[0]
    [1.4142 +/- 1.36e-5]
    """

    _number, _polynomial = arb, arb_poly


class ComplexBalls(Balls):
    """The complex numbers, each as a `Ball` with a radius for its real and its imaginary part.

    Args:
        digits: The working precision, in decimal digits.

    Raises:
        DomainError: If `digits` is no positive integer.

    Attributes:
        digits: The working precision.

    >>> from lazyseries import ComplexBalls, q
    >>> (1 / (1 - ComplexBalls(20)("1 + j") * q))[:4]
    [1, 1 + 1j, 2j, -2 + 2j]
    """

    _number, _polynomial = acb, acb_poly
