"""What a goal is given: a curve's forms, and the user's choices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lazyseries import Solver, lazy

from ..methods.on_model.ratios import Sections
from ..methods.pipeline import SHARP, Method, opening_terms
from ..methods.point import deciding_terms
from ..planning.requests import Outline
from ..records import Record
from ..reduction.wishes import Wishes
from ..supply import Supply
from ..values.expansions import Expansions, ground_of


class Choices(NamedTuple):
    """The options of a curve. They are fixed when it is made, so no question changes an answer."""

    method: Method = SHARP
    wishes: Wishes = Wishes()
    conic_point: Sequence[Any] | None = None
    proof: bool = False
    height: int | None = None
    progress: bool = False
    eigenbasis: bool = False
    uses_j: bool = True  # whether j may choose the coordinate of a line


class Subject:
    """A curve by its forms. `supply` is `given`, unless the model was found on another basis."""

    has_other_points = False

    def __init__(self, given: Supply, choices: Choices) -> None:
        self.given = self.supply = given
        self.choices = choices
        self._on_model: tuple[Record, Sections] | None = None

    @cached_property
    def outline(self) -> Outline:
        """A source that states neither its genus nor its number of sections is asked once."""
        if self.given.shape:
            return Outline(*self.given.shape)
        first = self.first_terms()
        m = min(first.point_degree or 1, ground_of(first).degree)
        return Outline(first.genus, m, first.degree if first.genus < 2 else None)

    def first_terms(self) -> Expansions:
        """The input to any number of terms, for what it says beside them."""
        shape, method = self.supply.shape, self.choices.method
        return self.supply.known or self.supply.fetch(
            opening_terms(method, *shape) if shape else deciding_terms(2)
        )

    def elsewhere(self) -> list[Expansions]:
        """The first term of the same forms at other points, if it `has_other_points`."""
        return []

    def on_model(self, record: Record) -> Sections:
        """The forms on a record's model. All goals build on this one graph."""
        if self._on_model is None or self._on_model[0].curve is not record.curve:
            self._on_model = record, forms_on_model(self.supply, record)
        return self._on_model[1]


def forms_on_model(supply: Supply, record: Record) -> Sections:
    """The start of a graph, for forms that are expanded at the record's point."""
    assert record.ground and record.point and record.point_degree
    curve, point, forms = record.curve, record.point, supply.family()
    degree = supply.known.degree if supply.known else None
    s = SHARP.setting(forms, record.genus, record.point_degree, Solver(record.ground), degree)
    return Sections(s, record.model.shape, lazy(lambda: curve), lazy(lambda: point))
