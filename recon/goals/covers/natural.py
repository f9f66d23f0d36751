"""The natural maps between modular curves: those that commute with j, and those to quotients."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import NamedTuple

from ...errors import InputError
from ...geometry.morphisms import Morphism
from ...modular_curves.coverings import conjugators, degree_between
from ...modular_curves.forms.space import ExpandedCusp, Space
from ...modular_curves.groups.cosets import lifted
from ...modular_curves.groups.residue_matrices import Entries, multiply
from ...planning.requests import Request
from ...records import Record
from ..modular_subjects import ModularSubject
from .expanded import image_at
from .find import find_morphism, map_request, targets_of


class NaturalMap(NamedTuple):
    """One of `choices` natural maps, as far as the groups give it. It sends `start` to `end`."""

    source: ModularSubject
    target: ModularSubject
    start: ExpandedCusp
    end: ExpandedCusp
    matrix: Entries
    choices: int

    @property
    def degree(self) -> int:
        return degree_between(self.source.moduli, self.target.moduli)

    def request(self, name: str) -> Request:
        return map_request(name, targets_of(self.target.outline), self.degree, self.start.degree)

    def on_models(self, above: Record, below: Record, name: str) -> Morphism:
        """The map between the models of two records. It is unverified."""
        start, end, supply = self.start, self.end, self.target.supply_at(self.end)
        image = image_at(end, supply, below, self.matrix, start.conductor, start.width // end.width)
        on_source = self.source.on_model_at(start, above)
        return find_morphism(on_source, below.model, image, self.degree, name)


def natural_map(source: ModularSubject, target: ModularSubject, choice: int = 1) -> NaturalMap:
    """It computes no term. It raises InputError, with the reason, if there is no such map."""
    matrices = conjugators(source.moduli, target.moduli)
    if choice > len(matrices):
        raise InputError(f"the choice is at most {len(matrices)}, the number of natural maps")
    for start, end in _pairs(source.space, target.space):
        level = lcm(start.orbit.level, end.orbit.level)
        first = lifted(matrices[choice - 1], target.moduli.level, level)
        A = multiply(first, lifted(start.matrix, start.orbit.level, level), level)
        if end.position(A):
            return NaturalMap(source, target, start, end, A, len(matrices))
    raise AssertionError("every cusp of the target has one above it")


def _pairs(source: Space, target: Space) -> Iterator[tuple[ExpandedCusp, ExpandedCusp]]:
    """Cusps of which the first may lie above the second, the cheapest first."""
    yield source.cusp, target.cusp
    yield from ((source.cusp, other) for other in target.cusps)
    yield from ((other, target.cusp) for other in source.cusps)
