"""The points at which a function or a map takes one value, by exact algebra and no search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, nmod_mat

from lazyseries import QQ, Embedding, ExactField, Field, Matrix, Step, UnexpectedRank, concrete
from lazyseries.rings import Poly, Scalar, call_pari, monomial_values, random_prime_of_degree_one

from ...algebra.reductions import one_like
from ...errors import InputError, NotVerified
from ...geometry.ambient import Ambient
from ...geometry.functions import Map, Term
from ...geometry.lengths import order_up_to, pole_of, terms_for
from ...geometry.monomial_bases import MonomialBases
from ...geometry.morphisms import Morphism
from ...geometry.places import Point, constants, normalised
from ..functions.poles import PoleCounter

_REDUCED = "f -> my([g, root] = polredbest(Polrev(f), 1)); [Vecrev(g), Vecrev(lift(root))]"
# A field's polynomial is made small up to this degree, and this many bits in all.
_REDUCED_DEGREE, _REDUCED_BITS = 24, 20_000
_SPARE_CHOICES = 64  # once random weights outnumber the bad ones, each choice is likely to work


class FibrePoint(NamedTuple):
    """A Galois orbit, by one point in its residue `field`, and the ramification index there."""

    field: ExactField
    coordinates: tuple[Scalar, ...]
    multiplicity: int


def in_projective_space(
    function: Map, poles: int, ground: Embedding, point: Sequence[Scalar], value: fmpq
) -> set[Point]:
    """The rational points in a fibre of a function with at most so many poles."""
    matrices = _coordinates_on_fibre(function, poles, fmpq_poly([-value, 1]), ground, point)
    points = _eigenvalues(Matrix.identity(QQ, matrices[0].height), matrices)
    return {normalised(function.ambient, QQ, P) for P in points}


def closed_fibre(
    function: Map, poles: int, value: fmpq | None, ground: Embedding, point: Sequence[Scalar]
) -> list[FibrePoint]:
    """All points where a function with at most so many poles has a value, or for None a pole.

    `point` is any point of the model. It raises InputError unless that is over Q, or if the
    function is constant.
    """
    _require_rationals(function.ambient)
    polynomial = None if value is None else fmpq_poly([-value, 1])
    found = _listed(function.ambient, _orbits(function, poles, polynomial, ground, point))
    if not all(_has_value(function, P, value) for P in found):
        raise NotVerified("a function has another value at a point of its fibre")
    if (total := _degree(found)) != poles:  # which is then only a bound
        bases = MonomialBases(function.ambient, ground, point)
        if total != PoleCounter(bases, ground, Random(0)).of_map(function, poles):
            raise NotVerified("the points of a fibre do not add up to the degree")
    return found


def closed_points_above(
    morphism: Morphism,
    target_field: ExactField,
    target_point: Sequence[Scalar],
    ground: Embedding,
    point: Sequence[Scalar],
) -> list[FibrePoint]:
    """All points that a map sends to a point of its target, or to a conjugate of that.

    `point` is any point of the source. It raises InputError unless the curves are over Q and
    `target_point` lies on the target.
    """
    source, target = morphism.source, morphism.target
    _require_rationals(source)
    if target_field.bottom != QQ:
        raise InputError("a fibre is found above a point over a number field")
    below = list(map(target_field, target_point))
    if not target.contains(Embedding.rational(target_field), constants(target_field, below)):
        raise InputError("the point is not on the target of the map")
    below = list(normalised(target, target_field, below))
    function, value, poles = morphism.vanishing_above(below)
    polynomial = _orbit_of(target_field, [value])[0]
    orbit, index = _orbit_of(target_field, below), _own_index(target, target_field, below)

    def is_above(P: FibrePoint) -> bool:
        image = morphism.image(Embedding.rational(P.field), P.coordinates)
        return _orbit_of(P.field, image) == orbit

    candidates = _listed(source, _orbits(function, poles, polynomial, ground, point))
    found = [P._replace(multiplicity=P.multiplicity // index) for P in candidates if is_above(P)]
    if _degree(found) != morphism.degree * orbit[0].degree():
        raise NotVerified("the points of a fibre do not add up to the degree")
    return found


def _require_rationals(ambient: Ambient) -> None:
    if ambient.ring.field != QQ:
        raise InputError("a fibre is found on curves over Q")


def _conjugates(ambient: Ambient, ground: Embedding, point: Sequence[Scalar]) -> int:
    return ground.degree_generated(ambient.in_chart(point))


def _degree(points: Sequence[FibrePoint]) -> int:
    return sum(P.field.degree * P.multiplicity for P in points)


def _coordinates_on_fibre(
    function: Map,
    poles: int,
    polynomial: fmpq_poly | None,
    ground: Embedding,
    point: Sequence[Scalar],
    first_chart: Sequence[Sequence[int]] = (),
) -> list[Matrix]:
    """How each coordinate multiplies functions on the fibre above a polynomial's roots or infinity.

    The forms of a high degree, modulo those that vanish on the fibre, are its ring of functions.
    The coordinates are scaled by a linear form u with no zero there: `first_chart` if it will do.
    """
    ambient, bases = function.ambient, MonomialBases(function.ambient, ground, point)
    poles *= 1 if polynomial is None else polynomial.degree()
    degree, top = (
        max((poles + 2 * ambient.genus - 2) // ambient.degree + 1, 0),
        max(ambient.weights),
    )
    step = Step(
        "The forms that vanish on a fibre",
        ((degree + top) * ambient.degree + poles) // _conjugates(ambient, ground, point),
        because="a form, plus the function times another, has no more zeros",
    )
    n, near = terms_for(step), ambient.at(ground, point)
    x, series = near.terms(n), function.series(near)
    one, pole = one_like(x[0]), pole_of(series)
    numerator = near.jet(series.shift(pole), n)
    if not pole and numerator.degree() < 1:
        raise InputError("a constant function has no finite fibres")
    on_fibre, off_fibre = _sections(numerator, one.left_shift(pole), polynomial, n)

    def forms(k: int) -> list[Poly]:
        return monomial_values(x, bases.basis(k), lambda a, b: a.mul_low(b, n), one)

    def rows(factor: Poly, others: Sequence[Poly]) -> Matrix:
        return ground.flatten([factor.mul_low(s, n) for s in others], n)

    # A form vanishes on the fibre just if it is on_fibre / off_fibre times another.
    higher, lower = forms(degree + top), forms(degree)
    vanishing = rows(on_fibre, higher)
    rank = len(Matrix.stack([vanishing, rows(off_fibre, higher)]).transpose().pivots())
    linear = [s for s, weight in zip(x, ambient.weights, strict=True) if weight == 1]
    for weights in chain(first_chart, _random_weights(len(linear), poles)):
        u = ground.combinations(Matrix.of(QQ, [weights]), linear, n)[0]
        times_u = rows(u.pow_trunc(top, n).mul_low(off_fibre, n), lower)
        if len(own := Matrix.stack([vanishing, times_u]).transpose().pivots()) == rank:
            break
    else:
        raise NotVerified("a function has more poles than were stated")
    chosen = [k - vanishing.height for k in own[vanishing.height :]]
    basis = [lower[k].mul_low(off_fibre, n) for k in chosen]
    products = [
        rows(s.mul_low(u.pow_trunc(top - weight, n), n), basis)
        for s, weight in zip(x, ambient.weights, strict=True)
    ]
    try:
        ratios = Matrix.stack([vanishing, times_u.take(chosen)]).express(Matrix.stack(products))
    except UnexpectedRank:
        raise NotVerified("a function has more poles than were stated") from None
    ratios, d = ratios.take(None, range(vanishing.height, ratios.width)), len(chosen)
    return [ratios.take(range(i * d, (i + 1) * d)).transpose() for i in range(len(x))]


def _sections(a: Poly, b: Poly, polynomial: fmpq_poly | None, n: int) -> tuple[Poly, Poly]:
    """For a function a/b: a form in a and b whose zeros are the fibre, and one with none there."""
    if polynomial is None:
        return b, a
    *rest, leading = polynomial.coeffs()
    power = one_like(a)
    total = power * leading
    for c in reversed(rest):
        power = power.mul_low(b, n)
        total = total.mul_low(a, n) + power * c
    return total, power


def _random_weights(length: int, points: int) -> Iterator[list[int]]:
    """Vectors of growing size, so that soon one avoids a few hyperplanes for each point."""
    random = Random(0)
    for size in range(1, points**2 + _SPARE_CHOICES):
        yield [random.randint(-size, size) for _ in range(length)]


def _eigenvalues(space: Matrix, matrices: Sequence[Matrix]) -> Iterator[tuple[fmpq, ...]]:
    """The rational eigenvalues of commuting matrices at each common eigenvector in a row space."""
    if not matrices:
        yield ()
        return
    own = space.express(space @ matrices[0]).parts[0]
    for root, _ in own.charpoly().roots():
        shifted = own - Matrix.identity(QQ, space.height).parts[0] * root
        smaller = Matrix(QQ, [shifted]).relations() @ space
        yield from ((root, *rest) for rest in _eigenvalues(smaller, matrices[1:]))


def _orbits(
    function: Map,
    poles: int,
    polynomial: fmpq_poly | None,
    ground: Embedding,
    point: Sequence[Scalar],
) -> Iterator[FibrePoint]:
    """The ring of a fibre is Q[z]/(T), and each irreducible factor of T is a Galois orbit."""
    ambient = function.ambient
    # The chart in which points are listed saves a division in a large field.
    linear = ambient.weights.count(1)
    chart = [int(k == (linear - 1 if ambient.is_affine else 0)) for k in range(linear)]
    matrices = _coordinates_on_fibre(function, poles, polynomial, ground, point, [chart])
    T, coordinates = _in_one_generator(matrices)
    for factor, multiplicity in T.factor()[1]:
        field, values = _in_small_field(factor, [c % factor for c in coordinates])
        yield FibrePoint(field, normalised(ambient, field, values), multiplicity)


def _in_one_generator(matrices: Sequence[Matrix]) -> tuple[fmpq_poly, list[fmpq_poly]]:
    """The polynomial of a combination that generates the ring, and each matrix in terms of that.

    A general one does, as it tells the points apart and is a local parameter at each.
    """
    d, size, random = matrices[0].height, len(matrices), Random(0)
    singles = ([int(i == k) for i in range(size)] for k in range(size))
    for weights in chain(singles, _random_weights(size, d)):
        scaled = [M.parts[0] * c for M, c in zip(matrices, weights, strict=True)]
        generator, denominator = sum(scaled[1:], scaled[0]).numer_denom()
        prime = random_prime_of_degree_one(QQ, random)[0]
        if nmod_mat(generator, prime).minpoly().degree() < d:  # far quicker than over Q
            continue
        powers = [fmpq_mat([[random.getrandbits(16) for _ in range(d)]])]
        for _ in range(d):
            vector, scale = powers[-1].numer_denom()
            powers.append(fmpq_mat(vector * generator) / (scale * denominator))
        images = [powers[0] * M.parts[0] for M in matrices]
        with suppress(UnexpectedRank):
            rows = Matrix.stack([Matrix(QQ, [row]) for row in powers + images])
            return _as_polynomials(rows.express_in_first(d))
    raise NotVerified("a function has more poles than were stated")


def _as_polynomials(rows: Matrix) -> tuple[fmpq_poly, list[fmpq_poly]]:
    """From z^d and some elements on the basis 1, z, ...: the polynomial of z, and those in z."""
    entries: list[list[Any]] = rows.rows()
    top, *others = map(fmpq_poly, entries)
    return fmpq_poly([1]).left_shift(rows.width) - top, others


def _in_small_field(T: fmpq_poly, values: Sequence[fmpq_poly]) -> tuple[ExactField, list[Scalar]]:
    """Q[z]/(T), with a smaller polynomial if that is in reach, and some of its elements."""
    if T.degree() == 1:
        return QQ, [c[0] for c in values]
    if T.degree() > _REDUCED_DEGREE or T.degree() * T.numer().height_bits() > _REDUCED_BITS:
        field = Field(T.numer())
        return field, list(map(field, values))
    polynomial, root = call_pari(_REDUCED, T.numer().coeffs())
    field = Field(polynomial)
    rows = Matrix.of(QQ, [[c[k] for k in range(T.degree())] for c in values])
    return field, list(map(field, (rows @ Matrix(QQ, [field.powers(root, T.degree())])).rows()))


def _orbit_of(field: ExactField, values: Sequence[Scalar]) -> tuple[fmpq_poly, list[fmpq_poly]]:
    """What tells the Galois orbit of some numbers from all others, whichever field holds them.

    That is the polynomial of the first combination that generates them, and each in terms of it.
    """
    m = Embedding.rational(field).degree_generated(values)
    for weight in count(1):
        element = sum((c * weight**i for i, c in enumerate(values)), field(0))
        powers = Matrix(QQ, [field.powers(field.coordinates(element), m + 1)])
        with suppress(UnexpectedRank):
            rows = Matrix.stack([powers, Matrix.of(QQ, list(map(field.coordinates, values)))])
            return _as_polynomials(rows.express_in_first(m))
    raise AssertionError("the weights do not end")


def _own_index(ambient: Ambient, field: ExactField, point: Sequence[Scalar]) -> int:
    """The ramification index at a point of the target's function that `vanishing_above` takes."""
    one, ground = (Term(fmpq(1)),), Embedding.rational(field)
    maps = [Map(ambient, (Term(fmpq(1), ((x, 1),)),), one, None, False) for x in ambient.ring.gens]
    function, _, poles = Morphism(ambient, ambient, maps, 1).vanishing_above(point)
    step = Step("A ramification index", poles, because="it is at most the degree")
    slope = function.series(ambient.at(ground, point)).derivative()
    return order_up_to(slope, concrete(step.order)) + 1


def _has_value(function: Map, P: FibrePoint, value: fmpq | None) -> bool:
    ground, point = Embedding.rational(P.field), constants(P.field, P.coordinates)
    top, bottom = function.parts_at(ground, point, 1)
    if value is None or bottom.is_zero():
        return bool(function.leading_term(ground, point)[1] == value)
    # This needs no division, which is slow in a large field.
    return bool(top[0] == bottom[0] * value)


def _listed(ambient: Ambient, orbits: Iterator[FibrePoint]) -> list[FibrePoint]:
    """The points by degree and size, once each is seen to lie on the model."""

    def size(P: FibrePoint) -> tuple[int, int, list[fmpq]]:
        numbers = [c for x in P.coordinates for c in P.field.coordinates(x)]
        numbers += P.field.modulus.coeffs()
        return P.field.degree, max(c.height_bits() for c in numbers), numbers

    found = sorted(orbits, key=size)
    for field, coordinates, _ in found:
        if not ambient.contains(Embedding.rational(field), constants(field, coordinates)):
            raise NotVerified("a point of a fibre is not on the model")
    return found
