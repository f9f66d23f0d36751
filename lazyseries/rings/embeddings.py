"""One field inside another: lifting to it, flattening over it, and traces."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import lcm
from typing import Any

from flint import fmpq, fmpq_poly, nmod_mat, nmod_poly

from ..errors import DomainError, IncompatibleSeries
from .interface import ExactField, Scalar
from .matrices import Matrix
from .polynomials import Poly, combinations


class Embedding:
    """An embedding of one field in a finite extension of it.

    Call it on an element of the smaller field. A `Solver` takes one as its ground field.

    Args:
        base: The smaller field.
        field: The larger field, which has the same `bottom`.
        image: The element of `field` that the generator of `base` goes to.

    Raises:
        IncompatibleSeries: If the two fields have different bottoms.
        DomainError: If `image` is no root of the polynomial of `base`.

    Attributes:
        base: The smaller field.
        field: The larger field.
        image: The image of the generator of `base`.
        degree: The degree of `field` over `base`.

    >>> from lazyseries import Embedding, Field
    >>> k, K = Field([1, 0, 1], "i"), Field.cyclotomic(8)
    >>> inclusion = Embedding(k, K, K.generator**2)
    >>> inclusion.degree, inclusion(1 + k.generator)
    (2, z^2 + 1)
    """

    def __init__(self, base: ExactField, field: ExactField, image: Any) -> None:
        self.base, self.field, self.image = base, field, field(image)
        self.degree = field.degree // base.degree
        if base.bottom != field.bottom:
            raise IncompatibleSeries(f"{field} is not given as a finite extension of {base}")
        value: Scalar = fmpq()
        for c in reversed(base.modulus.coeffs() if base.modulus else []):
            value = value * self.image + c
        if value:
            raise DomainError(f"{self.image} is not a root of {base.polynomial_text()} in {field}")

    @classmethod
    def rational(cls, field: ExactField) -> Embedding:
        """The embedding in `field` of its `bottom`, which for a number field is Q.

        >>> from lazyseries import Embedding, Field
        >>> inclusion = Embedding.rational(Field.cyclotomic(5))
        >>> inclusion.base, inclusion.degree
        (Q, 4)
        """
        return cls(field.bottom, field, 0)

    @classmethod
    def identity(cls, field: ExactField) -> Embedding:
        """The embedding of `field` in itself that fixes every element.

        >>> from lazyseries import Embedding, Field
        >>> Embedding.identity(Field.cyclotomic(5)).degree
        1
        """
        return cls(field, field, field.generator)

    @cached_property
    def _matrix(self) -> Any:
        return self.field.powers(self.image, self.base.degree)

    def __reduce__(self) -> tuple[Any, ...]:
        return Embedding, (self.base, self.field, self.image)  # FLINT's matrices do not pickle

    def __call__(self, value: Any) -> Scalar:
        """The image of `value`, an element of `base`."""
        if self.base.degree == 1:
            return self.field(self.base(value))
        row = self.field.new_matrix(1, self.base.degree, self.base.coordinates(value))
        return self.field((row * self._matrix).entries())

    def lift(self, poly: Poly) -> Poly:
        """The image of `poly`, a polynomial over `base`, as one over `field`.

        >>> from lazyseries.rings import Embedding, Field, Poly
        >>> K = Field([1, 0, 1], "i")
        >>> Embedding(K, K, -K.generator).lift(Poly.of(K, [1, K.generator]))
        -i*q + 1
        """
        return poly.over(self.base).map_coefficients(self._matrix, self.field)

    def lift_matrix(self, matrix: Matrix) -> Matrix:
        """The image of `matrix`, a matrix over `base`, as one over `field`.

        >>> from lazyseries import Embedding, Field, Matrix
        >>> K = Field([1, 0, 1], "i")
        >>> Embedding(K, K, -K.generator).lift_matrix(Matrix.of(K, [[1, K.generator]]))
        Matrix([[1, -i]])
        """
        zero = self.field.new_matrix(matrix.height, matrix.width)
        parts = [
            sum((part * c for part, c in zip(matrix.parts, column, strict=False) if c), zero)
            for column in self._matrix.transpose().tolist()
        ]
        return Matrix(self.field, parts)

    def combinations(self, matrix: Matrix, polys: Sequence[Poly], n: int) -> list[Poly]:
        """Linear combinations of polynomials over `field`, with scalars from `base`.

        Args:
            matrix: The scalars, with a row for each combination and a column for each polynomial.
            polys: The polynomials.
            n: The results are taken modulo q^n.

        >>> from lazyseries.rings import QQ, Embedding, Matrix, Poly
        >>> polys = [Poly.of(QQ, [1, 1, 1]), Poly.of(QQ, [0, 1])]
        >>> Embedding.identity(QQ).combinations(Matrix.of(QQ, [[1, 2]]), polys, 2)
        [3*q + 1]
        """
        polys = [p.over(self.field) for p in polys]
        *lower, top = (combinations(part, polys, n) for part in matrix.parts)
        for block in reversed(lower):
            top = [high * self.image + low for high, low in zip(top, block, strict=True)]
        return top

    @cached_property
    def _to_relative_basis(self) -> Any:
        """From the basis z^j to the basis t^a z^b, for t the base's generator."""
        blocks = [self.field.powers([0, 1], self.degree, first=t) for t in self._matrix.tolist()]
        d, entries = self.field.degree, [c for block in blocks for c in block.entries()]
        return self.field.new_matrix(d, d, entries).inv()

    def flatten(self, polys: Sequence[Poly], n: int) -> Matrix:
        """A matrix over `base`, with a row of the first `n` coefficients of each of the `polys`.

        Column `j * n + k` has the coordinate over `base` of z^j q^k, for j below `degree`. So the
        relations between the rows are those of the polynomials over `base`, modulo q^n.

        Raises:
            IncompatibleSeries: If a polynomial does not lie over `field`.

        >>> from lazyseries.rings import Embedding, Field, Poly
        >>> K = Field([1, 0, 1])
        >>> Embedding.rational(K).flatten([Poly.of(K, [1, 2 + 3 * K.generator])], 2)
        Matrix([[1, 2, 0, 3]])
        """
        n = max(n, 0)
        entries: list[list[Any]] = [[] for _ in range(self.base.degree)]
        for poly in polys:
            if poly.field is not self.field and self.field.join(poly.field) != self.field:
                raise IncompatibleSeries(
                    f"a series over {poly.field} does not lie over {self.field}"
                )
            poly = poly.over(self.field).truncate(n)
            if self.base.degree > 1:
                poly = poly.map_coefficients(self._to_relative_basis, self.field)
            for j, row in enumerate(_rows(poly, n)):
                entries[j // self.degree] += row
        shape = len(polys), n * self.degree
        return Matrix(self.base, [self.field.new_matrix(*shape, part) for part in entries])

    @cached_property
    def trace_matrix(self) -> Any:
        # Tr(x) is the element of the base that pairs with the base as x does.
        """The raw matrix whose row j has the coordinates of the trace of z^j down to `base`."""
        return _trace_form(self.field) * self._matrix.transpose() * _trace_form(self.base).inv()

    def trace(self, poly: Poly) -> Poly:
        """The polynomial over `base` whose coefficients are the traces of those of `poly`.

        >>> from lazyseries.rings import Embedding, Field, Poly
        >>> K = Field([1, 0, 1])
        >>> Embedding.rational(K).trace(Poly.of(K, [1, 2 + K.generator]))
        4*q + 2
        """
        if self.base is self.field and self.image == self.field.generator:
            return poly
        return poly.over(self.field).map_coefficients(self.trace_matrix, self.base)

    def degree_generated(self, values: Sequence[Scalar]) -> int:
        """The degree over `base` of the subfield that `values`, elements of `field`, generate.

        >>> from lazyseries import Embedding, Field
        >>> K = Field.cyclotomic(8)
        >>> Embedding.rational(K).degree_generated([K.generator**2])
        2
        """
        K, elements = self.field, [self.image, *values]
        if self.degree == 1:
            return 1
        if K.characteristic:  # its fields are taken to be finite
            return lcm(*(K.powers(c, K.degree).rank() for c in elements)) // self.base.degree
        weight = 1
        while True:  # all but finitely many weights give a primitive element
            element = sum((c * weight**i for i, c in enumerate(elements)), K.zero)
            if K.is_number_field and _generates_modulo_a_prime(K, element):
                return self.degree
            powers = K.powers(element, K.degree)
            rank = int(powers.rank())
            rows = powers.tolist()[:rank] + [K.coordinates(c) for c in elements]
            if rank == K.degree or Matrix.of(K.bottom, rows).rank() == rank:
                return rank // self.base.degree
            weight += 1


def _generates_modulo_a_prime(field: ExactField, element: Scalar) -> bool:
    """Whether the powers are a basis modulo a prime, and so exactly, where they are far longer."""
    assert field.modulus
    p, d = 2**61 - 1, field.degree
    x, modulus = fmpq_poly(field.coordinates(element)), field.modulus.numer()
    if modulus.leading_coefficient() % p == 0:
        return False
    step, T = nmod_poly(x.numer(), p), nmod_poly(modulus, p)
    power, rows = nmod_poly([1], p), list[Any]()
    for _ in range(d):
        rows.append([*power.coeffs(), *[0] * (d - len(power))])
        power = power * step % T
    return nmod_mat(rows, p).rank() == d


def _rows(poly: Poly, n: int) -> list[list[Any]]:
    """For each power of z: its coefficient in the first n terms."""
    if not poly.field.is_number_field:
        if poly.field.degree == 1:
            return [[poly[k] for k in range(n)]]
        return list(poly.coordinates(n).tolist())
    exact = (p if poly.denominator == 1 else fmpq_poly(p, poly.denominator) for p in poly.parts)
    return [[*part.coeffs(), *[0] * (n - len(part))] for part in exact]


def _trace_form(field: ExactField) -> Any:
    """The matrix Tr(z^(i+j)), from the power sums in T'/T."""
    d, T = field.degree, Poly.of(field.bottom, field.modulus.coeffs() if field.modulus else [0, 1])
    slope = Poly.of(field.bottom, [T.derivative()[k] for k in reversed(range(d))])
    inverse = Poly.of(field.bottom, T.coeffs()[::-1]).inverse_series_trunc(2 * d)
    sums = slope.mul_low(inverse, 2 * d).coeffs() + [field.bottom.zero] * 2 * d
    return field.new_matrix(d, d, [c for i in range(d) for c in sums[i : i + d]])
