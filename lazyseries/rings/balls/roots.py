"""Roots of balls, and the roots that embed a number field in them."""

from __future__ import annotations

from typing import Any

from flint import acb, arb, fmpq

from ...errors import DomainError
from ..interface import ExactField
from .ball import Ball
from .raw import at_precision


def ball_root(c: Ball, k: int, leading: Any = None) -> Ball:
    """The k-th root that `leading` meets. The default is the real or the principal root."""
    if not c:
        return c
    if leading is not None:
        ratio: Ball = c / leading**k
        if not (ratio.overlaps(1) and ratio.residue.real > 0):
            raise DomainError(f"({leading})^{k} is not the leading coefficient {c}")
        return ratio._apply(lambda x: x.root(k) * leading.residue)
    z = c.residue
    if not (z.real < 0 and z.imag.contains(0)):
        return c._apply(lambda x: x.root(k))
    if isinstance(z, acb):  # a ball across the cut continues the root from above
        return c._apply(lambda x: (-x).root(k) * acb(fmpq(1, k)).exp_pi_i())
    if k % 2 == 0:
        raise DomainError(f"the leading coefficient {c} has no root of order {k} in {c.field}")
    return c._apply(lambda x: -((-x).root(k)))


def nearest_root(source: ExactField, near: Ball) -> Ball:
    """The root of a number field's polynomial that is at most half as far as any other."""
    if not source.is_number_field:
        raise DomainError(f"give the parameters of {source} exact values first")

    def chosen() -> list[acb]:
        roots = [root for root, _ in source.modulus.numer().complex_roots()]
        distances: list[arb] = [abs(root - near.residue) for root in roots]
        return [
            root
            for root, own in zip(roots, distances, strict=True)
            if all(2 * own < other for other in distances if other is not own)
        ]

    if not (found := at_precision(near.field._bits, chosen)):
        raise DomainError(f"{near} singles out no root of {source.polynomial_text()}")
    return Ball(near.field, near.field.residue(found[0]))
