"""Factoring polynomials over a field."""

from __future__ import annotations

from collections.abc import Sequence

from ..interface import ExactField, Scalar


def factor_over(field: ExactField, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
    """The distinct monic irreducible factors of a polynomial, each listed from x^0 up.

    Args:
        field: The field to factor over.
        coefficients: Those of the polynomial from x^0 up. They are converted to `field`.

    Raises:
        DomainError: If the field has no method of factoring.

    >>> from lazyseries.rings import Field, factor_over
    >>> factor_over(Field([1, 0, 1], "i"), [1, 0, 1])
    [[-i, 1], [i, 1]]
    """
    return field.factor(list(map(field, coefficients)))
