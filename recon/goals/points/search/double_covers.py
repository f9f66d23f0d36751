"""Rational points on a double cover of the line, or of a conic that is parametrised by it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import isqrt, prod
from typing import TypeAlias

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from lazyseries import QQ
from lazyseries.rings import call_pari, content

from ....algebra.integers import Factorer
from ....algebra.polynomial_rings import Ring
from ....errors import ReconError
from ....geometry.elliptic_curves import is_descent_in_reach, mordell_weil
from ....geometry.functions import Map, Sum
from ....models import ConicCover, EllipticModel, WeierstrassModel
from ....reduction.changes import parametrisation
from ....reduction.double_covers.conics import rational_point
from .in_space import primitive

_SEARCH = "(f, h) -> Set([P[1] | P <- hyperellratpoints(Polrev(f), h)])"
_TORSION = """a -> my(E = ellinit(a), T = elltors(E), L = List());
    forvec(k = [[1, m] | m <- T[2]], my(P = [0]);
        for(i = 1, #k, P = elladd(E, P, ellmul(E, T[3][i], k[i]))); listput(L, P));
    Set([P[1] | P <- L, #P > 1])"""
_RING = Ring(QQ, "yx")


Points: TypeAlias = set[tuple[fmpq, ...]]


def over_line(
    model: WeierstrassModel, height: int, j: Map | None, values: Sequence[fmpq]
) -> Points:
    """The points with x up to the height, and those where j takes one of the values."""
    top = model.f.to_dict().get((2 * model.genus + 2,), fmpq())
    slopes = _slopes(model.f, [_RING.gens[1]], height, j, values)
    return {(x, y, z) for x, z in slopes for y in _square_roots(model.f(x) if z else top)}


def over_conic(model: ConicCover, height: int, j: Map | None, values: Sequence[fmpq]) -> Points:
    """The points with (a : b : c) up to the height, and those where j takes one of the values."""
    start = rational_point(model, Factorer())
    if start is None:
        raise ReconError("it is undecided whether the conic has a rational point")
    if isinstance(start, str):
        return set()
    path = [c.compose(_RING.gens[1], ctx=_RING.context) for c in parametrisation(model, start)]
    dense, found = list(map(_dense, path)), Points()
    for x, z in _slopes(model.H, path, max(height, _height_of_slopes(path, height)), j, values):
        rational = fmpq_mat([[c(x) if z else c[2] for c in dense]])
        base = list(map(fmpq, primitive(list(map(int, rational.numer_denom()[0].entries())))))
        found |= {(*base, y) for y in _square_roots(model.H(*base))}
    return found


def on_elliptic_curve(
    model: EllipticModel, height: int, j: Map | None, values: Sequence[fmpq]
) -> Points:
    """The points with x up to the height or where j takes a value, torsion, and generators."""
    (y, x), (a1, a2, a3, a4, a6) = _RING.gens, (QQ.coordinates(a)[0] for a in model.ainvs)
    h = a1 * x + a3
    f = h * h + 4 * (x**3 + a2 * x**2 + a4 * x + a6)
    generators = mordell_weil(model.ainvs).generators if is_descent_in_reach(model.ainvs) else ()
    square, one = _dense(f), fmpq(1)
    candidates = abscissas(square, height) + call_pari(_TORSION, model.ainvs)
    candidates += [P[0] for P in generators]
    if j is not None:
        candidates += _roots(_norms(j, [x, (y - h) / 2], f, values))
    finite = {(c, (r - a1 * c - a3) / 2, one) for c in candidates for r in _square_roots(square(c))}
    return finite | {(fmpq(), one, fmpq())}


def abscissas(f: fmpq_poly, height: int) -> list[fmpq]:
    """Each x up to the height at which f is a square."""
    # PARI before 2.18.1 skips whole intervals if the bound meets a root, of f or of its reverse.
    bound = next(h for h in count(height) if f(-h) and f(fmpq(-1, h)))
    found = call_pari(_SEARCH, (f * f.denom() ** 2).coeffs(), bound)
    return [x for x in found if max(abs(x.p), x.q) <= height]


def _roots(polynomials: Sequence[fmpq_poly]) -> list[fmpq]:
    return [root for f in polynomials for root, _ in f.roots()]


def _slopes(
    square: fmpq_mpoly,
    path: Sequence[fmpq_mpoly],
    height: int,
    j: Map | None,
    values: Sequence[fmpq],
) -> set[tuple[fmpq, fmpq]]:
    """The (x : z) above which y^2 = square(path(x)) may have a point that is sought."""
    f = square.compose(*path, ctx=_RING.context)
    candidates = abscissas(_dense(f), height)
    if j is not None:
        candidates += _roots(_norms(j, [*path, _RING.gens[0]], f, values))
    return {(fmpq(1), fmpq()), *((c, fmpq(1)) for c in candidates)}


def _height_of_slopes(path: Sequence[fmpq_mpoly], height: int) -> int:
    """A height of x = s/t that reaches every point of the conic up to this one.

    (t^2, st, s^2) has no common factor, and is proportional to an integer matrix times the point.
    """
    inverse = fmpq_mat([[_dense(c)[k] for k in range(3)] for c in path]).inv()
    rows = (inverse / content(inverse.entries())).tolist()
    return isqrt(height * max(sum(abs(int(c)) for c in row) for row in rows))


def _dense(f: fmpq_mpoly, power_of_y: int = 0) -> fmpq_poly:
    terms = {int(e[1]): c for e, c in f.terms() if e[0] == power_of_y}
    return fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])


def _norms(
    j: Map, path: Sequence[fmpq_mpoly], f: fmpq_mpoly, values: Sequence[fmpq]
) -> list[fmpq_poly]:
    """For j = F/G: polynomials in x that between them vanish wherever some F - value G does."""
    y = _RING.gens[0]

    def expanded(terms: Sum) -> tuple[fmpq_poly, fmpq_poly]:
        total = 0 * y
        for constant, factors in terms:
            powers = (g.compose(*path, ctx=_RING.context) ** e for g, e in factors)
            total += prod(powers, start=y**0 * QQ.coordinates(constant)[0]) % (y * y - f)
        return _dense(total), _dense(total, 1)

    (a, b), (c, d), dense = expanded(j.top), expanded(j.bottom), _dense(f)
    parts = [a * a - dense * b * b, 2 * (dense * b * d - a * c), c * c - dense * d * d]
    common = parts[0].gcd(parts[1]).gcd(parts[2])
    low, middle, high = (part // common for part in parts)
    return [common, *(low + middle * value + high * value**2 for value in values)]


def _square_roots(c: fmpq) -> set[fmpq]:
    if c < 0 or not (c.p * c.q).is_square():
        return set()
    root = fmpq((c.p * c.q).isqrt(), c.q)
    return {root, -root}
