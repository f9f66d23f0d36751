"""Whether a polynomial in y over Laurent polynomials has a repeated factor."""

from __future__ import annotations

from collections.abc import Sequence

from ..operations.inputs import Exact
from ..rings import Poly, Scalar
from ..series import Series

_WORK = 400_000  # of specialisations, each at the cost of (degree in y * degree of the field)^2


def is_squarefree(coefficients: Sequence[Series]) -> bool | None:
    """The proved answer, or None for other series, or where the proof would cost too much.

    The resultant of F and dF/dy is zero if it vanishes at more points than its degree.
    """
    exact = [leaf for a in coefficients if isinstance(leaf := a.node.operation, Exact)]
    if len(exact) < len(coefficients):
        return None
    field, n = coefficients[0].field, len(exact) - 1
    low = min(a.start for a in exact)
    rows = [a.poly.left_shift(a.start - low).coeffs() for a in exact]
    needed = 2 * n * (max(map(len, rows)) - 1) + 1  # with the zeros of the leading coefficient
    points = min(needed, field.characteristic or needed, 3 + _WORK // (n * field.degree) ** 2)
    for x in range(1, points + 1):
        f = Poly.of(field, [_value(row, x, field.zero) for row in rows])
        if f.degree() == n and f.gcd(f.derivative()).degree() == 0:
            return True
    return False if points == needed else None


def _value(coefficients: Sequence[Scalar], x: int, total: Scalar) -> Scalar:
    for c in reversed(coefficients):
        total = total * x + c
    return total
