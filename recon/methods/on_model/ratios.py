"""A function or a differential on a finished model, as a ratio of forms in its coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from lazyseries import (
    Bound,
    Family,
    Lazy,
    Matrix,
    Series,
    Step,
    concrete,
    lazy,
    polynomial,
    symbol,
    unknown,
)
from lazyseries.rings import Scalar

from ...algebra.denominators import proportional
from ...algebra.polynomial_rings import Exponents
from ...errors import NotAFunction
from ...geometry.ambient import Ambient
from ...geometry.monomial_bases import MonomialBases
from ...models import Presentation, Shape
from ..setting import Setting
from .frames import frame


class Section(NamedTuple):
    """q^-pole series, a multiple of dq^weight with at most `poles` poles on X.

    With a `divisor` it is the quotient by that. Both are then sections with `divisor_zeros` zeros.
    """

    name: str
    series: Series
    pole: int
    poles: int
    because: str
    divisor: Series | None = None
    divisor_zeros: int = 0


Ratio = tuple[fmpq_mpoly, fmpq_mpoly]


class Sections:
    """The forms of each degree on a model of one type, with L the bundle of those of degree 1."""

    def __init__(
        self,
        s: Setting,
        shape: Shape,
        curve: Lazy[Presentation[Any]],
        point: Lazy[Sequence[Scalar]],
    ) -> None:
        self.s, self.shape, self.frame = s, shape, frame(s, shape, curve, point)
        self.ambient = curve.map(lambda c: Ambient(c.model))
        self._bases = lazy(MonomialBases, self.ambient, s.ground, point)
        self._exponents = cache(self._base_exponents)
        self.ratios = cache(self._ratios)  # goals that write one section share the work

    def _ratios(self, phi: Section) -> Lazy[list[Ratio]]:
        """Pairs (F, G) of the least degree with phi = F/G, times the frame's form to its weight."""
        s, L, weight = self.s, self.shape.degree, phi.series.weight
        # By Riemann and Roch some G vanishes at the poles once L^k has degree poles + g.
        if isinstance(L, int) and isinstance(s.g, int):
            k: Bound = max(-(-(phi.poles + s.g) // L), 1)
            zeros = k * L
        else:
            k, zeros = symbol("k", at_least=1), phi.poles + s.g + L - 1
        zeros += weight * (2 * s.g - 2) + max(phi.poles, phi.divisor_zeros)
        step = Step(
            f"Write {phi.name} as F/G",
            zeros // s.m,
            f"{phi.because}, so a nonzero F - {phi.name} G has at most {zeros} zeros",
        )
        series = phi.series
        if weight != 0 and self.frame.form is not None:
            series = series / self.frame.form**weight

        def solutions(k: Bound) -> Lazy[Matrix]:
            F = self._polynomials(k + weight * self.shape.canonical_degree).shift(phi.pole)
            F = F if phi.divisor is None else F * phi.divisor
            difference = Family.of(F, series * self._polynomials(k)).named(f"F - {phi.name} G")
            return s.solver.relations(difference, step)

        def least(found: Matrix) -> list[Ratio]:
            degree = concrete(k)
            if found.height < len(self._basis(degree)) - phi.poles:
                raise NotAFunction(phi.name, phi.poles)
            # Those of a lower degree would show here, times each coordinate.
            least_degree = max(1, -concrete(weight * self.shape.canonical_degree))
            while degree > least_degree and found.height >= len(self._exponents(1)):
                if not (lower := solutions(degree - 1).get()).height:
                    break
                degree, found = degree - 1, lower
            return self._pairs(
                found.shortened(), degree + concrete(weight * self.shape.canonical_degree), degree
            )

        return solutions(k).map(least)

    def proportional(
        self, point: Family, poles: int, k: int, name: str
    ) -> Lazy[list[list[fmpq_mpoly]]]:
        """The lists of forms of degree k that are proportional to a point's coordinates.

        These are functions with one divisor of `poles` poles, and none of them at P.
        """
        zeros = k * self.shape.degree + poles
        step = Step(
            f"Write {name} with forms",
            zeros // self.s.m,
            f"a hyperplane of the target has {poles} points above it, so a nonzero "
            f"F_i phi_j - F_j phi_i with F of degree {k} has at most {zeros} zeros",
        )

        def solve(rows: Matrix) -> list[list[fmpq_mpoly]]:
            basis, ring = self._basis(k), self.ambient.get().ring
            starts = range(0, rows.height, len(basis))
            blocks = [rows.take(range(start, start + len(basis))) for start in starts]
            return [list(ring.from_matrix(found, basis)) for found in proportional(blocks)]

        return self.s.solver.coefficients(point.outer(self._polynomials(k)), step).map(solve)

    def _polynomials(self, k: Bound) -> Family:
        base, y, _ = self.frame

        def monomials_of(d: Bound) -> Family:
            if d == 0:
                return Family.of(polynomial([1]))
            return base.monomials(d, Lazy(lambda: self._exponents(concrete(d))))

        if y is None or (weight := self.shape.y_weight) is None:
            return monomials_of(k)
        rest = k - weight if isinstance(k - weight, int) else k
        if isinstance(rest, int) and rest < 0:
            return monomials_of(k)
        return Family.of(monomials_of(k), monomials_of(rest) * y if rest != 0 else y)

    def _base_exponents(self, k: int) -> list[Exponents]:
        """The members of the basis that lack y, in the other coordinates."""
        basis, y = self._bases.get().basis(k), self.ambient.get().model.y_position
        return basis if y is None else [(*e[:y], *e[y + 1 :]) for e in basis if not e[y]]

    def _basis(self, k: int) -> list[Exponents]:
        """The members of `_polynomials`, as monomials in the ring of functions."""
        width = len(self.ambient.get().ring.names)
        return [e[:width] for e in self._bases.get().basis(k)]

    def _pairs(self, relations: Matrix, top: int, bottom: int) -> list[Ratio]:
        ring, above, below = self.ambient.get().ring, self._basis(top), self._basis(bottom)
        F = ring.from_matrix(relations.take(columns=range(len(above))), above)
        G = ring.from_matrix(-relations.take(columns=range(len(above), relations.width)), below)
        return list(zip(F, G, strict=True))


def unknown_function(name: str, degree: int) -> Section:
    """A function with no data, for plans. It needs the most terms where it has no pole at P."""
    because = f"{name} has at most {degree} poles"
    return Section(name, unknown("phi"), 0, degree, because)
