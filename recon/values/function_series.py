"""Functions that an input carries beside its forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import fmpz

from lazyseries import Series, Truncated, from_terms
from lazyseries.rings import Homomorphism, Poly


class Function(NamedTuple):
    """A Laurent series with at most `degree` poles on the curve. A lazy one takes an order."""

    degree: int
    series: Truncated | Callable[[int], Truncated]

    def at_least(self, order: int) -> Truncated:
        """All that is stored, or else what a request for this order gives."""
        return self.series if isinstance(self.series, Truncated) else self.series(order)

    def mapped(self, image: Homomorphism) -> Function:
        def series(order: int) -> Truncated:
            known = self.at_least(order)
            return Truncated(
                Poly.of(image.target, map(image, known.poly.coeffs())), known.start, known.order
            )

        return Function(self.degree, series(0) if isinstance(self.series, Truncated) else series)


def eisenstein(weight: int, width: int, power_of_dq: int = 0) -> Series:
    """E_4 or E_6, in the uniformizer at a cusp of this width."""
    scale = {4: 240, 6: -504}[weight]

    def terms(n: int) -> list[fmpz | int]:
        sigma = (
            0 if k % width else fmpz(k // width).divisor_sigma(weight - 1) for k in range(1, n)
        )
        return [1, *(scale * c for c in sigma)]

    return from_terms(terms, name=f"E{weight}", valuation=0, weight=power_of_dq)


def j_invariant(width: int) -> Series:
    """j in the uniformizer at a cusp of this width, by Jacobi's series for the cube of eta."""

    def eta_cubed(n: int) -> list[int]:
        triangular = {k * (k + 1) // 2: (-1) ** k * (2 * k + 1) for k in range(n)}
        return [triangular.get(e, 0) for e in range(n)]

    delta = (from_terms(eta_cubed, valuation=0) ** 8).shift(1)
    return (eisenstein(4, 1) ** 3 / delta).inflate(width)
