"""The natural maps between modular curves: those that commute with j, and those to quotients."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from ...errors import InputError
from ...geometry.morphisms import Morphism
from ...modular_curves.forms.quotients import Quotient
from ...modular_curves.forms.spaces import ModularSource, has_j
from ...modular_curves.groups.cosets import Cosets, cosets_of, lifted
from ...modular_curves.groups.residue_matrices import Entries, multiply, transpose
from ...modular_curves.groups.subgroups import Group, at_level
from ...results.result import Result
from .expanded import Expanded, borel_generators, generators_of, other_cusps, own_cusp
from .find import find_morphism


def conjugators(source: Group | Quotient, target: Group | Quotient) -> list[Entries]:
    """A matrix for each natural map, which conjugates the source's group into the target's.

    It raises InputError, with the reason, if there is none.
    """
    if isinstance(source, Quotient) and isinstance(target, Quotient):
        _require_level(source.level, target.level)
        if lost := [Q for Q in source.group if Q not in target.group]:
            raise InputError(
                f"there is no natural map: the source is a quotient by w{lost[0]}, and the "
                "target is not"
            )
        return [(1, 0, 0, 1)]
    if not has_j(source):
        raise InputError(
            "there is no natural map: j is a function on the target, and does not descend to an "
            "Atkin-Lehner quotient"
        )
    if isinstance(target, Quotient):
        _require_level(source.level, target.level)
    cosets = _cosets(target)
    _require_level(source.level, cosets.least_level)
    if source.index % cosets.index:
        hint = ". Are they in the wrong order?" if cosets.index % source.index == 0 else ""
        raise InputError(
            f"there is no natural map: the target's index, {cosets.index}, does not divide the "
            f"source's, {source.index}{hint}"
        )
    level = lcm(source.level, target.level)
    found = cosets.fixed(lifted(A, source.level, level) for A in generators_of(source))
    if not found:
        whose = "the target's" if isinstance(target, Group) else f"that of X0({target.level})"
        raise InputError(
            f"there is no natural map: no conjugate of the source's group lies in {whose}"
        )
    return found


def _require_level(source: int, target: int) -> None:
    if source % target:
        hint = ". Are they in the wrong order?" if target % source == 0 else ""
        raise InputError(
            f"there is no natural map: the target's level, {target}, does not divide the "
            f"source's, {source}{hint}"
        )


def _cosets(curve: Group | Quotient) -> Cosets:
    if isinstance(curve, Quotient):
        generators = map(transpose, borel_generators(curve.level))
        curve = at_level(Group(1, []), curve.level, generators)
    return cosets_of(curve)


def degree_between(source: Group | Quotient, target: Group | Quotient) -> int:
    above, below = (len(c.group) if isinstance(c, Quotient) else 1 for c in (source, target))
    return source.index * below // (target.index * above)


def natural_map(
    source: ModularSource, above: Result, target: ModularSource, below: Result, C: Entries
) -> Morphism:
    """The map of one of the `conjugators`, between the models of two results. It is unverified."""
    for start, end in _pairs(source, target):
        level = lcm(start.orbit.level, end.orbit.level)
        first = lifted(C, target.curve.level, level)
        A = multiply(first, lifted(start.matrix, start.orbit.level, level), level)
        if end.position(A):
            image = end.image(below, A, start.conductor, start.orbit.width // end.orbit.width)
            degree = degree_between(source.curve, target.curve)
            return find_morphism(start.forms, start.moved(above), below.model, image, degree)
    raise AssertionError("every cusp of the target has one above it")


def _pairs(source: ModularSource, target: ModularSource) -> Iterator[tuple[Expanded, Expanded]]:
    """Cusps of which the first may lie above the second, the cheapest first."""
    start, end = own_cusp(source), own_cusp(target)
    yield start, end
    yield from ((start, other) for other in other_cusps(target))
    yield from ((other, end) for other in other_cusps(source))
