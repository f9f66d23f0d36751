"""The families F(x, y) = 0 from which random curves are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, isqrt, perm
from typing import NamedTuple, TypeVar

from flint import nmod

from ..algebra.polynomial_rings import Exponents
from ..errors import InputError

HYPERELLIPTIC = ("weierstrass", "conic_cover")
Number = TypeVar("Number", int, nmod)


class CurveFamily(NamedTuple):
    """F has the terms x^i y^j with j <= sheets and i + slope j <= top, and so many nodes."""

    sheets: int
    top: int
    slope: int
    moduli: int  # no more than this, once the changes of coordinates are divided out
    nodes: int = 0

    @property
    def monomials(self) -> list[Exponents]:
        heights = range(self.sheets + 1)
        return [(i, j) for j in heights for i in range(self.top - self.slope * j + 1)]

    @property
    def adjoints(self) -> list[Exponents]:
        """The regular forms are the h dx / F_y, for h in this span that vanish at the nodes."""
        heights = range(self.sheets - 1)
        return [(i, j) for j in heights for i in range(self.top - self.slope * (j + 1) - 1)]


def family_of(model: str, g: int, m: int) -> CurveFamily:
    """The curves of genus g of one model, with room for a point of degree m."""
    if model in HYPERELLIPTIC:
        if model == "conic_cover" and g % 2 == 0:
            raise InputError("a double cover of a conic has odd genus here")
        return CurveFamily(2, 2 * g + 2, g + 1, moduli=2 * g - 1)
    if g < 3:
        raise InputError(f"a {model} curve that is not hyperelliptic has genus at least 3")
    if model == "trigonal":
        return CurveFamily(3, (g + 2 + 3 * (g % 2)) // 2, g % 2, min(2 * g + 1, 3 * g - 3))
    d = _nodal_degree(g, m) if model == "nodal" else (3 + isqrt(1 + 8 * g)) // 2
    nodes = comb(d - 1, 2) - g
    if nodes and model == "plane":
        raise InputError("a smooth plane curve of degree d >= 4 has genus 3, 6, 10, 15, ...")
    # Severi's variety has dimension 3d + g - 1, and PGL_3 acts on it.
    return CurveFamily(d, d, 1, min(3 * d + g - 9, 3 * g - 3), nodes)


def _nodal_degree(g: int, m: int) -> int:
    """That of a general curve's plane model, or less until the nodes and the point leave a choice.

    The higher the degree, the more general the curve. Each node is three conditions.
    """
    d = g + 2 - g // 3
    while comb(d + 2, 2) - 3 * (comb(d - 1, 2) - g) - m < 2 and comb(d - 2, 2) >= g:
        d -= 1
    return d


def partials(
    basis: Sequence[Exponents], point: tuple[Number, Number], by_x: int = 0, by_y: int = 0
) -> list[Number]:
    """The value at a point of each monomial, differentiated so many times by x and by y."""
    x, y = point
    return [
        x ** max(i - by_x, 0) * y ** max(j - by_y, 0) * (perm(i, by_x) * perm(j, by_y))
        for i, j in basis
    ]


def node_conditions(
    basis: Sequence[Exponents], nodes: Sequence[tuple[Number, Number]]
) -> list[list[Number]]:
    """Rows that kill just the polynomials that are singular at these points."""
    return [partials(basis, node, *by) for node in nodes for by in ((0, 0), (1, 0), (0, 1))]
