"""The cusps at which a group's modular forms are expanded, and which forms are taken."""

from __future__ import annotations

from functools import lru_cache
from math import gcd, lcm
from typing import NamedTuple

from ...geometry.places import partition
from ...planning.planner import terms_needed
from ..groups.subgroups import Group, at_level
from .basis_terms import SPARE_TERMS
from .traces import Site

_WEIGHTS = (2, 4, 6, 12)


class Bundle(NamedTuple):
    """The forms of one weight that vanish to these orders at each Galois orbit of cusps."""

    weight: int
    orders: tuple[int, ...]
    dimension: int


@lru_cache(maxsize=4)
def sites_of(group: Group) -> list[Site]:
    """A site in each Galois orbit of cusps."""
    # By Wohlfahrt's theorem, this is the level of the group's part in SL_2.
    low = lcm(*(cusp.width for cusp in group.cusps))
    if low == 1:  # products of Eisenstein series of weight 1 span from level 3 on
        group, low = at_level(group, 3, [(1, 1, 0, 1), (0, 1, 1, 0)]), 3
    elif low == 2:
        group, low = group if group.level % 4 == 0 else _at_twice_the_level(group), 4
    return [Site(orbit, low) for orbit in group.orbits]


def _at_twice_the_level(group: Group) -> Group:
    N = group.level
    kernel = [(1 + N, 0, 0, 1), (1, N, 0, 1), (1, 0, N, 1), (1, 0, 0, 1 + N)]
    return at_level(group, 2 * N, [*group.generators, *kernel])


def cheapest_site(group: Group) -> Site:
    """A cusp of high degree needs few terms, and one with a small field has cheap ones."""

    def cost(site: Site) -> tuple[int, int]:
        g, m = group.genus, site.degree
        terms = (terms_needed(g, m) if g > 1 else group.index // m) + SPARE_TERMS
        steps = terms * (site.low // site.width)
        # Products in the field, and then the sums over the cosets.
        work = terms * (site.field.degree + 2) * 2000 + site.cosets * steps * terms // site.low
        return work, -site.width

    sites = sites_of(group)
    if group.genus < 2 and (rational := [site for site in sites if site.degree == 1]):
        return max(rational, key=lambda site: site.width)  # it becomes the origin
    return min(sites, key=cost)


def bundle_of(group: Group) -> Bundle:
    """The cusp forms of weight 2; or in genus 0 and 1, forms that lead to a model of low degree."""
    g, degrees = group.genus, [site.degree for site in sites_of(group)]
    if g > 1:
        return Bundle(2, (1,) * len(degrees), g)
    (order_2, order_3), options = group.elliptic_points, []
    for k in _WEIGHTS:
        full = k * (g - 1) + k // 2 * sum(degrees) + k // 4 * order_2 + k // 3 * order_3
        for d in range(2 * g + 1, full + 1):
            if (orders := partition(full - d, degrees)) is not None:
                reach = gcd(d, *degrees)  # a degree up to 3 is reached on the model
                final = 0 if g == 0 else reach if reach <= 3 else d
                options.append((final, k, Bundle(k, tuple(orders), d + 1 - g)))
                break
    return min(options)[2]
