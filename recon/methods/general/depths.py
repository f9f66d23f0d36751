"""How deep the method looks: the forms that vanish to some order at P, and whether they serve."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from lazyseries import Embedding, Matrix, Truncated
from lazyseries.rings import Poly

from ...algebra.polynomial_rings import gradients
from ...algebra.quadrics import pairs
from ...errors import NotACurve


class Depth(NamedTuple):
    """The facts that make a curve and its point general enough."""

    order: int  # j: the forms that vanish to this order have dimension g - mj
    vanishing: int  # no section of Omega^2 vanishes to this order, so the products tell
    divisor: int  # some form vanishes to just this order, which is at least j + 2


def squares(g: int, m: int, j: int) -> int:
    """The dimension of H^0(2K - 2jP), by Riemann-Roch."""
    return 3 * g - 3 - 2 * m * j


def orders(g: int, m: int) -> list[int]:
    """The orders j whose forms have, by a count, enough quadrics to cut out a curve."""
    ranks = ((j, g - m * j) for j in range(1, g // m))
    return [j for j, r in ranks if r > 2 * m and comb(r + 1, 2) - squares(g, m, j) >= r - 2]


def general_depth(g: int, m: int) -> Depth | None:
    """The best depth at a general point, where each order of vanishing is m more conditions."""
    if not (possible := orders(g, m)):
        return None
    return Depth(possible[-1], -(-(3 * g - 3) // m), (g - 1) // m)


def by_order(ground: Embedding, forms: Sequence[Truncated]) -> tuple[Matrix, list[int]]:
    """The change to a basis in echelon form, and the order of each of its forms."""
    n, d, g = forms[0].order, ground.degree, len(forms)
    rows = ground.flatten([w.aligned(0) for w in forms], n)
    rows = rows.take(columns=[z * n + k for k in range(n) for z in range(d)])
    identity = Matrix.identity(ground.base, g)
    echelon = Matrix.stack([rows.transpose(), identity]).transpose().echelon()
    found = [min(column // d, n) for column in echelon.pivots()]
    return echelon.take(columns=range(n * d, n * d + g)), found


def _gradients(ground: Embedding, point: Sequence[Poly]) -> Matrix:
    return gradients(ground.field, [ground.field(x[0]) for x in point])


def jacobian(ground: Embedding, quadrics: Matrix, point: Sequence[Poly]) -> Matrix:
    """The gradients of some quadrics at the constant terms of some series."""
    return ground.lift_matrix(quadrics) @ _gradients(ground, point)


def _rank_with_gradients(ground: Embedding, rows: Matrix, point: Sequence[Poly]) -> int:
    """A lower bound for the rank of the products' rows plus that of their relations' gradients."""
    blocks = [ground.lift_matrix(rows), _gradients(ground, point)]
    return len(Matrix.stack([block.transpose() for block in blocks]).some_pivots())


class Search(NamedTuple):
    """A depth that serves, or else the fewest further terms with which one might."""

    depth: Depth | None
    lacking: int | None = None


def find_depth(ground: Embedding, forms: Sequence[Truncated], m: int) -> Search:
    """The least depth at which these terms prove the curve general enough."""
    g, terms = len(forms), forms[0].order
    change, found = by_order(ground, forms)
    basis = ground.combinations(change, [w.aligned(0) for w in forms], terms)
    lacking = []
    for j in orders(g, m):
        higher = [e for e in found if j + 2 <= e < terms]
        if found[m * j - 1] >= j or not higher:
            continue
        top, n = [w.right_shift(j) for w in basis[m * j :]], terms - j
        if (short := squares(g, m, j) - m * n) > 0:
            lacking.append(-(-short // m))
            continue
        rows = ground.flatten([top[i].mul_low(top[k], n) for i, k in pairs(len(top))], n)
        short = squares(g, m, j) - len(rows.some_pivots())
        if short < 0:
            raise NotACurve(f"those of order {j} or more have too many independent products")
        if short:
            lacking.append(-(-short // m))
        elif _rank_with_gradients(ground, rows, top) == squares(g, m, j) + len(top) - 2:
            divisor = next((e for e in higher if e > 2 * j), higher[-1])
            return Search(Depth(j, terms + j, divisor))
    return Search(None, min(lacking, default=None))
