"""Choose the best model within reach for a curve of genus 0 or 1."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import gcd
from typing import Any

from flint import fmpq, fmpz

from lazyseries import QQ
from lazyseries.rings import Scalar, call_pari, factor_over

from ...algebra.descent import least_field
from ...algebra.integers import Factorer
from ...geometry.elliptic_curves import conductor, minimal_curve, mordell_weil
from ...geometry.neighbourhoods import neighbourhood
from ...geometry.places import ClosedPoint
from ...models import ConicModel, LineModel, Model, NormalModel, Presentation
from ..canonical_models import small_canonical
from ..double_covers.conics import point_on
from ..lattices import candidate_bases
from ..wishes import Finished, Job
from . import genus_one, genus_zero
from .covering import is_in_reach, points_above

_HIGH_DEGREE = 10  # past this, a normal model is not reduced
_BOX = 5000  # vectors that are tried where there is no descent
_SEARCH = "f -> Vec(hyperellratpoints(Polrev(f), 10^4, 1))"


def line(curve: Presentation[LineModel], job: Job) -> Finished:
    return Finished(curve, None, job.no_conic("sections of odd degree give the line itself"))


def conic(curve: Presentation[ConicModel], job: Job) -> Finished:
    found = _conic_or_line(curve, job)
    if job.wishes.diagonal:
        return found._replace(curve=genus_zero.diagonal_conic(found.curve))
    return found


def _conic_or_line(curve: Presentation[ConicModel], job: Job) -> Finished:
    if job.wishes.point is not None:
        return Finished(genus_zero.as_line(curve, job.wishes.point))
    if not job.wishes.simplify:
        return Finished(curve)
    if not job.wants_small:
        over, point = least_field(job.ground, job.locate(curve))
        if over.degree == 1 and not job.wishes.keep_conic:
            return Finished(genus_zero.as_line(curve, point.rows()[0]))
        return Finished(curve, None, ("a point on a conic is sought only over Q",))
    factorer = Factorer()
    curve = genus_zero.small_conic(curve, factorer)
    answer = point_on(curve.model.conic, factorer)
    if isinstance(answer, list) and not job.wishes.keep_conic:
        return Finished(genus_zero.as_line(curve, answer))
    notes = factorer.notes()
    if answer is None:
        notes += ("undecided whether the conic has a rational point: factoring was cut short",)
    return Finished(curve, answer if isinstance(answer, str) else None, notes)


def normal(curve: Presentation[NormalModel], job: Job) -> Finished:
    F, factorer = curve.ring.field, Factorer()
    best: Presentation[Any] = curve
    if job.wants_small and 3 < len(curve.forms) <= _HIGH_DEGREE:  # this is safe on a false model
        best = small_canonical.simplify(curve, candidate_bases(job.expansions))
    job.check(best)
    if job.wishes.simplify:
        best = _least_degree(best, job, factorer)
    if best.model.type == "elliptic":
        invariants = best.model.invariants
    else:
        invariants = neighbourhood(best.model, job.ground, job.locate(best)).jacobian
    jacobian, _, notes = minimal = minimal_curve(F, *invariants)
    level = conductor(jacobian.ainvs) if F == QQ and not notes else None
    is_minimal = F == QQ and not notes
    if job.wishes.simplify and F != QQ:
        notes += ("models are made small only over Q",)
    notes = job.no_conic("the curve has genus 1") + (notes or factorer.notes())
    if is_minimal and level is None:
        notes += ("the conductor is left out, as the discriminant was not fully factored",)
    is_open = job.wants_small and best.model.type != "elliptic"
    if is_open and not is_in_reach(minimal, len(curve.forms)):
        notes += ("a rational point was not sought by descent, which is beyond the budget of work",)
    return Finished(best, None, notes, jacobian=jacobian, conductor=level)


def _least_degree(curve: Presentation[Any], job: Job, factorer: Factorer) -> Presentation[Any]:
    n, is_over_q = len(curve.forms), curve.ring.field == QQ
    over, point = least_field(job.ground, job.locate(curve))
    if over.degree == 1:
        return genus_one.elliptic_at(curve, point.rows()[0])
    if is_over_q and n == 3:
        curve = genus_one.small_cubic(curve, factorer)
    own = job.ground, job.locate(curve)
    if is_over_q and (found := _rational_points(curve.model, own)[0]):
        return genus_one.elliptic_at(curve, found[0])
    points = [own, *job.other_points(curve)]
    degree = gcd(n, *(ground.degree_generated(_affine(P)) for ground, P in points))
    if degree <= 2:  # twice a bundle of degree 1 gives a quartic with a root
        quartic = genus_one.of_degree(curve, points, degree, 2 // degree)
        origin = _point_on_quartic(quartic)
        return quartic if origin is None else genus_one.elliptic_at(quartic, origin)
    if degree == 3 < n:
        cubic = genus_one.of_degree(curve, points, 3)
        return genus_one.small_cubic(cubic, factorer) if is_over_q else cubic
    return curve


def _affine(point: Sequence[Scalar]) -> list[Scalar]:
    unit = next(c for c in point if c)
    return [c / unit for c in point]


def _rational_points(model: Model, point: ClosedPoint) -> tuple[list[list[fmpq]], bool]:
    """The points above those of the Jacobian, and whether all its generators were known."""
    near = neighbourhood(model, *point)
    jacobian = minimal_curve(QQ, *near.jacobian)
    if not is_in_reach(jacobian, near.n):
        return _in_box(model, near.n), False
    group = mordell_weil(jacobian.curve.ainvs)
    return points_above(near, jacobian), len(group.generators) == group.rank[1]


def _in_box(model: Model, n: int) -> list[list[fmpq]]:
    """The points with very small coordinates, smallest first."""
    height = (int(fmpz(_BOX).root(n)) - 1) // 2
    box = (v for v in product(range(-height, height + 1), repeat=n) if v > (0,) * n)
    found = (v for v in box if not any(f(*v) for f in model.equations))
    return [list(map(fmpq, v)) for v in sorted(found, key=lambda v: sum(c * c for c in v))]


def has_no_point_in_reach(model: Model, point: ClosedPoint) -> bool:
    """Whether the Jacobian's points show that a search on a normal model would find nothing."""
    return _rational_points(model, point) == ([], True)


def _point_on_quartic(curve: Presentation[Any]) -> list[Scalar] | None:
    F, dense = curve.ring.field, curve.ring.to_poly(curve.model.f)
    one, f = F(1), [dense[k] for k in range(5)]
    for root in (-g[0] for g in factor_over(F, [-f[4], F(0), one]) if len(g) == 2):
        return [one, root, F(0)]
    for root in (-g[0] for g in factor_over(F, f) if len(g) == 2):
        return [root, F(0), one]
    found = call_pari(_SEARCH, f) if F == QQ else []
    return [*found[0], one] if found else None
