"""The indicial polynomial of a linear differential equation at 0, and its roots."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from ..errors import DomainError
from ..printing import format_polynomial
from ..rings import ExactField, Poly, Scalar
from ..series import Series


class Monomial(NamedTuple):
    """q^exponent log(q)^logs / logs!, with which one solution of the basis begins."""

    exponent: Scalar
    logs: int


class Indicial(NamedTuple):
    """The constant terms of an operator's coefficients, and the monomials that they allow."""

    constants: list[Scalar]
    monomials: list[Monomial]

    def resonances(self, exponent: Scalar) -> list[int]:
        """Each n >= 0 for which exponent + n is a root, as often as its multiplicity."""
        gaps = (as_integer(other.exponent - exponent) for other in self.monomials)
        return [n for n in gaps if n is not None and n >= 0]


def indicial(coefficients: Sequence[Series], roots: Sequence[int]) -> Indicial:
    """For the operator whose j-th coefficient multiplies theta - r for the first j `roots` r."""
    field = coefficients[0].field
    first = [c.truncate(1) for c in coefficients]
    if any(c.start < 0 for c in first):
        raise DomainError(
            "q = 0 is an irregular singular point of this equation, so it has no Frobenius basis"
        )
    constants = [c[0] for c in first]
    polynomial = Poly.constant(field, constants[-1])
    for c, root in zip(constants[-2::-1], roots[::-1], strict=True):
        polynomial = polynomial * Poly.of(field, [-root, 1]) + Poly.constant(field, c)
    monomials = []
    for exponent in _in_order(_roots(field, polynomial)):
        count = _multiplicity(polynomial, Poly.of(field, [-exponent, 1]))
        monomials += [Monomial(exponent, logs) for logs in reversed(range(count))]
    return Indicial(constants, monomials)


def _roots(field: ExactField, polynomial: Poly) -> list[Scalar]:
    factors = field.factor(polynomial.coeffs())
    for factor in factors:
        if len(factor) > 2:
            raise DomainError(
                f"the exponents at q = 0 include the roots of {format_polynomial(factor, 'x')}, "
                f"which do not lie in {field}: take a coefficient `over` a field that has them"
            )
    return [-factor[0] for factor in factors]


def _multiplicity(polynomial: Poly, factor: Poly) -> int:
    count = 0
    while (polynomial % factor).is_zero():
        polynomial, count = polynomial // factor, count + 1
    return count


def _in_order(roots: Sequence[Scalar]) -> list[Scalar]:
    """The rational ones rising, and then each class of the others modulo integers, rising."""

    def place(root: Scalar) -> tuple[str, fmpq | int]:
        if (value := _as_rational(root)) is not None:
            return "", value
        above_least = max(as_integer(root - other) or 0 for other in roots)
        return str(root - above_least), above_least

    return sorted(roots, key=place)


def _as_rational(value: Scalar) -> fmpq | None:
    with suppress(ValueError):  # in every field, just the rational elements print as rationals
        return value if isinstance(value, fmpq) else fmpq(str(value))
    return None


def as_integer(value: Scalar) -> int | None:
    """The integer that an element of a field of characteristic 0 is, or None."""
    ratio = _as_rational(value)
    return int(ratio.p) if ratio is not None and ratio.q == 1 else None
