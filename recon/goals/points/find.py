"""A modular curve's rational points, proved to be all where a simple argument does that."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import TypeAlias

from attrs import evolve

from ...geometry.completeness import Certificate, Obstructions, Place, in_order
from ...geometry.pencils import NO_POINT, Gonality
from ...models import EllipticModel
from ...modular_curves.coverings import conjugators, degree_between
from ...modular_curves.groups.levels import prime_powers
from ...modular_curves.groups.subgroups import Group
from ...modular_curves.modular_source import ModularSource
from ...modular_curves.moduli import GroupCurve, Moduli
from ...results.result import Result
from ...writing.progress import stage
from ..cm.key import unlocated_note
from ..covers.natural import natural_map
from .ancestors import Ancestor, ancestors, itself
from .certificates import check_exactly
from .local import from_model
from .local.from_group import group_obstructions, prime_to
from .rank_zero import all_points, has_rank_zero
from .search.listing import with_group_of_points, with_labels, with_listed, with_search

Modeller: TypeAlias = Callable[[Ancestor], tuple[ModularSource, Result]]

_LARGEST_COVER = 400  # the genus times the degree, past which a map takes minutes
_GENUS_OF_EASY_MODELS = 3


def with_points(
    source: ModularSource,
    result: Result,
    modelled: Modeller,
    height: int | None,
    progress: bool,
) -> Result:
    """The result with its points, its obstructions, and any certificate that the list is all."""
    curve, result = source.curve, with_group_of_points(result)
    with stage("local obstructions"):
        (places, undecided), certificate = _obstructions(curve, result, modelled)
    with stage("the curves that it covers"):
        certificate = certificate or _rank_zero(source, result, modelled)
    with stage("the rational points"):
        if certificate:
            result = with_listed(result, all_points(result, certificate), height)
        else:
            result = with_search(result, height, progress)
    result = evolve(
        result,
        obstructions=places,
        undecided_places=() if result.points else undecided,
        certificate=certificate,
    )
    if certificate and not result.points and result.gonality == Gonality(3) and result.genus == 3:
        result = evolve(result, gonality=NO_POINT)
    if not curve.has_j:
        with stage("the CM points"):
            result = _with_cm_points(source, result)
    return result


def _obstructions(
    curve: Moduli, result: Result, modelled: Modeller
) -> tuple[Obstructions, Certificate | None]:
    if curve.group is None or any(cusp.degree == 1 for cusp in curve.cusps):
        return Obstructions(), None
    level = curve.cosets.least_level
    group = curve.group if level == curve.level else Group(level, curve.group.generators)
    bad = from_model.among(result, list(prime_powers(level)))
    found = [Certificate(place) for place in (*group_obstructions(group), *bad.places)]
    inherited = {p: _inherited(group, int(p), modelled, not found) for p in bad.undecided}
    found += filter(None, inherited.values())
    places: list[Place] = [c.place for c in found if c.place is not None]
    undecided = tuple(p for p, certificate in inherited.items() if certificate is None)
    return Obstructions(tuple(sorted(places, key=in_order)), undecided), next(iter(found), None)


def _inherited(group: Group, p: int, modelled: Modeller, by_models: bool) -> Certificate | None:
    """A covered curve with no point over Q_p, where the curve's own model does not decide."""
    if p in group_obstructions(image := prime_to(group, p)):
        return Certificate(p, None, f"the curve of its group modulo {image.level}")
    for ancestor in ancestors(GroupCurve(group)) if by_models else ():
        if ancestor.genus <= _GENUS_OF_EASY_MODELS and not ancestor.is_quotient:
            _, below = modelled(ancestor)
            if from_model.has_point(below, p) is False:
                return Certificate(p, None, below.label)
    return None


def _rank_zero(source: ModularSource, result: Result, modelled: Modeller) -> Certificate | None:
    """A checked map to an elliptic curve of rank 0, if the curve covers one."""
    if result.genus == 0 or result.genus == 1 and not has_rank_zero(result.jacobian):
        return None
    if result.model == result.jacobian:
        return Certificate()
    assert result.ground and result.point
    own = [itself(source.curve)] if result.genus == 1 else []  # its small model may be elliptic
    for ancestor in chain(own, ancestors(source.curve)):
        if ancestor.genus > 1:
            continue
        if result.genus * source.curve.index > _LARGEST_COVER * ancestor.degree:
            continue
        target, below = modelled(ancestor)
        is_small = result.genus * degree_between(source.curve, target.curve) <= _LARGEST_COVER
        if is_small and isinstance(below.model, EllipticModel) and has_rank_zero(below.model):
            C = conjugators(source.curve, target.curve)[0]
            morphism = natural_map(source, result, target, below, C)
            check_exactly(morphism, result.ground, result.point)
            return Certificate(None, morphism, below.label)
    return None


def _with_cm_points(source: ModularSource, result: Result) -> Result:
    from ..cm.find import METHOD, cm_points  # late, as only quotients need it

    found, unsettled = cm_points(source.space, result.curve)
    if unsettled:
        notes = (*result.notes, unlocated_note(unsettled))
        result = evolve(result, notes=notes, cm_unlocated=unsettled)
    return evolve(with_labels(result, found), cm_method=METHOD)
