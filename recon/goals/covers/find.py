"""Write a map between two finished models, from the image of the source's point."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

from lazyseries import QQ, ExactField, Lazy, Truncated, concrete, family_from_terms

from ...errors import NotAFunction, NotVerified
from ...geometry.ambient import Ambient
from ...geometry.functions import Map, Term
from ...geometry.morphisms import Morphism
from ...methods.on_model.coordinates import expand_point
from ...methods.on_model.frames import Frame
from ...methods.on_model.images import formulas
from ...methods.on_model.ratios import Ratio, Sections
from ...methods.pipeline import sections_without_data
from ...models import CanonicalModel, Model, Presentation, Shape
from ...planning.requests import Outline, Request, shapes
from ...supply import Supply
from ...verification import LOCAL_TERMS, locate
from ..functions.shortening import short_function

# The coordinates of a point of the target, one of them 1, as power series up to O(q^n) or more.
Image: TypeAlias = Callable[[int], Sequence[Truncated]]
MAP = "the map"
Targets: TypeAlias = tuple[tuple[int, Shape], ...]


def map_request(name: str, targets: Targets | None, degree: int, m: int | None = None) -> Request:
    """The steps of a map to a model of one of these genera and shapes, or else to the source.

    They read the target's forms too. `m` is the degree of the point, if it is not the input's.
    """
    return Request(name, _steps, (name, targets, degree), m)


def targets_of(outline: Outline) -> Targets:
    return tuple(
        (outline.genus, shape) for _, shape in shapes(outline.genus, "any", outline.degree)
    )


def _steps(source: Sections, name: str, targets: Targets | None, degree: int) -> list[Lazy[Any]]:
    return [
        formulas(source, sections_without_data(genus, 1, shape).frame, shape, degree, name)
        for genus, shape in targets or [(source.s.genus, source.shape)]
        # A hyperelliptic curve covers no other kind.
        if shape.type != CanonicalModel.type or source.shape.type == shape.type
    ]


@lru_cache(maxsize=256)
def terms_for_point(genus: int, shape: Shape, order: int) -> int:
    """The terms of the forms that give all coordinates of their point up to O(q^order)."""
    base, y, _ = sections_without_data(genus, 1, shape).frame
    plans = (x.plan(order) for x in (base, y) if x is not None)
    return max(LOCAL_TERMS, *(concrete(plan.terms) for plan in plans))


def image_from(curve: Presentation[Any], supply: Supply) -> Image:
    """The point that a curve's forms trace."""

    def image(order: int) -> Sequence[Truncated]:
        terms = terms_for_point(curve.genus, curve.model.shape, order)
        data = supply.require(terms).truncate(terms)
        return expand_point(curve, data, locate(data, curve))

    return image


def find_morphism(
    on_source: Sections, target: Model, image: Image, degree: int, name: str
) -> Morphism:
    """The map of at most this degree, unverified. It raises NotVerified if there is none."""
    source, below, field = on_source.ambient.get(), Ambient(target), on_source.s.ground.field
    try:
        graph = formulas(on_source, _as_frame(image, target, field), target.shape, degree, name)
        ratios, forms, chart = graph.get()
    except NotAFunction:
        raise NotVerified(f"the series give no map of degree at most {degree}") from None
    if forms:
        if field.bottom == QQ and str(forms[0]).startswith("-"):
            forms = [-F for F in forms]
        scale = forms[chart] ** below.weights[-1]
        ratios = [[(F * scale, G) for F, G in y] for y in ratios]
    one = fmpq(1)
    maps = [Map(source, (Term(one, ((F, 1),)),), (Term(one),), None, False) for F in forms]
    return Morphism(source, below, [*maps, *(_short(source, part) for part in ratios)], degree)


def _as_frame(image: Image, target: Model, field: ExactField) -> Frame:
    point = family_from_terms(lambda n: [x.aligned(0) for x in image(n)], field=field)
    y = target.y_position
    base = point.select([k for k in range(len(target.weights)) if k != y])
    return Frame(base, None if y is None else point[y])


def _short(source: Ambient, ratios: Sequence[Ratio]) -> Map:
    found = short_function(source, [(source.ring.reduce(F), G) for F, G in ratios], 0)
    return Map(source, found.top, found.bottom, None, is_function=False)
