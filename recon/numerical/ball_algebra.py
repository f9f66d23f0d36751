"""Series and matrices of complex balls. The caller sets FLINT's working precision."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, fmpq

MARGIN = 10  # the spare digits without which no number is recognised, be it zero


class Blurred(Exception):
    """The balls are too wide to decide."""


class Misfit(Exception):
    """The balls hold the forms of no curve. The argument says why."""


class Echelon(NamedTuple):
    """The nonzero rows of a reduced echelon form, with their pivots."""

    rows: list[list[acb]]
    pivots: list[int]


def size(z: acb) -> arb:
    return abs(z.mid()).mid()


def may_vanish(z: acb) -> bool:
    return bool(z.contains(acb(0)))


def digits_of(z: acb, scale: arb) -> int:
    """How many digits the radius lies below a scale. An exact number has very many."""
    if not (z.is_finite() and scale > 0):
        return 0
    radius = z.rad()
    return 10**6 if radius.is_zero() else int(logarithm(scale / radius))


def logarithm(x: arb) -> float:
    return float(x.mid().log() / arb(10).log())


def coefficients(f: acb_poly, n: int) -> list[acb]:
    return [f[k] for k in range(n)]


def times(f: acb_poly, g: acb_poly, n: int) -> acb_poly:
    return (f * g).truncate(n)


def power(f: acb_poly, exponent: fmpq, n: int) -> acb_poly:
    """A power of a series that begins with 1, modulo q^n."""
    a, b = coefficients(f, n), [acb(1)]
    top, bottom = int(exponent.p), int(exponent.q)
    for k in range(1, n):
        terms = (a[j] * b[k - j] * (top * j - bottom * (k - j)) for j in range(1, k + 1))
        b.append(sum(terms, acb(0)) / (bottom * k))
    return acb_poly(b)


def quotient(f: acb_poly, g: acb_poly, n: int) -> acb_poly:
    """f / g modulo q^n, for a g that begins with 1."""
    return times(f, power(g, fmpq(-1), n), n)


def powers(f: acb_poly, count: int, n: int) -> list[acb_poly]:
    found = [acb_poly([1])]
    while len(found) < count:
        found.append(times(found[-1], f, n))
    return found


def in_powers(series: Sequence[acb_poly], t: acb_poly, n: int) -> list[list[acb]]:
    """The first n coefficients of each series in t = q + ..."""
    basis = acb_mat([coefficients(p, n) for p in powers(t, n, n)])
    given = acb_mat([coefficients(f, n) for f in series])
    rows: list[list[acb]] = solve(basis.transpose(), given.transpose()).transpose().tolist()
    return rows


def solve(square: acb_mat, right: acb_mat) -> acb_mat:
    try:
        return square.solve(right, algorithm="precond")
    except ZeroDivisionError:
        raise Blurred from None


def echelon(rows: Sequence[Sequence[acb]]) -> Echelon:
    """The reduced echelon form. An entry counts as zero only with `MARGIN` digits to spare."""
    rest = {i: acb_poly(list(row)) for i, row in enumerate(rows)}
    chosen, pivots = [], []
    for k in range(len(rows[0])):
        if not rest:
            break
        if nonzero := [i for i, row in rest.items() if not may_vanish(row[k])]:
            best = max(nonzero, key=lambda i: rest[i][k].abs_lower())
            top = rest.pop(best)
            rest = {i: row - top * (row[k] / top[k]) for i, row in rest.items()}
            chosen.append(best)
            pivots.append(k)
            continue
        scale = max(size(c) for row in rows for c in row[: k + 1])
        if max(digits_of(row[k], max(scale, arb(1))) for row in rest.values()) < MARGIN:
            raise Blurred
    if not pivots:
        return Echelon([], [])
    square = acb_mat([[rows[i][k] for k in pivots] for i in chosen])
    reduced = solve(square, acb_mat([list(rows[i]) for i in chosen])).tolist()
    for row, pivot in zip(reduced, pivots, strict=True):
        for k in (*range(pivot), *pivots):
            row[k] = acb(int(k == pivot))
    return Echelon(reduced, pivots)
