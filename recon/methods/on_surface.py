"""The cubics of a trigonal curve or a plane quintic, from its equation on the quadrics' surface."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement

from flint import fmpq_mpoly

from lazyseries import Bound, Lazy, Matrix, Step, Truncated, concrete, lazy

from ..algebra.descent import least_field, lifted, rational_span
from ..algebra.polynomial_rings import canonical_space
from ..errors import NotACurve
from ..surfaces.finding import find_surface
from .setting import Setting

_QUINTIC_GENUS = 6


def cubics(s: Setting, I2: Lazy[Matrix], point: Lazy[list[Truncated]]) -> Lazy[list[fmpq_mpoly]]:
    """The cubic equations. On a scroll X is 3H - (g-4)R, where H.H = g-2, H.R = 1 and R.R = 0."""
    g, found = s.g, lazy(_OnSurface, s, I2, point)
    on_scroll = _divisor(s, found, "scroll", 3 * 3 * (g - 2) - 2 * 3 * (g - 4))
    if g != _QUINTIC_GENUS or s.is_trigonal:
        return on_scroll
    in_plane = _divisor(s, found, "Veronese surface", 5 * 5)
    return Lazy(
        lambda: (in_plane if found.get().surface.is_veronese else on_scroll).get(),
        [on_scroll, in_plane],
    )


def _divisor(
    s: Setting, found: Lazy[_OnSurface], surface: str, square: Bound
) -> Lazy[list[fmpq_mpoly]]:
    step = Step(
        "Canonical ideal: X on its surface",
        square // s.m,
        f"on its {surface}, another curve of its class meets it in X.X = {square} points",
    )
    return s.solver.settle(
        s.forms.monomials(3, found.map(lambda own: own.basis)),
        step,
        lambda rows, _: found.get().cubics(rows),
        rank=found.map(lambda own: len(own.surface.curve) - 1),
        rank_per_term=s.m,
    )


class _OnSurface:
    """The surface, over the field of P, and monomials that are a basis of the cubics on it."""

    def __init__(self, s: Setting, I2: Matrix, forms: Sequence[Truncated]) -> None:
        g = concrete(s.g)
        self.over, point = least_field(s.ground, [w[0] for w in forms])
        surface = find_surface(I2, self.over, point)
        assert surface  # only genus 4 has two rulings
        self.surface, self.ring = surface, canonical_space(s.field, g)
        pairs = list(combinations_with_replacement(range(g), 2))
        free = set(pairs).difference(pairs[k] for k in I2.pivots())
        spanning = [
            tuple(map((i, j, k).count, range(g)))
            for i, j in sorted(free, reverse=True)
            for k in reversed(range(j, g))
            if (i, k) in free and (j, k) in free
        ]
        rows = surface.restrict(spanning)
        chosen = rows.transpose().some_pivots()
        chosen = chosen if len(chosen) == rows.width else rows.transpose().pivots()
        if len(chosen) != rows.width:
            raise NotACurve("their quadrics are not those of the surface that they cut out")
        self.basis, self._rows = [spanning[k] for k in chosen], rows.take(chosen)

    @cached_property
    def _from_toric(self) -> Matrix:
        return self._rows.inverse()

    def cubics(self, terms: Matrix) -> list[fmpq_mpoly] | None:
        """The cubics from the first terms of the basis, or None if those leave several curves."""
        count = len(self.surface.adjoints)
        if len(terms.some_pivots()) >= terms.height - count:  # the cubics show by themselves
            found = terms.relations()
        else:
            terms = lifted(self.over, terms) if self.over.base.degree > 1 else terms
            equations = self.surface.divisors(self._from_toric @ terms)
            if equations.height > 1:
                return None
            if not equations.height:
                raise NotACurve("they lie on no curve of the right class on their surface")
            found = rational_span(self.over, self.surface.multiples(equations) @ self._from_toric)
        if found.height != count:
            raise NotACurve("they satisfy the wrong number of cubics")
        return self.ring.from_matrix(found, self.basis)
