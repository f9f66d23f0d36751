"""Affine charts of a plane curve, and their points over number fields."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq_poly

from lazyseries import Embedding, Field, Matrix
from lazyseries.rings import Poly, Scalar, monomial_values

from ...algebra.polynomial_rings import Exponents
from ...geometry.birational import PlaneCurve


class Chart(NamedTuple):
    """The coordinates u and v, by their places among x, y and z. The third is 1."""

    u: int
    v: int

    @property
    def sign(self) -> int:
        """The sign with which h du / F_v is h dx / F_y."""
        return 1 if (self.v - self.u) % 3 == 1 else -1

    def equation(self, plane: PlaneCurve) -> list[Poly]:
        """The coefficient of each power of v, as a polynomial in u."""
        top = max(e[self.v] for e in plane.form)
        rows: list[list[Scalar | int]] = [[0] * (plane.degree + 1) for _ in range(top + 1)]
        for e, c in plane.form.items():
            rows[e[self.v]][e[self.u]] = c
        return [Poly.of(plane.field, row) for row in rows]

    def monomials(self, basis: Sequence[Exponents], u: Poly, v: Poly, n: int) -> list[Poly]:
        """The first n terms of monomials in x, y and z, at two series."""
        exponents, one = [(e[self.u], e[self.v]) for e in basis], Poly.constant(u.field, 1)
        values = monomial_values([u, v], exponents, lambda a, b: a.mul_low(b, n), one)
        return [f.truncate(n) for f in values]


class Point(NamedTuple):
    """A point of a chart. `ground` embeds the curve's field in the point's own."""

    chart: Chart
    ground: Embedding
    u: Scalar
    v: Scalar


def value_at(f: Poly, x: Scalar) -> Scalar:
    total = f.field.zero
    for c in reversed(f.coeffs()):
        total = total * x + c
    return total


def shifted(f: Poly, x: Scalar) -> Poly:
    """f(x + q)."""
    total, step = Poly.of(f.field, []), Poly.of(f.field, [x, 1])
    for c in reversed(f.coeffs()):
        total = total * step + Poly.constant(f.field, c)
    return total


def fibre(equation: Sequence[Poly], ground: Embedding, u: Scalar) -> Poly:
    """The polynomial in v at one value of u."""
    return Poly.of(ground.field, [value_at(ground.lift(f), u) for f in equation])


def factors(f: Poly) -> list[Poly]:
    """The distinct monic irreducible factors."""
    if f.degree() < 2:
        return [f.monic()] if f.degree() == 1 else []
    return [Poly.of(f.field, g) for g in f.field.factor(f.coeffs())]


def adjoin(f: Poly) -> tuple[Embedding, Scalar]:
    """The field of a root of a monic irreducible polynomial, and that root."""
    K, r = f.field, f.degree()
    if r == 1:
        return Embedding.identity(K), -f[0]
    if K.degree == 1:
        L = Field(over_rationals(f))
        return Embedding.rational(L), L.generator
    n, root, generator = r * K.degree, Poly.of(K, [0, 1]), Poly.constant(K, K.generator)
    rows = next(M for M in _powers_of_sums(f, root, generator) if M.take(range(n)).rank() == n)
    last, *images = rows.express_in_first(n).rows()
    L = Field([*(-c for c in last), 1])
    return Embedding(K, L, L(images[1])), L(images[0])


def _powers_of_sums(f: Poly, a: Poly, b: Poly) -> Iterator[Matrix]:
    """For each k, rows over Q for the powers of a + k b modulo f, and then for a and b."""
    for k in count():
        powers = [Poly.constant(f.field, 1)]
        for _ in range(f.degree() * f.field.degree):
            powers.append(powers[-1] * (a + b * k) % f)
        yield Embedding.rational(f.field).flatten([*powers, a, b], f.degree())


def composed(first: Embedding, second: Embedding) -> Embedding:
    if first.base.degree == 1:
        return Embedding.rational(second.field)
    return Embedding(first.base, second.field, second(first.image))


def over_rationals(f: Poly) -> fmpq_poly:
    """A polynomial over Q, as FLINT's."""
    return fmpq_poly(f.parts[0]) / f.denominator
