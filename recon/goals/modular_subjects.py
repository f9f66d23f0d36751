"""What a goal of a modular curve is given."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

from attrs import evolve

from ..methods.on_model.ratios import Sections
from ..modular_curves.forms.basis_terms import SPARE_TERMS
from ..modular_curves.forms.space import ExpandedCusp, Space
from ..modular_curves.moduli import Moduli
from ..planning.requests import Outline
from ..records import Record
from ..sources import Source
from ..supply import Supply
from ..values.expansions import Expansions, ground_of
from ..verification import LOCAL_TERMS, locate
from .subjects import Choices, Subject, forms_on_model

T = TypeVar("T")


def source_of(moduli: Moduli, space: Space, spare_terms: int = SPARE_TERMS) -> Source:
    genus = moduli.genus if moduli.genus > 1 else None
    return Source(
        space.expansions, genus=genus, point_degree=space.cusp.degree, spare_terms=spare_terms
    )


class ModularSubject(Subject):
    """A modular curve, with one basis of its forms. `supply` has them at the cusp of its space."""

    has_other_points = True

    def __init__(self, moduli: Moduli, cap: int | None, choices: Choices) -> None:
        self.moduli, self.space = moduli, moduli.space(choices.progress)
        super().__init__(Supply(source_of(moduli, self.space), cap), choices)
        self._kept: dict[Hashable, Any] = {}

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.moduli.genus, self.space.cusp.degree, self.space.section_degree)

    @property
    def has_rational_cusp(self) -> bool:
        return any(cusp.degree == 1 for cusp in self.moduli.cusps)

    def elsewhere(self) -> list[Expansions]:
        return [local.expansions for local in self.space.at_cusps(1)]

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, made once for this curve, so that a plan and a run share it."""
        if key not in self._kept:
            self._kept[key] = make()
        value: T = self._kept[key]
        return value

    def supply_at(self, cusp: ExpandedCusp) -> Supply:
        if cusp is self.space.cusp:
            return self.supply
        return self.kept(cusp, lambda: self.supply.alongside(cusp.expansions))

    def on_model_at(self, cusp: ExpandedCusp, record: Record) -> Sections:
        """The forms on a record's model, expanded at any cusp."""
        if cusp is self.space.cusp:
            return self.on_model(record)
        supply = self.supply_at(cusp)
        data = supply.require(LOCAL_TERMS)
        point = locate(data, record.curve)
        moved = evolve(record, point=point, point_degree=cusp.degree, ground=ground_of(data))
        return forms_on_model(supply, moved)
