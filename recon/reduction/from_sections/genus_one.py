"""A curve of genus 1 in a lower degree: as a plane cubic, as y^2 = f(x), or as an elliptic curve.

Each new coordinate is a function on the old model, as a series in that model's local expansion.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz, fmpz_mat

from lazyseries import QQ, Embedding, Family, Matrix, Series
from lazyseries.rings import Scalar, content

from ...algebra.denominators import proportional
from ...algebra.integers import Factorer, square_part
from ...algebra.polynomial_rings import Exponents, canonical_space, line, monomials
from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.elliptic_curves import minimal_curve
from ...geometry.monomial_bases import MonomialBases
from ...geometry.neighbourhoods import Neighbourhood, neighbourhood
from ...geometry.places import ClosedPoint, partition
from ...geometry.polynomial_rows import PolynomialRows
from ...models import EllipticModel, Model, NormalModel, Presentation, WeierstrassModel
from ..canonical_models.plane_curves import small_plane_curve
from ..double_covers.binary_forms import BinaryForm, triple_root_primes
from ..minimal import minimal_models
from ..search import balance, descend, integer_ring, polish


def elliptic_at(curve: Presentation[Any], point: Sequence[Scalar]) -> Presentation[EllipticModel]:
    """The Weierstrass equation, minimal over Q, whose origin is a point over the ground field."""
    F = curve.ring.field
    near = neighbourhood(curve.model, Embedding.identity(F), point)
    X, Y, (f0, f1, f2, f3, _) = near.quartic(near.double_pole)
    model, u, _ = minimal_curve(F, *EllipticModel.of(F, [0, f2, 0, f1 * f3, f0 * f3**2]).invariants)
    a1, a2, a3, *_ = model.ainvs
    x = (X * f3 + f2 / 3) / u**2 - (a1 * a1 + 4 * a2) / 12
    y = Y * (f3 / u**3) - (x * a1 + a3) / 2
    return _on_model(curve, near, model, [x, y])


def of_degree(
    curve: Presentation[NormalModel], points: Sequence[ClosedPoint], degree: int, times: int = 1
) -> Presentation[Any]:
    """The model from a bundle of this degree that the points give, taken so many `times`."""
    near = neighbourhood(curve.model, *min(points, key=lambda P: P[0].field.degree))
    sections = near.at(_vanishing(near, points, degree, times))
    first = sections[0].pinned()
    if degree * times == 2:
        return _as_quartic(curve, near, sections[1] / first)
    ring, functions = canonical_space(curve.ring.field, 3), sections / first
    (cubic,) = ring.from_matrix(
        near.rows(functions.monomials(3, monomials(3, 3)), 9).relations(), monomials(3, 3)
    )
    model = NormalModel(ring, (cubic,))
    return _on_model(curve, near, model, [functions[k] for k in range(3)])


def small_cubic(curve: Presentation[NormalModel], factorer: Factorer) -> Presentation[NormalModel]:
    """A plane cubic over Q, minimised and reduced, with sections of any degree."""
    ring, (cubic,) = curve.ring, curve.model.equations
    integral = integer_ring(3).from_dict(
        {e: c.p for e, c in (cubic / content(cubic.coeffs())).terms()}
    )
    best = small_plane_curve(integral, factorer)
    cubic = ring.context.from_dict(best.polynomials[0].to_dict())
    images = ring.linear_forms(Matrix(QQ, [fmpq_mat(best.change)]))
    model = NormalModel(ring, (cubic if cubic.leading_coefficient() > 0 else -cubic,))
    return Presentation(model, [f.compose(*images) for f in curve.forms])


def _vanishing(
    near: Neighbourhood, points: Sequence[ClosedPoint], degree: int, times: int
) -> list[fmpq_mpoly]:
    """Polynomials that vanish at the points so often that `degree * times` zeros remain."""
    ambient = near.ambient
    degrees = [ground.degree_generated(ambient.in_chart(P)) for ground, P in points]
    for k in count(1):
        if (orders := partition(k * ambient.degree - degree, degrees)) is not None:
            break
    ring = ambient.ring
    exponents = MonomialBases(ambient, near.ground, near.point).basis(k * times)
    basis = PolynomialRows(ambient, [ring.make([(e, 1)]) for e in exponents])
    found = Matrix.identity(ring.field, len(exponents))
    for (ground, P), order in zip(points, orders or (), strict=True):
        if n := order * times:
            local = ambient.at(ground, P).terms(n)
            found = (found @ ground.flatten(basis.at(ground, local, n), n)).relations() @ found
    return ring.from_matrix(found.shortened(), exponents)


def _as_quartic(curve: Presentation[Any], near: Neighbourhood, x: Series) -> Presentation[Any]:
    ring, quartic = line(curve.ring.field), near.quartic(x)
    y, f = quartic.y, list[Any](quartic.f)
    if ring.field == QQ:
        T, small = _small_quartic(fmpq_poly(f))
        x = (x * T[1, 1] - T[0, 1]) / (T[0, 0] - x * T[1, 0]).pinned()
        quartic = near.quartic(x)
        y, f = quartic.y, list[Any](quartic.f)
        ratio = fmpq_poly(small).leading_coefficient() / fmpq_poly(f).leading_coefficient()
        y, f = y * fmpq(ratio.p.isqrt(), ratio.q.isqrt()), list(small)
    model = WeierstrassModel(ring, ring.make(((k,), c) for k, c in enumerate(f)))
    return _on_model(curve, near, model, [x, y])


def _small_quartic(f: fmpq_poly) -> tuple[fmpz_mat, list[fmpq]]:
    """The change of x to a minimal and reduced quartic, and that quartic's coefficients."""
    integral = (f / square_part(content(f.coeffs())) ** 2).numer()
    primes = Factorer().primes(2 * triple_root_primes(integral, 4))
    options = []
    for vertex in minimal_models(integral, 1, primes):
        terms: dict[tuple[int, ...], fmpz] = {
            (k, 4 - k): c for k, c in enumerate(vertex.f.coeffs())
        }
        options.append(
            descend(balance(BinaryForm(integer_ring(2).from_dict(terms), vertex.change)))
        )
    best = polish(options, 6)
    terms, (common, _) = best.polynomials[0].to_dict(), best.polynomials[0].primitive()
    return best.change, [fmpq(terms.get((k, 4 - k), 0), 1 if common % 4 else 4) for k in range(5)]


def _on_model(
    curve: Presentation[Any], near: Neighbourhood, model: Model, coordinates: Sequence[Series]
) -> Presentation[Any]:
    """The curve on a model with these coordinates, with sections of the least degree."""
    for exponents, poles in spaces_for(model, len(curve.forms)):
        if found := _rewritten(curve, near, model, coordinates, exponents, poles):
            return found
    raise NotVerified("its sections are not a basis of those of a line bundle")


def spaces_for(model: Model, degree: int) -> Iterator[tuple[list[Exponents], int]]:
    """Monomials on a plane model and their poles, until they hold any bundle of this degree."""
    if isinstance(model, EllipticModel):
        for poles in (degree, degree + 1):
            yield [(i, j) for j in (0, 1) for i in range((poles - 3 * j) // 2 + 1)], poles
        return
    hyperplane, names = Ambient(model).degree, model.function_ring.names
    for k in range(-(-degree // hyperplane), degree // hyperplane + 2):
        basis = model.monomial_basis(k) or _plane_basis(model, k)
        yield [e[: len(names)] for e in basis], k * hyperplane


def _plane_basis(model: Model, degree: int) -> list[Exponents]:
    lead = model.ring.leading(model.equations[0])[0]
    return [e for e in monomials(3, degree) if any(map(int.__lt__, e, lead))]


def _rewritten(
    curve: Presentation[Any],
    near: Neighbourhood,
    model: Model,
    coordinates: Sequence[Series],
    exponents: Sequence[Exponents],
    poles: int,
) -> Presentation[Any] | None:
    """The sections on these monomials, which have so many poles between them; or None."""
    sections, n = near.at(curve.forms), len(curve.forms)
    basis = Family.of(*(reduce(mul, map(pow, coordinates, e)) for e in exponents))
    rows = near.rows(basis.outer(sections / sections[0].pinned()), poles + n)
    found = proportional([rows.take(range(i, rows.height, n)) for i in range(n)])
    return (
        Presentation(model, model.function_ring.from_matrix(found[0], exponents)) if found else None
    )
