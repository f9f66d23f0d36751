"""What every step may use: the forms, the genus, the point's degree, and the declared facts."""

from __future__ import annotations

from collections.abc import Mapping
from random import Random
from typing import NamedTuple, TypeAlias, TypeVar

from lazyseries import (
    Bound,
    ExactField,
    Expression,
    Family,
    Lazy,
    Matrix,
    Solver,
    concrete,
    substitute,
)

from ..models import Model, Presentation

FORMS = "omega_j"  # the name of the input in a graph
E = TypeVar("E", bound=Expression)
Assumptions: TypeAlias = Mapping[str, tuple[Bound, Bound]]


class Case(NamedTuple):
    """One way that a hyperelliptic run can go."""

    odd: bool
    e: int  # the ramification index at P
    image_degree: int  # m', the degree of the image of P on the conic


class Branch(NamedTuple):
    """A graph that ends in a curve. `rows` are objects that only the precision table shows."""

    name: str
    curve: Lazy[Presentation[Model]]
    rows: tuple[Expression, ...] = ()


class Setting:
    """The start of a graph. In a plan, g may be a symbol and the forms have no data."""

    def __init__(
        self,
        source: Family,
        g: Bound,
        m: int,
        solver: Solver,
        assume: Assumptions,
        degree: Bound | None = None,
    ) -> None:
        """With a `degree`, the forms are the sections of a line bundle of that degree."""
        self.degree = degree
        self.g, self.m, self.solver, self.assume = g, m, solver, assume
        self.ground = solver.ground
        self.declared: set[str] = set()
        self.is_trigonal = False  # if a plan is told so
        self.forms = self.regular_form(source).named("omega_j")

    @property
    def field(self) -> ExactField:
        return self.ground.base

    @property
    def genus(self) -> int:
        """The genus as a number, for code that runs only on data."""
        return concrete(self.g)

    def declare(
        self, series: E, fact: str, low: Bound, high: Bound, because: str, **symbols: Bound
    ) -> E:
        """State a range of valuations. `fact` is the name under which a what-if replaces it."""
        self.declared.add(fact)
        if fact in self.assume:
            low, high = (substitute(end, g=self.g, **symbols) for end in self.assume[fact])
            because = "ASSUMED, not proved"
        return series.within(low, high, because=because)

    def row(self, series: E, name: str, low: Bound, high: Bound, because: str) -> E:
        """A declared range with a row of its own in the table."""
        return self.declare(series, name, low, high, because).named(name)

    def regular_form(self, series: E, fact: str = "omega_j") -> E:
        if self.degree is not None:
            because = "a section of a line bundle of degree d has d zeros"
            return self.declare(series, fact, 0, self.degree, because, d=self.degree)
        return self.declare(series, fact, 0, 2 * self.g - 2, "a regular form has 2g-2 zeros")

    def combine(self, family: Family, matrix: Lazy[Matrix]) -> Family:
        """Combinations with scalars in the ground field."""
        return family.combine(matrix, self.ground)

    def random_matrix(self, height: int, width: int, size: int = 9) -> Matrix:
        """Integers that are the same in every run. No answer depends on their being generic."""
        entries = Random(height * width).choices(
            [*range(-size, 0), *range(1, size + 1)], k=height * width
        )
        return Matrix.of(
            self.field, [entries[i : i + width] for i in range(0, len(entries), width)], width
        )
