"""Whether a smooth curve has a real point. If so it has an arc, so a few fibres decide."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from ....geometry.places import interval_of

_RING = fmpq_mpoly_ctx.get(("x", "y", "t"), "lex")
_X, _Y, _T = _RING.gens()


def real_roots(f: fmpq_poly) -> list[arb]:
    """Disjoint balls around the real roots, in order."""
    # FLINT isolates the roots of each multiplicity only from one another.
    roots: list[Any] = (f // f.gcd(f.derivative())).numer().complex_roots() if f else []
    found = (z.real for z, _ in roots if z.imag.is_zero())
    return sorted(found, key=interval_of)


def takes_a_square(f: fmpq_poly) -> bool:
    return f.leading_coefficient() > 0 or bool(real_roots(f))


def on_plane_curve(F: fmpq_mpoly) -> bool:
    f = F.compose(_X, _Y, _X**0, ctx=_RING)
    return any(real_roots(_dense(f.subs({0: x}), 1)) for x in _samples(_branching(f)))


def on_conic_cover(Q: fmpq_mpoly, H: fmpq_mpoly) -> bool:
    q, h = (f.compose(_X, _Y, _X**0, ctx=_RING) for f in (Q, H))
    values = q.resultant(_T - h, "y")  # its roots are the values of H above x
    for x in _samples(_branching(q) * q.resultant(h, "y")):
        has_point = real_roots(_dense(q.subs({0: x}), 1))
        if has_point and _has_positive_root(_dense(values.subs({0: x}), 2)):
            return True
    return False


def _has_positive_root(f: fmpq_poly) -> bool:
    """With 0 among the roots, no other root's ball can hold it."""
    return bool(real_roots(f.left_shift(1))[-1] > 0)


def _branching(f: fmpq_mpoly) -> fmpq_mpoly:
    """A polynomial in x that vanishes where two roots in y meet, or one goes to infinity."""
    lead = f
    for _ in range(f.degrees()[1]):
        lead = lead.derivative("y")
    return lead * f.resultant(f.derivative("y"), "y")


def _samples(f: fmpq_mpoly) -> list[fmpq]:
    """A rational x in each interval between the real roots of a polynomial in x."""
    ends = list(map(interval_of, real_roots(_dense(f, 0))))
    if not ends:
        return [fmpq()]
    return [ends[0][0] - 1, *((a + b) / 2 for (_, a), (b, _) in pairwise(ends)), ends[-1][1] + 1]


def _dense(f: fmpq_mpoly, variable: int) -> fmpq_poly:
    table = {e[variable]: c for e, c in f.terms()}
    return fmpq_poly([table.get(k, 0) for k in range(max(table, default=0) + 1)])
