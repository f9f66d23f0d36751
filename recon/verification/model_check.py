"""What the checks for all types of model have in common."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from flint import fmpq_mpoly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Exponents, Ring
from ..algebra.reductions import Jet
from ..errors import NotVerified
from ..models import Presentation
from .jets import ExactJets, Jets, ModularJets

FORMULA = "the model's formula for its 1-forms"
IRRATIONAL_SCALE = "the forms are the model's times a constant outside the ground field"


class ModelCheck:
    # Whether `is_smooth` leaves claims that hold only modulo its prime, until `prove` lifts them.
    has_modular_claims = False

    def __init__(self, curve: Presentation[Any]) -> None:
        """Raise NotVerified unless the model and its forms have the shape that they should."""

    @staticmethod
    def is_smooth_exactly(model: Any, g: int) -> bool | None:
        """Whether a model is smooth of genus g, or None if that takes a point of it."""
        raise NotImplementedError

    def reproduces(self, jets: Jets) -> list[Any]:
        """Raise NotVerified unless the jets fit the model. Returns the point."""
        raise NotImplementedError

    def coordinates(self, jets: Jets) -> list[Jet]:
        """The model's coordinates along the input. A double cover's y lacks the last term."""
        raise NotImplementedError

    def is_smooth(self, jets: ModularJets, random: Random, is_first: bool) -> bool:
        """Whether the reduction was found smooth. False may be the fault of the prime.

        After the first good prime, only what that one left unproved is shown again.
        """
        raise NotImplementedError

    def check_at(self, ground: Embedding, point: Sequence[Scalar]) -> None:
        """Settle exactly what could not be settled without a point of the model."""

    def prove(self, jets: ExactJets, random: Random) -> None:
        """Settle the modular claims in characteristic 0, for a model with a smooth reduction."""


def not_smooth(genus: int) -> NotVerified:
    return NotVerified(f"its equations do not define a smooth curve of genus {genus}")


def basis_change(ring: Ring, forms: Sequence[fmpq_mpoly], basis: Sequence[Exponents]) -> Matrix:
    """The matrix that takes the input forms to the model's monomial forms."""
    try:
        matrix = ring.matrix(forms, basis)
    except KeyError:
        raise NotVerified("one of its forms has the wrong degree") from None
    if matrix.rank() < len(basis):
        raise NotVerified("its forms are linearly dependent")
    return matrix.inverse()
