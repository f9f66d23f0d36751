"""Whether a curve has a map of degree 2 or 3 to the line, and if so its equation on its surface."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from lazyseries import QQ, Embedding, Matrix
from lazyseries.printing import format_sum
from lazyseries.rings import Scalar, factor_over

from ..algebra.descent import least_field
from ..algebra.integers import Factorer, square_part
from ..algebra.polynomial_rings import Conic, hessian_map, monomials, plane
from ..geometry.pencils import Gonality, PlaneModel, affine_plane, place_name
from ..models import Model
from ..surfaces.finding import find_surface
from ..surfaces.rational_points import rational_point
from ..surfaces.toric import Surface


class Pencils(NamedTuple):
    """`surface` is over the ground field, and `equation` is the curve's on it."""

    gonality: Gonality | None = None
    surface: Surface | None = None
    equation: fmpq_mpoly | None = None

    def plane_model(self, model: Model) -> PlaneModel | None:
        if self.surface is None or self.equation is None:
            return None
        forms = model.ring.linear_forms(self.surface.coordinates)
        one, x, y = (forms[self.surface.linear.index(m)] for m in ((0, 0), (1, 0), (0, 1)))
        return PlaneModel(self.equation, (x, one), (y, one))


class _ConicSolver:
    """A solver of conics that remembers the place at which a conic had no point."""

    def __init__(self, may_factor: bool) -> None:
        self.may_factor = may_factor
        self.place: str | None = None

    def point_on(self, conic: Conic) -> Sequence[Scalar] | None:
        if not self.may_factor or conic.ring.field != QQ:
            return None
        from .double_covers.conics import point_on  # late, for a fast start

        answer = point_on(conic, Factorer())
        self.place = answer if isinstance(answer, str) else None
        return answer if isinstance(answer, list) else None


def pencils(
    model: Model,
    ground: Embedding,
    point: Sequence[Scalar],
    obstruction: str | None,
    may_factor: bool,
) -> Pencils:
    """`obstruction` is that of a conic cover. Deciding a conic takes factoring, and needs Q."""
    if model.hyperelliptic:
        return Pencils(_of_double_cover(model, ground, point, obstruction))
    if all(model.ring.top_degree(f) == 2 for f in model.equations):
        return Pencils()
    over, row = least_field(ground, point)
    if len(model.variables) == 3:  # its maps of degree 3 are the projections from its points
        return Pencils(Gonality(3, True if over.degree == 1 else None))
    return _of_curve_on_surface(model, over, row, _ConicSolver(may_factor))


def _of_double_cover(
    model: Model, ground: Embedding, point: Sequence[Scalar], obstruction: str | None
) -> Gonality:
    if obstruction:
        return Gonality(2, False, "its conic has no rational point")
    # A conic with a point of odd degree has a rational one.
    covers_the_line = model.is_affine or ground.degree_generated(point[:3]) % 2
    return Gonality(2, True if covers_the_line else None)


def _of_curve_on_surface(
    model: Model, over: Embedding, point: Matrix, solver: _ConicSolver
) -> Pencils:
    """From genus 4, the quadrics cut out a surface. A rational point gives it coordinates."""
    ring, g = model.ring, len(model.variables)
    quadrics = ring.matrix(_of_degree(model, 2), monomials(g, 2))
    if g == 4 and (field := _field_of_rulings(quadrics)):
        reason = f"its two pencils are conjugate over the field of {field}"
        return Pencils(Gonality(3, False, reason, field))
    rational = _point_on_surface(model, quadrics, over, point, solver)
    base = Embedding.identity(ring.field)
    if rational is None or (surface := find_surface(quadrics, base, rational)) is None:
        return Pencils(_pointless(solver.place) if solver.place else Gonality(3))
    rows = surface.equation_of(ring, _of_degree(model, 3), base)[0].shortened()
    (equation,) = affine_plane(ring.field).from_matrix(rows, surface.curve)
    return Pencils(None if surface.is_veronese else Gonality(3, True), surface, equation)


def _point_on_surface(
    model: Model, quadrics: Matrix, over: Embedding, point: Matrix, solver: _ConicSolver
) -> Matrix | None:
    """A rational point of the surface, from a point of the curve over any field."""
    if over.degree == 1:
        return point
    if len(model.variables) == 4:
        return _point_on_quadric(quadrics, solver)
    if (surface := find_surface(quadrics, over, point)) is None:
        return point
    curve, ring = (
        surface.equation_of(model.ring, _of_degree(model, 3), over),
        plane(model.ring.field),
    )
    return rational_point(surface, over, curve, lambda Q: solver.point_on(Conic(ring, Q)))


def _of_degree(model: Model, degree: int) -> list[fmpq_mpoly]:
    return [f for f in model.equations if model.ring.top_degree(f) == degree]


def _pointless(place: str) -> Gonality:
    reason = f"the base of its pencil is a conic with no point over {place_name(place)}"
    return Gonality(3, False, reason)


def _gram(quadric: Matrix) -> Matrix:
    return (quadric @ hessian_map(quadric.field, 4)).reshape(4, 4)


def _field_of_rulings(quadric: Matrix) -> str | None:
    """The polynomial of the square root of the determinant, if that is not in the ground field."""
    F, d = quadric.field, _determinant(_gram(quadric).rows())
    if not d or len(factor_over(F, [-d, F(0), F(1)])) == 2:
        return None
    if isinstance(d, fmpq):
        d /= square_part(d) ** 2
        for p in Factorer().primes(d.p):
            while d.p % p**2 == 0:
                d /= p**2
    return format_sum([(1, "z^2"), (-d, "")])


def _determinant(rows: Sequence[Sequence[Any]]) -> Any:
    if len(rows) == 1:
        return rows[0][0]
    minors = ([[*row[:j], *row[j + 1 :]] for row in rows[1:]] for j in range(len(rows)))
    return sum((-1) ** j * rows[0][j] * _determinant(minor) for j, minor in enumerate(minors))


def _point_on_quadric(quadric: Matrix, solver: _ConicSolver) -> Matrix | None:
    """A point of a quadric with rational rulings, from any smooth plane section."""
    F, gram = quadric.field, _gram(quadric)
    normals = (Matrix.of(F, [normal]) for normal in sorted(product((0, 1), repeat=4), key=sum)[1:])
    planes = (normal.kernel() for normal in normals)
    basis = next(B for B in planes if (B @ gram @ B.transpose()).rank() == 3)
    ring = plane(F)
    rows = ring.linear_forms(basis @ gram @ basis.transpose())
    Q = sum((x * row for x, row in zip(ring.gens, rows, strict=True)), 0 * rows[0])
    point = solver.point_on(Conic(ring, Q))
    return None if point is None else Matrix.of(F, [point]) @ basis
