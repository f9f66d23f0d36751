"""Whether formulas give a map from one smooth model to another.

All of it happens on the source's local expansion at one point, so it needs no input.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from hashlib import sha512
from itertools import islice
from random import Random

from lazyseries import Embedding, Step, Truncated
from lazyseries.rings import Scalar

from ...algebra.reductions import Jet, Scalars
from ...errors import NotVerified
from ...geometry.functions import Map
from ...geometry.lengths import pole_of, terms_for
from ...geometry.local_expansions import Arc
from ...geometry.monomial_bases import MonomialBases
from ...geometry.morphisms import Morphism
from ...verification.chance import modulo_primes
from ...verification.verifying import PRIMES
from ..functions.poles import PoleCounter, combination


class DoesNotCommute(NotVerified):
    """A map has its degree, but does not take one j to the other."""


class MorphismCheck:
    """The checks of some maps from one model, exact with `proof` and else modulo random primes."""

    def __init__(
        self, maps: Sequence[Morphism], ground: Embedding, point: Sequence[Scalar], proof: bool
    ) -> None:
        self.maps, self.ground, self.point, self.proof = maps, ground, point, proof
        self.source = maps[0].source
        self._bases = MonomialBases(self.source, ground, point)
        models = (ambient.model for ambient in (self.source, maps[0].target))
        claims = f"{[model.side_texts for model in models]} {maps} {ground.field.modulus} {point}"
        self.random = Random(sha512(claims.encode()).digest())
        for morphism in maps:
            _require_degrees(morphism)

    def as_covers(self, j_maps: tuple[Map, Map] | None = None) -> None:
        """Raise NotVerified unless each has its degree, and takes the second j to the first."""

        def check(counter: PoleCounter, morphism: Morphism, image: Arc) -> None:
            self._require_degree(counter, morphism, image)
            if j_maps:
                _require_commuting(counter, morphism, image, *j_maps)

        self._run(check)

    def as_involutions(self) -> None:
        """Raise NotVerified unless each is an automorphism whose square is the identity."""

        def check(counter: PoleCounter, morphism: Morphism, image: Arc) -> None:
            if self.source.genus < 2:  # else Hurwitz's formula leaves only degree 1 or 0
                self._require_degree(counter, morphism, image)
            zeros = 2 * max(self.source.weights) * self.source.degree
            because = "a coordinate and its image differ by a function with no more poles"
            n = terms_for(Step("The square of an involution", zeros // counter.m, because))
            if all(s.degree() < 1 for s in _in_chart(morphism, image.terms(2), 2)):
                raise NotVerified("an involution is not invertible")
            start = _in_chart(morphism, counter.near.terms(n), n)
            if _in_chart(morphism, image.terms(n), n) == start:
                raise NotVerified("an involution is the identity")
            twice = _in_chart(morphism, morphism.along(image).terms(n), n)
            if twice != start:
                raise NotVerified("the square of an involution is not the identity")

        self._run(check)

    def _run(self, check: Callable[[PoleCounter, Morphism, Arc], None]) -> None:
        def over(scalars: Scalars) -> None:
            counter = PoleCounter(self._bases, scalars, self.random)
            for morphism in self.maps:
                image = morphism.along(counter.near)
                order = _zeros(morphism) // counter.m
                n = terms_for(Step("The target's equations", order, "they have no more zeros"))
                values = morphism.target.equations.at(scalars, image.terms(n), n)
                if not all(s.is_zero() for s in values):
                    raise NotVerified("a map does not send its source to its target")
                check(counter, morphism, image)

        if self.proof:
            return over(self.ground)
        for _ in islice(modulo_primes(self.ground, self.random, over), PRIMES):
            pass
        return None

    def counted_degree(self) -> int:
        """The degree of the first map, whose stated one is only a bound. Else NotVerified."""
        counts: list[int] = []
        self._run(lambda *arguments: counts.append(self._degree(*arguments)))
        return max(counts)

    def _require_degree(self, counter: PoleCounter, morphism: Morphism, image: Arc) -> None:
        if self._degree(counter, morphism, image) != morphism.degree:
            raise NotVerified(f"a map does not have degree {morphism.degree}")

    def _degree(self, counter: PoleCounter, morphism: Morphism, image: Arc) -> int:
        """A random ratio of linear forms on the target has as many poles as a hyperplane points."""
        target, most = morphism.target, morphism.most_poles
        forms = [[self.random.getrandbits(40) * (w == 1) for w in target.weights] for _ in "uv"]
        linear = image.lazily(lambda n: [combination(image.terms(n), form) for form in forms])
        ratio = linear[0] / linear[1].pinned()
        poles = counter.of_section(ratio, 0, min(morphism.degree * target.degree, most), most)
        if not poles:
            raise NotVerified(f"a map does not have degree {morphism.degree}")
        return poles // target.degree


def _require_degrees(morphism: Morphism) -> None:
    """The coordinates must scale as those of a point do."""
    excesses = [(f.degrees[0] - f.degrees[1], w) for f, w in morphism.weighted]
    scale = 0 if morphism.target.is_affine else excesses[0][0]
    if any(excess != scale * w for excess, w in excesses):
        raise NotVerified("the coordinates of a map differ in degree")


def _zeros(morphism: Morphism) -> int:
    """The most zeros of an equation of the target on the source, with its denominators cleared."""
    equations, maps = morphism.target.equations, [f for f, _ in morphism.weighted]
    if any(f.degrees[1] for f in maps):
        powers = map(max, zip(*equations.basis, strict=True))
        degree = sum(f.homogeneous_degree * k for f, k in zip(maps, powers, strict=False))
    else:
        degree = max(equations.degrees, default=0) * maps[0].homogeneous_degree
    return degree * morphism.source.degree


def _require_commuting(
    counter: PoleCounter, morphism: Morphism, image: Arc, own: Map, below: Map
) -> None:
    poles = own.homogeneous_degree * morphism.source.degree
    poles += below.homogeneous_degree * morphism.target.degree * morphism.degree
    step = Step(
        "The two maps to the j-line", poles // counter.m, "their difference has no more poles"
    )
    first, second = own.series(counter.near), below.series(image)
    if (first - second).shift(pole_of(first)).truncate(terms_for(step)):
        raise DoesNotCommute("a map does not commute with j")


def _in_chart(morphism: Morphism, x: Sequence[Jet], n: int) -> list[Jet]:
    inverse = x[morphism.target.chart([s[0] for s in x]) or 0].inverse_series_trunc(n)
    weights = morphism.target.weights
    return [s.mul_low(inverse.pow_trunc(w, n), n) for s, w in zip(x, weights, strict=True)]


def check_image(
    morphism: Morphism,
    ground: Embedding,
    source: Sequence[Truncated],
    target: Sequence[Truncated],
    order: int,
) -> int:
    """Raise NotVerified unless the map takes one point to another up to O(q^order), exactly.

    Where the formulas give 0/0 they need more terms, which come from the model.
    """
    x = [s.aligned(0).truncate(order) for s in source]
    image = morphism.along(morphism.source.continuing(ground, x)).terms(order)
    wanted = [s.aligned(0).truncate(order) for s in target]
    if _in_chart(morphism, image, order) != _in_chart(morphism, wanted, order):
        raise NotVerified("the map does not take the source's series to the target's")
    return order
