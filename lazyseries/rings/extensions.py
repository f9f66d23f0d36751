"""Finite extensions of Q(t1, ..., tn), or of a field of a user's own."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from ..errors import DomainError
from ..printing import format_polynomial
from .algorithms.dense import DensePolynomial
from .embeddings import Embedding
from .interface import Element, ExactField, Scalar
from .matrices import Matrix
from .polynomials import Poly


class Extension(ExactField):
    """The field bottom[z]/(T), a finite extension of Q(t1, ..., tn) or of a field of your own.

    Call it on an element of `bottom`, or a list of them from z^0 up, to make an element.

    Args:
        bottom: The field to extend, which must have degree 1. To extend Q, use `Field`.
        polynomial: The coefficients of T from z^0 up. It must be irreducible, which is checked
            if `bottom` can factor.
        variable: The name of z, which must not be that of a parameter.

    Raises:
        DomainError: If `bottom` or `variable` is not allowed, or T has degree below 2 or is found
            to be reducible.

    >>> from lazyseries import Extension, FunctionField
    >>> F = FunctionField("t")
    >>> K = Extension(F, [-F.generator, 0, 1])
    >>> K, 1 / (1 + K.generator)
    (Q(t)[z]/(z^2 - t), (1/(t - 1))*z - 1/(t - 1))
    """

    def __init__(self, bottom: ExactField, polynomial: Sequence[Any], variable: str = "z") -> None:
        if not isinstance(bottom, ExactField) or bottom.is_number_field or bottom.degree > 1:
            raise DomainError("an extension is of a field that is no extension. For Q, use `Field`")
        T = Poly.of(bottom, polynomial).monic().coeffs()
        self._bottom, self.variable, self.degree = bottom, variable, len(T) - 1
        self.characteristic, self.parameters = bottom.characteristic, bottom.parameters
        self.modulus, self._key = DensePolynomial(bottom, T), (bottom, *T)
        if self.degree < 2 or variable in self.parameters:
            raise DomainError(
                "an extension needs a polynomial of degree 2 or more, in a new variable"
            )
        can_factor = type(bottom).factor is not ExactField.factor
        if can_factor and len(factor := bottom.factor(T)[0]) < len(T):
            raise DomainError(
                f"{self.polynomial_text()} is reducible, so it defines no field: "
                f"it has the factor {format_polynomial(factor, variable)}"
            )

    @property
    def bottom(self) -> ExactField:
        return self._bottom

    def convert(self, value: Any) -> DensePolynomial:
        if isinstance(value, DensePolynomial):
            value = value.terms
        listed = value if isinstance(value, list | tuple) else [value]
        return self.reduce(DensePolynomial(self.bottom, map(self.bottom, listed)))

    def residue(self, value: Any) -> Any:
        return super().residue(value) if isinstance(value, Element) else self.convert(value)

    def reduce(self, product: DensePolynomial) -> DensePolynomial:
        return product % self.modulus  # type: ignore[no-any-return]

    def invert(self, residue: DensePolynomial) -> DensePolynomial:
        if residue.degree() == 0:
            return self.convert([1 / residue[0]])
        multiples = Matrix(self.bottom, [self.powers([0, 1], self.degree, first=residue)])
        return self.convert(
            multiples.express(Matrix.of(self.bottom, [self.coordinates(1)])).rows()[0]
        )

    def is_zero(self, residue: DensePolynomial) -> bool:
        return not residue.terms

    def text(self, residue: DensePolynomial) -> str:
        return format_polynomial(residue.terms, self.variable)

    def coordinates(self, value: Any) -> list[Scalar]:
        residue = self.residue(value)
        return [residue[j] for j in range(self.degree)]

    def dot(self, xs: Sequence[Any], ys: Sequence[Any]) -> Scalar:
        # One sum over the bottom for each power of z, and one reduction.
        sums: list[tuple[list[Any], list[Any]]] = [([], []) for _ in range(2 * self.degree - 1)]
        for x, y in zip(xs, ys, strict=True):
            for i, a in enumerate(x.residue.terms):
                for (left, right), b in zip(sums[i:], y.residue.terms, strict=False):
                    left.append(a)
                    right.append(b)
        return self([self.bottom.dot(*pair) for pair in sums])

    def factor(self, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
        # Trager's method
        if self.characteristic:
            return super().factor(coefficients)
        f = Poly.of(self, coefficients)
        if (f := (f // f.gcd(f.derivative())).monic()).degree() < 2:
            return [f.coeffs()] * f.degree()
        theta, powers = primitive_element(f)
        (minimal,) = powers.relations().rows()
        factors = self.bottom.factor(minimal)
        if len(factors) == 1:
            return [f.coeffs()]
        values = [Poly.constant(self, 0)] * len(factors)
        for k in reversed(range(max(map(len, factors)))):
            terms = (Poly.of(self, g[k : k + 1]) for g in factors)
            values = [(value * theta + c) % f for value, c in zip(values, terms, strict=True)]
        return [f.gcd(value).coeffs() for value in values]

    def __reduce__(self) -> tuple[Any, ...]:
        return Extension, (self.bottom, self.modulus.terms, self.variable)

    def __repr__(self) -> str:
        return f"{self.bottom}[{self.variable}]/({self.polynomial_text()})"


def primitive_element(f: Poly) -> tuple[Poly, Matrix]:
    """A generator of K[u]/(f) over K's bottom, and rows for its powers up to the dimension."""
    K, r = f.field, f.degree()
    n, u, z = r * K.degree, Poly.of(K, [0, 1]), Poly.of(K, [K.generator if K.degree > 1 else 0])
    for k in count():  # for a separable f, all but finitely many u + k z will do
        theta, powers = u + z * k, [Poly.constant(K, 1)]
        for _ in range(n):
            powers.append(powers[-1] * theta % f)
        rows = Embedding.rational(K).flatten(powers, r)
        if rows.take(range(n)).rank() == n:
            break
    return theta, rows
