"""Finite fields, on FLINT's own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from operator import index
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx, fq_default_ctx, fq_default_poly_ctx

from ..errors import DomainError
from ..printing import format_polynomial
from .algorithms.dense import DensePolynomial
from .algorithms.elimination import Reduced, modular_row_reduce
from .algorithms.modular_matrices import ModularMatrix
from .interface import Element, ExactField, Scalar


class FiniteField(ExactField):
    """The finite field with a given number of elements.

    Call it on an integer, a rational, or a list of coordinates from z^0 up, to make an element.

    Args:
        size: The number of elements, a power p^d of a prime.
        polynomial: The minimal polynomial of the generator z, as integers from z^0 up. By default
            it is FLINT's choice, which is Conway's polynomial where that is known.
        variable: The name under which z prints.

    Raises:
        DomainError: If `size` is no power of a prime, or the polynomial is not irreducible of
            degree d modulo p.

    Attributes:
        size: The number of elements.

    >>> from lazyseries import FiniteField
    >>> F = FiniteField(9, [1, 0, 1])
    >>> F, 1 / (1 + F.generator), FiniteField(7)(1) / 2
    (F_3[z]/(z^2 + 1), z + 2, 4)
    """

    def __init__(self, size: int, polynomial: Sequence[int] | None = None, variable: str = "z"):
        p, self.degree = _prime_power(index(size))
        self.size, self.characteristic, self.variable = index(size), p, variable
        listed = None
        if polynomial is not None:
            given = fmpz_mod_poly_ctx(p)([index(c) for c in polynomial])
            if given.degree() != self.degree or not given.is_irreducible():
                raise DomainError(f"the polynomial must be irreducible, of degree {self.degree}")
            listed = tuple(map(int, given.monic().coeffs())) if self.degree > 1 else None
        self._listed = listed or _default_polynomial(p, self.degree)
        self._key = (p, self._listed)
        self._context, self._ring = _contexts(p, self._listed)
        if self.degree > 1:
            self.modulus = DensePolynomial(self.bottom, map(self.bottom, self._listed))

    @cached_property
    def bottom(self) -> ExactField:
        """The prime field."""
        return self if self.degree == 1 else FiniteField(self.characteristic)

    def convert(self, value: Any) -> Any:
        if type(value) is self._residue_type:
            return value + self.zero.residue  # type: ignore[union-attr]  # FLINT checks the field
        if isinstance(value, list | tuple):
            value = [int(self.bottom.residue(c)) for c in value]
        elif not isinstance(value, int):
            raise DomainError(f"a {type(value).__name__} is no element of {self}")
        return self._context(value)

    @cached_property
    def _residue_type(self) -> type:
        return type(self._context.one())

    def is_zero(self, residue: Any) -> bool:
        return bool(residue.is_zero())

    def text(self, residue: Any) -> str:
        return format_polynomial(residue.to_list(), self.variable)

    def portable(self, value: Element) -> Any:
        return value.residue.to_list() if self.degree > 1 else int(value.residue)

    def coordinates(self, value: Any) -> list[Scalar]:
        return list(map(self.bottom, self.residue(value).to_list()))

    def new_polynomial(self, coefficients: Sequence[Any]) -> Any:
        return self._ring([c.residue for c in coefficients])

    def new_matrix(self, height: int, width: int, entries: Sequence[Any] = (), /) -> Any:
        return ModularMatrix.of(self.bottom, height, width, entries)

    def row_reduce(self, matrix: Any) -> Reduced:
        return modular_row_reduce(matrix)

    def factor(self, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
        factors = self.new_polynomial(coefficients).factor()[1]
        return sorted((list(map(self, f.coeffs())) for f, _ in factors), key=str)

    def image(self, value: Scalar, target: ExactField, values: Mapping[str, Scalar]) -> Scalar:
        return (
            super().image(value, target, values)
            if self.degree > 1
            else target(int(self.residue(value)))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return FiniteField, (self.size, self._listed, self.variable)

    def __repr__(self) -> str:
        prime = f"F_{self.characteristic}"
        return f"{prime}[{self.variable}]/({self.polynomial_text()})" if self.degree > 1 else prime


@cache
def _default_polynomial(p: int, degree: int) -> tuple[int, ...]:
    return tuple(map(int, fq_default_ctx(p, degree).modulus().coeffs())) if degree > 1 else (0, 1)


@cache
def _contexts(p: int, polynomial: tuple[int, ...]) -> tuple[Any, Any]:
    """They are never freed: python-flint crashes if one goes before its polynomials, as at exit."""
    from ctypes import py_object, pythonapi  # late, for a fast start

    modulus = fmpz_mod_poly_ctx(p)(list(polynomial))
    field = fq_default_ctx(modulus=modulus) if modulus.degree() > 1 else fq_default_ctx(p, 1)
    both = field, fq_default_poly_ctx(field)
    pythonapi.Py_IncRef(py_object(both))
    return both


def _prime_power(size: int) -> tuple[int, int]:
    for degree in range(1, size.bit_length() if size > 1 else 0):
        if (p := fmpz(size).root(degree)) ** degree == size and p.is_probable_prime():
            return int(p), degree
    raise DomainError("the size of a finite field must be a power of a prime")
