"""FLINT's balls and their polynomials, at a precision that is not the process's own."""

from __future__ import annotations

from collections.abc import Callable
from operator import add, mul, neg, sub
from threading import RLock
from typing import Any

from flint import ctx

_precision = RLock()


def at_precision(bits: int, function: Callable[..., Any], *arguments: Any) -> Any:
    """A call into python-flint, which takes its precision from a global. That is put back."""
    with _precision:
        old, ctx.prec = ctx.prec, bits
        try:
            return function(*arguments)
        finally:
            ctx.prec = old


class BallPolynomial:
    """An `arb_poly` or an `acb_poly`, with the methods that `Poly` calls."""

    __slots__ = ("bits", "raw")

    def __init__(self, raw: Any, bits: int) -> None:
        self.raw, self.bits = raw, bits

    def _apply(self, function: Callable[..., Any], *others: Any) -> BallPolynomial:
        return BallPolynomial(at_precision(self.bits, function, self.raw, *others), self.bits)

    def __len__(self) -> int:
        return len(self.raw)

    def __getitem__(self, k: int) -> Any:
        return self.raw[k]

    def truncate(self, n: int) -> BallPolynomial:
        return BallPolynomial(self.raw.truncate(n), self.bits)

    def left_shift(self, n: int) -> BallPolynomial:
        return BallPolynomial(self.raw.left_shift(n), self.bits)

    def right_shift(self, n: int) -> BallPolynomial:
        return BallPolynomial(self.raw.right_shift(n), self.bits)

    def inflate(self, k: int) -> BallPolynomial:
        terms = [0] * (k * (len(self) - 1) + 1)
        terms[::k] = self.raw.coeffs()
        return BallPolynomial(type(self.raw)(terms), self.bits)

    def derivative(self) -> BallPolynomial:
        return self._apply(type(self.raw).derivative)

    def __neg__(self) -> BallPolynomial:
        return self._apply(neg)

    def __add__(self, other: BallPolynomial) -> BallPolynomial:
        return self._apply(add, other.raw)

    def __sub__(self, other: BallPolynomial) -> BallPolynomial:
        return self._apply(sub, other.raw)

    def mul_low(self, other: BallPolynomial, n: int) -> BallPolynomial:
        return self.truncate(n)._apply(mul, other.raw.truncate(n)).truncate(n)
