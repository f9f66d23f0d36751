"""A map from one model to another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from typing import Any

from lazyseries import Embedding, polynomial
from lazyseries.rings import Scalar

from .. import limits
from ..errors import NotVerified
from ..values.expansions import check_count
from .ambient import Ambient
from .functions import Map
from .lengths import order_up_to
from .local_expansions import Arc
from .places import constants, normalised


class Morphism:
    """A map of this `degree` between two models.

    `coordinates` gives each variable of the target as a ratio of polynomials on the source.
    """

    def __init__(
        self, source: Ambient, target: Ambient, coordinates: Sequence[Map], degree: int
    ) -> None:
        self.source, self.target, self.degree = source, target, degree
        self.coordinates: Mapping[str, Map] = dict(
            zip(target.model.variables, coordinates, strict=True)
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Morphism):
            return NotImplemented
        return (self.coordinates, self.degree) == (other.coordinates, other.degree)

    def __repr__(self) -> str:
        separator = ", " if self.target.is_affine else " : "
        return f"({separator.join(f.text for f in self.coordinates.values())})"

    def between(self, source: Ambient, target: Ambient) -> Morphism:
        """The same formulas, on the same models with other equations."""
        maps = [Map(source, f.top, f.bottom, None, False) for f in self.coordinates.values()]
        return Morphism(source, target, maps, self.degree)

    def to_entry(self) -> dict[str, dict[str, str]]:
        """The `coordinates` as a JSON object."""
        return {
            name: {"numerator": f.numerator, "denominator": f.denominator}
            for name, f in self.coordinates.items()
        }

    @cached_property
    def most_poles(self) -> int:
        """A bound on the number of points that go to a hyperplane, from the formulas alone."""
        linear = [f for f, w in self.weighted if w == 1]
        degree = sum(f.degrees[1] for f in linear)  # of a common denominator
        degree += max(f.degrees[0] - f.degrees[1] for f in linear)
        return degree * self.source.degree

    @property
    def weighted(self) -> list[tuple[Map, int]]:
        """Each of the `coordinates`, with its weight on the target."""
        return list(zip(self.coordinates.values(), self.target.weights, strict=False))

    def along(self, arc: Arc) -> Arc:
        """The image of an arc, scaled so that its coordinates are regular and give a point."""
        values = [f.series(arc) for f in self.coordinates.values()]
        if self.target.is_affine:
            values.append(polynomial([1], field=values[0].field))
        pairs = list(zip(values, self.target.weights, strict=True))
        zeros = self.most_poles * arc.ramification
        linear = [value for value, w in pairs if w == 1]
        linear.sort(key=lambda value: not value.range.bounded)  # a known order ends the searches
        k = reduce(lambda least, value: order_up_to(value, least), linear, zeros + 1)
        if k > zeros:
            raise NotVerified("all coordinates of a map vanish on the curve")
        if any(order_up_to(value, k * w) < k * w for value, w in pairs if w > 1):
            raise NotVerified("a map sends a point to none of its target's")
        scaled = [value.shift(-k * w) for value, w in pairs]
        return Arc(
            arc.scalars, lambda n: [arc.jet(s, n) for s in scaled], arc.ramification * self.degree
        )

    def image(self, ground: Embedding, point: Sequence[Scalar]) -> tuple[Any, ...]:
        """The image of a point, also where a numerator and its denominator vanish."""
        values = self.plain_image(ground, point)
        if values is None:
            values = [s[0] for s in self.along(self.source.at(ground, point)).terms(1)]
        return normalised(self.target, ground.field, values)

    def plain_image(self, ground: Embedding, point: Sequence[Scalar]) -> list[Scalar] | None:
        """The values of the formulas at a point, or None if those are no point."""
        x = constants(ground.field, point)
        parts = [f.parts_at(ground, x, 1) for f in self.coordinates.values()]
        if not all(bottom[0] for _, bottom in parts):
            return None
        values = [top[0] / bottom[0] for top, bottom in parts]
        values += [ground.field(1)] * self.target.is_affine
        return None if self.target.chart(values) is None else values

    def vanishing_above(self, point: Sequence[Scalar]) -> tuple[Map, Scalar, int]:
        """A function, the value that it has above a point, and a bound on its degree."""
        target, maps = self.target, list(self.coordinates.values())
        if target.is_affine:
            x, poles = maps[0], self.degree * min(target.degree, 2)
            if point[-1]:
                return x, point[0] / point[-1], poles
            return Map(self.source, x.bottom, x.top, None), point[-1], poles
        k = target.chart(point) or 0
        i = int(k == 0)
        (a, b), (c, d) = (
            [f.as_term(part) for part in (f.top, f.bottom)] for f in (maps[i], maps[k])
        )
        ratio = Map(self.source, (a.times(d),), (b.times(c),), None)
        return ratio, point[i] / point[k], self.degree * target.degree


def check_degree(given: object) -> int:
    """The degree that a user or a file states for a map. It raises InputError if that is none."""
    degree = check_count(given, "the degree")
    limits.require_within(degree, limits.MAP_DEGREE, "the degree of a map")
    return degree
