"""Which groups are an X_H(N), however they are given, so that PARI has their cusp forms."""

from __future__ import annotations

from functools import lru_cache

from ..groups.gamma_h import Intermediate
from ..groups.subgroups import Group, evident_intermediate

_LEAST_GENUS = 8  # below this, Eisenstein traces at a cusp of higher degree are as fast


@lru_cache(maxsize=4)
def as_intermediate(group: Group) -> Intermediate | None:
    """The curve as an X_H, if it is one of high genus."""
    if group.genus < _LEAST_GENUS:
        return None
    if evident := evident_intermediate(group):
        return evident
    transposed = Group(group.level, group.generators, acts_on="rows")
    found = (
        orbit.intermediate(version is group)
        for version in (group, transposed)
        for orbit in version.orbits
    )
    return next(filter(None, found), None)
