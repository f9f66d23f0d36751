"""What a goal asks of the forms once there is a model, which can be planned without one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from lazyseries import Bound, Lazy, Plan, Requirement, Step, symbol

from ..methods.on_model.ratios import Sections
from ..methods.pipeline import sections_without_data
from ..methods.setting import FORMS
from ..models import (
    CanonicalModel,
    ConicCover,
    ConicModel,
    EllipticModel,
    LineModel,
    Model,
    NormalModel,
    Shape,
    WeierstrassModel,
)


class Outline(NamedTuple):
    """What a plan needs to know of an input. `degree` is that of the sections, in genus 0 and 1."""

    genus: int
    point_degree: int
    degree: int | None = None


def _read(on_model: Sections, *steps: Step) -> list[Lazy[Any]]:
    return [on_model.s.solver.inspect(on_model.s.forms, step, list) for step in steps]


class Request(NamedTuple):
    """Steps on a finished model, which `graph(on_model, *arguments)` makes. `about` is in words.

    They are taken at the input's point, or else at one of this `point_degree`.
    """

    about: str
    graph: Callable[..., Iterable[Lazy[Any]]] = _read
    arguments: tuple[Hashable, ...] = ()
    point_degree: int | None = None


def reading(about: str, *steps: Step) -> Request:
    """The request of steps that read the forms themselves, and no series made from them."""
    return Request(about, _read, steps)


@lru_cache(maxsize=2048)
def requirements(request: Request, genus: Bound, m: int, shape: Shape) -> list[Requirement]:
    """What each step of a request needs of the forms, on a model of one shape."""
    on_model = sections_without_data(genus, request.point_degree or m, shape)
    plan = Plan(*request.graph(on_model, *request.arguments))
    return [r for r in plan.requirements if r.source.symbol == FORMS]


def shapes(genus: int | None, kind: str, degree: int | None) -> list[tuple[Bound, Shape]]:
    """The types of model that a curve can end with, each with its genus."""
    if genus == 0:
        return [(0, LineModel.shape_in(0)), (0, ConicModel.shape_in(0))]
    if genus == 1:
        normal = [(1, Shape(NormalModel.type, n, 0)) for n in range(3, (degree or 3) + 1)]
        return [(1, EllipticModel.shape_in(1)), (1, WeierstrassModel.shape_in(1)), *normal]
    models: list[tuple[type[Model], int]] = []  # each with its least genus
    if kind in ("any", "hyperelliptic") or genus == 2:
        models.append((WeierstrassModel, 2))
        if genus is None or genus % 2:
            models.append((ConicCover, 3))
    if kind != "hyperelliptic" and genus != 2:
        models.append((CanonicalModel, 3))
    genera = [genus or symbol("g", at_least=least) for _, least in models]
    return [(g, model.shape_in(g)) for g, (model, _) in zip(genera, models, strict=True)]
