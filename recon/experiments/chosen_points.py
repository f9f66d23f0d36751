"""Random number fields, and equations chosen to pass through a point over one."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from random import Random

from flint import fmpq_mpoly

from lazyseries import Embedding, FunctionField, Matrix, UnexpectedRank
from lazyseries.rings import Poly, Scalar, adjoin_root, factor_over

from ..algebra.polynomial_rings import Exponents, Ring


class Unlucky(Exception):
    """These random choices do not give what was asked for. Others may."""


class Place:
    """A tower of fields over the ground field, and the coordinates of a point in the top one."""

    def __init__(self, ground: Embedding, random: Random) -> None:
        self.ground, self.random = ground, random
        self.coordinates: list[Scalar] = []

    def small(self, size: int = 3) -> Scalar:
        """A random element of the ground field. With parameters, one in three involves one."""
        F = self.ground.base
        if isinstance(F, FunctionField):
            slope = self.random.choice([0, 0, 0, 0, 1, -1]) * self.random.choice(F.generators)
            return slope + self.random.randint(-size, size)
        return F([self.random.randint(-size, size) for _ in range(F.degree)])

    def element(self) -> Scalar:
        K = self.ground.field
        return K([self.random.randint(-2, 2) for _ in range(K.degree)])

    def adjoin(self, coefficients: Sequence[Scalar], degree: int) -> Scalar:
        """A root of an irreducible factor of this degree. The top field grows to hold it."""
        K = self.ground.field
        factors = factor_over(K, coefficients) if any(coefficients[1:]) else []
        factors = [f for f in factors if len(f) == degree + 1]
        if not factors:
            raise Unlucky
        inclusion, root = adjoin_root(K, self.random.choice(factors))
        self.coordinates = list(map(inclusion, self.coordinates))
        self.ground = Embedding(self.ground.base, inclusion.field, inclusion(self.ground.image))
        return root

    def extend(self, degree: int) -> Scalar:
        """A generator of a random extension of this degree."""
        return self.adjoin(
            [*(self.ground(self.small()) for _ in range(degree)), self.ground(1)], degree
        )

    def _monomial(self, exponents: Exponents) -> Scalar:
        pairs = zip(self.coordinates, exponents, strict=False)
        return prod((x**e for x, e in pairs), start=self.ground(1))

    def value(self, ring: Ring, f: fmpq_mpoly) -> Scalar:
        terms = ring.terms(f).items()
        return sum((self.ground(c) * self._monomial(e) for e, c in terms), self.ground(0))

    def values(self, basis: Sequence[Exponents]) -> Matrix:
        """A row for each monomial: the coordinates over the ground field of its value."""
        K = self.ground.field
        return self.ground.flatten([Poly.constant(K, self._monomial(e)) for e in basis], 1)

    def along_next(self, ring: Ring, f: fmpq_mpoly) -> list[Scalar]:
        """f as a polynomial in the first variable that has no value yet, later ones being 1."""
        k, terms = len(self.coordinates), ring.terms(f)
        coefficients = [self.ground(0)] * (max(e[k] for e in terms) + 1)
        for e, c in terms.items():
            coefficients[e[k]] += self.ground(c) * self._monomial(e)
        return coefficients

    def equation(self, ring: Ring, basis: Sequence[Exponents], value: Scalar | None) -> fmpq_mpoly:
        """A random combination of the monomials, with this value at the point if one is given."""
        f = ring.make((e, self.small()) for e in basis)
        if value is None:
            return f
        basis = sorted(basis, key=sum)
        wanted = [*map(self._monomial, basis), value - self.value(ring, f)]
        rows = self.ground.flatten([Poly.constant(self.ground.field, c) for c in wanted], 1)
        pivots = rows.take(range(len(basis))).transpose().pivots()
        try:
            correction: Matrix = rows.take(pivots).express(rows.take([len(basis)]))
        except UnexpectedRank:
            raise Unlucky from None
        return f + ring.from_matrix(correction, [basis[i] for i in pivots])[0]
