"""Newton's iteration for a polynomial equation, on bare polynomials and with its exact derivative.

It builds no graph and checks no range, so what it finds is only a candidate.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..bounds import concrete
from ..graph import Members, Operation
from ..operations.arithmetic import Checkpoint, Power, Product, Shift, Sum
from ..operations.programs import Program
from ..rings import Poly, doubling
from ..rings.algorithms.series_functions import quotient

_Dual = tuple[Poly, Poly]  # a value, and its derivative in the unknown


def simple_root(
    program: Program, known: Sequence[Members], first: Poly, order: int, is_fixed_point: bool
) -> Poly | None:
    """The root modulo q^order with the constant term of `first`.

    It is None unless the equation is a polynomial over power series, whose derivative is a unit.
    """
    if not all(_is_polynomial(step.operation) for step in program.instructions):
        return None
    if any(len(values) > 1 or values[0].start < 0 for values in known):
        return None
    zero, one = (Poly.constant(first.field, c) for c in (0, 1))
    given = [values[0].aligned(0) for values in known]
    y, terms = first.truncate(1), 1
    inverse: tuple[Poly, int] | None = None
    for goal in doubling(1, order):
        gain = goal - terms
        at = [(y, one), *((x.truncate(goal), zero) for x in given)]
        for step in program.instructions:
            at.append(_dual(step.operation, goal, gain, *(at[i] for i in step.operands)))
        value, slope = at[program.outputs[0]]
        if is_fixed_point:
            value, slope = value - y, slope - one
        if not slope[0]:
            return None
        half = (gain + 1) // 2
        inverse = slope.inverse_series_trunc(half, inverse), half
        y -= quotient(value.right_shift(terms), slope, inverse[0], gain).left_shift(terms)
        terms = goal
    return y


def _is_polynomial(operation: Operation) -> bool:
    if isinstance(operation, Shift):
        return concrete(operation.k) >= 0
    return type(operation) in (Sum, Product, Power, Checkpoint)


def _dual(operation: Operation, n: int, m: int, *operands: _Dual) -> _Dual:
    """The result to n terms, and its derivative to m."""
    (x, dx), (y, dy) = operands[0], operands[-1]
    if isinstance(operation, Sum):
        return (x + y, dx + dy) if operation.sign > 0 else (x - y, dx - dy)
    if isinstance(operation, Product):
        return x.mul_low(y, n), dx.mul_low(y, m) + x.mul_low(dy, m)
    if isinstance(operation, Power):
        k = concrete(operation.exponent)
        lower = x.pow_trunc(k - 1, n)
        return lower.mul_low(x, n), lower.mul_low(dx * k, m)
    if isinstance(operation, Shift):
        if operation.c is not None:
            x, dx = x * operation.c, dx * operation.c
        k = min(concrete(operation.k), n)
        return x.left_shift(k).truncate(n), dx.left_shift(k).truncate(m)
    return x, dx
