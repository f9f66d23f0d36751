"""The space of forms of X0(N) modulo a group of Atkin-Lehner involutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from math import gcd, prod

from attrs import evolve
from flint import fmpq

from lazyseries import QQ, Embedding, ExactField, Step

from ...values.expansions import Expansions
from ..groups.gamma_h import x0
from ..groups.levels import compose, divisors, exact_divisors, prime_powers
from ..groups.residue_matrices import borel_generators, reduced
from ..groups.subgroups import Orbit
from .invariant_forms import InvariantForms
from .other_cusps import EisensteinRing, Place, Ratio
from .space import ExpandedCusp, Involution, LocalForms, Require, Space, require_affordable
from .traces import cyclotomic_field


class NewformSpace:
    """The forms of X0(N)/W. q is a uniformizer at the image of infinity, which no w_Q fixes.

    If X0(N) is given by a group, `of_group` has the same basis, and places the cusps in that group.
    """

    def __init__(
        self, newforms: InvariantForms, label: str | None, of_group: Space | None = None
    ) -> None:
        self.newforms, self.label, self._of_group = newforms, label, of_group
        self.level, self.group = newforms.level, newforms.group
        self._known_ratios: tuple[list[Ratio], int] | None = None

    @property
    def section_degree(self) -> int | None:
        return 2 * g + 1 if (g := self.newforms.genus) < 2 else None

    @cached_property
    def cusp(self) -> ExpandedCusp:
        if self._of_group:
            return evolve(self._of_group.cusp, expansions=self.expansions)
        N = self.level
        orbit = Orbit(reduced((1, 0, 0, 1), N), tuple(borel_generators(N)), N)
        return ExpandedCusp(orbit, 0, 1, self.expansions)

    @property
    def cusps(self) -> Sequence[ExpandedCusp]:
        return self._of_group.cusps if self._of_group else [self.cusp]

    def involutions(self) -> list[Involution]:
        cusp = self.cusp
        return [
            Involution(Q, cusp, evolve(cusp, expansions=partial(self._after, Q)), cusp.matrix)
            for Q in exact_divisors(self.level)[1:]
            if min(compose(Q, R) for R in self.group) == Q
        ]

    def expansions(self, terms: int) -> Expansions:
        work = self.cusp.orbit.level if self._of_group else terms
        require_affordable(terms, self.newforms.genus, work)
        index = x0(self.level).index if len(self.group) == 1 else None
        return evolve(self._after(1, terms), j_degree=index)

    def _after(self, Q: int, terms: int) -> Expansions:
        """The images of the forms under w_Q, at the image of infinity."""
        forms = self.newforms.coefficients(self.newforms.order - 1 + terms, Q)
        found = self._as_expansions(QQ, [[[fmpq(), *form]] for form in forms], terms)
        return evolve(found, cusp_width=1 if len(self.group) == 1 else None)

    def cusp_steps(self) -> list[Step]:
        if all(place.h == 1 for _, place in self._cusps_up_to_involutions()):
            return []
        return [self._ring.step(self.newforms.highest_weight)]

    def at_cusps(self, terms: int, require: Require = int) -> list[LocalForms]:
        """The same forms at one cusp of each Galois orbit, with the least width above it."""
        require(terms)
        found = []
        for width, (h, Q) in self._cusps_up_to_involutions():
            field = cyclotomic_field(h)
            if h == 1:
                series = [
                    [[fmpq(), *form]]
                    for form in self.newforms.coefficients(self.newforms.order - 1 + terms, Q)
                ]
            else:
                # A cusp that an involution fixes has q^2 as its uniformizer.
                step = 2 if self._fixes_cusp(h) else 1
                forms = self._ring.expand(self._ratios(require), Place(h, Q), step * terms + 1)
                rows = (f.coordinates(step * terms + 1) / step for f in forms)
                series = [[row[::step] for row in w.tolist()] for w in rows]
            found.append(LocalForms(width, h, self._as_expansions(field, series, terms)))
        return found

    def _cusps_up_to_involutions(self) -> Iterator[tuple[int, Place]]:
        """A width and a cusp for each orbit of W on the denominators of cusps."""
        N, seen = self.level, set[int]()
        for c in sorted(divisors(N), key=lambda c: -gcd(c * c, N)):
            if c not in seen:
                seen |= {c // gcd(c, Q) * (Q // gcd(c, Q)) for Q in self.group}
                Q = prod(power for power in prime_powers(N).values() if c * c % power)
                yield N // gcd(c * c, N), Place(gcd(c, N // c), Q)

    def _fixes_cusp(self, h: int) -> bool:
        """Whether some w_Q fixes the cusps a/c with gcd(c, N/c) = h.

        It keeps c only if Q is the square of its part of h, and then changes the sign of a modulo
        that part. So that part is 2.
        """
        return 4 in self.group and h % 2 == 0

    @cached_property
    def _ring(self) -> EisensteinRing:
        return EisensteinRing(self.level, self.group, x0(self.level).index)

    def _ratios(self, require: Require) -> list[Ratio]:
        """The ratios, which are kept. `require` hears the same whether they are known or not."""
        lengths = []

        def forms(terms: int) -> list[list[fmpq]]:
            require(terms)
            lengths.append(terms)
            return self.newforms.coefficients(terms)

        if self._known_ratios is None:
            self._known_ratios = self._ring.ratios(self.newforms.weight, forms), max(lengths)
        ratios, terms_read = self._known_ratios
        require(terms_read)
        return ratios

    def _as_expansions(
        self, field: ExactField, series: list[list[list[fmpq]]], terms: int
    ) -> Expansions:
        ground = Embedding.rational(field)
        if self.newforms.genus > 1:
            return Expansions(ground, series, terms + 1, "dq/q", 1, self.label)
        nonzero = (k for k in range(len(series[0][0])) if any(row[k] for w in series for row in w))
        start = next(nonzero, 0)
        shifted = [[row[start:] for row in w] for w in series]
        return Expansions(
            ground, shifted, terms, "dq", 1, self.label, low_genus=self.newforms.genus
        )
