"""All rational points of a curve that has a certificate."""

from __future__ import annotations

from lazyseries import QQ

from ...geometry.completeness import Certificate
from ...geometry.elliptic_curves import analytic_rank, minimal_curve
from ...geometry.places import Point
from ...models import EllipticModel, Model
from ...records import Record
from .search.double_covers import on_elliptic_curve
from .search.listing import points_above


def has_rank_zero(curve: Model | None) -> bool:
    """Whether it is a minimal elliptic curve with L(E, 1) nonzero, as Kolyvagin needs."""
    if not isinstance(curve, EllipticModel) or curve.ring.field != QQ:
        return False
    c4, c6 = curve.invariants
    is_minimal = c4**3 != c6**2 and minimal_curve(QQ, c4, c6).curve == curve
    return is_minimal and analytic_rank(curve.ainvs) == 0


def all_points(record: Record, certificate: Certificate) -> set[Point]:
    """The points, given that the certificate is true."""
    if certificate.place is not None:
        return set()
    morphism = certificate.morphism
    curve = morphism.target.model if morphism else record.model
    assert isinstance(curve, EllipticModel)
    torsion = on_elliptic_curve(curve, 1, None, [])
    return set(points_above(record, morphism, torsion)) if morphism else torsion
