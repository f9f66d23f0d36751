"""Changes of coordinates over any ground field. The forms follow each one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from lazyseries import QQ, Matrix
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Conic, line
from ..models import ConicCover, ConicModel, Presentation, WeierstrassModel


def change_plane(
    curve: Presentation[ConicCover], T: Matrix, determinant: Scalar, s: Scalar, r: Scalar
) -> Presentation[ConicCover]:
    """Put (a, b, c) = T (a', b', c'), Q = s Q' and y = r y'."""
    ring, images = curve.ring, curve.ring.linear_forms(T)

    def moved(f: fmpq_mpoly, factor: Scalar) -> fmpq_mpoly:
        return ring.scale(ring.substitute(f, images), factor)

    C = Conic(ring, moved(curve.model.Q, 1 / s))
    model = ConicCover(ring, C.Q, C.reduce(moved(curve.model.H, 1 / (r * r))))
    return Presentation(model, [C.reduce(moved(m, determinant / (s * r))) for m in curve.forms])


def change_line(
    curve: Presentation[WeierstrassModel], T: Sequence[fmpq], r: fmpq
) -> Presentation[WeierstrassModel]:
    """Put x = (T0 x' + T1) / (T2 x' + T3) and y = r y' / (T2 x' + T3)^(g+1)."""
    ring, g = curve.ring, curve.genus
    top, bottom = fmpq_poly([T[1], T[0]]), fmpq_poly([T[3], T[2]])

    def moved(polynomials: Sequence[fmpq_mpoly], degree: int, factor: fmpq) -> list[fmpq_mpoly]:
        images = (top**k * bottom ** (degree - k) * factor for k in range(degree + 1))
        change = fmpq_mat([[f[k] for k in range(degree + 1)] for f in images])
        powers = [(k,) for k in range(degree + 1)]
        return ring.from_matrix(ring.matrix(polynomials, powers) @ Matrix(QQ, [change]), powers)

    forms = moved(curve.forms, g - 1, (T[0] * T[3] - T[1] * T[2]) / r)
    return Presentation(
        WeierstrassModel(ring, *moved([curve.model.f], 2 * g + 2, 1 / (r * r))), forms
    )


def lies_on_conic(model: ConicCover | ConicModel, point: Sequence[Scalar]) -> bool:
    row = Matrix.of(model.ring.field, [point])
    return any(point) and not (row @ model.conic.gradient @ row.transpose()).rank()


def parametrisation(model: ConicCover | ConicModel, point: Sequence[Scalar]) -> list[fmpq_mpoly]:
    """The conic as three quadratics in x, the slope of a line through a rational point of it."""
    plane, ring, Q = model.ring, line(model.ring.field), model.Q
    k = next(k for k in range(3) if point[k])
    P = [ring.make([((0,), c)]) for c in point]
    direction = [0 * P[0]] * 3
    direction[k - 1], direction[k - 2] = ring.make([((0,), 1)]), ring.gens[0]
    along = plane.substitute(Q, direction, ring)
    cross = plane.substitute(Q, [d + c for d, c in zip(direction, P, strict=True)], ring) - along
    return [ring.reduce(along * c - cross * d) for d, c in zip(direction, P, strict=True)]


def project_from(
    curve: Presentation[ConicCover], point: Sequence[Scalar]
) -> Presentation[WeierstrassModel]:
    """y^2 = f(x), by way of the conic's parametrisation from a rational point."""
    plane, ring, Q = curve.ring, line(curve.ring.field), curve.model.Q
    a, b, _ = path = parametrisation(curve.model, point)
    theta = ring.reduce(a * b.derivative("x") - b * a.derivative("x"))
    constant = (
        ring.leading(theta)[1] / ring.leading(plane.substitute(Q.derivative("c"), path, ring))[1]
    )
    forms = [ring.scale(plane.substitute(m, path, ring), constant) for m in curve.forms]
    return Presentation(WeierstrassModel(ring, plane.substitute(curve.model.H, path, ring)), forms)


def orthogonal_basis(model: ConicCover | ConicModel) -> tuple[Matrix, Scalar]:
    """A change of coordinates that makes Q diagonal, and its determinant."""
    field, gram = model.ring.field, model.conic.gradient
    space, chosen = Matrix.identity(field, 3), []
    while space.height:
        # If Q vanished at these few vectors, it would vanish on the whole space.
        mixes = sorted(product((1, 0), repeat=space.height), key=sum)
        vectors = (Matrix.of(field, [mix]) @ space for mix in mixes)
        chosen.append(next(v for v in vectors if (v @ gram @ v.transpose()).rank()))
        space = (Matrix.stack(chosen) @ gram).kernel()
    T = Matrix.stack(chosen).transpose()
    u, v, w = T.rows()
    return T, sum((u[k] * (v[k - 2] * w[k - 1] - v[k - 1] * w[k - 2]) for k in range(3)), field(0))
