"""What a field of coefficients provides, and its elements."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import cached_property
from numbers import Rational
from operator import add, mul, sub
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from ..errors import DomainError, IncompatibleSeries
from ..printing import format_polynomial
from .algorithms.dense import DenseMatrix, DensePolynomial
from .algorithms.elimination import Reduced, gauss_jordan

_RATIONAL = re.compile("-?[0-9]+(/[0-9]+)?")


def rational(value: Any) -> fmpq:
    """An int, a `Fraction`, or a rational of FLINT, SymPy, Sage or PARI, as an `fmpq`."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, Rational) or _is_rational_of_pari(value):
        # In Sage and PARI these two are methods.
        parts: list[Any] = [value.numerator, value.denominator]
        top, bottom = (int(part() if callable(part) else part) for part in parts)
        return fmpq(top, bottom)
    kind = f"{value.type()} of PARI" if _is_of_pari(value) else type(value).__name__
    raise DomainError(f"a {kind} is not an exact rational number")


def _is_of_pari(value: object) -> bool:
    """By its type's name, as importing `cypari` would take over the host's signals."""
    return type(value).__name__ == "Gen" and type(value).__module__.startswith("cypari")


def _is_rational_of_pari(value: Any) -> bool:
    return _is_of_pari(value) and value.type() in ("t_INT", "t_FRAC")


def is_scalar(value: object) -> bool:
    return isinstance(value, _SCALARS) or _is_rational_of_pari(value)


def is_exact_zero(c: Any) -> bool:
    """Whether a term may be skipped. Unlike `not c`, it has an answer for every ball."""
    return c.field.is_zero(c.residue) if isinstance(c, Element) else not c


def is_undecided(c: Any) -> bool:
    """Whether it is a ball that holds both 0 and other numbers."""
    return isinstance(c, Element) and c._is_undecided


class ExactField:
    """The base class of fields of coefficients, in which equality can be decided.

    Call a field to make an element. It works on two kinds of plain object: the *residue* by which
    it stores an element, and the *raw* matrices and polynomials inside a `Matrix` or a `Poly`.

    A field of your own is a subclass that defines `convert`, and `characteristic` if that is not
    0. Define `factor` for roots of series, and `image` for `specialise` and `modulo`. The other
    methods have defaults that are right, and may be overridden for speed. Two instances are
    different fields, unless you define `__eq__` and `__hash__`.

    Attributes:
        characteristic: The characteristic, 0 or a prime.
        degree: The degree over `bottom`.
        variable: The name of the generator z over `bottom`.
        modulus: The monic minimal polynomial of z over `bottom`. It is None for a field of
            degree 1 other than Q.
        parameters: The names of the transcendental generators, such as t in Q(t).
        is_number_field: Whether this is a `Field`, that is, Q or a finite extension of Q.
        is_exact: Whether equality can be decided, which is false only of the fields of balls.

    >>> from fractions import Fraction
    >>> from lazyseries import ExactField, q
    >>> class Fractions(ExactField):
    ...     def convert(self, value):
    ...         return Fraction(value)
    >>> F = Fractions()
    >>> (1 / (1 - F("1/2") * q))[:4]
    [1, 1/2, 1/4, 1/8]
    """

    characteristic = 0
    degree = 1
    variable = "z"
    modulus: Any = None
    parameters: tuple[str, ...] = ()
    is_number_field = False
    is_exact = True
    _key: object = None  # what equal fields share. Without one, a field equals only itself.

    def convert(self, value: Any) -> Any:
        """The residue that stands for `value`: an object with `+ - * /` and `==`.

        A field of your own defines this, for an int and for whatever else you call the field on.
        To make an element, call the field itself.
        """
        raise NotImplementedError

    def factor(self, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
        """The distinct monic irreducible factors of a polynomial, each listed from x^0 up.

        Args:
            coefficients: Those of the polynomial from x^0 up, as elements of this field.

        Raises:
            DomainError: If the field has no method of factoring.

        >>> from lazyseries import FiniteField
        >>> F = FiniteField(5)
        >>> F.factor([F(1), F(0), F(1)])
        [[2, 1], [3, 1]]
        """
        raise DomainError(f"{self} cannot factor polynomials: for a root, give `leading`")

    def gcd(self, a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar] | None:
        """A greatest common divisor of the polynomials `a` and `b`, or None to leave it to Euclid.

        All three are lists of elements from x^0 up. `Poly.gcd` calls this.
        """
        return None

    def dot(self, xs: Sequence[Scalar], ys: Sequence[Scalar]) -> Scalar:
        """The sum of the products of `xs` and `ys`, which are equally many elements of this field.

        >>> from lazyseries import FiniteField
        >>> F = FiniteField(7)
        >>> F.dot([F(1), F(2)], [F(3), F(4)])
        4
        """
        return sum((x * y for x, y in zip(xs, ys, strict=True) if x and y), self.zero)

    def multiply(self, a: Sequence[Scalar], b: Sequence[Scalar], n: int) -> list[Scalar]:
        """The first `n` coefficients of the product of the polynomials `a` and `b`.

        Both are lists of elements from x^0 up, and `a` is the shorter.

        >>> from lazyseries import QQ
        >>> QQ.multiply([QQ(1), QQ(1)], [QQ(1), QQ(2), QQ(1)], 3)
        [1, 3, 3]
        """
        support = [i for i, c in enumerate(a) if c]
        windows = ([i for i in support if 0 <= k - i < len(b)] for k in range(n))
        return [
            self.dot([a[i] for i in window], [b[k - i] for i in window])
            for k, window in enumerate(windows)
        ]

    def new_polynomial(self, coefficients: Sequence[Scalar]) -> Any:
        """The raw polynomial that a `Poly` stores, for elements `coefficients` from q^0 up."""
        return DensePolynomial(self, coefficients)

    def new_matrix(self, height: int, width: int, entries: Sequence[Any] = (), /) -> Any:
        """A raw matrix over `bottom`, such as a `Matrix` stores in its `parts`.

        Args:
            height: The number of rows.
            width: The number of columns.
            entries: The entries, row after row in one list. With none, the matrix is zero.
        """
        return DenseMatrix.of(self.bottom, height, width, entries)

    def row_reduce(self, matrix: Any) -> Reduced:
        """The reduced echelon form of a raw `matrix` from `new_matrix`.

        Returns:
            A named tuple of the `pivots`, a list of columns, and the `rest`, a raw matrix of the
            nonzero rows on the other columns.
        """
        return gauss_jordan(matrix)

    def pivots(self, matrix: Any) -> list[int]:
        """The pivot columns of a raw `matrix` from `new_matrix`."""
        return self.row_reduce(matrix).pivots

    def shortened(self, matrix: Any) -> Any:
        """Rows with the span of a raw `matrix`, and small entries where that has a meaning."""
        return matrix

    def image(self, value: Scalar, target: ExactField, values: Mapping[str, Scalar]) -> Scalar:
        """The image of an element under a map to another field. `Homomorphism` calls this.

        Args:
            value: An element of this field.
            target: The field that the map goes to.
            values: The image in `target` of each generator, by name.

        Raises:
            DomainError: If no map is known, or the element has a pole there.

        >>> from lazyseries import QQ, FunctionField
        >>> F = FunctionField("t")
        >>> F.image(1 / F.generator, QQ, {"t": QQ(2)})
        1/2
        """
        if self.degree == 1:
            raise DomainError(f"no map is known from {self} to {target}")
        total = target.zero
        for c in reversed(self.coordinates(value)):
            total = total * values[self.variable] + self.bottom.image(c, target, values)
        return total

    # An element holds a `residue`: what `convert` returns. These four work on residues.

    def reduce(self, product: Any) -> Any:
        """The normal form of a `product` of two residues, such as its remainder by `modulus`."""
        return product

    def invert(self, residue: Any) -> Any:
        """The inverse of a nonzero `residue`, as a residue."""
        return self.convert(1) / residue

    def is_zero(self, residue: Any) -> bool:
        """Whether `residue` stands for zero."""
        return bool(residue == self.zero.residue)  # type: ignore[union-attr]

    def text(self, residue: Any) -> str:
        """How the element with this `residue` prints."""
        return str(residue)

    def portable(self, value: Element) -> Any:
        """An object that pickles, and gives back `value` when the field is called on it."""
        return self.coordinates(value) if self.degree > 1 else value.residue

    @property
    def bottom(self) -> ExactField:
        """The field of which this one is given as a finite extension, or else itself."""
        return self

    @cached_property
    def zero(self) -> Scalar:
        """The element 0."""
        return self(0)

    @property
    def generator(self) -> Scalar:
        """The generator z over `bottom`, or 1 if the degree is 1."""
        return self([0, 1]) if self.degree > 1 else self(1)

    def __call__(self, value: Any) -> Scalar:
        """The element that `value` stands for.

        Args:
            value: An integer or a rational of any type, an element of this field or of its
                `bottom`, or whatever else `convert` takes. For an extension, that includes a
                list of coordinates from z^0 up.

        Raises:
            DomainError: If it is a float, or the characteristic divides its denominator.
            IncompatibleSeries: If it is an element of another field.

        >>> from fractions import Fraction
        >>> from lazyseries import FiniteField
        >>> FiniteField(7)(Fraction(1, 2)), FiniteField(9)([1, 2])
        (4, 2*z + 1)
        """
        if isinstance(value, Element) and value.field is self:
            return value
        return Element(self, self.residue(value))

    def residue(self, value: Any) -> Any:
        """The object by which the field stores `value`, which is anything it can be called on."""
        if isinstance(value, Element):
            if value.field is self or value.field == self:
                return value.residue
            if value.field != self.bottom:
                raise IncompatibleSeries(f"{value} lies in {value.field}, not in {self}")
            return self.convert([value])
        if not (is_scalar(value) or isinstance(value, float | complex)):
            return self.convert(value)
        c = rational(value)
        if c.q == 1:
            return self.convert(int(c.p))
        self._require_unit(c.q)
        return self.reduce(self.convert(int(c.p)) * self.invert(self.convert(int(c.q))))

    def coordinates(self, value: Any) -> list[Any]:
        """The `degree` coordinates of `value` over `bottom`, in the basis 1, z, z^2, and so on.

        >>> from lazyseries import Field
        >>> K = Field([-2, 0, 0, 1])
        >>> K.coordinates(1 / K.generator)
        [0, 0, 1/2]
        """
        return [self(value)]

    def powers(self, value: Any, count: int, first: Any = 1) -> Any:
        """A raw matrix whose row k has the coordinates of `first` times the k-th power of `value`.

        It has `count` rows, from k = 0.

        >>> from lazyseries import Field
        >>> K = Field([1, 0, 1])
        >>> K.powers(K.generator, 3).tolist()
        [[1, 0], [0, 1], [-1, 0]]
        """
        ratio, terms = self(value), [self(first)]
        while len(terms) < count:
            terms.append(terms[-1] * ratio)
        entries = [c for term in terms[:count] for c in self.coordinates(term)]
        return self.new_matrix(count, self.degree, entries)

    @cached_property
    def high_powers(self) -> list[list[tuple[int, Scalar]]]:
        """The nonzero coordinates of z^d, ..., z^(2d-2) as (place, value), for d the degree."""
        rows = self.powers(self.generator, 2 * self.degree - 1).tolist()[self.degree :]
        return [[(j, c) for j, c in enumerate(row) if c] for row in rows]

    def renamed(self, variable: str) -> ExactField:
        """An equal field, whose generator z prints as `variable`.

        >>> from lazyseries import Field
        >>> Field([1, 0, 1]).renamed("i")
        Q[i]/(i^2 + 1)
        """
        other = copy(self)
        other.variable = variable
        other.__dict__.pop("zero", None)
        return other

    def polynomial_text(self) -> str:
        """The polynomial that defines the field over `bottom`, as text.

        >>> from lazyseries import Field
        >>> Field.cyclotomic(3).polynomial_text()
        'z^2 + z + 1'
        """
        return format_polynomial(
            self.modulus.coeffs() if self.degree > 1 else [0, 1], self.variable
        )

    def divide(self, value: Scalar, n: int) -> Scalar:
        """The quotient of the element `value` by the integer `n`.

        Raises:
            DomainError: If the characteristic is a prime that divides `n`.

        >>> from lazyseries import FiniteField
        >>> F = FiniteField(5)
        >>> F.divide(F(1), 3)
        2
        """
        if self.characteristic:
            self._require_unit(n)
        return value / n

    def _require_unit(self, n: int | fmpz) -> None:
        if (p := self.characteristic) and n % p == 0:
            raise DomainError(f"this would divide by {p}, which is zero in {self}")

    def join(self, other: ExactField) -> ExactField:
        """The field in which arithmetic between this field and `other` takes place.

        It is one of the two. Q gives way to any field, and a `bottom` to its extensions.

        Raises:
            IncompatibleSeries: If neither gives way, and they are not equal.

        >>> from lazyseries import QQ, FiniteField
        >>> QQ.join(FiniteField(5))
        F_5
        """
        if self is other or other._key == "Q" or self == other or self.bottom == other:
            return self
        if self._key == "Q" or other.bottom == self:
            return other
        if self._holds(other) or other._holds(self):
            return self if self._holds(other) else other
        raise IncompatibleSeries(f"the operands lie over different fields, {self} and {other}")

    def _holds(self, other: ExactField) -> bool:
        """Whether another field gives way to this one, without being Q or its `bottom`."""
        return False

    def __eq__(self, other: object) -> bool:
        same_key = isinstance(other, ExactField) and self._key == other._key
        return same_key and (self._key is not None or self is other)

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return type(self).__name__


class Element:
    """An element of a field other than Q. Those of Q are python-flint's `fmpq`.

    Make one by calling its field. Elements have `+ - * /`, `==` and integer powers, and mix with
    integers and rationals of any type, but not with floats. They are hashable, and `int` converts
    one that prints as an integer.

    Attributes:
        field: The field that it lies in.
        residue: The object by which the field stores it, such as an `fmpq_poly` in a number field.

    >>> from lazyseries import Field
    >>> K = Field([1, 0, 1], "i")
    >>> a = K([1, 2])
    >>> a, a**2, 5 / a, a.field
    (2*i + 1, 4*i - 3, -2*i + 1, Q[i]/(i^2 + 1))
    """

    __slots__ = ("field", "residue")

    def __init__(self, field: ExactField, residue: Any) -> None:
        self.field, self.residue = field, residue

    def _combine(self, other: Any, how: Callable[[Any, Any], Any], reduce: bool) -> Element:
        field, own = self.field, self.residue
        if isinstance(other, Element):
            if other.field is not field and (field := field.join(other.field)) is not self.field:
                own = field.residue(self)
        elif not is_scalar(other):
            return NotImplemented  # type: ignore[no-any-return]
        value = how(own, field.residue(other))
        return Element(field, field.reduce(value) if reduce else value)

    @property
    def _is_undecided(self) -> bool:
        return False

    def _inverse(self) -> Element:
        if not self:
            raise ZeroDivisionError(f"division by zero in {self.field}")
        return Element(self.field, self.field.invert(self.residue))

    def __add__(self, other: Any) -> Element:
        return self._combine(other, add, False)

    def __sub__(self, other: Any) -> Element:
        return self._combine(other, sub, False)

    def __rsub__(self, other: Any) -> Element:
        return self._combine(other, lambda a, b: b - a, False)

    def __mul__(self, other: Any) -> Element:
        return self._combine(other, mul, True)

    def __truediv__(self, other: Any) -> Element:
        if not is_scalar(other):
            return NotImplemented
        if not isinstance(other, Element):
            other = Element(self.field, self.field.residue(other))
        return self * other._inverse()  # type: ignore[no-any-return]

    def __rtruediv__(self, other: Any) -> Element:
        return self._inverse() * other if is_scalar(other) else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Element:
        field = self.field  # a user's own residues need have no unary minus
        return Element(
            field, -self.residue if field.degree > 1 else field.residue(field.zero) - self.residue
        )

    def __int__(self) -> int:
        if not re.fullmatch("-?[0-9]+", text := repr(self)):
            raise DomainError(f"{text} is no integer")
        return int(fmpz(text))

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self._inverse() ** -exponent
        result = Element(self.field, self.field.residue(1))
        for bit in bin(exponent)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return self.field, (self.field.portable(self),)

    def __bool__(self) -> bool:
        return not self.field.is_zero(self.residue)

    def __eq__(self, other: object) -> bool:
        if not is_scalar(other):
            return NotImplemented  # a constant series may equal it
        try:
            return not self - other
        except (IncompatibleSeries, DomainError):  # it does not lie in this field
            return False

    def __hash__(self) -> int:
        if self.field.degree > 1 and not self.field.is_number_field:
            constant, *rest = self.field.coordinates(self)
            if not any(rest):  # it equals an element of the bottom
                return hash(constant)
        text = repr(self)
        return hash(fmpq(text) if _RATIONAL.fullmatch(text) else str(self.residue))

    def __repr__(self) -> str:
        return self.field.text(self.residue)


Scalar: TypeAlias = fmpq | Element
_SCALARS = (int, fmpz, fmpq, Element, Rational)
