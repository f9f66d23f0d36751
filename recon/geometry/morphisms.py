"""A map from one model to another."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from lazyseries import Embedding
from lazyseries.rings import Scalar

from .. import limits
from ..algebra.reductions import Jet, Scalars, one_like
from ..errors import NotVerified
from ..values.expansions import check_count
from .ambient import Ambient
from .functions import Local, Map
from .places import normalised

# The coordinates of a point near another, as power series to so many terms.
Branch: TypeAlias = Callable[[int], Sequence[Jet]]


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

    def along(self, scalars: Scalars, branch: Branch, terms: int) -> list[Jet]:
        """The image of a branch, scaled so that its coordinates are regular and give a point."""
        n, weights = terms, self.target.weights
        while True:
            values = [f.series(scalars, branch, n) for f in self.coordinates.values()]
            if self.target.is_affine:
                values.append(Local(0, one_like(branch(1)[0]), n))
            pairs = list(zip(values, weights, strict=True))
            k = min(value.start for value, w in pairs if w == 1)
            if any(value.start < min(k * w, value.order) for value, w in pairs):
                raise NotVerified("a map sends a point to none of its target's")
            if (missing := max(k * w + terms - value.order for value, w in pairs)) <= 0:
                return [v.jet.left_shift(v.start - k * w).truncate(terms) for v, w in pairs]
            if k > self.most_poles:
                raise NotVerified("all coordinates of a map vanish on the curve")
            n += missing

    def image(self, ground: Embedding, point: Sequence[Scalar]) -> tuple[Any, ...]:
        """The image of a point, also where a numerator and its denominator vanish."""
        branch = self.source.at(ground, point).terms
        values = self.along(ground, branch, 1)
        return normalised(self.target, ground.field, [s[0] for s in values])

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
