"""Remove the choice of a basis and a uniformizer, all but the scale of the uniformizer."""

from __future__ import annotations

from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, fmpq

from ..errors import TooFewTerms
from ..values.decimal_forms import DecimalForms
from .ball_algebra import (
    Blurred,
    Misfit,
    coefficients,
    echelon,
    in_powers,
    may_vanish,
    power,
    quotient,
    size,
    solve,
    times,
)

_EARLY_WEIGHT = 5  # terms up to this weight show the scale in which the others are integral


class Weighted(NamedTuple):
    """A number that is divided by c^weight when the uniformizer is multiplied by c."""

    weight: int
    value: acb


class Basis(NamedTuple):
    """Forms q^order (1 + ...) dq, by rising order, each known to so many terms."""

    forms: list[acb_poly]
    orders: list[int]
    terms: int

    def ratio(self, i: int) -> tuple[acb_poly, int]:
        """The root t = q + ... of form i + 1 over form i, and its number of terms."""
        low, high = self.orders[i], self.orders[i + 1]
        n = self.terms - high
        unit = quotient(self.forms[i + 1].right_shift(high), self.forms[i].right_shift(low), n)
        root = unit if high - low == 1 else power(unit, fmpq(1, high - low), n)
        return root.left_shift(1), n + 1

    def combined(self, matrix: list[list[acb]]) -> Basis:
        """The basis that a unipotent upper triangular matrix gives."""
        forms = [
            sum((w * c for w, c in zip(self.forms[i + 1 :], row[i + 1 :], strict=True)), own)
            for i, (own, row) in enumerate(zip(self.forms, matrix, strict=True))
        ]
        return self._replace(forms=forms)


def too_few_terms(genus: int, given: int) -> TooFewTerms:
    """A nonzero cubic in the forms, or a quartic in genus 3, vanishes to a lower order."""
    return TooFewTerms(given, 6 * genus + 2, "recognising decimals")


def echelon_basis(given: DecimalForms, digits: int) -> Basis:
    """The reduced echelon basis in q, if so many digits are right."""
    g, n = given.genus, given.terms
    if n < 2 * g + 2:
        raise too_few_terms(g, n)
    rows, orders = echelon(_balls(given, digits))
    if len(orders) < g:
        raise Misfit("they are linearly dependent")
    if orders[0] or orders[-1] > 2 * g - 2:
        raise Misfit(
            f"they vanish to the orders {orders}, so the differential may be wrong, or the "
            "variable is no uniformizer, as at an elliptic point"
        )
    return Basis([acb_poly(row) for row in rows], orders, n)


def _balls(given: DecimalForms, digits: int) -> list[list[acb]]:
    """The forms with q and each form scaled to size 1, and the noise as radii.

    Noise is relative to the growth of the series, since a true zero is printed as noise alone.
    """
    n = given.terms
    rows = [[acb(arb(c.real), arb(c.imaginary)) for c in w[:n]] for w in given.series]
    sizes = [max(size(row[k]) for row in rows) for k in range(n)]
    noise = arb(10) ** -digits
    if not (start := max(sizes[:2])) > 0:
        raise Misfit("they all vanish at the point")
    rates = [(sizes[k] / start).root(k).mid() for k in range(n // 3 + 1, n) if sizes[k] > 0]
    rate = max(rates, default=arb(1))
    balls = []
    for row, written in zip(rows, given.series, strict=True):
        if not (top := max(size(c / rate**k) for k, c in enumerate(row))) > 0:
            raise Misfit("one of them is zero")
        units = [(top * rate**k).mid() for k in range(n)]
        radii = [arb(0, (noise + written[k].last_place / units[k]).upper()) for k in range(n)]
        balls.append([row[k] / units[k] + acb(radii[k], radii[k]) for k in range(n)])
    return balls


def intrinsic(basis: Basis) -> Basis:
    """The basis that is in reduced echelon form in t, where t^d is the ratio of its last two forms.

    There is one such t up to scale, so this basis depends on the curve and the point alone.
    """
    g, orders = len(basis.forms), basis.orders
    top, step = orders[-1], orders[-1] - orders[-2]
    if basis.terms < 2 * top + step + 2:
        raise too_few_terms(g, basis.terms)
    last = _in_own_uniformizer(basis, top + step + 1)[-1]
    shift = [[acb(0)] * g for _ in range(g)]
    shift[-2][-1] = -last[top + step] * step / (top + step + 1)
    shifted = basis.combined(shift)
    rows = _in_own_uniformizer(shifted, top + 1)
    square = acb_mat([[row[k] for k in orders] for row in rows])
    identity = acb_mat([[int(i == j) for j in range(g)] for i in range(g)])
    return shifted.combined(solve(square, identity).tolist())


def early_terms(basis: Basis) -> list[Weighted]:
    """The coefficients of low weight, in the uniformizer that the last two forms give."""
    top = basis.orders[-1]
    rows = _in_own_uniformizer(basis, min(top + _EARLY_WEIGHT + 1, basis.terms - top))
    return [
        Weighted(k - order, row[k])
        for row, order in reversed(list(zip(rows, basis.orders, strict=True)))
        for k in range(order + 1, min(order + _EARLY_WEIGHT + 1, len(row)))
    ]


def _in_own_uniformizer(basis: Basis, n: int) -> list[list[acb]]:
    t, _ = basis._replace(terms=basis.orders[-1] + n).ratio(len(basis.forms) - 2)
    inverse = power(t.derivative(), fmpq(-1), n)
    return in_powers([times(w, inverse, n) for w in basis.forms], t, n)


def geometric(basis: Basis) -> Basis | None:
    """The basis w, x w, x^2 w, ... with the same last two forms, if the curve is hyperelliptic."""
    g, orders = len(basis.forms), basis.orders
    if (step := orders[1]) > 2 or orders != list(range(0, g * step, step)):
        return None
    n = basis.terms - orders[-1]
    last, before = (basis.forms[i].right_shift(orders[i]) for i in (-1, -2))
    ratio, unit = quotient(before, last, n), before
    matrix = [[acb(0)] * g for _ in range(g)]
    for i in reversed(range(g - 2)):
        unit = times(unit, ratio, n)
        if orders[i] + n <= orders[-1]:
            raise too_few_terms(g, basis.terms)
        rest = unit.left_shift(orders[i]) - basis.forms[i]
        for j in range(i + 1, g):
            matrix[i][j] = rest[orders[j]]
            rest -= basis.forms[j] * matrix[i][j]
        if not all(c.is_finite() for c in matrix[i]):
            raise Blurred
        if not all(map(may_vanish, coefficients(rest, orders[i] + n))):
            return None
    return basis.combined(matrix)
