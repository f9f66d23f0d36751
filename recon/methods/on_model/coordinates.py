"""The q-expansions of a model's coordinates."""

from __future__ import annotations

from collections.abc import Sequence

from lazyseries import Series, Solver, Truncated, concrete, family_from_terms, lazy
from lazyseries.rings import Scalar

from ...models import Model, Presentation
from ...values.expansions import Expansions, forms_of, ground_of
from ..setting import Setting
from .frames import frame


def expand_coordinates(
    curve: Presentation[Model], expansions: Expansions, point: Sequence[Scalar]
) -> dict[str, Truncated]:
    """Each coordinate by name, as far as the forms determine it."""
    model, coordinates = curve.model, _homogeneous(curve, expansions, point)
    if model.is_affine:
        z = coordinates.pop().pinned()
        coordinates = [x / z**w for x, w in zip(coordinates, model.weights, strict=False)]
    return dict(zip(model.variables, _known(coordinates, expansions), strict=True))


def expand_point(
    curve: Presentation[Model], expansions: Expansions, point: Sequence[Scalar]
) -> list[Truncated]:
    """All coordinates of the point as power series, one of them 1."""
    weights = curve.model.weights
    coordinates = _known(_homogeneous(curve, expansions, point), expansions)
    unit = min(
        (x for x, w in zip(coordinates, weights, strict=True) if w == 1), key=lambda x: x.start
    )
    inverse = 1 / unit
    return [x * inverse**w for x, w in zip(coordinates, weights, strict=True)]


def _known(series: Sequence[Series], expansions: Expansions) -> list[Truncated]:
    known = (x.truncate(concrete(x.precision(expansions.terms).absolute)) for x in series)
    return [Truncated(x.poly, x.start, x.order) for x in known]  # coordinates have no dq


def _homogeneous(
    curve: Presentation[Model], expansions: Expansions, point: Sequence[Scalar]
) -> list[Series]:
    n = expansions.terms
    forms = family_from_terms(
        lambda k: forms_of(expansions, k), field=expansions.field, limit=n, weight=1
    )
    model, degree = curve.model, None if curve.genus > 1 else expansions.degree
    s = Setting(forms, curve.genus, 1, Solver(ground_of(expansions)), {}, degree)
    base, y, _ = frame(s, model.shape, lazy(lambda: curve), lazy(lambda: point))
    if y is None:  # written as the input's forms are
        base = base.shift(int(expansions.differential == "dq/q"))
    coordinates = [base[i] for i in range(len(model.weights) - (y is not None))]
    if y is not None:
        coordinates.insert(model.y_position or 0, y)
    return coordinates
