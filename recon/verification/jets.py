"""The input as truncated series, exactly or modulo a prime, behind one interface."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from flint import fmpq_mpoly, nmod_poly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Poly, monomial_values

from ..algebra.polynomial_rings import Ring
from ..algebra.reductions import Degenerate, Jet, Reduction, Scalars, combinations
from ..errors import NotVerified
from ..values.expansions import Coordinates


class Jets:
    """Arithmetic on the input forms modulo q^terms."""

    forms: list[Jet]
    one: Jet
    terms: int
    scalars: Scalars

    def combine(self, matrix: Matrix, series: Sequence[Jet]) -> list[Jet]:
        raise NotImplementedError

    def vanishes(self, value: Any) -> bool:
        """Every decision on a value at the point goes through here."""
        raise NotImplementedError

    def first_unit(self, series: Sequence[Jet], what: str) -> int:
        for i, s in enumerate(series):
            if not self.vanishes(s[0]):
                return i
        raise NotVerified(f"{what} vanish at the point")

    def times(self, x: Jet, y: Jet) -> Jet:
        return x.mul_low(y, self.terms)

    def inverse(self, x: Jet) -> Jet:
        if not x[0]:
            raise ZeroDivisionError("the series is no unit")
        return x.inverse_series_trunc(self.terms)

    def evaluate(self, ring: Ring, polys: Sequence[fmpq_mpoly], point: Sequence[Jet]) -> list[Jet]:
        basis, matrix, _ = ring.support(polys)
        return self.combine(matrix, monomial_values(point, basis, self.times, self.one))

    def require_equal(self, x: Jet, y: Jet, claim: str, terms: int | None = None) -> None:
        self.require_zero((x - y).truncate(self.terms if terms is None else terms), claim)

    def require_zero(self, difference: Jet, claim: str) -> None:
        if not difference.is_zero():
            order = next(k for k in count() if difference[k])
            raise NotVerified(f"{claim} fails at order q^{order}")


class ExactJets(Jets):
    def __init__(self, ground: Embedding, forms: Sequence[Poly], terms: int) -> None:
        self.ground, self.scalars, self.terms = ground, ground, terms
        self.forms = list(forms)
        self.one = Poly.constant(ground.field, 1)
        self.zeros: list[bool] = []

    def vanishes(self, value: Any) -> bool:
        self.zeros.append(not value)
        return not value

    def combine(self, matrix: Matrix, series: Sequence[Jet]) -> list[Jet]:
        return self.ground.combinations(matrix, series, self.terms)


class ModularJets(Jets):
    """`zeros` are the answers that `vanishes` gave for exact jets. A good prime gives the same."""

    def __init__(
        self,
        reduction: Reduction,
        forms: Sequence[Coordinates],
        terms: int,
        zeros: Sequence[bool] = (),
    ) -> None:
        self.reduction, self.given, self.terms = reduction, forms, terms
        self.scalars = reduction
        self._zeros = iter(zeros)
        self.forms = list(map(reduction.series, forms))
        self.p = reduction.p
        self.one = nmod_poly([1], self.p)

    def vanishes(self, value: Any) -> bool:
        if not next(self._zeros, False) and not value:
            raise Degenerate
        return not value

    def combine(self, matrix: Matrix, series: Sequence[Jet]) -> list[Jet]:
        return combinations(self.reduction.matrix(matrix), series, self.terms)
