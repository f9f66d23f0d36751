"""Polynomials in several variables over the ground field, and forms on a conic.

A polynomial is FLINT's `fmpq_mpoly`. Over a number field it has one more variable, t,
and is kept reduced by the field's polynomial. Over Q(s1, ...) a `ParametricPolynomial` stands in.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any, TypeAlias, cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from lazyseries import QQ, ExactField, Matrix
from lazyseries.printing import format_power, format_sum
from lazyseries.rings import Poly, Scalar

from ..values.parameter_values import ParametricPolynomial

Exponents: TypeAlias = tuple[int, ...]
GROUND_FIELD_VARIABLE = "t"
_MANY_VARIABLES = 8
_SIGN, _COEFFICIENT = re.compile(" [-+] "), re.compile(r"^[-0-9/]+\*?")


@cache
def monomials(variables: int, degree: int) -> list[Exponents]:
    """All monomials of one degree, in decreasing lexicographic order."""
    choices = combinations_with_replacement(range(variables), degree)
    return [tuple(map(choice.count, range(variables))) for choice in choices]


def pair_places(g: int) -> list[int]:
    """At i g + j: the place of x_i x_j among the monomials of degree 2."""
    first = [i * g - i * (i + 1) // 2 for i in range(g)]
    return [first[min(i, j)] + max(i, j) for i in range(g) for j in range(g)]


def hessian_map(field: ExactField, g: int) -> Matrix:
    """The matrix that takes a quadric's coefficients to its second derivatives, row by row."""
    parts = [field.new_matrix(g * (g + 1) // 2, g * g) for _ in range(field.degree)]
    for n, place in enumerate(pair_places(g)):
        parts[0][place, n] = 1 + (n % (g + 1) == 0)
    return Matrix(field, parts)


def polars(field: ExactField, pairs: Sequence[tuple[Sequence[Scalar], Sequence[Scalar]]]) -> Matrix:
    """A column for each pair of vectors, with the bilinear form of each monomial of degree 2."""
    g = len(pairs[0][0])
    places, columns = pair_places(g), []
    for u, v in pairs:
        column: list[Scalar | int] = [0] * (g * (g + 1) // 2)
        for j, y in ((j, y) for j, y in enumerate(v) if y):
            for i, x in enumerate(u):
                column[places[i * g + j]] += x * y * (1 + (i == j))
        columns.append(column)
    return Matrix.of(field, columns).transpose()


def gradients(field: ExactField, point: Sequence[Scalar]) -> Matrix:
    """Quadrics times this are their Jacobian matrix at the point."""
    return polars(field, [(point, e) for e in Matrix.identity(field, len(point)).rows()])


class Ring:
    """Polynomials in the named variables over a field."""

    def __init__(self, field: ExactField, names: Sequence[str]) -> None:
        self.field, self.names = field, tuple(names)
        self._rational = field == QQ
        extra = () if self._rational else field.parameters or (GROUND_FIELD_VARIABLE,)
        self.context = fmpq_mpoly_ctx.get(self.names + extra, "lex")
        self._monomials: dict[str, Exponents] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ring) and (self.field, self.names) == (other.field, other.names)

    def __hash__(self) -> int:
        return hash((self.field, self.names))

    @cached_property
    def gens(self) -> list[fmpq_mpoly]:
        gens: list[Any] = list(self.context.gens())[: len(self.names)]
        return (
            cast(Any, list(map(ParametricPolynomial.of, gens))) if self.field.parameters else gens
        )

    @cached_property
    def _modulus(self) -> fmpq_mpoly:
        zeros = (0,) * len(self.names)
        return self.context.from_dict(
            {(*zeros, k): c for k, c in enumerate(self.field.modulus.coeffs())}
        )

    def reduce(self, f: fmpq_mpoly) -> fmpq_mpoly:
        return f if self.field.degree == 1 else f % self._modulus

    def make(self, terms: Iterable[tuple[Exponents, Scalar | int]]) -> fmpq_mpoly:
        if self._rational:
            return self.context.from_dict({e: c for e, c in terms if c})  # type: ignore[misc]
        if self.field.parameters:
            return cast(
                fmpq_mpoly, ParametricPolynomial.from_terms(self.context, terms, self.field)
            )
        return self.context.from_dict(
            {(*e, k): x for e, c in terms for k, x in enumerate(self.field.coordinates(c)) if x}
        )

    def terms(self, f: fmpq_mpoly) -> Mapping[Exponents, Scalar]:
        """The nonzero coefficients, from the leading one down."""
        if self._rational and len(self.names) > _MANY_VARIABLES and not f.is_zero():
            # FLINT would make an object for each exponent, and most of those are zero.
            printed = (_COEFFICIENT.sub("", term) for term in _SIGN.split(str(f)))
            return dict(zip(map(self._exponents, printed), f.coeffs(), strict=True))
        if self.field.parameters:
            return cast(ParametricPolynomial, f).coefficients()
        pairs = ((tuple(map(int, e)), c) for e, c in f.terms())
        if self._rational:
            return dict(pairs)
        vectors: dict[Exponents, list[fmpq]] = {}
        for e, c in pairs:
            vectors.setdefault(e[:-1], [fmpq()] * self.field.degree)[e[-1]] = c
        return {e: self.field(vector) for e, vector in vectors.items()}

    def _exponents(self, monomial: str) -> Exponents:
        if monomial not in self._monomials:
            powers = dict(power.partition("^")[::2] for power in monomial.split("*"))
            exponents = (int(powers[x] or 1) if x in powers else 0 for x in self.names)
            self._monomials[monomial] = tuple(exponents)
        return self._monomials[monomial]

    def top_degree(self, f: fmpq_mpoly) -> int:
        """The highest degree of a term, or -1 for zero."""
        if self.field.degree == 1:
            return int(f.total_degree())
        return max(map(sum, self.terms(f)), default=-1)

    def leading(self, f: fmpq_mpoly) -> tuple[Exponents, Scalar]:
        return next(iter(self.terms(f).items()))

    def degree(self, f: fmpq_mpoly) -> int | None:
        """The degree of a form, or None if f is zero or not homogeneous."""
        degrees = {sum(e) for e in self.terms(f)}
        return degrees.pop() if len(degrees) == 1 else None

    def scale(self, f: fmpq_mpoly, c: Scalar) -> fmpq_mpoly:
        if isinstance(c, fmpq):
            return f * c
        return self.reduce(f * self.make([((0,) * len(self.names), c)]))

    def from_matrix(self, matrix: Matrix, basis: Sequence[Exponents]) -> list[fmpq_mpoly]:
        """A polynomial for each row."""
        return [self.make(zip(basis, row, strict=True)) for row in matrix.rows()]

    def matrix(self, polynomials: Iterable[fmpq_mpoly], basis: Sequence[Exponents]) -> Matrix:
        """A row for each polynomial. It is a KeyError if one has a monomial outside the basis."""
        return self.rows(list(map(self.terms, polynomials)), basis)

    def rows(
        self, tables: Sequence[Mapping[Exponents, Scalar]], basis: Sequence[Exponents]
    ) -> Matrix:
        """A row for each table of coefficients."""
        position = {e: i for i, e in enumerate(basis)}
        parts = [self.field.new_matrix(len(tables), len(basis)) for _ in range(self.field.degree)]
        for i, terms in enumerate(tables):
            for e, c in terms.items():
                vector = [c] if len(parts) == 1 else self.field.coordinates(c)
                for part, x in zip(parts, vector, strict=True):
                    part[i, position[e]] = x
        return Matrix(self.field, parts)

    def support(
        self, polynomials: Sequence[fmpq_mpoly]
    ) -> tuple[list[Exponents], Matrix, list[set[int]]]:
        """The monomials that occur, a row on them for each polynomial, and the degrees in each."""
        tables = list(map(self.terms, polynomials))
        basis = sorted(set().union(*tables) or [(0,) * len(self.names)], reverse=True)
        return basis, self.rows(tables, basis), [set(map(sum, terms)) for terms in tables]

    def substitute(
        self, f: fmpq_mpoly, images: Sequence[fmpq_mpoly], target: Ring | None = None
    ) -> fmpq_mpoly:
        """f(images), for images in the target ring."""
        if self.field.parameters:
            return cast(fmpq_mpoly, cast(Any, f).substituted(images))
        target = target or self
        t = target.context.gens()[len(target.names) :]
        return target.reduce(f.compose(*images, *t, ctx=target.context))

    def linear_forms(self, matrix: Matrix) -> list[fmpq_mpoly]:
        return self.from_matrix(matrix, monomials(len(self.names), 1))

    def to_poly(self, f: fmpq_mpoly) -> Poly:
        """A polynomial that involves only the first variable, in dense form."""
        terms = {e[0]: c for e, c in self.terms(f).items()}
        return Poly.of(self.field, (terms.get(k, 0) for k in range(max(terms, default=0) + 1)))

    def from_poly(self, f: Poly) -> fmpq_mpoly:
        zeros = (0,) * (len(self.names) - 1)
        return self.make(((k, *zeros), c) for k, c in enumerate(f.coeffs()))

    def text(self, f: fmpq_mpoly) -> str:
        if self._rational:
            return str(f)
        return format_sum(
            (c, "*".join(filter(None, map(format_power, self.names, e))))
            for e, c in self.terms(f).items()
        )


class Conic:
    """A plane conic Q = 0, and forms in a, b, c taken modulo Q."""

    def __init__(self, ring: Ring, Q: fmpq_mpoly) -> None:
        self.ring, self.Q = ring, Q
        self._lead, c = ring.leading(Q)
        self._monic = ring.scale(Q, 1 / c)

    @property
    def gradient(self) -> Matrix:
        """The partial derivatives of Q as rows: twice its symmetric matrix."""
        return self.ring.matrix((self.Q.derivative(v) for v in self.ring.names), monomials(3, 1))

    @property
    def is_smooth(self) -> bool:
        return self.gradient.rank() == 3

    def basis(self, degree: int) -> list[Exponents]:
        """The 2 * degree + 1 monomials that the leading monomial of Q does not divide."""
        return [e for e in monomials(3, degree) if any(map(int.__lt__, e, self._lead))]

    def reduce(self, f: fmpq_mpoly) -> fmpq_mpoly:
        return self.ring.reduce(f % self._monic)

    def matrix(self, forms: Iterable[fmpq_mpoly], degree: int) -> Matrix:
        return self.ring.matrix(map(self.reduce, forms), self.basis(degree))

    def polynomials(self, matrix: Matrix, degree: int) -> list[fmpq_mpoly]:
        return self.ring.from_matrix(matrix, self.basis(degree))


def jacobian_ideal(ring: Ring, form: fmpq_mpoly, d: int) -> Matrix:
    """The multiples of degree 3d-5 of the partial derivatives of a ternary form of degree d.

    They generate all of that degree just if they have no common zero, so that the curve is smooth.
    """
    shifts = [ring.make([(e, 1)]) for e in monomials(3, 2 * d - 4)]
    partials = [form.derivative(v) for v in ring.names]
    return ring.matrix((f * s for f in partials for s in shifts), monomials(3, 3 * d - 5))


def plane(field: ExactField) -> Ring:
    return Ring(field, "abc")


def line(field: ExactField) -> Ring:
    return Ring(field, "x")


def canonical_space(field: ExactField, genus: int) -> Ring:
    return Ring(field, [f"x{i + 1}" for i in range(genus)])
