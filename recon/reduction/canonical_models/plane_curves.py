"""A minimised and reduced smooth plane curve over Q."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mpoly

from ...algebra.integers import Factorer
from ...algebra.polynomial_rings import monomials
from ...models import Presentation, ProjectiveModel
from ..lattices import identity, span
from ..neighbours import PlaneEquations, common_zeros, linear_factors, minimise, rivals
from ..search import Equations, balance, descend, integer_ring, linear_images, polish, reduce
from .small_canonical import in_basis, with_equations


class PlaneCurve(PlaneEquations):
    def __init__(self, f: fmpz_mpoly, change: fmpz_mat, level: fmpq) -> None:
        self.polynomials, self.change, self.level = [f], change, level

    def moved(self, T: fmpz_mat, p: int = 1) -> Self:
        f = self.polynomials[0].compose(*linear_images(T))
        if p == 1:
            return type(self)(f, self.change * T, self.level)
        c, f = f.primitive()
        level = self.level * abs(T.det()) ** f.total_degree() / abs(c) ** 3
        return type(self)(f, self.change * T, level)

    def special_points(self, p: int) -> list[list[int]]:
        (f,) = self.polynomials
        return common_zeros([f, *map(f.derivative, range(3))], p)

    def special_lines(self, p: int) -> list[list[int]]:
        return linear_factors(self.polynomials[0], p, multiplicity=2)


def simplify(
    curve: Presentation[ProjectiveModel], bases: Sequence[fmpq_mat], factorer: Factorer
) -> Presentation[ProjectiveModel]:
    options = []
    for basis in bases:
        moved, (f,) = in_basis(curve, basis)
        options.append((reduce(PlaneCurve(f, identity(3), fmpq(1))), moved))
    start, curve = min(options, key=lambda option: option[0].norm())
    best = small_plane_curve(start.polynomials[0], factorer)
    return with_equations(curve, start.change * best.change, best.polynomials)


def small_plane_curve(f: fmpz_mpoly, factorer: Factorer) -> Equations:
    start = reduce(PlaneCurve(f, identity(3), fmpq(1)))
    primes = factorer.primes(_suspect_primes(start.polynomials[0]))
    near = rivals(balance(minimise(start, primes)), [p for p in primes if p < 30], 6)
    return polish(map(descend, near[:6]), 30)


def _suspect_primes(f: fmpz_mpoly) -> fmpz:
    """A multiple of each prime where f is not minimal: there its singularities are not nodes.

    The partial derivatives then fall short of degree 3d-5 by at least 2 dimensions.
    """
    ring, d = integer_ring(3), int(f.total_degree())
    products = [
        (f.derivative(i) * ring.from_dict({e: 1})).to_dict()
        for i in range(3)
        for e in monomials(3, 2 * d - 4)
    ]
    lattice = span(fmpz_mat([[row.get(e, 0) for e in monomials(3, 3 * d - 5)] for row in products]))
    return lattice.snf()[lattice.nrows() - 2, lattice.nrows() - 2]
