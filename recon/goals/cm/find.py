"""The rational CM points of an Atkin-Lehner quotient on its model, with their discriminants."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isqrt
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from lazyseries import QQ, Embedding

from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.places import Point, interval_of, normalised
from ...models import Presentation
from ...modular_curves.forms.invariant_forms import InvariantForms
from ...modular_curves.forms.space import Space
from ...values.expansions import Expansions
from ...verification import locate
from .heegner import RationalOrbit, rational_orbits
from .newforms import Newforms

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


class CMPoints(NamedTuple):
    """The discriminant of each rational CM point, and those of the points that were not located."""

    discriminants: dict[Point, int]
    unsettled: tuple[int, ...]


def cm_points(space: Space, model: Presentation[Any]) -> CMPoints:
    """The rational CM points on a model whose forms are those of a quotient's space.

    A point's discriminant is the least in size among the elliptic curves E of the pairs (E, C)
    above it.
    """
    curve = space.newforms
    assert curve
    forms, located = _Forms(curve), defaultdict[Point | None, list[int]](list)
    with ctx.workprec(_PRECISION):
        for orbit in rational_orbits(curve.level, curve.group):
            located[_located(forms, orbit, model)].append(orbit.discriminant)
    # Two orbits are two points, so where they meet one of them was misread.
    found = {P: own[0] for P, own in located.items() if P is not None and len(own) == 1}
    unsettled = {D for P, own in located.items() if P not in found for D in own}
    return CMPoints(found, tuple(sorted(unsettled, reverse=True)))


class _Forms:
    """The forms of a quotient, as functions on the upper half plane."""

    def __init__(self, curve: InvariantForms) -> None:
        self.curve = curve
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
                self._newforms[space] = Newforms(space, level, self.curve.weight)
            values = self._newforms[space].taylor_coefficients(d * log_q, orders, terms // d + 1)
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
    spare = _SPARE_BITS if genus else _SPARE_BITS_IN_GENUS_ZERO
    for terms in _lengths(orbit, 2 * spare):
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


def _lengths(orbit: RationalOrbit, bits: int) -> Iterator[int]:
    """Numbers of terms, from |q|^n = 2^-bits on. Coefficients are kept, so the steps are small."""
    N, a, _, _ = orbit.highest
    while bits < _PRECISION:
        # |q| = exp(-pi sqrt(|D|) / (N a)), and log(2) / pi is about 2/9.
        terms = 1 + isqrt((2 * bits * N * a) ** 2 // (-81 * orbit.highest.discriminant))
        if terms > MOST_TERMS:
            return
        yield terms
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
