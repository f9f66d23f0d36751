"""Linear differential equations, and the bases of their solutions at 0."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from math import factorial

from ..bounds import as_int, at_most
from ..errors import DomainError, UnboundedDemand
from ..expression import Number
from ..family import Family
from ..graph import Demand, Lazy, Node
from ..passes.plans import Plan, reads_an_input
from ..printing import format_power, format_sum
from ..rings import ExactField, Scalar
from ..series import Series
from ..sources import polynomial, q
from .exponents import Indicial, indicial
from .frobenius import Frobenius


class DifferentialEquation:
    """A homogeneous linear differential equation, whose coefficients are series.

    Args:
        coefficients: Those of y, y', y'' and so on, as series or numbers. The last is not zero.
        theta: Whether they multiply the powers of theta = q d/dq, in place of those of d/dq.

    Attributes:
        coefficients: A tuple of series over one field.
        theta: Whether the equation is written in theta.

    Raises:
        DomainError: There is no coefficient, or one is neither a series nor an exact number.
        IncompatibleSeries: One is a multiple of dq, or they have no common field.

    >>> from lazyseries import DifferentialEquation, q
    >>> DifferentialEquation([q**2 - 1, q, q**2])
    q^2*y'' + q*y' + (-1 + q^2)*y = 0
    """

    def __init__(self, coefficients: Iterable[Series | Number], *, theta: bool = False) -> None:
        if isinstance(coefficients, Series) or not isinstance(coefficients, Iterable):
            raise DomainError("give a list of the coefficients of y, y', y'' and so on")
        given = [c if isinstance(c, Series) else polynomial([c]) for c in coefficients]
        if not given:
            raise DomainError("a differential equation needs at least one coefficient")
        field = reduce(ExactField.join, (c.field for c in given))
        self.coefficients = tuple(c._function("a differential equation").over(field) for c in given)
        self.theta = theta

    @property
    def order(self) -> int:
        """The order of the highest derivative."""
        return len(self.coefficients) - 1

    def apply(self, y: Series) -> Series:
        """The left side of the equation at the series `y`, which is zero for a solution.

        >>> from lazyseries import DifferentialEquation, q
        >>> DifferentialEquation([1, 0, 1]).apply(q.sin()).truncate(20)
        O(q^20)
        """
        if not isinstance(y, Series):
            raise DomainError("a differential equation is applied to a series")
        pairs = zip(self.coefficients, derivatives(y, self.order, self.theta), strict=True)
        first, *others = (c * derivative for c, derivative in pairs)
        return sum(others, first)

    def basis(self) -> list[LocalSolution]:
        """A basis of the solutions at q = 0, which is an ordinary or a regular singular point.

        It is the local basis of ore_algebra. Each root r of the indicial polynomial gives the
        monomials q^r log(q)^k / k!, for k below its multiplicity. A solution has coefficient 1 at
        one of these and 0 at all the others. They are listed by rising r, and then by falling k.
        Irrational exponents come last.

        Raises:
            DomainError: The characteristic is not 0, the point is irregular, or an exponent lies
                outside the field. If only the terms of an input show it, using a solution raises.
            UnknownValuation: The last coefficient is zero as far as it was searched.

        >>> from lazyseries import DifferentialEquation, q
        >>> DifferentialEquation([q**2, 0, 1], theta=True).basis()
        [<solution log(q) + ...>, <solution 1 + ...>]
        """
        field = self.coefficients[0].field
        if field.characteristic:
            raise DomainError(
                "a Frobenius basis needs characteristic 0: reduce its series with `modulo`"
            )
        # q^j (d/dq)^j is theta (theta - 1) ... (theta - j + 1).
        roots = [0] * self.order if self.theta else list(range(self.order))
        scaled = self._scaled()
        demands = [Demand(c.node, 1, "tight", "the exponents") for c in scaled]
        local = Lazy(partial(indicial, scaled, roots), demands=demands)
        known = local.get() if _reads_no_term(local) else None
        solutions = []
        for position in range(self.order):
            idle = _idle(known, position, roots) if known else []
            operation = Frobenius(field, roots, local, position, idle)
            node = Node(operation, tuple(c.node for c in scaled), field)
            solutions.append(LocalSolution(operation, Family(node), known is not None))
        return solutions

    def _scaled(self) -> list[Series]:
        """The coefficients of theta^j, or of q^j (d/dq)^j, scaled so that the last is a unit."""
        *lower, last = (c if self.theta else c.shift(-j) for j, c in enumerate(self.coefficients))
        if not reads_an_input(Demand(last.node, 0, "tight", "")):
            last = last.named("the last coefficient").pinned()
        low, high = last.range
        if low == high:  # a shift keeps polynomials short, where a division would not
            return [c.shift(-low) for c in (*lower, last)]
        return [*(c / last for c in lower), polynomial([1], field=last.field)]

    def __repr__(self) -> str:
        names = derivative_names(self.order, self.theta)
        return f"{format_sum(reversed(list(zip(self.coefficients, names, strict=True))))} = 0"


class LocalSolution:
    """A solution of a `DifferentialEquation`: a power of q times a polynomial in log q.

    Get one from `DifferentialEquation.basis`. Its coefficients are lazy power series.

    Args:
        operation: The recurrence for its terms, whose type is internal.
        parts: The family of the coefficients that this gives.
        is_known: Whether the exponent is known without data.

    >>> from lazyseries import DifferentialEquation, q
    >>> with_log, _ = DifferentialEquation([q**2, 0, 1], theta=True).basis()
    >>> with_log.exponent, [f.truncate(4) for f in with_log.series]
    (0, [1/4*q^2 + O(q^4), 1 - 1/4*q^2 + O(q^4)])
    """

    def __init__(self, operation: Frobenius, parts: Family, is_known: bool) -> None:
        self._operation, self._parts, self._is_known = operation, parts, is_known

    @property
    def exponent(self) -> Scalar:
        """The exponent of the power of q, in the field of the equation."""
        return self._operation.indicial.get().monomials[self._operation.position].exponent

    @property
    def series(self) -> list[Series]:
        """The coefficients of 1, log q, log(q)^2 and so on, up to the last that is not zero.

        To count them, it computes the solution up to the last exponent that it meets.
        """
        last = max(self._operation.indicial.get().resonances(self.exponent))
        degree = max(k for k, part in enumerate(self._parts.truncate(last + 1)) if part)
        return [self.coefficient(k) for k in range(degree + 1)]

    def coefficient(self, k: int = 0) -> Series:
        """The power series that multiplies q^exponent log(q)^k. It reads no data, so it plans.

        Args:
            k: The power of the logarithm. Past the last one, the series is zero.

        Raises:
            DomainError: `k` is negative.

        >>> from lazyseries import DifferentialEquation, symbol, unknown
        >>> y = DifferentialEquation([unknown("a"), 0, 1]).basis()[0]
        >>> y.coefficient().plan(symbol("n", at_least=3)).inputs
        {'a': n - 2}
        """
        if (k := as_int(k)) < 0:
            raise DomainError("the power of a logarithm cannot be negative")
        is_there = k < len(self._operation.roots)
        return self._parts[k] if is_there else polynomial([0], field=self._parts.field)

    def __repr__(self) -> str:
        if not self._is_known:
            return f"<solution {self._operation.position} of a basis>"
        exponent, logs = self._operation.indicial.get().monomials[self._operation.position]
        power = "" if not exponent else "q" if exponent == 1 else f"q^({exponent})"
        monomial = "*".join(filter(None, [power, format_power("log(q)", logs)])) or "1"
        return f"<solution {monomial}{f'/{factorial(logs)}' if logs > 1 else ''} + ...>"


def derivatives(y: Series, order: int, theta: bool) -> list[Series]:
    """The series and its images under d/dq or theta, up to this order."""
    found = [y]
    for _ in range(order):
        found.append(q * found[-1].derivative() if theta else found[-1].derivative())
    return found


def derivative_names(order: int, theta: bool) -> list[str]:
    if theta:
        return ["y", *(f"{format_power('theta', j)}(y)" for j in range(1, order + 1))]
    return ["y" + ("'" * j if j < 4 else f"^({j})") for j in range(order + 1)]


def _reads_no_term(local: Lazy[Indicial]) -> bool:
    try:
        requirements = Plan(local).requirements
    except UnboundedDemand:
        return not any(map(reads_an_input, local.demands))
    is_concrete = all(isinstance(need.order, int) for r in requirements for need in r.chain())
    return is_concrete and all(at_most(r.terms, r.source.known.low) for r in requirements)


def _idle(known: Indicial, position: int, roots: Sequence[int]) -> list[int]:
    """The coefficients whose operator kills the first monomial of a solution."""
    exponent, logs = known.monomials[position]
    return [j for j in range(len(roots) + 1) if sum(exponent == r for r in roots[:j]) > logs]
