"""Whether a model is smooth of a given genus, where there are no expansions to go with it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from lazyseries import Embedding
from lazyseries.rings import Scalar

from ..errors import NotVerified
from ..values.expansions import Expansions
from ..values.models import CanonicalModel, ConicCover, Curve, Model, WeierstrassModel, conic_of
from ..values.polynomials import jacobian_ideal
from .curves import check


def is_smooth(model: Model, g: int) -> bool:
    """Exactly, for a hyperelliptic model or a plane quartic."""
    ring = model.ring
    if isinstance(model, WeierstrassModel):
        f = ring.to_poly(model.f)
        return f.degree() > 2 * g and f.gcd(f.derivative()).degree() == 0
    if isinstance(model, ConicCover):
        if model.Q.is_zero() or not (C := conic_of(model)).is_smooth:
            return False
        # At a multiple zero of H on the conic, the two gradients are proportional.
        dQ, dH = ([f.derivative(v) for v in ring.names] for f in (model.Q, model.H))
        forms = [model.H, *(dQ[i] * dH[j] - dQ[j] * dH[i] for i, j in combinations(range(3), 2))]
        rows = C.matrix((f * ring.make([(e, 1)]) for f in forms for e in C.basis(g + 1)), 2 * g + 2)
    else:
        rows = jacobian_ideal(ring, model.equations[0], 4)
    return rows.rank() == rows.width  # forms with no common zero generate all of this degree


def is_smooth_through(
    model: CanonicalModel, ground: Embedding, point: Sequence[Scalar], proof: bool
) -> bool:
    """By the certificate, which starts from a point of the model."""
    constants = [[[x] for x in ground.field.coordinates(c)] for c in point]
    try:
        check(Expansions(ground, constants, 1), Curve(model, model.ring.gens), 1, proof=proof)
    except NotVerified:
        return False
    return True
