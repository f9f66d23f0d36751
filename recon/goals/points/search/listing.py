"""The rational points that a search finds, and those with complex multiplication."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve
from flint import fmpq

from lazyseries import QQ, Embedding

from ....geometry.ambient import Ambient
from ....geometry.elliptic_curves import analytic_rank, is_descent_in_reach, mordell_weil
from ....geometry.functions import Map
from ....geometry.morphisms import Morphism
from ....geometry.places import Point, RationalPoint, cm_discriminants, normalised, value_at
from ....models import (
    CanonicalModel,
    ConicCover,
    ConicModel,
    EllipticModel,
    LineModel,
    NormalModel,
    WeierstrassModel,
    for_model,
)
from ....records import Record
from ....reduction.from_sections.finishing_sections import has_no_point_in_reach
from ....writing.progress import progress_bar
from ...covers.fibres import in_projective_space
from . import double_covers as hyperelliptic
from . import in_space as canonical
from . import on_lines as genus_zero
from .double_covers import Points

R = TypeVar("R", bound=Record)
_GENUS_ZERO_HEIGHT = 30  # the most, as every point up to it is listed


def with_group_of_points(record: R) -> R:
    """In genus 1, the record with the group of points of its Jacobian."""
    if not ((jacobian := record.jacobian) and record.conductor):
        return record
    if not is_descent_in_reach(jacobian.ainvs):
        note = "the rank is left out: a 2-descent on the Jacobian is beyond the budget of work"
        return evolve(record, notes=(*record.notes, note))
    record = evolve(record, mordell_weil=mordell_weil(jacobian.ainvs))
    if analytic_rank(jacobian.ainvs) is not None:
        return record
    assumption = "the generalised Riemann hypothesis, for the upper bound on the rank"
    return evolve(record, assumptions=(*record.assumptions, assumption))


def with_search(record: R, height: int | None, progress: bool) -> R:
    """The record with the points up to a height, those with CM, and its rational cusps."""
    if record.genus == 0 and (height or 0) > _GENUS_ZERO_HEIGHT:
        note = f"in genus 0 all points are listed, so the height stops at {_GENUS_ZERO_HEIGHT}"
        record, height = evolve(record, notes=(*record.notes, note)), _GENUS_ZERO_HEIGHT
    search = for_model(_SEARCHES, record.model.type, "finding points on")
    found = search(record, record.maps.get("j"), _height(record, height), progress)
    record = with_listed(record, found, height)
    if record.has_infinitely_many_points:
        return record
    note = "the list of rational points is not proved complete"
    return evolve(record, notes=(*record.notes, note))


def _height(record: Record, given: int | None) -> int:
    if record.genus == 0:
        return given or 2
    return given or (1000 if record.model.y_position is not None else 100)


def with_listed(record: R, found: Points, height: int | None) -> R:
    """The record with these points and its rational cusps, each with its j."""
    cusps = {cusp.rational_coordinates for cusp in record.cusps or () if cusp.degree == 1}
    j, points = record.maps.get("j"), []
    for P in sorted(found | cusps, key=size_of):
        value = None if j is None or P in cusps else value_at(j, P)
        cm = None if value is None else cm_discriminants().get(value)
        points.append(RationalPoint.of(P, value, cm))
    return evolve(record, points=tuple(points), search_height=_height(record, height))


def with_labels(record: R, discriminants: Mapping[Point, int]) -> R:
    """The record of a curve that has no j, with these CM points among its points."""
    found = {P.coordinates for P in record.points or ()} | discriminants.keys()
    points = (RationalPoint.of(P, None, discriminants.get(P)) for P in sorted(found, key=size_of))
    return evolve(record, points=tuple(points))


def _on_canonical(record: Record, j: Map | None, height: int, progress: bool) -> Points:
    assert record.ground and record.point
    with progress_bar(progress, "point search", "", 1) as tick:
        found = canonical.search(Ambient(record.model), record.ground, record.point, height, tick)
    if j is not None:
        found |= canonical.fibres(j, record.ground, record.point, list(cm_discriminants()))
    return {tuple(map(fmpq, vector)) for vector in found}


def _by_height(
    search: Callable[[Any, int, Map | None, Sequence[fmpq]], Points],
) -> Callable[[Record, Map | None, int, bool], Points]:
    return lambda record, j, height, _: search(record.model, height, j, list(cm_discriminants()))


def _on_normal(record: Record, j: Map | None, height: int, progress: bool) -> Points:
    assert record.ground and record.point
    if has_no_point_in_reach(record.model, (record.ground, record.point)):
        return set()
    return _on_canonical(record, j, height, progress)


# On these models a search solves the fibres of a function exactly.
_OVER_LINE: dict[str, Callable[[Any, int, Map | None, Sequence[fmpq]], Points]] = {
    LineModel.type: genus_zero.on_line,
    ConicModel.type: genus_zero.on_conic,
    EllipticModel.type: hyperelliptic.on_elliptic_curve,
    WeierstrassModel.type: hyperelliptic.over_line,
    ConicCover.type: hyperelliptic.over_conic,
}
_SEARCHES = {kind: _by_height(search) for kind, search in _OVER_LINE.items()}
_SEARCHES |= {NormalModel.type: _on_normal, CanonicalModel.type: _on_canonical}


def points_above(record: Record, morphism: Morphism, points: Iterable[Point]) -> list[Point]:
    """All rational points of a record's model that a map sends to some of its target's."""
    assert record.ground and record.point
    wanted, found = {normalised(morphism.target, QQ, P) for P in points}, Points()
    # P and -P share their function and its value.
    for function, given, poles in {
        repr(f): f for f in map(morphism.vanishing_above, wanted)
    }.values():
        value = QQ.coordinates(given)[0]
        if record.model.type in _OVER_LINE:
            found |= _OVER_LINE[record.model.type](record.model, 1, function, [value])
        else:
            found |= in_projective_space(function, poles, record.ground, record.point, value)
    above = (P for P in found if morphism.image(Embedding.rational(QQ), P) in wanted)
    return sorted({normalised(morphism.source, QQ, P) for P in above}, key=size_of)


def size_of(point: Point) -> tuple[int, Point]:
    """The key by which points are listed."""
    return max(c.height_bits() for c in point), point
