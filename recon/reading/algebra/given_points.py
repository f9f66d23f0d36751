"""A point of a model, from a user's numbers or text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lazyseries import Element, Embedding
from lazyseries.rings import Poly, factor_over, field_of

from ...errors import InputError, excerpt
from ...geometry.ambient import Ambient
from ...geometry.places import CuspOrbit, RationalPoint, constants, is_weighted
from ...models import Model
from ...models.weierstrass import has_two_at_infinity
from ..foreign_rings import is_of_sage_class
from ..text.context import Context
from .given_fields import read_element, read_field


def read_point(
    given: Any, field: Any, ambient: Ambient, own: Embedding | None
) -> tuple[Embedding, list[Poly]]:
    """The ground field inside the point's field, and the point. `own` is the result's embedding."""
    if isinstance(given, CuspOrbit | RationalPoint):
        given = given.coordinates
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"a point is a list of coordinates, not {excerpt(given)}")
    entries, F = list(given), ambient.ring.field
    if hasattr(given, "codomain") and hasattr(given, "scheme"):
        entries = _from_sage(given, ambient.model)
    if ambient.is_affine and len(entries) == len(ambient.weights) - 1:
        entries.append(1)
    if len(entries) != len(ambient.weights):
        raise InputError(f"a point of this model has {len(ambient.weights)} coordinates")
    if field is None:  # an element of a number field of Sage knows its own
        parents = (c.parent() for c in entries if hasattr(c, "parent") and hasattr(c, "minpoly"))
        field = next((K for K in parents if not is_of_sage_class(K, "RationalField")), None)
    context = Context(F.parameters)
    K = field_of(entries) if field is None else read_field(field, context=context, numbers=entries)
    K = F if K.degree == 1 else K
    if K.bottom != F.bottom or any(
        isinstance(c, Element) and c.field not in (K, K.bottom) for c in entries
    ):
        raise InputError(f"a coordinate does not lie in {K}")
    place = "the point" if field is not None else "the point, for which no `field` is given"
    entries = [c if isinstance(c, Element) else read_element(c, K, place) for c in entries]
    point = constants(K, entries)
    if F.degree == 1 or K == F:
        ground = Embedding(F, K, K.generator if F.degree > 1 else 0)
    elif own and own.field == K:
        ground = own
    else:
        roots = [-f[0] for f in factor_over(K, list(map(K, F.modulus.coeffs()))) if len(f) == 2]
        fits = [e for e in (Embedding(F, K, root) for root in roots) if ambient.contains(e, point)]
        if len(fits) != 1:
            raise InputError(
                f"the point lies on the model for {len(fits)} embeddings of {F} in {K}"
            )
        (ground,) = fits
    if not ambient.contains(ground, point):
        raise InputError("the point is not on the model")
    return ground, point


def _from_sage(point: Any, model: Model) -> list[Any]:
    """The model's coordinates of a point of a curve of Sage, which may be y^2 + h y = k."""
    entries = list(point)
    if len(entries) == 3 and model.y_position == 3:  # the chart c = 1
        return [*entries[:2], 1, entries[2]]
    curve = point.codomain()
    if model.y_position is None or not hasattr(curve, "hyperelliptic_polynomials"):
        return entries
    (x, y, z), h = entries, curve.hyperelliptic_polynomials()[1]
    if z:
        x, y = x / z, y / z ** (model.genus + 1 if is_weighted(curve) else 1)
        return [x, 2 * y + h(x) if h else y, 1]
    if is_weighted(curve):
        y /= x ** (model.genus + 1)
        return [1, 2 * y + h[model.genus + 1] if h else y, 0]
    if has_two_at_infinity(model):
        raise InputError(
            "Sage's point (0 : 1 : 0) stands for two points at infinity: give one as (1, y, 0)"
        )
    return [1, 0, 0]
