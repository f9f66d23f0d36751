"""Whether a map, put along the input's forms, is a given series."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import Any

from flint import nmod_poly

from lazyseries import Embedding, Truncated
from lazyseries.rings import Scalar, random_prime_of_degree_one

from ..errors import NotVerified, excerpt
from ..values.expansions import Expansions, coordinates_of, forms_of, ground_of
from ..values.maps import Local, Map
from ..values.models import CanonicalModel, Curve
from ..values.places import constants
from ..values.residues import Degenerate, Reduction
from .chance import seeded_by
from .curves import LOCAL_TERMS, PRIMES, model_check
from .jets import ExactJets, ModularJets


def check_map(
    expansions: Expansions,
    curve: Curve[Any],
    name: str,
    claimed: Map,
    series: Truncated,
    proof: bool,
) -> int:
    """Raise NotVerified unless they agree. Returns the n for which that was seen up to O(q^n).

    The model must have passed `check`.
    """
    test, ground, n = model_check(expansions, curve), ground_of(expansions), expansions.terms
    known = n - (not isinstance(curve.model, CanonicalModel))
    first = n if proof else min(LOCAL_TERMS, n)
    exact = ExactJets(ground, forms_of(expansions, first), first)
    x, poly = test.coordinates(exact), series.poly.over(ground.field)
    if proof:
        return _compare(
            name, *claimed.along(ground, x, known), Local.of(poly, series.order, series.start)
        )
    random, orders = seeded_by(expansions, curve, claimed, series), list[int]()
    while len(orders) < PRIMES:
        with suppress(Degenerate, ZeroDivisionError):
            reduction = Reduction(ground, *random_prime_of_degree_one(ground.field, random))
            jets = ModularJets(reduction, coordinates_of(expansions, n), n, exact.zeros)
            phi = Local.of(reduction.poly(poly), series.order, series.start)
            orders.append(
                _compare(name, *claimed.along(reduction, test.coordinates(jets), known), phi)
            )
    return min(orders)


def pole_order(claimed: Map, ground: Embedding, point: Sequence[Scalar], exact: bool) -> int:
    """At a point of a checked model. Raises NotVerified if the denominator is zero on the curve."""
    if exact:
        return claimed.leading_term(ground, constants(ground.field, point))[0]
    random = Random(f"{claimed.ambient.polynomials} {claimed} {ground.field.modulus} {point}")
    while True:
        with suppress(Degenerate, ZeroDivisionError):
            reduction = Reduction(ground, *random_prime_of_degree_one(ground.field, random))
            reduced = [nmod_poly([reduction.scalar(c)], reduction.p) for c in point]
            return claimed.leading_term(reduction, reduced)[0]


def _compare(name: str, top: Local, bottom: Local, phi: Local) -> int:
    difference = top.plus(bottom.times(phi._replace(jet=-phi.jet)))
    # Where the terms of the denominator cancel, the numerator shows its order.
    scale = top.start - phi.start if bottom.is_zero else bottom.start
    if not difference.is_zero:
        raise NotVerified(f"its map {excerpt(name)} fails at order q^{difference.start - scale}")
    seen = difference.order - scale
    return min(seen, 0) if bottom.is_zero else seen
