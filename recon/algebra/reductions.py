"""Series modulo a prime of their field."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from random import Random
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpz, nmod, nmod_mat, nmod_poly

from lazyseries import Embedding, ExactField, FiniteField, Matrix
from lazyseries.rings import Poly, Scalar, reduced

from ..values.expansions import Coordinates

# Both `Poly` and `nmod_poly` serve as a series here. They share their method names.
Jet = Any


class Degenerate(ArithmeticError):
    """A prime or a choice that decides nothing. Another takes its place."""


class Reduction:
    """A map from K to Z/p. It raises ZeroDivisionError on what is not integral at p."""

    def __init__(self, ground: Embedding, p: int, root: nmod, values: Sequence[int] = ()) -> None:
        self.ground, self.p, self.root, self.values = ground, p, root, values
        self._t = self.scalar(ground.image)

    @cached_property
    def residue_field(self) -> FiniteField:
        return FiniteField(self.p)

    def scalar(self, value: Scalar) -> nmod:
        return self._polynomial(self.ground.field.coordinates(value))(self.root)

    def poly(self, poly: Poly) -> nmod_poly:
        if not poly.field.is_number_field:
            return nmod_poly(list(map(self.scalar, poly.coeffs())), self.p)
        scale = 1 / nmod(poly.denominator, self.p)
        return self.series([part.coeffs() for part in poly.parts]) * scale

    def series(self, coordinates: Coordinates) -> nmod_poly:
        total = nmod_poly([], self.p)
        for row in reversed(coordinates):
            total = total * self.root + self._polynomial(row)
        return total

    def _polynomial(self, row: Sequence[Any]) -> nmod_poly:
        p, values = self.p, self.values
        return nmod_poly(
            [c if isinstance(c, fmpz | int) else reduced(c, p, values) for c in row], p
        )

    def all_conjugates(self, forms: Sequence[Coordinates], term: int) -> list[nmod_poly]:
        """One term of each form as a polynomial in z, to be taken modulo `relative_modulus`."""
        return [self._polynomial([row[term] for row in w]) for w in forms]

    @property
    def relative_modulus(self) -> nmod_poly:
        """Its roots are the values of z that agree with `root` on the ground field."""
        K = self.ground.field
        if K.degree == 1:
            return nmod_poly([-self.root, 1], self.p)
        image = self._polynomial(K.coordinates(self.ground.image))
        return self._polynomial(K.modulus.coeffs()).gcd(image - self._t)

    def matrix(self, matrix: Matrix) -> nmod_mat:
        """The reduction of a matrix over the ground field."""
        return matrix.residue(self._t, self.values)

    def combinations(self, matrix: Matrix, series: Sequence[nmod_poly], n: int) -> list[nmod_poly]:
        return combinations(self.matrix(matrix), series, n)


# What combines series with scalars of the ground field: exactly, or modulo a prime.
Scalars: TypeAlias = Embedding | Reduction


def coefficient_matrix(series: Sequence[nmod_poly], terms: int) -> nmod_mat:
    padding: list[Any] = [nmod(0, series[0].modulus())] * terms
    entries = []
    for s in series:
        entries += (s.truncate(terms).coeffs() + padding)[:terms]
    return nmod_mat(len(series), terms, entries, series[0].modulus())


def combinations(matrix: nmod_mat, series: Sequence[nmod_poly], terms: int) -> list[nmod_poly]:
    height, width = matrix.nrows(), matrix.ncols()
    # Moving a term into a matrix or out costs as much as 100 in a sum of FLINT's polynomials.
    if height * width * (terms + 200) < 100 * (height + width) * terms:
        series, zero = [s.truncate(terms) for s in series], nmod_poly([], matrix.modulus())
        return [
            sum((s * c for s, c in zip(series, row, strict=True) if c), zero)
            for row in matrix.tolist()
        ]
    rows = (matrix * coefficient_matrix(series, terms)).tolist()
    return [nmod_poly(row, matrix.modulus()) for row in rows]


def pivots(matrix: nmod_mat | fmpq_mat) -> list[int]:
    """The first columns that are a basis of them all."""
    reduced, rank = matrix.rref()
    found, j = [], 0
    for i in range(rank):
        while not reduced[i, j]:
            j += 1
        found.append(j)
    return found


def one_like(jet: Jet) -> Jet:
    return Poly.constant(jet.field, 1) if isinstance(jet, Poly) else nmod_poly([1], jet.modulus())


def rank_of(scalars: Scalars, series: Sequence[Jet], terms: int) -> int:
    """The dimension over the ground field, or over Z/p, of the span of the first terms."""
    if isinstance(scalars, Reduction):
        return coefficient_matrix(series, terms).rank()
    return len(series) - scalars.flatten(series, terms).relations().height  # they are short


def relations_of(scalars: Scalars, series: Sequence[Jet], terms: int) -> list[list[Any]]:
    """A basis of the relations between the first terms, with entries that can scale the series."""
    if isinstance(scalars, Reduction):
        kernel, nullity = coefficient_matrix(series, terms).transpose().nullspace()
        return [[kernel[i, k] for i in range(len(series))] for k in range(nullity)]
    return [list(map(scalars, row)) for row in scalars.flatten(series, terms).relations().rows()]


def identity_of(scalars: Scalars) -> Hashable:
    """What is equal for two that give the same series."""
    if isinstance(scalars, Reduction):
        return identity_of(scalars.ground), scalars.p, int(scalars.root), tuple(scalars.values)
    return scalars.base, scalars.field, scalars.image


def conjugates(scalars: Scalars, point: Sequence[Scalar]) -> int:
    """The points that share the zeros of a form with this one. Modulo a prime it stands alone."""
    return 1 if isinstance(scalars, Reduction) else scalars.degree_generated(point)


def series_field(scalars: Scalars) -> ExactField:
    """The field of their series, as lazy series know it."""
    return scalars.residue_field if isinstance(scalars, Reduction) else scalars.field


def as_poly(field: ExactField, jet: Jet) -> Poly:
    """A jet as a polynomial over its `series_field`."""
    if isinstance(jet, Poly):
        return jet
    return Poly(field, [field.new_polynomial([]).context()(jet)])  # FLINT converts it whole


def as_jet(scalars: Scalars, poly: Poly) -> Jet:
    """The inverse of `as_poly`."""
    if isinstance(scalars, Reduction):
        return nmod_poly(list(map(int, poly.parts[0].coeffs())), scalars.p)
    return poly


def without_common_zero(series: Sequence[Jet], n: int) -> list[Jet]:
    """Series that are known modulo t^n, over the highest power of t that divides them all."""
    order = next((k for k in range(n) if any(s[k] for s in series)), n)
    return [s.right_shift(order) for s in series]


def point_in(scalars: Scalars, point: Sequence[Scalar]) -> list[Jet]:
    """A point as constant series, over its field or modulo a prime."""
    if isinstance(scalars, Reduction):
        return [
            nmod_poly([c if isinstance(c, nmod) else scalars.scalar(c)], scalars.p) for c in point
        ]
    return [Poly.constant(scalars.field, c) for c in point]


def random_matrix(height: int, width: int, p: int, random: Random) -> nmod_mat:
    return nmod_mat(height, width, [random.getrandbits(60) for _ in range(height * width)], p)
