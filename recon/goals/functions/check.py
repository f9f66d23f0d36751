"""Whether a map on a checked model is the function that a series stands for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from lazyseries import Embedding, Step, Truncated
from lazyseries.rings import Scalar

from ...algebra.reductions import Degenerate, Jet, Reduction, Scalars, as_poly, conjugates, point_in
from ...errors import NotVerified, excerpt
from ...geometry.functions import Map
from ...geometry.lengths import pole_of, terms_for
from ...geometry.monomial_bases import MonomialBases
from ...models import Presentation
from ...values.expansions import Expansions, coordinates_of, forms_of, ground_of
from ...verification.chance import modulo_primes, seeded_by
from ...verification.jets import ExactJets, ModularJets
from ...verification.verifying import LOCAL_TERMS, PRIMES, model_check
from .poles import PoleCounter


class Agreement(NamedTuple):
    """A map agrees with its series up to O(q^order), and has a pole of order `pole` at P."""

    order: int
    pole: int


class MapCheck:
    """The checks of one map, exact with `proof` and else modulo random primes."""

    def __init__(
        self,
        expansions: Expansions,
        curve: Presentation[Any],
        point: Sequence[Scalar],
        name: str,
        claimed: Map,
        proof: bool,
    ) -> None:
        self.expansions, self.curve, self.point = expansions, curve, point
        self.name, self.claimed, self.proof = excerpt(name), claimed, proof
        self.ground = ground_of(expansions)
        self.m = self.ground.degree_generated(point)
        self._bases = MonomialBases(claimed.ambient, self.ground, point)

    def against(self, series: Truncated) -> Agreement:
        """How far the forms confirm the series. It raises NotVerified at a difference."""
        expansions, ground, n = self.expansions, self.ground, self.expansions.terms
        test, first = model_check(expansions, self.curve), n if self.proof else min(LOCAL_TERMS, n)
        exact = ExactJets(ground, forms_of(expansions, first), first)
        x, poly = test.coordinates(exact), series.poly.over(ground.field)
        if self.proof:
            return self._compare(ground, x, Truncated(poly, series.start, series.order))

        def modular(reduction: Reduction) -> Agreement:
            jets = ModularJets(reduction, coordinates_of(expansions, n), n, exact.zeros)
            reduced = as_poly(reduction.residue_field, reduction.poly(poly))
            phi = Truncated(reduced, series.start, series.order)
            return self._compare(reduction, test.coordinates(jets), phi)

        random = seeded_by(expansions, self.curve, self.claimed, series)
        return min(islice(modulo_primes(ground, random, modular), PRIMES))

    def _compare(self, scalars: Scalars, x: Sequence[Jet], phi: Truncated) -> Agreement:
        ambient = self.claimed.ambient
        near = ambient.continuing(scalars, x)
        near = ambient.continuing(scalars, x)
        is_derivative = ambient.weights[near.parameter] > 1 and ambient.genus > 1  # as y is
        known = self.expansions.terms - is_derivative
        value = self.claimed.series(near, max(known, 1))
        pole = pole_of(value)
        order = min(phi.order, known - pole - 1 if pole else known)
        if (start := (value.truncate(order) - phi).start) < order:
            raise NotVerified(f"its map {self.name} fails at order q^{start}")
        return Agreement(order, pole)

    def degree(self, bound: int) -> int:
        """The map's number of poles. It raises NotVerified if that is more than `bound`."""
        found = self._count(lambda counter: counter.of_map(self.claimed, bound))
        if found is None:
            raise NotVerified(f"its map {self.name} has more than {bound} poles")
        return found

    def is_same(self, other: Map) -> bool:
        """Whether two maps agree past all the zeros that their difference could have."""
        ambient = self.claimed.ambient
        zeros = (self.claimed.homogeneous_degree + other.homogeneous_degree) * ambient.degree

        def over(scalars: Scalars) -> bool:
            order = zeros // conjugates(scalars, self.point)
            n = terms_for(Step("Two maps", order, "their cross product has no more zeros"))
            x = ambient.at(scalars, self.point).terms(n)
            (a, b), (c, d) = (f.parts_at(scalars, x, n) for f in (self.claimed, other))
            if b.is_zero() or d.is_zero():
                raise NotVerified("the denominator of a map vanishes on the curve")
            return bool((a.mul_low(d, n) - b.mul_low(c, n)).is_zero())

        if self.proof:
            return over(self.ground)
        random = seeded_by(self.expansions, self.curve, self.claimed, other)
        return all(islice(modulo_primes(self.ground, random, over), PRIMES))

    def shortfall(self, seen: Agreement, poles: int) -> int:
        """The further terms that would show two functions with so many poles to be one."""
        because = "their difference has at most the poles of both"
        step = Step("A map and its series", 2 * poles // self.m, because)
        return max(terms_for(step) - (seen.order + 2 * seen.pole), 0)

    def shortfall_as_j(self, seen: Agreement, index: int) -> int:
        """The same for j, which dj^2 / (j (j - 1728)) = E4 (dq/q)^2 pins with far fewer terms."""
        if not self.shortfall(seen, index):
            return 0
        genus = self.curve.genus
        poles = index // 3 - 4 * (genus - 1)  # of E4 (dq/q)^2, by the formula for the genus
        zeros = 4 * (genus - 1) + 2 * poles
        because = "the difference of two such differentials has no more zeros"
        step = Step("E4 from the map and from its series", zeros // self.m, because)
        needed = max(terms_for(step, shift=2), 1)  # E4 is that differential times q^2
        missing = max(needed - (seen.order + seen.pole), 0)
        if not missing and (
            poles < 0 or self._count(lambda c: c.of_e4(self.claimed, index, poles)) is None
        ):
            raise NotVerified(f"its map {self.name} does not ramify as j does")
        return missing

    def _count(self, count: Callable[[PoleCounter], int | None]) -> int | None:
        """Reduction can only lose poles, so the largest count is the best one."""
        random = seeded_by(self.expansions, self.curve, self.claimed)

        def over(scalars: Scalars) -> int | None:
            return count(PoleCounter(self._bases, scalars, random))

        largest = 0
        for found in islice(modulo_primes(self.ground, random, over), 1 if self.proof else PRIMES):
            if found is None:
                return None
            largest = max(largest, found)
        while self.proof:
            with suppress(Degenerate):
                return over(self.ground)
        return largest


def pole_order(claimed: Map, ground: Embedding, point: Sequence[Scalar], exact: bool) -> int:
    """The order of a map's pole at a point of a checked model, or 0."""

    def order(scalars: Scalars) -> int:
        return claimed.leading_term(scalars, point_in(scalars, point))[0]

    if exact:
        return order(ground)
    random = Random(
        f"{list(claimed.ambient.model.equations)} {claimed} {ground.field.modulus} {point}"
    )
    return next(modulo_primes(ground, random, order))
