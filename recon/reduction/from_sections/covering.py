"""Rational points on a curve of genus 1 over Q, from those of its Jacobian E.

With H a hyperplane section of degree n, a rational point Q gives the point nQ - H of E(Q). So some
Q lies above a representative of E(Q)/nE(Q), if there is any. Over the field of P the curve is E
itself, and modulo a large prime of that field each fibre is the roots of a division polynomial.
"""

from __future__ import annotations

from math import gcd, prod
from typing import Any

from flint import fmpq

from lazyseries import Family
from lazyseries.rings import Scalar, call_pari

from ...geometry.elliptic_curves import Minimal, is_descent_in_reach, mordell_weil, torsion
from ...geometry.neighbourhoods import Neighbourhood

_HIGHEST_DEGREE = 10
_WORK = 4_000_000  # fibres * n^4, as each takes the roots of a polynomial of degree n^2
# X = line(x) is the function with a double pole, and `relation` is quadratic in the ladder's Y.
_FIBRES = """(a, n, generators, orders, T, line, relation, rungs, M) ->
    my(p = 2^192, roots = [], found = List(), E = ellinit(a));
    until(#roots, p = nextprime(p + 1); roots = polrootsmod(Polrev(T), p));
    my(value = c -> subst(Polrev(c), 'x, roots[1]) + Mod(0, p), Ep = ellinit(a, p), S = [0]);
    my(X = Polrev(apply(value, line)), R = [Polrev(apply(value, c)) | c <- relation]);
    my(N = matconcat([apply(value, row) | row <- M]~), division = ellxn(Ep, n));
    if(poldegree(R[3]) > 0,
        my(x = polrootsmod(subst(R[3], 'x, X), p)[1]); S = [x, ellordinate(Ep, x)[1]]);
    forvec(k = [[-((m - 1) \\ 2), m \\ 2] | m <- orders],
        my(Q = S); for(i = 1, #k, Q = elladd(Ep, Q, ellmul(Ep, generators[i] * Mod(1, p), k[i])));
        foreach(polrootsmod(if(#Q == 1, division[2], division[1] - Q[1] * division[2]), p), x,
            my(Z = subst(X, 'x, x), c = [subst(r, 'x, Z) | r <- R]);
            my(pairs = [[Y, 1] | Y <- if(c[2] || c[3], polrootsmod(Polrev(c), p), [])]);
            foreach(if(c[3], pairs, concat(pairs, [[1, 0]])), Y,
                my(v = lift(N * [Z^e[1] * Y[2 - e[2]] | e <- rungs]~));
                if(v, my(L = mathnfmodid(Mat(v), p), w = (L * qflll(L))[, 1]);
                    if(norml2(w)^n < p^(2*n - 2) / 2^(20*n), listput(found, Vec(w)))))));
    Vec(found)"""


def is_in_reach(jacobian: Minimal, n: int) -> bool:
    """Whether `points_above` is within budget on a model of degree n."""
    ainvs = jacobian.curve.ainvs
    if n > _HIGHEST_DEGREE or jacobian.notes or not is_descent_in_reach(ainvs):
        return False
    group = mordell_weil(ainvs)
    fibres = prod(gcd(m, n) for m in group.torsion) * prod(n for _ in group.generators)
    return fibres * n**4 <= _WORK


def points_above(near: Neighbourhood, jacobian: Minimal) -> list[list[fmpq]]:
    """Rational points of a normal model, smallest first. Only one of huge height can be missed."""
    K, n, ainvs = near.ground.field, near.n, jacobian.curve.ainvs
    (orders, generators), free = torsion(ainvs), mordell_weil(ainvs).generators
    _, _, f2, f3, _ = near.quartic(near.double_pole, near.own_field).f
    a1, a2, *_ = ainvs
    scale = 4 * jacobian.u**2
    line = [(scale * (a1 * a1 + 4 * a2) / 12 - f2 / 3) / f3, scale / f3]
    rows = near.rows(Family.of(near.ladder, near.functions), n, near.own_field)

    def listed(rows: list[list[Scalar]]) -> list[list[Any]]:
        return [[K.coordinates(c) for c in row] for row in rows]

    candidates = call_pari(
        _FIBRES,
        ainvs,
        n,
        [*generators, *free],
        [*(gcd(m, n) for m in orders), *[n] * len(free)],
        K.modulus.numer().coeffs() if K.modulus else [0, 1],
        *listed([line]),
        listed(_relation(near)),
        near.rungs,
        listed(rows.express_in_first(n).rows()),
    )
    found = [P for P in candidates if not any(f(*P) for f in near.model.equations)]
    return sorted(found, key=lambda P: (sum(c * c for c in P), P))


def _relation(near: Neighbourhood) -> list[list[Any]]:
    """The coefficients of 1, Y and Y^2 in the equation between X and Y, as polynomials in X."""
    x, y, f = near.pencil
    if not f[4]:
        return [[-c for c in f], [0], [1]]
    a = y[-2] / x[-1] ** 2
    b = f[3] / (2 * a)
    return [[-f[0], 0, 1], [-f[1], -2 * b], [b * b - f[2], -2 * a]]  # (X - aY^2 - bY)^2 = f(Y)
