"""A model in its weighted projective space."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from lazyseries import concrete

from ..algebra.reduced_quadrics import ReducedQuadrics
from ..algebra.reductions import Degenerate, Jet, Reduction, Scalars, identity_of, point_in
from ..models import Model, ProjectiveModel
from .local_expansions import LocalExpansion
from .polynomial_rows import PolynomialRows

T = TypeVar("T")


class Ambient:
    """A model's points and local expansions. A hyperplane meets the curve in `degree` points.

    A model has one, so that all who ask share the terms.
    """

    model: Model
    _kept: dict[Hashable, Any]

    def __new__(cls, model: Model) -> Ambient:
        if "_ambient" not in vars(model):
            made = super().__new__(cls)
            made.model, made._kept = model, {}
            vars(model).setdefault("_ambient", made)
        ambient: Ambient = vars(model)["_ambient"]
        return ambient

    def __init__(self, model: Model) -> None:
        self.ring, self.genus = model.function_ring, model.genus
        self.weights, self.degree = model.weights, concrete(model.shape.degree)
        self.is_affine = model.is_affine

    def __reduce__(self) -> tuple[Any, ...]:
        return Ambient, (self.model,)

    @cached_property
    def equations(self) -> PolynomialRows:
        return PolynomialRows(self, self.model.equations)

    def reduced_quadrics(self, reduction: Reduction) -> ReducedQuadrics | None:
        """The equations modulo a prime, if they are quadrics in their sparse form."""
        if not isinstance(self.model, ProjectiveModel) or not (quadrics := self.model.quadrics):
            return None
        key = ReducedQuadrics, identity_of(reduction)
        return self.kept(key, lambda: ReducedQuadrics(quadrics, reduction))

    def chart(self, point: Sequence[Any]) -> int | None:
        """A coordinate of weight 1 that is not zero."""
        return next((k for k, c in enumerate(point) if c and self.weights[k] == 1), None)

    def in_chart(self, point: Sequence[Any]) -> list[Any]:
        """The same point, scaled so that the coordinate of its chart is 1."""
        scale = 1 / point[self.chart(point) or 0]
        return [c * scale**w for c, w in zip(point, self.weights, strict=True)]

    def contains(self, scalars: Scalars, point: Sequence[Jet]) -> bool:
        """Whether a point, given as constant series, lies on the model."""
        if len(point) != len(self.weights) or self.chart([s[0] for s in point]) is None:
            return False
        return all(value.is_zero() for value in self.equations.at(scalars, point, 1))

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gave the first time that this key was asked for."""
        if key not in self._kept:
            self._kept.setdefault(key, make())
        found: T = self._kept[key]
        return found

    def at(self, scalars: Scalars, point: Sequence[Any]) -> LocalExpansion:
        """The local expansion at a point, whose coordinates are its constant terms."""
        start = point_in(scalars, point)
        key = LocalExpansion, identity_of(scalars), tuple(s[0] for s in start)
        return self.kept(key, lambda: self._expansion(scalars, start))

    def continuing(self, scalars: Scalars, x: Sequence[Jet]) -> LocalExpansion:
        """The local expansion that agrees with coordinates of which the first terms are known."""
        return self._expansion(scalars, [s.truncate(1) for s in x], x)

    def _expansion(
        self, scalars: Scalars, point: Sequence[Jet], along: Sequence[Jet] | None = None
    ) -> LocalExpansion:
        if (chart := self.chart([s[0] for s in point])) is None:
            raise Degenerate
        return LocalExpansion(scalars, self, point, chart, along)
