"""What finishing a model is given, and what it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lazyseries import QQ, Embedding
from lazyseries.rings import Scalar

from ..geometry.pencils import Gonality, PlaneModel
from ..geometry.places import ClosedPoint
from ..models import EllipticModel, Presentation
from ..values.expansions import Expansions, ground_of

Point = Sequence[Scalar]


class Wishes(NamedTuple):
    simplify: bool = True
    point: Sequence[Scalar] | None = None
    keep_conic: bool = False
    diagonal: bool = False
    thorough: bool = False


class Finished(NamedTuple):
    curve: Presentation[Any]
    obstruction: str | None = None
    notes: tuple[str, ...] = ()
    gonality: Gonality | None = None
    plane_model: PlaneModel | None = None
    jacobian: EllipticModel | None = None
    conductor: int | None = None


class Job(NamedTuple):
    """What a model came from and is to become.

    `locate` gives the point on a model, and `check` raises unless a model is smooth.
    """

    expansions: Expansions
    wishes: Wishes
    locate: Callable[[Presentation[Any]], Point]
    check: Callable[[Presentation[Any]], object]
    other_points: Callable[[Presentation[Any]], list[ClosedPoint]] = lambda curve: []

    @property
    def ground(self) -> Embedding:
        return ground_of(self.expansions)

    @property
    def wants_small(self) -> bool:
        return self.wishes.simplify and self.ground.base == QQ

    def no_conic(self, reason: str) -> tuple[str, ...]:
        """A note, if a conic was asked for."""
        return (f"there is no conic to show: {reason}",) if self.wishes.keep_conic else ()
