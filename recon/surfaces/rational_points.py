"""A rational point of a surface that is known only over a larger field.

The cubics through the curve are rational. Divided by its equation they are the adjoints, which so
show the rational structure of the plane, or of the base of the scroll.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from math import comb, perm

from flint import fmpq_mpoly

from lazyseries import Embedding, Matrix
from lazyseries.rings import Poly, Scalar

from ..algebra.descent import lifted, rational_span
from ..algebra.polynomial_rings import monomials, plane
from .toric import Cut, Surface


def rational_point(
    surface: Surface,
    over: Embedding,
    cut: Cut,
    point_on: Callable[[fmpq_mpoly], Sequence[Scalar] | None],
) -> Matrix | None:
    """A rational point of the surface. In even genus `point_on` must find one on a conic."""
    equation, cubics = cut
    K, adjoints = surface.field, surface.multiples(equation).express(cubics)
    if surface.is_veronese:
        ((z, x, y),) = adjoints.take([0, 1]).kernel().rows()
        points = [[x**i * y**j * z ** (2 - i - j) for i, j in surface.linear]]
    elif (fibre := _rational_fibre(adjoints, over, point_on)) is None:
        return None
    else:
        (s, t), tops = fibre, [max(i for i, k in surface.linear if k == j) for j in (0, 1)]
        points = [
            [t**i * s ** (tops[j] - i) if j == sheet else K(0) for i, j in surface.linear]
            for sheet in (0, 1)
        ]
    in_variables = Matrix.of(K, points) @ surface.coordinates.inverse().transpose()
    return rational_span(over, in_variables).shortened().take([0])


def _rational_fibre(
    adjoints: Matrix, over: Embedding, point_on: Callable[[fmpq_mpoly], Sequence[Scalar] | None]
) -> tuple[Scalar, Scalar] | None:
    """Covariants of rational binary forms are rational, up to a constant that they share."""
    K, n = adjoints.field, adjoints.width - 1
    forms = [Poly.of(K, row) for row in adjoints.rows()]
    pairs = combinations_with_replacement(forms, 2)
    quadratics = [_transvectant(f, g, n, n, n - 1) for f, g in pairs]
    if n % 2:
        powers = (Q.pow_trunc(n // 2, n) for Q in quadratics if not Q.is_zero())
        linear = (_transvectant(Q, f, n - 1, n, n - 1) for Q in powers for f in forms)
        line = next(f for f in linear if not f.is_zero())
        return line[1], -line[0]
    columns = Matrix.of(K, [[Q[e] for Q in quadratics] for e in range(3)])
    # The three rational coordinates of the conic, times this, are s^2, s t and t^2.
    to_squares = lifted(over, rational_span(over, columns).shortened()).express(columns).inverse()
    ss, st, tt = to_squares.transpose().rows()
    terms = [
        sum((ss[i] * tt[j] - st[i] * st[j] for i, j in {(u, v), (v, u)}), K(0))
        for u, v in combinations_with_replacement(range(3), 2)
    ]
    (conic,) = plane(over.base).from_matrix(
        rational_span(over, Matrix.of(K, [terms])).shortened(), monomials(3, 2)
    )
    if (point := point_on(conic)) is None:
        return None
    ((a, b, c),) = (lifted(over, Matrix.of(over.base, [point])) @ to_squares).rows()
    return (a, b) if a else (b, c)


def _transvectant(f: Poly, g: Poly, m: int, n: int, k: int) -> Poly:
    """The transvectant of order k of binary forms of degrees m and n."""

    def partial(h: Poly, degree: int, j: int) -> Poly:
        weights = ((i, perm(i, j) * perm(degree - i, k - j)) for i in range(j, degree - k + j + 1))
        return Poly.of(h.field, [h[i] * weight for i, weight in weights])

    total = f * 0
    for j in range(k + 1):
        total += partial(f, m, j) * partial(g, n, k - j) * ((-1) ** j * comb(k, j))
    return total
