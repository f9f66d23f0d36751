"""Models over Q(s1, ...): equations that are polynomial in the parameters, and their fibres."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from flint import fmpq_mpoly

from lazyseries import QQ, Matrix
from lazyseries.rings import Homomorphism, Scalar, content, primitive

from ..algebra.integers import square_part
from ..algebra.polynomial_rings import Ring
from ..models import CanonicalModel, ConicCover, Model, Presentation, WeierstrassModel
from .changes import change_plane


def cleared_weierstrass(curve: Presentation[WeierstrassModel]) -> Presentation[WeierstrassModel]:
    """The curve with no denominator and no square factor in f."""
    ring, f = curve.ring, curve.model.f
    r = _square_part(ring, f)
    forms = [ring.scale(p, 1 / r) for p in curve.forms]
    return Presentation(WeierstrassModel(ring, ring.scale(f, 1 / (r * r))), forms)


def cleared_cover(curve: Presentation[ConicCover]) -> Presentation[ConicCover]:
    """The curve with no denominator, and with no square factor in H."""
    ring, model = curve.ring, curve.model
    identity, s = Matrix.identity(ring.field, 3), _content(ring, model.Q)
    return change_plane(curve, identity, ring.field(1), s, _square_part(ring, model.H))


def cleared_canonical(
    curve: Presentation[CanonicalModel], simplify: bool
) -> Presentation[CanonicalModel]:
    """The curve with no denominator. With `simplify`, its equations have low degrees."""
    ring, equations = curve.ring, list[fmpq_mpoly]()
    for _, group in groupby(curve.model.equations, ring.top_degree):
        basis, rows, _ = ring.support(list(group))
        equations += ring.from_matrix(rows.shortened() if simplify else rows, basis)
    signed = (ring.scale(f, 1 / _content(ring, f)) for f in equations)
    return Presentation(CanonicalModel(ring, tuple(signed)), curve.forms)


def _content(ring: Ring, f: fmpq_mpoly) -> Scalar:
    """f over this has coprime coefficients in Z[s1, ...], and begins with a plus."""
    F, coefficients = ring.field, list(ring.terms(f).values())
    first = primitive(list(map(F.residue, coefficients)))[0]
    return coefficients[0] / F(first if first.leading_coefficient() > 0 else -first)


def _square_part(ring: Ring, f: fmpq_mpoly) -> Scalar:
    F = ring.field
    top, bottom = F.residue(_content(ring, f)).parts
    rest, root = top * bottom, 1 / F(bottom)
    for factor, k in rest.factor_squarefree()[1]:
        rest, root = rest / factor ** (k // 2 * 2), root * F(factor ** (k // 2))
    return root * square_part(content(rest.coeffs()))


def image_of(
    polynomials: Sequence[fmpq_mpoly], ring: Ring, image: Homomorphism
) -> list[fmpq_mpoly]:
    target = Ring(QQ, ring.names)
    return [target.make((e, image(c)) for e, c in ring.terms(f).items()) for f in polynomials]


def fibre_of(model: Model, image: Homomorphism) -> Model:
    return model.mapped(Ring(QQ, model.ring.names), lambda f: image_of([f], model.ring, image)[0])
