"""A result as code for another system, or as LaTeX."""

from typing import Protocol

from ...geometry.morphisms import Morphism
from ..pieces import Pieces
from .gp import GP
from .latex import LaTeX
from .magma import Magma
from .sage import Sage


class Writer(Protocol):
    """The lines of a result, and those of a map between two."""

    comment: str

    def lines(self, text: Pieces) -> list[str]: ...
    def map_lines(self, source: Pieces, target: Pieces, morphism: Morphism) -> list[str]: ...


LANGUAGES: dict[str, Writer] = {"magma": Magma(), "sage": Sage(), "gp": GP(), "latex": LaTeX()}
