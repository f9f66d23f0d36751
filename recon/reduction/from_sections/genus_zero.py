"""A curve of genus 0 as the line, or as a small conic with a place where it has no point."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat

from lazyseries import QQ, Matrix
from lazyseries.rings import Scalar, content

from ...algebra.integers import Factorer
from ...algebra.polynomial_rings import Conic, line
from ...models import ConicModel, LineModel, Presentation
from ..canonical_models.plane_curves import PlaneCurve
from ..changes import orthogonal_basis, parametrisation
from ..lattices import identity, primitive_rows
from ..neighbours import linear_factors, minimise
from ..search import balance, descend, integer_ring, polish, reduce


class _Conic(PlaneCurve):
    def special_lines(self, p: int) -> list[list[int]]:
        return linear_factors(self.polynomials[0], p, multiplicity=1)


def small_conic(curve: Presentation[ConicModel], factorer: Factorer) -> Presentation[ConicModel]:
    """The conic with the least determinant, in reduced coordinates."""
    ring, Q = curve.ring, curve.model.Q / content(curve.model.Q.coeffs())
    integral = integer_ring(3).from_dict({e: c.p for e, c in Q.terms()})
    primes = factorer.primes(Conic(ring, Q).gradient.parts[0].det().p)
    start = minimise(reduce(_Conic(integral, identity(3), fmpq(1))), primes)
    best = polish([descend(balance(start))], 10)
    Q = ring.context.from_dict(best.polynomials[0].to_dict())
    model = ConicModel(ring, Q if Q.leading_coefficient() > 0 else -Q)
    images = ring.linear_forms(Matrix(QQ, [fmpq_mat(best.change)]))
    return Presentation(
        model, _primitive([model.conic.reduce(f.compose(*images)) for f in curve.forms])
    )


def diagonal_conic(curve: Presentation[ConicModel]) -> Presentation[ConicModel]:
    """The conic in orthogonal coordinates. Over Q its coefficients are coprime integers."""
    ring, T = curve.ring, orthogonal_basis(curve.model)[0]
    if is_over_q := ring.field == QQ:
        T = Matrix(QQ, [fmpq_mat(primitive_rows(T.transpose().parts[0]).transpose())])
    images = ring.linear_forms(T)
    Q, *forms = (ring.substitute(f, images) for f in (curve.model.Q, *curve.forms))
    if is_over_q:
        Q /= content(Q.coeffs()) * (1 if Q.leading_coefficient() > 0 else -1)
    model = ConicModel(ring, Q)
    forms = list(map(model.conic.reduce, forms))
    return Presentation(model, _primitive(forms) if is_over_q else forms)


def as_line(curve: Presentation[ConicModel], point: Sequence[Scalar]) -> Presentation[LineModel]:
    """The line that parametrises a conic from one of its points."""
    ring, path = line(curve.ring.field), parametrisation(curve.model, point)
    return Presentation(
        LineModel(ring), [curve.ring.substitute(f, path, ring) for f in curve.forms]
    )


def moved_line(curve: Presentation[LineModel], T: fmpz_mat) -> Presentation[LineModel]:
    """The line over Q after x = (T00 x' + T01) / (T10 x' + T11)."""
    (x,), degree = curve.ring.gens, len(curve.forms) - 1
    top, bottom = (x * a + b for a, b in T.tolist())
    moved = [
        sum((c * top**k * bottom ** (degree - k) for (k,), c in f.terms()), 0 * x)
        for f in curve.forms
    ]
    return Presentation(curve.model, _primitive(moved))


def _primitive(sections: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    scale = content([c for f in sections for c in f.coeffs()])
    return [f / scale for f in sections]
