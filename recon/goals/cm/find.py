"""The rational CM points of an Atkin-Lehner quotient on its model, with their discriminants."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isqrt
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from lazyseries import QQ, Embedding, Step, concrete

from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.places import Point, interval_of, normalised
from ...models import Presentation
from ...modular_curves.forms.invariant_forms import InvariantForms
from ...modular_curves.forms.space import Require, Space
from ...modular_curves.moduli import Moduli
from ...values.expansions import Expansions
from ...verification import locate
from .heegner import RationalOrbit, rational_orbits
from .newforms import Allowance, Newforms, PastAllowance

METHOD = (
    "quadratic forms prove which CM points are rational and give their discriminants; the "
    "coordinates of each are the simplest rationals in proved balls around the values of the "
    "forms, and lie on the model exactly, but no bound on the height proves that they are the "
    "only such rationals"
)
MOST_TERMS = 12_000  # the work grows with their square
_PRECISION = 512  # in bits. The terms that are left out, not the rounding, set the size of a ball.
# A ball that holds p/q must be narrower than 1/q^2 by so many bits. The line has no equation to
# refute a wrong guess.
_SPARE_BITS, _SPARE_BITS_IN_GENUS_ZERO = 16, 40
# The worst case: the bits of that q, and those that the tail's bound and the sums add to a ball.
_HEIGHT_BITS, _LOST_BITS = 24, 48


class CMPoints(NamedTuple):
    """The discriminant of each rational CM point, and those of the points that were not located."""

    discriminants: dict[Point, int]
    unsettled: tuple[int, ...]


def cm_step(curve: Moduli) -> Step:
    """The most terms that `cm_points` reads on a quotient. This computes none."""
    return _step(list(rational_orbits(curve.level, curve.involutions)), curve.genus)


def _step(orbits: Sequence[RationalOrbit], genus: int) -> Step:
    bits = 2 * _HEIGHT_BITS + _spare_bits(genus) + _LOST_BITS
    in_reach = (orbit for orbit in orbits if _first_length(orbit, genus) <= MOST_TERMS)
    terms = max((_terms_for(orbit, bits) for orbit in in_reach), default=0)
    limit = f", or the limit of {MOST_TERMS:,} terms" if terms > MOST_TERMS else ""
    return Step(
        "Locate the CM points",
        min(terms, MOST_TERMS),
        f"|q|^n is below 2^-{bits} at each rational CM point{limit}, if the ratios of the forms "
        f"there have denominators below 2^{_HEIGHT_BITS} and sums lose at most {_LOST_BITS} bits",
    )


def cm_points(space: Space, model: Presentation[Any], require: Require = int) -> CMPoints:
    """The rational CM points on a model whose forms are those of a quotient's space.

    A point's discriminant is the least in size among the elliptic curves E of the pairs (E, C)
    above it. Those that the terms of `cm_step` do not show are `unsettled`.
    """
    curve = space.newforms
    assert curve
    orbits = list(rational_orbits(curve.level, curve.group))
    allowance = Allowance(concrete(_step(orbits, curve.genus).order), require)
    forms, located = _Forms(curve, allowance), defaultdict[Point | None, list[int]](list)
    with ctx.workprec(_PRECISION):
        for orbit in orbits:
            try:
                point = _located(forms, orbit, model)
            except PastAllowance:
                point = None
            located[point].append(orbit.discriminant)
    # Two orbits are two points, so where they meet one of them was misread.
    found = {P: own[0] for P, own in located.items() if P is not None and len(own) == 1}
    unsettled = {D for P, own in located.items() if P not in found for D in own}
    return CMPoints(found, tuple(sorted(unsettled, reverse=True)))


class _Forms:
    """The forms of a quotient, as functions on the upper half plane."""

    def __init__(self, curve: InvariantForms, allowance: Allowance) -> None:
        self.curve, self.allowance = curve, allowance
        self._newforms: dict[object, Newforms] = {}

    def taylor_coefficients(
        self, orbit: RationalOrbit, orders: Sequence[int], terms: int
    ) -> list[list[acb]]:
        """For each order, that coefficient of each form, in the variable 2 pi i (z - tau)."""
        N, a, b, _ = orbit.highest
        log_q = acb(-arb(-orbit.highest.discriminant).sqrt(), -b) * arb.pi() / (N * a)
        parts = list(self.curve.in_newforms(orbit.Q))
        total = acb_mat(parts[0].matrix.nrows(), len(orders))
        for space, level, d, matrix in parts:
            if space not in self._newforms:
                self._newforms[space] = Newforms(space, level, self.curve.weight, self.allowance)
            values = self._newforms[space].taylor_coefficients(d * log_q, orders, -(-terms // d))
            chain_rule = acb_mat([[d**j * (i == j) for i in orders] for j in orders])
            total += acb_mat(arb_mat(matrix)) * values * chain_rule
        rows: list[list[acb]] = total.transpose().tolist()
        return rows


def _located(forms: _Forms, orbit: RationalOrbit, model: Presentation[Any]) -> Point | None:
    """The point on the model, or None if the most terms that are allowed do not show it."""
    e, genus = orbit.ramification, model.genus
    # A form of weight k times dz^(k/2) is invariant under the rotation of order e about tau.
    order = -(forms.curve.weight // 2) % e
    orders = [order, order + e] if genus > 1 and model.model.hyperelliptic else [order]
    spare = _spare_bits(genus)
    for terms in _lengths(orbit, genus, forms.allowance.most):
        forms.allowance.take(terms)
        balls = _rational_functions(forms.taylor_coefficients(orbit, orders, terms), e)
        rows = [row for values in balls if (row := _recognised(values, spare))]
        if len(rows) < len(orders):
            continue
        series = [[list(form)] for form in zip(*rows, strict=True)]
        ground, low_genus = Embedding.rational(QQ), genus if genus < 2 else None
        try:
            point = locate(
                Expansions(ground, series, len(rows), "dq", 1, None, low_genus=low_genus), model
            )
        except NotVerified:
            continue
        return normalised(Ambient(model.model), QQ, point)
    return None


def _spare_bits(genus: int) -> int:
    return _SPARE_BITS if genus else _SPARE_BITS_IN_GENUS_ZERO


def _terms_for(orbit: RationalOrbit, bits: int) -> int:
    """An n with |q|^n about 2^-bits. |q| is exp(-pi sqrt(|D|) / (N a)), and log(2)/pi about 2/9."""
    N, a, _, _ = orbit.highest
    return 2 + isqrt((2 * bits * N * a) ** 2 // (-81 * orbit.highest.discriminant))


def _first_length(orbit: RationalOrbit, genus: int) -> int:
    return _terms_for(orbit, 2 * _spare_bits(genus))


def _lengths(orbit: RationalOrbit, genus: int, most: int) -> Iterator[int]:
    """Where the sums may stop early, up to `most` terms. Terms are kept, so the steps are small."""
    if _first_length(orbit, genus) > most:
        return
    bits = 2 * _spare_bits(genus)
    while bits < _PRECISION:
        yield min(terms := _terms_for(orbit, bits), most)
        if terms >= most:
            return
        bits += bits // 6


def _rational_functions(taylor: Sequence[Sequence[acb]], ramification: int) -> list[list[acb]]:
    """The ratios r of the forms to one of them, w, and with a second order also the dr/w.

    These are the first terms of the forms in the parameter u with du = w, which is defined over Q.
    """
    leading = taylor[0]
    k = max(range(len(leading)), key=lambda i: leading[i].abs_lower())
    ratios = [c / leading[k] for c in leading]
    slopes = [
        [
            ramification * (c - r * row[k]) / leading[k] ** 2
            for c, r in zip(row, ratios, strict=True)
        ]
        for row in taylor[1:]
    ]
    return [ratios, *slopes]


def _recognised(balls: Sequence[acb], spare_bits: int) -> list[fmpq] | None:
    """The simplest rational in each ball, if each is far simpler than chance would have it."""
    found, denominator = [], 1
    for ball in balls:
        if not ball.is_finite() or not ball.imag.contains(0):
            return None
        scaled = ball.real * denominator  # the denominators share most of their factors
        low, high = interval_of(scaled)
        value = _simplest_between(low, high)
        if (high - low) / 2 * value.q**2 * 2**spare_bits > 1:
            return None
        found.append(value / denominator)
        denominator *= int(value.q)
    return found


def _simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """A rational of least denominator in the closed interval."""
    if low.ceil() <= high:
        return fmpq(low.ceil())
    whole = low.floor()
    return whole + 1 / _simplest_between(1 / (high - whole), 1 / (low - whole))
