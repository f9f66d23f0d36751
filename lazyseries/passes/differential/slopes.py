"""How a change in an operand moves the result of an operation.

Between any two points of the operands' discs, the change in the result is exactly the sum of each
operand's change times some series in the disc of its slope. So a slope's error term is the bound
on all the terms of second and higher order.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import Any, NamedTuple

from ...bounds import concrete
from ...errors import DomainError
from ...graph import Members, Operation, Want
from ...operations import arithmetic, calculus, families
from ...rings import Poly, Scalar, Truncated


class Slope(NamedTuple):
    """A change e in one member of one operand adds scalar * q^shift * factor * e to the result."""

    operand: int
    member: int
    factor: Truncated | None = None
    scalar: Scalar | int | None = None
    shift: int = 0
    differentiates: bool = False  # then e' stands in place of e


Slopes = list[Slope] | None


def slopes(operation: Operation, member: int, result: Truncated, *operands: Members) -> Slopes:
    """The slopes of one member of the result, or None if the operation has only its rule."""
    find = _FINDERS.get(type(operation))
    return find(operation, member, result, *operands) if find else None


def _paired(operation: Operation, m: int, xs: Members, ys: Members) -> tuple[int, int]:
    if isinstance(operation, arithmetic.OuterProduct):
        return divmod(m, len(ys))
    return m % len(xs), m % len(ys)


def _sum(operation: arithmetic.Sum, m: int, _: Truncated, xs: Members, ys: Members) -> Slopes:
    i, j = _paired(operation, m, xs, ys)
    return [Slope(0, i), Slope(1, j, scalar=None if operation.sign > 0 else -1)]


def _shift(operation: arithmetic.Shift, m: int, _: Truncated, xs: Members) -> Slopes:
    return [Slope(0, m, scalar=operation.c, shift=concrete(operation.k))]


def _product(operation: Operation, m: int, _: Truncated, xs: Members, ys: Members) -> Slopes:
    i, j = _paired(operation, m, xs, ys)
    return [Slope(0, i, ys[j]), Slope(1, j, xs[i])]


def _quotient(operation: Operation, m: int, ratio: Truncated, xs: Members, ys: Members) -> Slopes:
    i, j = _paired(operation, m, xs, ys)
    return [Slope(0, i, 1 / ys[j]), Slope(1, j, ratio / ys[j], -1)]


def multiple(x: Truncated, k: int) -> Truncated:
    """If k is 0 modulo p, the error term is left, which bounds the second order."""
    return x.scale(x.field(k))


def _power(operation: arithmetic.Power, m: int, _: Truncated, xs: Members) -> Slopes:
    k = concrete(operation.exponent)
    return [Slope(0, m, None if k == 1 else multiple(xs[m] ** (k - 1), k))]


def _root(operation: calculus.Root, m: int, root: Truncated, xs: Members) -> Slopes:
    return [Slope(0, m, root / xs[m] / operation.k)]


def _same(operation: Operation, m: int, _: Truncated, xs: Members) -> Slopes:
    return [Slope(0, m)]


def _derivative(operation: Operation, m: int, _: Truncated, xs: Members) -> Slopes:
    return [Slope(0, m, differentiates=True)]


def _function(operation: Operation, m: int, _: Truncated, xs: Members) -> Slopes:
    """For a power series f, f(x + e) - f(x) = (f'(x) + O(e)) e. So a nudge measures the slope."""
    x, n = xs[m], xs[m].order
    centre = Truncated(x.poly, x.start, 2 * n)
    nudged = centre + Truncated(Poly.constant(x.field, 1), n, 2 * n)
    try:
        before, after = operation.evaluate(Want(2 * n), [centre, nudged])
    except DomainError:  # modulo p
        return None
    return [Slope(0, m, (after - before).shift(-n))]


def _composition(operation: Operation, m: int, _: Truncated, fs: Members, gs: Members) -> Slopes:
    """The slope in the inner series alone. The caller knows whether the outer one moves."""
    i, j = _paired(operation, m, fs, gs)
    f, g = fs[i], gs[j]
    if f.order < 2:
        return None
    (value,) = operation.evaluate(Want(f.order * g.start + g.order), [f.derivative()], [g])
    # Modulo p a term can be missing from f' and still curve f.
    curved = calculus.first_exponent(f, 2)
    return [Slope(1, j, value.truncate(g.order + (curved - 2) * g.start))]


def _join(operation: Operation, m: int, _: Truncated, *operands: Members) -> Slopes:
    return [[Slope(k, i) for k, xs in enumerate(operands) for i in range(len(xs))][m]]


def _selection(operation: families.Selection, m: int, _: Truncated, xs: Members) -> Slopes:
    return [Slope(0, operation.positions.get()[m] % len(xs))]


def _combination(operation: families.Combination, m: int, _: Truncated, xs: Members) -> Slopes:
    row = operation.matrix.get().rows()[m]
    return [Slope(0, i, scalar=operation.over(c)) for i, c in enumerate(row) if c]


def _monomial(operation: families.Monomials, m: int, _: Truncated, xs: Members) -> Slopes:
    exponents, found = operation.exponents.get()[m], []
    for i, k in enumerate(exponents):
        if k:
            lowered = (e - (j == i) for j, e in enumerate(exponents))
            rest = [x**e for x, e in zip(xs, lowered, strict=True) if e]
            found.append(Slope(0, i, multiple(reduce(mul, rest), k) if rest else None))
    return found


_FINDERS: dict[type[Operation], Callable[..., Any]] = {
    arithmetic.Sum: _sum,
    arithmetic.Shift: _shift,
    arithmetic.Product: _product,
    arithmetic.OuterProduct: _product,
    arithmetic.Quotient: _quotient,
    arithmetic.Power: _power,
    arithmetic.Checkpoint: _same,
    arithmetic.Search: _same,
    calculus.Derivative: _derivative,
    calculus.Root: _root,
    calculus.Exp: _function,
    calculus.Log: _function,
    calculus.Elementary: _function,
    calculus.Composition: _composition,
    families.Join: _join,
    families.Selection: _selection,
    families.Span: _same,
    families.Combination: _combination,
    families.Monomials: _monomial,
}
