"""A scroll or the Veronese surface, in coordinates that make its linear forms monomials in x, y."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeAlias

from flint import fmpq_mpoly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Poly, monomial_values

from ..algebra.polynomial_rings import Exponents, Ring

Monomial: TypeAlias = tuple[int, int]
VERONESE = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)]


def scroll(a: int, b: int) -> list[Monomial]:
    """The scroll S(a, b), for a >= b. The fibres are the lines on which x is constant."""
    return [(i, 0) for i in range(a + 1)] + [(i, 1) for i in range(b + 1)]


class Surface:
    """Row k of `coordinates` is the linear form that is the k-th of the `linear` monomials."""

    def __init__(self, coordinates: Matrix, linear: list[Monomial]) -> None:
        self.coordinates, self.linear, self.field = coordinates, linear, coordinates.field
        self.genus, self.is_veronese = len(linear), linear == VERONESE

    @property
    def adjoints(self) -> list[Monomial]:
        """The cubics through the curve are its equation times these."""
        if self.is_veronese:
            return [(0, 0), (1, 0), (0, 1)]
        return [(i, 0) for i in range(self.genus - 3)]

    @cached_property
    def cubic(self) -> list[Monomial]:
        sums = [(0, 0)]
        for _ in range(3):
            sums = sorted({_plus(m, n) for m in sums for n in self.linear})
        return sums

    @cached_property
    def curve(self) -> list[Monomial]:
        """The monomials of the curve's equation."""
        cubic = set(self.cubic)
        return [m for m in self.cubic if all(_plus(m, n) in cubic for n in self.adjoints)]

    def places(self, adjoint: Monomial) -> list[int]:
        """Where the curve's monomials times this one are among the cubic ones."""
        place = {m: k for k, m in enumerate(self.cubic)}
        return [place[_plus(m, adjoint)] for m in self.curve]

    def restrict(self, cubics: Sequence[Exponents]) -> Matrix:
        """A row on the `cubic` monomials for each cubic monomial in the variables."""
        stride = 3 * max(i for i, _ in self.linear) + 1
        position = {i + stride * j: k for k, (i, j) in enumerate(self.linear)}
        packed = [position.get(e) for e in range(max(position) + 1)]  # y becomes x^stride
        variables = [
            Poly.of(self.field, [0 if k is None else row[k] for k in packed])
            for row in self.coordinates.inverse().rows()
        ]
        products = monomial_values(variables, cubics, Poly.__mul__, variables[0])
        columns = [i + stride * j for i, j in self.cubic]
        return (
            Embedding.identity(self.field).flatten(products, max(columns) + 1).take(None, columns)
        )

    def divisors(self, functionals: Matrix) -> Matrix:
        """The equations whose multiples by all adjoints are killed by these columns.

        The extreme adjoints are enough, as they have no common zero.
        """
        extreme = self.adjoints if self.is_veronese else {self.adjoints[0], self.adjoints[-1]}
        blocks = [functionals.take(self.places(m)).transpose() for m in sorted(extreme)]
        return Matrix.stack(blocks).kernel()

    def multiples(self, equation: Matrix) -> Matrix:
        """The equation times each adjoint, on the `cubic` monomials."""
        (row,), rows = equation.rows(), []
        for adjoint in self.adjoints:
            entries = dict(zip(self.places(adjoint), row, strict=True))
            rows.append([entries.get(k, 0) for k in range(len(self.cubic))])
        return Matrix.of(self.field, rows)

    def equation_of(self, ring: Ring, cubics: Sequence[fmpq_mpoly], over: Embedding) -> Cut:
        """The curve that these cubics cut out on the surface."""
        basis, rows, _ = ring.support(cubics)
        rows = over.lift_matrix(rows) if over.degree > 1 and ring.field.degree > 1 else rows
        restricted = rows @ self.restrict(basis)
        return self.divisors(restricted.kernel().transpose()), restricted

    def ideal(self, ring: Ring, equation: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The canonical equations of a curve on the surface, in its own coordinates."""
        x, quadrics = dict(zip(self.linear, ring.gens, strict=True)), []
        first: dict[Monomial, fmpq_mpoly] = {}
        for m, n in combinations_with_replacement(self.linear, 2):
            if (total := _plus(m, n)) in first:
                quadrics.append(first[total] - x[m] * x[n])
            else:
                first[total] = x[m] * x[n]
        cubic: dict[Monomial, fmpq_mpoly] = {}
        for m, product in first.items():
            cubic |= {_plus(m, n): product * x[n] for n in self.linear if _plus(m, n) not in cubic}
        terms = Ring(ring.field, "xy").terms(equation).items()
        return quadrics + [
            sum((ring.scale(cubic[_plus(m, adjoint)], c) for m, c in terms), 0 * x[0, 0])
            for adjoint in self.adjoints
        ]


# The curve's equation as a row on `Surface.curve`, and the cubics as rows on `Surface.cubic`.
Cut: TypeAlias = tuple[Matrix, Matrix]


def _plus(m: Sequence[int], n: Sequence[int]) -> Monomial:
    return m[0] + n[0], m[1] + n[1]
