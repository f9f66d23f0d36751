"""The places at which a smooth model over Q has no point, as far as the model alone tells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod

from flint import fmpq_mpoly, fmpq_poly, fmpz, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from lazyseries.rings import call_pari, content

from ....algebra.integers import Factorer
from ....algebra.polynomial_rings import monomials
from ....geometry.completeness import Obstructions, Place
from ....models import Model
from ....records import Record
from . import hensel, real

_MOST_VARIABLES = 12  # past which even the points modulo 2 are too many to go through


def obstructions(record: Record) -> Obstructions:
    """A point can lack only at the reals, at small primes, and at primes of bad reduction."""
    if record.point_degree == 1 or record.points:
        return Obstructions()
    bad, factorer = _bad_number(record.model), Factorer()
    primes = {2, *weil_primes(record.genus), *map(int, factorer.primes(bad) if bad else ())}
    found = among(record, ["real", *sorted(primes)])
    if bad and factorer.left_over == 1:
        return found
    return found._replace(undecided=(*found.undecided, "larger primes of bad reduction"))


def weil_primes(genus: int) -> Iterator[int]:
    """The primes at which Weil's bound allows a smooth curve to have no point."""
    candidates = (p for p in range(2, 4 * genus**2) if (p + 1) ** 2 <= 4 * genus**2 * p)
    return (p for p in candidates if fmpz(p).is_prime())


def among(record: Record, places: Sequence[Place]) -> Obstructions:
    answers = {place: has_point(record, place) for place in places}
    return Obstructions(*(tuple(v for v in places if answers[v] is a) for a in (False, None)))


def has_point(record: Record, place: Place) -> bool | None:
    """Whether the model has a point over the reals or over Q_p, or None if that stays open."""
    model = record.model
    if (f := _square(model)) is not None:
        if place == "real":
            return real.takes_a_square(fmpq_poly(f))
        reverse = fmpz_poly([f[k] for k in reversed(range(2 * model.genus + 3))])
        return any(hensel.takes_a_square(g, place) for g in (f, reverse(fmpz_poly([0, place]))))
    if model.is_affine or any(_has_root(f, place) for f in _fields(record)):
        return True  # the line and an elliptic curve have a point at infinity
    if len(model.variables) > _MOST_VARIABLES:
        return None
    if place != "real":
        return hensel.Lifting(place).has_point(list(_pieces(model, place)))
    if len(forms := _plane_forms(model)) == 2:
        return real.on_conic_cover(*forms)
    return real.on_plane_curve(*forms) if forms else None


def _square(model: Model) -> fmpz_poly | None:
    """An integral f, if the model is y^2 = f(x)."""
    if (f := model.parts.get("f")) is None or isinstance(f, Sequence):
        return None
    dense = model.ring.to_poly(f)
    return fmpz_poly(dense.parts[0] * dense.denominator)


def _plane_forms(model: Model) -> list[fmpq_mpoly]:
    """The equation of a plane curve, the Q and H of a conic cover, or nothing."""
    return [f for _, f in model.sides] if len(model.ring.names) == 3 else []


def _fields(record: Record) -> Iterator[fmpz_poly]:
    """The polynomials of some fields over which the model has a point."""
    if record.ground and record.point:
        yield record.ground.field.modulus.numer()
    yield from (cusp.field.modulus.numer() for cusp in record.cusps or ())


def _has_root(f: fmpz_poly, place: Place) -> bool:
    if place == "real":
        return bool(real.real_roots(fmpq_poly(f)))
    return bool(call_pari("(f, p) -> #polrootspadic(Polrev(f), p, 1)", f.coeffs(), place))


def _integral(f: fmpq_mpoly) -> fmpz_mpoly:
    ring = fmpz_mpoly_ctx.get(f.context().names(), "lex")
    return ring.from_dict({e: c.p for e, c in (f / content(f.coeffs())).terms()})


def _pieces(model: Model, p: int) -> Iterator[list[fmpz_mpoly]]:
    """The equations where one coordinate is 1, and the earlier ones are multiples of p."""
    equations, y, n = model.equations, model.y_position, len(model.variables)
    if y is not None:  # with H integral, so is y
        scaled, H = list(model.function_ring.gens), model.sides[-1][1]
        scaled[y] /= content(H.coeffs()).q
        equations = tuple(f.compose(*scaled) for f in equations)
    ring, integral = fmpz_mpoly_ctx.get(("x", n - 1), "lex"), list(map(_integral, equations))
    for k in (k for k in range(n) if k != y):
        images = [*(p * x for x in ring.gens()[:k]), ring.constant(1), *ring.gens()[k:]]
        yield [f.compose(*images, ctx=ring) for f in integral]


def _bad_number(model: Model) -> fmpz | None:
    """A multiple of every odd prime of bad reduction, or None for a model in a larger space."""
    if (f := _square(model)) is not None:
        return f.resultant(f.derivative())
    if not (forms := list(map(_integral, _plane_forms(model)))):
        return None
    slopes = [[f.derivative(k) for k in range(3)] for f in forms]
    if len(forms) == 1:
        return _common_zeros(forms + slopes[0])
    Q, H = slopes
    minors = [Q[i] * H[j] - Q[j] * H[i] for i, j in combinations(range(3), 2)]
    scale = content(model.sides[-1][1].coeffs())
    return _common_zeros(forms[:1] + Q) * _common_zeros(forms + minors) * scale.p * scale.q


def _common_zeros(forms: Sequence[fmpz_mpoly]) -> fmpz:
    """The index of an ideal in a high degree. A prime with a common zero divides it."""
    forms = [f for f in forms if not f.is_zero()]
    degree = 3 * max(int(f.total_degree()) for f in forms) - 2
    columns, ring = monomials(3, degree), forms[0].context()
    multiples = (
        (f * ring.from_dict({e: 1})).to_dict()
        for f in forms
        for e in monomials(3, degree - int(f.total_degree()))
    )
    echelon = fmpz_mat([[table.get(e, 0) for e in columns] for table in multiples]).hnf()
    return prod((echelon[k, k] for k in range(len(columns))), start=fmpz(1))
