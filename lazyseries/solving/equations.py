"""Series defined by an equation, as a fixed point, or by a differential equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import factorial
from typing import Any

from ..bounds import as_int
from ..coefficients import Coefficients, Placed, first_terms, listed_poly, read
from ..errors import DomainError, IncompatibleSeries, SeriesError, UnboundedDemand
from ..expression import Number
from ..family import Family
from ..graph import Declaration, Node, declared_range
from ..operations.inputs import Exact, Unknown
from ..operations.programs import Program
from ..passes.evaluation import lowest
from ..precision import Range
from ..rings import ExactField, Poly
from ..rings.interface import is_exact_zero
from ..series import Series
from ..sources import polynomial
from .sketches import gains, needs_data
from .solvers import Implicit, NoContraction, require_contraction
from .systems import solve_implicit
from .tracing import as_series, is_tracing, trace


def solve(
    equation: Callable[[Series], Series],
    first: Coefficients,
    *,
    slope: int = 0,
    field: ExactField | None = None,
) -> Series:
    """The power series y with `equation(y) = 0` and given first terms, by Newton's iteration.

    Args:
        equation: Given y, it returns the series that must vanish. It may use other series, but
            no derivative of y and no substitution into y. `solve_implicit` allows those.
        first: The first coefficients of y, from q^0 up. There must be more than `slope` of them.
        slope: The valuation of the equation's derivative in y, at the solution.
        field: The field of the coefficients. It is enlarged if the equation needs that.

    Raises:
        DomainError: There are too few first terms, or the equation uses y in a way that it may
            not. Wrong first terms, or a wrong slope, show when coefficients are asked for.

    >>> from lazyseries import q, solve
    >>> solve(lambda y: y**2 + y - q**3 + q, [0]).truncate(5)
    -q - q^2 - q^3 - 3*q^4 + O(q^5)
    """
    unknown, slope = _unknown(first, field), as_int(slope)
    if not 0 <= slope < unknown.terms:
        raise DomainError(f"Newton's iteration needs slope >= 0, and more than {slope} first terms")
    node = _implicit(lambda y: [equation(y)], [unknown], slope)
    if isinstance(node.operation, Implicit) and not node.operation.is_pointwise:
        raise DomainError("the equation differentiates or substitutes y: use `solve_implicit`")
    return Series(node)


def fixed_point(
    function: Callable[[Series], Series],
    first: Coefficients = (),
    *,
    field: ExactField | None = None,
) -> Series:
    """The power series y with `y = function(y)`.

    Args:
        function: Given y, it returns a series. The precision rules must show that n terms of y
            give more than n terms of that.
        first: The first coefficients of y, from q^0 up. With none, y(0) is the constant term of
            `function(0)`.
        field: The field of the coefficients. It is enlarged if the equation needs that.

    Raises:
        DomainError: The rules do not show that the function gains a term.
        IncompatibleSeries: The function returns a multiple of dq.

    >>> from lazyseries import fixed_point, q
    >>> fixed_point(lambda c: 1 + q * c**2)[:7]
    [1, 1, 2, 5, 14, 42, 132]
    >>> fixed_point(lambda t: q * t.exp())[:5]
    [0, 1, 1, 3/2, 8/3]
    """
    return Series(_implicit(lambda y: [function(y)], [_unknown(first, field)], None))


def fixed_points(
    function: Callable[..., Sequence[Series]],
    first: int | Sequence[Coefficients],
    *,
    field: ExactField | None = None,
) -> list[Series]:
    """The list of power series with `(y1, ..., yn) = function(y1, ..., yn)`.

    Args:
        function: Given n series, it returns a list or a tuple of n. It must gain a term, as for
            `fixed_point`.
        first: The number n, or a list of the first coefficients of each series.
        field: The field of the coefficients. It is enlarged if the equation needs that.

    Raises:
        DomainError: The function does not return n series, or is not shown to gain a term.

    >>> from lazyseries import fixed_points
    >>> sine, cosine = fixed_points(lambda s, c: (c.integral(), 1 - s.integral()), 2)
    >>> sine[:4], cosine[:4]
    ([0, 1, 0, -1/6], [1, 0, -1/2, 0])
    """
    starts = first if isinstance(first, Sequence) else [()] * as_int(first)
    if not starts:
        raise DomainError("a system needs at least one unknown")
    unknowns = [_unknown(terms, field) for terms in starts]
    family = Family(_implicit(function, unknowns, None))
    return [family[i].within(*y.valuation()) for i, y in enumerate(unknowns)]


def solve_ode(
    function: Callable[..., Series], initial: Sequence[Number], *, field: ExactField | None = None
) -> Series:
    """The power series that solves a differential equation of order n, from its initial values.

    Args:
        function: Given y and its first n - 1 derivatives, it returns the n-th derivative.
        initial: The n values y(0), y'(0), and so on. They are derivatives, not coefficients.
        field: The field of the coefficients. It is enlarged if the equation needs that.

    Raises:
        DomainError: There is no initial value. Or the equation is singular at 0, and leaves a
            coefficient free or contradicts the initial values, as for `solve_implicit`.

    >>> from lazyseries import solve_ode
    >>> solve_ode(lambda y: 1 + y**2, [0])[:6]
    [0, 1, 0, 1/3, 0, 2/15]
    >>> from lazyseries import q
    >>> solve_ode(lambda y, dy: -dy / q - y, [1, 0])[:5]
    [1, 0, -1/4, 0, 1/64]
    """
    if isinstance(given := read(initial, field), Placed):
        raise DomainError("the initial values are derivatives, not terms: give them as a list")
    values = listed_poly(listed := list(given), field)
    if not listed:
        raise DomainError("a differential equation needs at least one initial value")
    first = [
        c if is_exact_zero(c := values[k]) else values.field.divide(c, factorial(k))
        for k in range(len(listed))
    ]

    def highest(y: Series) -> Series:
        return as_series(function(*(y.derivative(k) for k in range(len(first)))), y)

    def integrated(y: Series) -> Series:
        result = highest(y)
        for _ in first:
            result = result.integral()
        return result + polynomial(first, field=values.field)

    def difference(y: Series) -> Series:
        return y.derivative(len(first)) - highest(y)

    with suppress(NoContraction):
        return fixed_point(integrated, first, field=values.field)
    return solve_implicit(difference, first, field=values.field)[0]


def _unknown(first: Any, field: ExactField | None) -> Unknown:
    return Unknown(*first_terms(first, field))


def _implicit(
    function: Callable[..., Sequence[Series]], unknowns: Sequence[Unknown], slope: int | None
) -> Node:
    unknowns, ys, images, program, known, field = trace(function, unknowns)
    if slope is None and any(x.weight != 0 for x in images):
        raise IncompatibleSeries("the map must return a function, not a multiple of dq")
    equation = images[0].node if len(ys) == 1 else Family.of(*images).node
    implicit = Implicit(program, unknowns, field, slope)
    if slope is None:
        _refuse_early(program, unknowns, known, field)
    if implicit.is_pointwise and not is_tracing.get():  # an outer equation pads the known series
        implicit.gains = gains(program, equation, ys, known)
    return Node(implicit, (equation, *known), field)


def _refuse_early(
    program: Program, unknowns: Sequence[Unknown], known: Sequence[Node], field: ExactField
) -> None:
    """With no data, under the best guess for y(0). A divisor's valuation has to wait for data."""
    claims = (Declaration(*(y.valuation() if y.terms else Range(1)), "") for y in unknowns)
    ys = [Node(Exact(Poly.constant(field, 0)), (), field, declared=claim) for claim in claims]
    nodes, terms = program.build([*ys, *map(_as_found, known)]), min(y.terms or 1 for y in unknowns)
    with suppress(UnboundedDemand):
        require_contraction(ys, [nodes[i] for i in program.outputs], terms, declared_range)


def _as_found(known: Node) -> Node:
    """A leaf with the range that evaluation will find, if that takes no data."""
    with suppress(SeriesError):
        if not needs_data(known):
            lowest(known, "tight")
            claim = Declaration(*(known.found or known.range), "")
            return Node(Exact(Poly.constant(known.field, 0)), (), known.field, declared=claim)
    return known
