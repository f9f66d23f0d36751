"""Functions and maps after a map, by substitution, and whether two of them are the same."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from lazyseries import QQ, Embedding, Solver, Step, family_from_terms
from lazyseries.rings import Poly, Scalar, content

from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.functions import Map, Sum, Term
from ...geometry.morphisms import Morphism
from ..functions.shortening import short_function

_FEW_VARIABLES = 6  # in more, a form hardly ever factors
_CHEAP_DEGREE = 60  # up to this, a formula is multiplied out in search of a shorter one


def function_after(f: Map, morphism: Morphism) -> Map:
    """The function on the source of a map that a function on its target gives."""
    substitution = _Substitution(morphism)
    top, bottom = ([substitution.term(term) for term in part] for part in (f.top, f.bottom))
    degree = None if f.degree is None else f.degree * morphism.degree
    return Map(morphism.source, *substitution.ratio(top, bottom), degree)


def morphism_after(second: Morphism, first: Morphism) -> Morphism:
    """The map that applies `first`, and then `second` to the target of that."""
    substitution, source, target = _Substitution(first), first.source, second.target
    values = [substitution.function(f) for f in second.coordinates.values()]
    if not target.is_affine:
        pairs = list(zip(values, target.weights, strict=True))
        scale = _common_factor([value for value, weight in pairs if weight == 1])
        values = [value.times(scale, -weight) for value, weight in pairs]
    one = _Product(fmpq(1), {})
    maps = [Map(source, *substitution.ratio([value], [one]), None, False) for value in values]
    return Morphism(source, target, maps, first.degree * second.degree)


def are_same_functions(f: Map, g: Map, ground: Embedding, point: Sequence[Scalar]) -> bool:
    """Whether two functions on one model are equal, as their expansions at its point prove."""
    ambient = f.ambient
    zeros = (f.homogeneous_degree + g.homogeneous_degree) * ambient.degree
    step = Step(
        "Two functions agree",
        zeros // ground.degree_generated(ambient.in_chart(point)),
        because="their difference, with the denominators cleared, is a form with no more zeros, "
        "and it vanishes alike at each conjugate of the point",
    )
    near = ambient.at(ground, point)

    def parts(n: int) -> list[Poly]:
        (a, b), (c, d) = (h.parts_at(ground, near.terms(n), n) for h in (f, g))
        return [a.mul_low(d, n) - c.mul_low(b, n), b, d]

    family = family_from_terms(parts, field=ground.field)
    are_zero = Solver(ground).inspect(
        family, step, lambda read: [s.valuation is None for s in read]
    )
    are_equal, *denominators_vanish = are_zero.get()
    if any(denominators_vanish):
        raise NotVerified("the denominator of a map vanishes on the curve")
    return are_equal


def are_same_morphisms(
    a: Morphism, b: Morphism, ground: Embedding, point: Sequence[Scalar]
) -> bool:
    """Whether two maps between the same models are equal. The point lies on their source."""
    pairs = zip(_in_one_chart(a), _in_one_chart(b), strict=True)
    return all(are_same_functions(f, g, ground, point) for f, g in pairs)


def _in_one_chart(morphism: Morphism) -> list[Map]:
    """Functions that determine a map."""
    if morphism.target.is_affine:
        return list(morphism.coordinates.values())
    (first, _), *others = morphism.weighted
    c, d = map(first.as_term, (first.top, first.bottom))
    return [
        Map(
            morphism.source,
            tuple(term.times(d.power(weight)) for term in f.top),
            tuple(term.times(c.power(weight)) for term in f.bottom),
            None,
        )
        for f, weight in others
    ]


class _Product(NamedTuple):
    """A constant times powers, of either sign, of polynomials that are known by their text."""

    constant: Scalar
    powers: dict[str, int]

    def times(self, other: _Product, power: int = 1) -> _Product:
        powers = Counter(self.powers)
        powers.update({key: e * power for key, e in other.powers.items()})
        constant = self.constant * other.constant**power
        return _Product(constant, {key: e for key, e in powers.items() if e})


def _common_factor(products: Sequence[_Product]) -> _Product:
    """What leaves them with no denominator and no common factor, and over Q the first positive."""
    products = [p for p in products if p.constant]
    keys = dict.fromkeys(key for p in products for key in p.powers)
    powers = {key: min(p.powers.get(key, 0) for p in products) for key in keys}
    rationals = [p.constant for p in products if isinstance(p.constant, fmpq)]
    if len(rationals) < len(products):
        return _Product(products[0].constant, powers)
    return _Product(abs(content(rationals)) * (1 if rationals[0] > 0 else -1), powers)


class _Substitution:
    """Puts the coordinates of a map into polynomials on its target, and keeps them factored."""

    def __init__(self, morphism: Morphism) -> None:
        self.source, self.ring = morphism.source, morphism.source.ring
        self.target_ring = morphism.target.ring
        self.one = self.ring.make([((0,) * len(self.ring.names), 1)])
        self.factors: dict[str, fmpq_mpoly] = {}
        self.coordinates = [
            self._own(f.top).times(self._own(f.bottom), -1) for f in morphism.coordinates.values()
        ]

    def function(self, f: Map) -> _Product:
        top, bottom = (self._sum(list(map(self.term, part))) for part in (f.top, f.bottom))
        if not bottom.constant:
            raise NotVerified("the denominator of a map vanishes on the curve")
        return top.times(bottom, -1)

    def term(self, term: Term) -> _Product:
        return _product(term.constant, ((self._polynomial(f), e) for f, e in term.factors))

    def ratio(self, top: Sequence[_Product], bottom: Sequence[_Product]) -> tuple[Sum, Sum]:
        """A numerator and a denominator for the quotient of two sums."""
        common = _common_factor([*bottom, *top])
        above, below = (
            tuple(self._as_term(p.times(common, -1)) for p in part) for part in (top, bottom)
        )
        return _shortest(self.source, above, below)

    def _polynomial(self, f: fmpq_mpoly) -> _Product:
        terms = self.target_ring.terms(f).items()
        return self._sum([_product(c, zip(self.coordinates, e, strict=True)) for e, c in terms])

    def _own(self, terms: Sum) -> _Product:
        """A sum that is on the source already."""
        return self._sum(
            [_product(c, ((self._factored(f), e) for f, e in factors)) for c, factors in terms]
        )

    def _sum(self, products: Sequence[_Product]) -> _Product:
        products = [p for p in products if p.constant]
        if len(products) < 2:
            return products[0] if products else _Product(fmpq(), {})
        common, total = _common_factor(products), 0 * self.one
        for product in products:
            constant, factors = self._as_term(product.times(common, -1))
            total += self.ring.scale(prod((f**e for f, e in factors), start=self.one), constant)
        return common.times(self._factored(self._reduced(self.ring.reduce(total))))

    def _reduced(self, f: fmpq_mpoly) -> fmpq_mpoly:
        """The remainder by each equation, wherever that is shorter."""
        if self.ring.field == QQ and len(self.ring.names) <= _FEW_VARIABLES:
            for equation in self.source.model.equations:
                f = min(f, f % equation, key=lambda g: len(str(g)))
        return f

    def _factored(self, f: fmpq_mpoly) -> _Product:
        if not self.ring.terms(f):
            return _Product(fmpq(), {})
        constant: Scalar
        if self.ring.field != QQ:
            constant = self.ring.leading(f)[1]
            factors = [(self.ring.scale(f, 1 / constant), 1)] * (self.ring.top_degree(f) > 0)
        elif len(self.ring.names) <= _FEW_VARIABLES:
            constant, factors = f.factor()
        else:
            constant, factors = f.factor_squarefree()
        self.factors |= {self.ring.text(g): g for g, _ in factors}
        return _Product(constant, {self.ring.text(g): int(e) for g, e in factors})

    def _as_term(self, product: _Product) -> Term:
        if not product.constant:
            return Term(product.constant)
        keys = sorted(product.powers, key=lambda key: (len(key), key))
        return Term(product.constant, tuple((self.factors[k], product.powers[k]) for k in keys))


def _product(constant: Scalar, powers: Iterable[tuple[_Product, int]]) -> _Product:
    total = _Product(constant, {})
    for base, e in powers:
        total = total.times(base, e)
    return total


def _shortest(ambient: Ambient, top: Sum, bottom: Sum) -> tuple[Sum, Sum]:
    """On an affine model over Q a function has lowest terms, which may be shorter."""
    given = Map(ambient, top, bottom, None, False)
    if not ambient.is_affine or ambient.ring.field != QQ:
        return top, bottom
    if given.homogeneous_degree > _CHEAP_DEGREE:
        return top, bottom
    one = ambient.ring.gens[0] ** 0
    F, G = (
        ambient.ring.scale(prod((f**e for f, e in factors), start=one), constant)
        for constant, factors in map(given.as_term, (top, bottom))
    )
    best = min(given, short_function(ambient, [(F, G)], 0), key=lambda f: len(repr(f)))
    return best.top, best.bottom
