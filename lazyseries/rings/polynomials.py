"""Polynomials in q. Over a number field there is one integer polynomial for each power of z.

Over any other field there is one part, of the type that the field makes, and no denominator.
The methods carry the names that FLINT's own polynomials use, so code can serve both.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import lcm
from operator import add, methodcaller, neg, sub
from typing import Any, TypeVar

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from ..errors import DomainError, IncompatibleSeries
from ..printing import format_polynomial
from .algorithms.dense import DensePolynomial
from .algorithms.products import mix, mix_whole_parts, multiply, padded
from .fields import Field, field_of
from .interface import Element, ExactField, Scalar, is_exact_zero, is_scalar

T = TypeVar("T")
_ONE = fmpz(1)
_ZERO = fmpz_poly()
_UNKNOWN_BITS = 2**40
_SHORT = 64  # terms, up to which calls cost more than arithmetic
_LONG_BITS = 1000  # from here on, a dense product of matrices wastes too much on zeros


class Poly:
    """A polynomial in q over a field.

    Make one with `of`. Polynomials have `+ - * // %`, `divmod` and `==`, and `f[k]` is the
    coefficient of q^k. A scalar may be the right operand of `*`. No operation changes a
    polynomial. Most methods have the names of those of python-flint's polynomials.

    Attributes:
        field: The field of the coefficients.
        parts: Over a number field, an `fmpz_poly` for each power of the generator z, so that the
            polynomial is the sum of `z**j * parts[j] / denominator`. Over any other field, the one
            raw polynomial that the field's `new_polynomial` makes.
        denominator: An `fmpz`, which is 1 unless the field is a number field.

    >>> from lazyseries.rings import QQ, Poly
    >>> f = Poly.of(QQ, [1, 2, 1])
    >>> f, f[1], divmod(f, Poly.of(QQ, [0, 1]))
    (q^2 + 2*q + 1, 2, (q + 2, 1))
    """

    __slots__ = ("denominator", "field", "parts")

    def __init__(
        self, field: ExactField, parts: Sequence[fmpz_poly], denominator: fmpz = _ONE
    ) -> None:
        self.field, self.parts, self.denominator = field, parts, denominator

    @classmethod
    def of(cls, field: ExactField, coefficients: Iterable[Any]) -> Poly:
        """The polynomial over `field` with these `coefficients`, from q^0 up.

        >>> from lazyseries.rings import FiniteField, Poly
        >>> Poly.of(FiniteField(5), [7, 0, 1])
        q^2 + 2
        """
        if not field.is_number_field:
            return cls(field, [field.new_polynomial(list(map(field, coefficients)))])
        if field.degree == 1:
            return cls.from_coordinates(field, [[field(c) for c in coefficients]])
        rows = [field.coordinates(c) for c in coefficients]
        return cls.from_coordinates(field, [[r[j] for r in rows] for j in range(field.degree)])

    @classmethod
    def from_coordinates(cls, field: ExactField, rows: Sequence[Sequence[Any]]) -> Poly:
        """The polynomial over `field` whose coefficients have the given coordinates.

        Args:
            field: The field of the coefficients, with generator z.
            rows: Equally long lists over its `bottom`, with that of z^j q^k at `rows[j][k]`.

        >>> from lazyseries.rings import Field, Poly
        >>> Poly.from_coordinates(Field([1, 0, 1]), [[1, 0], [0, 2]])
        2*z*q + 1
        """
        if not field.is_number_field:
            return cls.of(field, map(list, zip(*rows, strict=True)) if rows[1:] else rows[0])
        top, bottom = fmpq_mat(len(rows), len(rows[0]), [c for r in rows for c in r]).numer_denom()
        return cls(field, [fmpz_poly(row) for row in top.tolist()], bottom)

    @classmethod
    def constant(cls, field: ExactField, value: Any) -> Poly:
        """The constant polynomial `value` over `field`.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.constant(QQ, 3)
        3
        """
        if not field.is_number_field:
            return cls.of(field, [value])
        residue = field.residue(value)
        parts = [fmpz_poly([c]) for c in residue.numer().coeffs()]
        return cls(field, parts + [_ZERO] * (field.degree - len(parts)), residue.denom())

    @classmethod
    def from_parts(cls, field: ExactField, parts: Sequence[fmpq_poly]) -> Poly:
        """The sum of `z**j * parts[j]` over a number `field`, from `parts` for each power of z.

        >>> from flint import fmpq_poly
        >>> from lazyseries.rings import Field, Poly
        >>> Poly.from_parts(Field([1, 0, 1]), [fmpq_poly([1]), fmpq_poly([0, 2])])
        2*z*q + 1
        """
        if len(parts) == 1:
            return cls(field, [parts[0].numer()], parts[0].denom())
        denominator = fmpz(lcm(*(int(part.denom()) for part in parts)))
        return cls(field, [p.numer() * (denominator // p.denom()) for p in parts], denominator)

    def _map(self, function: Callable[[Any], Any]) -> Poly:
        return Poly(self.field, [function(part) for part in self.parts], self.denominator)

    @property
    def _is_rational(self) -> bool:
        return len(self.parts) == 1 and self.field.is_number_field

    def _lowest_terms(self) -> Poly:
        common = self.denominator
        for part in self.parts:
            if common == _ONE:
                return self
            # The top coefficient usually holds the whole denominator, and ends the search.
            common = common.gcd(part.leading_coefficient())
        if common != 1:
            common = fmpz_poly([common, *(_content(p, common) for p in self.parts)]).content()
        if common == 1:
            return self
        return Poly(self.field, [p // common for p in self.parts], self.denominator // common)

    def over(self, field: ExactField) -> Poly:
        """The same polynomial over a larger `field`. One over Q can be taken to any field.

        >>> from lazyseries.rings import QQ, FiniteField, Poly
        >>> Poly.of(QQ, [7, 1]).over(FiniteField(5))
        q + 2
        """
        if not field.is_number_field:
            return self if self.field == field else Poly.of(field, self.coeffs())
        missing = field.degree - len(self.parts)
        return Poly(field, [*self.parts, *[_ZERO] * missing], self.denominator) if missing else self

    def __getitem__(self, index: int) -> Scalar:
        if not self.field.is_number_field:
            return self.field(self.parts[0][index])
        if len(self.parts) == 1:
            return fmpq(self.parts[0][index], self.denominator)
        top = fmpz_poly([part[index] for part in self.parts])
        return Element(self.field, fmpq_poly(top, self.denominator))

    def coeffs(self) -> list[Scalar]:
        """The coefficients from q^0 up to the degree.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [0, 2, 0]).coeffs()
        [0, 2]
        """
        return [self[i] for i in range(self.degree() + 1)]

    def degree(self) -> int:
        """The degree in q, which is -1 for zero."""
        return max(map(len, self.parts)) - 1

    def height_bits(self) -> int:
        """The bits of the largest integer in `parts` over a number field, and else 2^40."""
        if not self.field.is_number_field:
            return _UNKNOWN_BITS
        return max(part.height_bits() for part in self.parts)

    def is_zero(self) -> bool:
        """Whether every coefficient is zero."""
        return not any(map(len, self.parts))

    def valuation(self) -> int:
        """The exponent of the first nonzero term, or 0 for the zero polynomial.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [0, 0, 3, 1]).valuation()
        2
        """
        for index in range(self.degree() + 1):
            for part in self.parts:
                if not part[index] == 0:  # noqa: SIM201  # a ball may be neither
                    return index
        return 0

    def truncate(self, n: int) -> Poly:
        """The first `n` terms, that is, the polynomial modulo q^n.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 2, 3]).truncate(2)
        2*q + 1
        """
        for part in self.parts:
            if len(part) > n:
                break
        else:
            return self
        parts = [part.truncate(n if n > 0 else 0) for part in self.parts]
        return Poly(self.field, parts, self.denominator)._lowest_terms()

    def left_shift(self, n: int) -> Poly:
        """The product with q^n, for `n` at least 0.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 2]).left_shift(2)
        2*q^3 + q^2
        """
        return self._map(lambda part: part.left_shift(n)) if n else self

    def right_shift(self, n: int) -> Poly:
        """The quotient by q^n, for `n` at least 0, with the lower terms dropped.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 2, 3]).right_shift(1)
        3*q + 2
        """
        return self._map(lambda part: part.right_shift(n)) if n else self

    def inflate(self, k: int) -> Poly:
        """The polynomial with q^k in place of q, for a positive `k`.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 2]).inflate(3)
        2*q^3 + 1
        """
        return self._map(lambda part: part.inflate(k))

    def derivative(self) -> Poly:
        """The derivative with respect to q.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 1, 1]).derivative()
        2*q + 1
        """
        return self._map(methodcaller("derivative"))

    def integral(self) -> Poly:
        """The integral with no constant term.

        Raises:
            DomainError: If a nonzero coefficient would be divided by the characteristic.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 1]).integral()
        1/2*q^2 + q
        """
        if not (K := self.field).is_number_field:
            terms = enumerate(self.coeffs(), 1)
            return Poly.of(K, [0, *(c if is_exact_zero(c) else K.divide(c, k) for k, c in terms)])
        parts = [fmpq_poly(part, self.denominator).integral() for part in self.parts]
        return Poly.from_parts(self.field, parts)

    def __neg__(self) -> Poly:
        return self._map(neg)

    def __add__(self, other: Poly) -> Poly:
        return self._sum(other, add)

    def _sum(self, other: Poly, how: Callable[[fmpz_poly, fmpz_poly], fmpz_poly]) -> Poly:
        if (field := self.field) is not other.field:
            field = field.join(other.field)
            self, other = self.over(field), other.over(field)  # this can take up a denominator
        if self.denominator == other.denominator:
            return Poly(field, list(map(how, self.parts, other.parts)), self.denominator)
        pairs = zip(self.parts, other.parts, strict=True)
        common = self.denominator.gcd(other.denominator)
        s, t = other.denominator // common, self.denominator // common
        return Poly(field, [how(a * s, b * t) for a, b in pairs], self.denominator * s)

    def __sub__(self, other: Poly) -> Poly:
        return self._sum(other, sub)

    def __mul__(self, other: Poly | Scalar | int) -> Poly:
        if isinstance(other, int | fmpq) and self.field.is_number_field:
            c = fmpq(other)
            parts = [part * c.p for part in self.parts]
            return Poly(self.field, parts, self.denominator * c.q)._lowest_terms()
        if not isinstance(other, Poly):
            other = Poly.constant(other.field if isinstance(other, Element) else self.field, other)
        return self.mul_low(other, self.degree() + other.degree() + 1)

    def mul_low(self, other: Poly, n: int) -> Poly:
        """The first `n` terms of the product with `other`.

        >>> from lazyseries.rings import QQ, Poly
        >>> f = Poly.of(QQ, [1, 1])
        >>> f.mul_low(f, 2)
        2*q + 1
        """
        field = self.field if self.field is other.field else self.field.join(other.field)
        if n <= 0:
            return Poly.constant(field, 0)
        if not field.is_number_field:
            return Poly(field, [self.over(field).parts[0].mul_low(other.over(field).parts[0], n)])
        if self.denominator != _ONE or other.denominator != _ONE:  # fewer terms have a smaller one
            self, other = (
                (self.truncate(n),) * 2 if self is other else (self.truncate(n), other.truncate(n))
            )
        elif field.degree == 1:
            return Poly(field, [self.parts[0].mul_low(other.parts[0], n)])
        denominator = self.denominator * other.denominator
        if len(self.parts) == 1 or len(other.parts) == 1:
            parts = [a.mul_low(b, n) for a in self.parts for b in other.parts]
            return Poly(field, parts, denominator)._lowest_terms()
        assert isinstance(field, Field)
        parts, scale = multiply(field, self.parts, other.parts, n)
        return Poly(field, parts, denominator * scale)._lowest_terms()

    def inverse_series_trunc(self, n: int, known: tuple[Poly, int] | None = None) -> Poly:
        """The first terms of the inverse as a power series, by Newton's iteration.

        Args:
            n: The number of terms.
            known: An inverse to continue from, and the number of terms to which it is right.

        Raises:
            ZeroDivisionError: If the constant term is zero.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, -2]).inverse_series_trunc(3)
        4*q^2 + 2*q + 1
        """
        inverse, terms = known or (Poly.constant(self.field, 1 / self[0]), 1)
        for goal in doubling(terms, n):
            error = self.mul_low(inverse, goal).right_shift(terms)
            inverse -= inverse.mul_low(error, goal - terms).left_shift(terms)
            terms = goal
        return inverse.truncate(n)

    def pow_trunc(self, exponent: int, n: int) -> Poly:
        """The first `n` terms of the power with this `exponent`, which must be at least 0.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 1]).pow_trunc(10, 3)
        45*q^2 + 10*q + 1
        """
        if exponent == 0:
            return Poly.constant(self.field, 1).truncate(n)
        result = base = self.truncate(n)
        if exponent % 2 and exponent > 1 and base.degree() > max(n // 2, _SHORT):
            # The upper half has square zero, so only the lower half needs to be raised.
            low = base.truncate((n + 1) // 2)
            return low.pow_trunc(exponent - 1, n).mul_low(low + (base - low) * exponent, n)
        for bit in bin(exponent)[3:]:
            result = result.mul_low(result, n)
            if bit == "1":
                result = result.mul_low(base, n)
        return result

    def __divmod__(self, divisor: Poly) -> tuple[Poly, Poly]:
        if self._is_rational and divisor._is_rational:
            a, b = (fmpq_poly(p.parts[0], p.denominator) for p in (self, divisor))
            whole, rest = divmod(a, b)
            return Poly.from_parts(self.field, [whole]), Poly.from_parts(self.field, [rest])
        field = self.field.join(divisor.field)
        self, divisor = self.over(field), divisor.over(field)  # modulo p a degree can fall
        n = max(self.degree() - divisor.degree() + 1, 0)
        inverse = divisor._reverse(divisor.degree() + 1).inverse_series_trunc(n)
        quotient = self._reverse(self.degree() + 1).mul_low(inverse, n)._reverse(n)
        # The cut is for balls, in which the higher terms do not cancel exactly.
        return quotient, (self - quotient * divisor).truncate(divisor.degree())._lowest_terms()

    def __floordiv__(self, divisor: Poly) -> Poly:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Poly) -> Poly:
        return divmod(self, divisor)[1]

    def _reverse(self, n: int) -> Poly:
        if not self.field.is_number_field:
            return Poly.of(self.field, [self[k] for k in reversed(range(n))])
        return self._map(lambda part: fmpz_poly(padded(part, n)[::-1]))

    def monic(self) -> Poly:
        """The polynomial divided by its leading coefficient. Zero stays zero.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [1, 2]).monic()
        q + 1/2
        """
        return self if self.is_zero() else self * (1 / self[self.degree()])

    def gcd(self, other: Poly) -> Poly:
        """The monic greatest common divisor with `other`, or zero if both are zero.

        >>> from lazyseries.rings import QQ, Poly
        >>> Poly.of(QQ, [-1, 0, 1]).gcd(Poly.of(QQ, [2, 2]))
        q + 1
        """
        if self._is_rational and other._is_rational:
            return Poly(self.field, [self.parts[0].gcd(other.parts[0])]).monic()
        field = self.field.join(other.field)
        self, other = self.over(field), other.over(field)
        if found := field.gcd(self.coeffs(), other.coeffs()):
            return Poly.of(field, found).monic()
        while not other.is_zero():
            self, other = other, (self % other).monic()
        return self.monic()

    def coordinates(self, n: int) -> Any:
        """A raw matrix whose columns are the coordinates of the first `n` coefficients.

        >>> from lazyseries.rings import Field, Poly
        >>> K = Field([1, 0, 1])
        >>> Poly.of(K, [1, 2 * K.generator]).coordinates(3).tolist()
        [[1, 0, 0], [0, 2, 0]]
        """
        entries = [c for k in range(n) for c in self.field.coordinates(self[k])]
        return self.field.new_matrix(n, self.field.degree, entries).transpose()

    def map_coefficients(self, matrix: Any, field: ExactField) -> Poly:
        """The polynomial with a linear map applied to each coefficient.

        Args:
            matrix: A raw matrix over the `bottom`, with the coordinates of the image of z^j as its
                row j.
            field: The field of the images.

        >>> from lazyseries.rings import Field, Poly
        >>> K = Field([1, 0, 1], "i")
        >>> conjugation = K.new_matrix(2, 2, [1, 0, 0, -1])
        >>> Poly.of(K, [1, K.generator]).map_coefficients(conjugation, K)
        -i*q + 1
        """
        if not field.is_number_field:
            images = self.coordinates(self.degree() + 1).transpose() * matrix
            return Poly.from_coordinates(field, images.transpose().tolist())
        top, bottom = matrix.numer_denom()
        parts = mix(top.transpose(), self.parts)
        return Poly(field, parts, self.denominator * bottom)._lowest_terms()

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Poly) or is_scalar(other)):
            return NotImplemented
        try:
            poly = other if isinstance(other, Poly) else Poly.constant(field_of([other]), other)
            difference = self - poly
            return (
                difference.is_zero() if difference.field.is_exact else not any(difference.coeffs())
            )
        except (IncompatibleSeries, DomainError):  # they lie in no common field
            return False

    def __reduce__(self) -> tuple[Any, ...]:
        return Poly.of, (self.field, self.coeffs())

    def __repr__(self) -> str:
        return format_polynomial(self.coeffs(), "q")


def doubling(start: int, goal: int) -> list[int]:
    """The precisions that Newton's iteration passes through, after `start` and up to `goal`.

    Each is at most twice the one before it. `start` must be at least 1.

    >>> from lazyseries.rings import doubling
    >>> doubling(1, 20)
    [2, 3, 5, 10, 20]
    """
    steps = []
    while goal > start:
        steps.append(goal)
        goal = (goal + 1) // 2
    return steps[::-1]


def combinations(matrix: Any, polys: Sequence[Poly], n: int) -> list[Poly]:
    """matrix * polys modulo q^n, for a matrix over the bottom of their field."""
    field = polys[0].field
    if n <= 0:
        return [Poly.constant(field, 0)] * int(matrix.nrows())
    polys = [p.truncate(n) for p in polys]
    if field.is_number_field:
        return _rational_combinations(matrix, polys, n)
    rows, zero = [list(map(field, row)) for row in matrix.tolist()], Poly.constant(field, 0)
    if not isinstance(zero.parts[0], DensePolynomial):
        terms = (zip(polys, row, strict=True) for row in rows)
        return [sum((p * c for p, c in row if not is_exact_zero(c)), zero) for row in terms]
    columns = [[p[k] for p in polys] for k in range(max(p.degree() for p in polys) + 1)]
    return [Poly.of(field, [field.dot(row, column) for column in columns]) for row in rows]


def _rational_combinations(matrix: fmpq_mat, polys: Sequence[Poly], n: int) -> list[Poly]:
    field = polys[0].field
    common = fmpz(lcm(*(int(p.denominator) for p in polys)))
    scaled = [
        p.parts if p.denominator == common else [x * (common // p.denominator) for x in p.parts]
        for p in polys
    ]
    top, bottom = matrix.numer_denom()
    if polys[-1].height_bits() > _LONG_BITS:
        weights = top.tolist()
        by_power = (mix_whole_parts(weights, parts) for parts in zip(*scaled, strict=True))
        sums = list(map(list, zip(*by_power, strict=True)))
    else:
        entries = [c for parts in scaled for part in parts for c in padded(part, n)]
        rows = (top * fmpz_mat(len(polys), n * field.degree, entries)).tolist()
        sums = [[fmpz_poly(row[i : i + n]) for i in range(0, len(row), n)] for row in rows]
    return [Poly(field, parts, common * bottom)._lowest_terms() for parts in sums]


def monomial_values(
    values: Sequence[T], exponents: Iterable[Sequence[int]], times: Callable[[T, T], T], one: T
) -> list[T]:
    """The values of some monomials in any ring, computed with shared partial products.

    Args:
        values: The value of each variable.
        exponents: For each monomial, the exponent of each variable, which is at least 0.
        times: The product of the ring.
        one: The ring's 1.

    >>> from lazyseries.rings import monomial_values
    >>> monomial_values([2, 3], [(2, 0), (2, 1), (0, 0)], lambda a, b: a * b, 1)
    [4, 12, 1]
    """
    powers = [[one, value] for value in values]
    products: dict[tuple[tuple[int, int], ...], T] = {}
    results = []
    for exponent in exponents:
        key: tuple[tuple[int, int], ...] = ()
        result = one
        for i, e in enumerate(exponent):
            if e:
                while len(powers[i]) <= e:
                    powers[i].append(times(powers[i][-1], values[i]))
                key += ((i, e),)
                if key not in products:
                    products[key] = times(result, powers[i][e]) if key[1:] else powers[i][e]
                result = products[key]
        results.append(result)
    return results


def _content(part: fmpz_poly, within: fmpz) -> fmpz:
    """gcd(within, content), by a FLINT call that stops once the answer is 1."""
    return within // fmpq_poly(part, within).denom()
