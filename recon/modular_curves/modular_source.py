"""A modular curve's forms as a lazy source."""

from __future__ import annotations

from ..sources import SourceWithPoints
from ..values.expansions import Expansions
from .moduli import Moduli


class ModularSource(SourceWithPoints):
    """A curve's `space` of forms, at its own cusp."""

    def __init__(self, curve: Moduli, spare_terms: int, progress: bool) -> None:
        self.curve, self.space = curve, curve.space(progress)
        super().__init__(
            self.space.expansions,
            genus=curve.genus if curve.genus > 1 else None,
            point_degree=self.space.cusp.degree,
            spare_terms=spare_terms,
        )

    def elsewhere(self) -> list[Expansions]:
        return [local.expansions for local in self.space.at_cusps(1)]
