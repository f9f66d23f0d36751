"""Whether a model is smooth of a given genus, where there are no expansions to go with it."""

from __future__ import annotations

from collections.abc import Sequence

from lazyseries import Embedding
from lazyseries.rings import Scalar

from ..errors import NotVerified
from ..models import CanonicalModel, Model, Presentation
from ..values.expansions import Expansions
from .verifying import check, check_for


def is_smooth(model: Model, g: int) -> bool | None:
    """The exact answer, or None for a model on which it takes a point."""
    return check_for(model, g).is_smooth_exactly(model, g)


def is_smooth_through(
    model: CanonicalModel, ground: Embedding, point: Sequence[Scalar], proof: bool
) -> bool:
    """Whether the model passes the test of smoothness, which starts from a point of it."""
    constants = [[[x] for x in ground.field.coordinates(c)] for c in point]
    try:
        check(
            Expansions(ground, constants, 1), Presentation(model, model.ring.gens), 1, proof=proof
        )
    except NotVerified:
        return False
    return True
