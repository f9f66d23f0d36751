"""Whether a conic over Q has no point at a stated place, by the Hilbert symbol."""

from __future__ import annotations

import re

from flint import fmpq, fmpq_mat, fmpz

from lazyseries import QQ

from ..errors import NotVerified, excerpt
from ..models import ConicCover, ConicModel, Model


def check_obstruction(model: Model, place: str) -> None:
    """Raise NotVerified unless the model's smooth conic has no point over R or Q_place."""
    if not isinstance(model, ConicCover | ConicModel) or model.ring.field != QQ:
        raise NotVerified("it states an obstruction, but covers no conic over Q")
    a, b = _symbol_of(model.conic.gradient.parts[0])
    if place == "real":
        obstructed = a < 0 and b < 0
    else:
        p = fmpz(place) if re.fullmatch("[1-9][0-9]*", place) else fmpz(1)
        # At any other prime the symbol is 1, so this spares a long test of a long number.
        obstructed = 2 * a * b % p == 0 and bool(p.is_prime()) and _hilbert_symbol(a, b, p) < 0
    if not obstructed:
        raise NotVerified(
            f"its obstruction {excerpt(place)} is no place where the conic has no point"
        )


def _symbol_of(gram: fmpq_mat) -> tuple[fmpz, fmpz]:
    """Integers for which the conic is a x^2 + b y^2 = z^2."""
    first = gram[0, 0]
    second = first * gram[1, 1] - gram[0, 1] ** 2
    if not (first and second):  # then the line c = 0 holds a rational point
        return fmpz(1), fmpz(1)
    # The diagonal is first, second / first, det / second.
    a, b = fmpq(-second), -first * second * gram.det()
    return a.p * a.q, b.p * b.q


def _hilbert_symbol(a: fmpz, b: fmpz, p: fmpz) -> int:
    (alpha, u), (beta, v) = _split(a, p), _split(b, p)
    if p == 2:
        exponent = (u - 1) * (v - 1) // 4 + alpha * (v * v - 1) // 8 + beta * (u * u - 1) // 8
        return -1 if exponent % 2 else 1
    return int(((-1) ** (alpha * beta) * u**beta * v**alpha).jacobi(p))


def _split(n: fmpz, p: fmpz) -> tuple[int, fmpz]:
    """The parity of the power of p in n, and the rest of n."""
    parity = 0
    while n % p == 0:
        parity, n = 1 - parity, n // p
    return parity, n
