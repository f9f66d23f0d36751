"""The exact parts of the paper's Steps 6 and 7: from h = F/G on the conic to a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product

from flint import fmpq_mpoly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Poly

from ..algebra.polynomial_rings import Conic, line, monomials
from ..errors import NotACurve
from ..models import ConicCover, Presentation, WeierstrassModel


def split_square(f: Poly) -> tuple[Poly, Poly]:
    """(U, V) with f = U V^2, U separable and V monic, by greatest common divisors alone."""
    if f.is_zero():
        raise NotACurve("the function h of Step 4 vanishes")
    V = Poly.constant(f.field, 1)
    while (repeated := f.gcd(f.derivative())).degree() > 0:
        once = repeated // repeated.gcd(repeated.derivative())
        f, V = f // (once * once), V * once
    return f, V


def weierstrass_model(
    C: Conic, F: fmpq_mpoly, G: fmpq_mpoly, S: Sequence[fmpq_mpoly], R: Sequence[fmpq_mpoly]
) -> Presentation[WeierstrassModel]:
    """The end of Step 6, with x = S_1/S_0 and omega_j/omega_1 = R_j/S_0."""
    ring = line(C.ring.field)
    coordinates = _parametrisation(C, S, len(R))

    def along(form: fmpq_mpoly) -> Poly:
        return ring.to_poly(C.ring.substitute(form, coordinates, ring))

    f, square = split_square(along(F) * along(G))
    # The paper's y is (the model's y) * square / G, and omega_1 = d(a/b) / y.
    a, b = map(ring.to_poly, coordinates[:2])
    top = (a.derivative() * b - a * b.derivative()) * along(G)
    first = top // (b * b * square)
    forms = [ring.from_poly(first * along(Rj) // along(S[0])) for Rj in R]
    return Presentation(WeierstrassModel(ring, ring.from_poly(f)), forms)


def _parametrisation(C: Conic, S: Sequence[fmpq_mpoly], g: int) -> list[fmpq_mpoly]:
    """Quadratics in x = S_1/S_0 that are proportional to a, b, c on the conic."""
    a, b, c = C.ring.gens
    squares, zero = [S[0] ** 2, S[0] * S[1], S[1] ** 2], 0 * a
    # The unknowns (q_a, q_b, q_c) satisfy b q_a = a q_b and c q_a = a q_c.
    blocks = [
        C.matrix((v * square for v in factors for square in squares), g + 1).transpose()
        for factors in ((b, -a, zero), (c, zero, -a))
    ]
    solutions = Matrix.stack(blocks).kernel()
    if solutions.height != 1:
        raise NotACurve("the pencil of Step 6 does not parametrise the conic")
    return line(C.ring.field).from_matrix(solutions.reshape(3, 3), [(0,), (1,), (2,)])


def conic_cover(C: Conic, F: fmpq_mpoly, G: fmpq_mpoly, g: int) -> tuple[ConicCover, fmpq_mpoly]:
    """Step 7: H with FG = H J^2 modulo Q. Also the form m_1 that stands for omega_1."""
    ring, FG = C.ring, C.reduce(F * G)
    if FG.is_zero():
        raise NotACurve("the function h of Step 4 vanishes")
    projections = (_Projection(C, FG, change) for change in _changes_of_coordinates(C))
    nu = next(projection for projection in projections if projection.separates(2 * g + 6))
    U, V = split_square(nu.pushforward)
    if U.degree() != 2 * g + 2:
        raise NotACurve(f"the cover has {U.degree()} branch points in place of {2 * g + 2}")
    H, J = nu.form_through(U), nu.form_through(V)
    alpha = ring.leading(FG)[1] / ring.leading(C.reduce(H * J * J))[1]
    # The paper's y is (the model's y) * J / G, and omega_1 = d(a/b) / y.
    b, degree = ring.gens[1], (g - 1) // 2
    candidates = [ring.make([(e, 1)]) * b * b * J for e in C.basis(degree)]
    target = C.matrix([-G * C.Q.derivative("c")], g + 4)
    (m,) = C.polynomials(C.matrix(candidates, g + 4).express(target), degree)
    return ConicCover(ring, C.Q, ring.scale(H, alpha)), m


def _changes_of_coordinates(C: Conic) -> Iterator[Matrix]:
    """Each sends (0 : 0 : 1) to a point p off the conic. Some p avoids any given lines."""
    for size in count():
        for i, j, k in product(range(-size, size + 1), repeat=3):
            if max(abs(i), abs(j), abs(k)) == size:
                p = Matrix.of(C.ring.field, [[i, j, 1]])
                if (p @ C.gradient @ p.transpose()).rank():
                    yield Matrix.of(C.ring.field, [[1, 0, i], [k, 1, j], [0, 0, 1]])


class _Projection:
    """The map nu from p, in coordinates where it is (a : b) and the conic is c^2 + u c + v = 0.

    A form is A + c B, for polynomials A and B in a, with b = 1.
    """

    def __init__(self, C: Conic, FG: fmpq_mpoly, change: Matrix) -> None:
        self.C, self.change = C, change
        v, u, scale = self._by_powers_of_c(C.Q)
        u, v = u * (1 / scale[0]), v * (1 / scale[0])
        self.A = self.B = Poly.constant(C.ring.field, 0)
        for coefficient in reversed(self._by_powers_of_c(FG)):
            self.A, self.B = coefficient - v * self.B, self.A - u * self.B
        self.pushforward = self.A * self.A - u * self.A * self.B + v * self.B * self.B

    def _by_powers_of_c(self, form: fmpq_mpoly) -> list[Poly]:
        ring = self.C.ring
        terms = ring.terms(ring.substitute(form, ring.linear_forms(self.change)))
        d = sum(next(iter(terms)))
        return [
            Poly.of(ring.field, (terms.get((i, d - k - i, k), 0) for i in range(d - k + 1)))
            for k in range(d + 1)
        ]

    def separates(self, degree: int) -> bool:
        """Whether no zero of FG lies over infinity, and no two share a fibre."""
        return self.pushforward.degree() == 2 * degree and self.A.gcd(self.B).degree() == 0

    def form_through(self, divisor: Poly) -> fmpq_mpoly:
        """The form that vanishes just on the part of Z(FG) over the divisor, where c = -A/B."""
        ring, d = self.C.ring, divisor.degree() // 2
        basis = [e for e in monomials(3, d) if e[2] < 2]
        values = [(-self.A if k else self.B).left_shift(i) % divisor for i, _, k in basis]
        solutions = Embedding.identity(ring.field).flatten(values, 2 * d).relations()
        form = ring.from_matrix(solutions, basis)[0]
        return self.C.reduce(ring.substitute(form, ring.linear_forms(self.change.inverse())))
