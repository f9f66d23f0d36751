"""The natural maps between modular curves: those that commute with j, and those to quotients."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from ...geometry.morphisms import Morphism
from ...modular_curves.coverings import degree_between
from ...modular_curves.forms.space import ExpandedCusp
from ...modular_curves.groups.cosets import lifted
from ...modular_curves.groups.residue_matrices import Entries, multiply
from ...modular_curves.modular_source import ModularSource
from ...results.result import Result
from .expanded import image, moved, source_at
from .find import find_morphism


def natural_map(
    source: ModularSource, above: Result, target: ModularSource, below: Result, C: Entries
) -> Morphism:
    """The map of one of the `conjugators`, between the models of two results. It is unverified."""
    for start, end in _pairs(source, target):
        level = lcm(start.orbit.level, end.orbit.level)
        first = lifted(C, target.curve.level, level)
        A = multiply(first, lifted(start.matrix, start.orbit.level, level), level)
        if end.position(A):
            forms, stretch = source_at(start, source), start.width // end.width
            there = image(end, source_at(end, target), below, A, start.conductor, stretch)
            degree = degree_between(source.curve, target.curve)
            return find_morphism(forms, moved(start, forms, above), below.model, there, degree)
    raise AssertionError("every cusp of the target has one above it")


def _pairs(
    source: ModularSource, target: ModularSource
) -> Iterator[tuple[ExpandedCusp, ExpandedCusp]]:
    """Cusps of which the first may lie above the second, the cheapest first."""
    start, end = source.space.cusp, target.space.cusp
    yield start, end
    yield from ((start, other) for other in target.space.cusps)
    yield from ((other, end) for other in source.space.cusps)
