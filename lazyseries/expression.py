"""What a series and a family have in common: operators that build the graph, and its passes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Rational
from typing import Any, Self, TypeAlias, cast

from flint import fmpq, fmpz

from .bounds import Bound, Formula, as_bound, as_int, at_most, maximum, minimum, symbol
from .errors import DomainError, IncompatibleSeries, SeriesError, UnknownValuation
from .graph import Declaration, Demand, Node, Operation
from .operations import arithmetic, calculus
from .operations.inputs import Exact, Input
from .operations.on_balls import Analytic, Vanishing
from .operations.programs import Program
from .passes.evaluation import evaluate, lowest, rational_degrees
from .passes.forward import forward
from .passes.plans import Plan
from .precision import Precision, Range, Rules, check_rules
from .rings import (
    QQ,
    ExactField,
    FiniteField,
    Homomorphism,
    Poly,
    Scalar,
    Truncated,
    specialisation,
)
from .rings.balls.ball_fields import Balls
from .rings.fields import field_of
from .rings.interface import is_exact_zero, is_scalar, is_undecided, rational

Number: TypeAlias = int | Rational | fmpz | Scalar

SEARCH_LIMIT = 512
_SMALL_GRAPH = 50


class Expression:
    """The base class of `Series` and `Family`, with the operations that they share.

    Building an expression computes nothing, and it never changes. `+`, `-`, `*` and `/` take
    other expressions and exact numbers, and `**` takes an integer, a fraction or a series. On a
    family, operations act on each member. An argument that only its terms show to be unfit, as
    for the logarithm of 2 + q, raises its error when terms are asked for.

    Attributes:
        node: The expression's place in the graph of the computation. Its type is internal, so get
            expressions from `q` and from functions such as `from_terms`, not from this class.
        is_family: Whether this is a `Family`.

    >>> from lazyseries import Expression, Family, q
    >>> def theta(f: Expression) -> Expression:
    ...     return q * f.derivative()
    >>> theta(q**3), theta(Family.of(q, q**2)).truncate(3)
    (3*q^3, [q + O(q^3), 2*q^2 + O(q^3)])
    """

    __slots__ = ("node",)
    is_family = False
    _iterable = False  # or SymPy would take it for an endless list

    def __init__(self, node: Node) -> None:
        self.node = node

    def __copy__(self) -> Self:
        return self  # it never changes

    def __deepcopy__(self, memo: Any) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self), Program.of([self.node]))

    @property
    def field(self) -> ExactField:
        """The field of the coefficients."""
        return self.node.field

    @property
    def weight(self) -> Bound:
        """The power of dq that the series multiplies."""
        return self.node.weight

    @property
    def range(self) -> Range:
        """The bounds `low` and `high` on the valuation that are known without data, as a pair."""
        return self.node.range

    @property
    def terms_read(self) -> int:
        """The n such that this input has been read up to O(q^n).

        Raises:
            DomainError: This is not an input, such as `from_terms` returns.
        """
        if not isinstance(self.node.operation, Input):
            raise DomainError("only an input has terms to read")
        return self.node.operation.terms_read or 0

    def named(self, name: str) -> Self:
        """The same series under a `name`, which gives it a row in tables and explanations.

        >>> from lazyseries import unknown
        >>> (unknown("x") ** 2).named("y")
        <series y, valuation in [0, inf]>
        """
        return type(self)(self.node.relabel(name, self.node.declared))

    def within(self, low: Bound | None, high: Bound | None = None, *, because: str = "") -> Self:
        """The same series, with a declared range for its valuation.

        Plans rely on the range. Evaluation checks it, and raises `RangeViolation` if it is false.
        Over balls it is an assertion: terms below `low` whose balls hold 0 become zero.

        Args:
            low: The least that the valuation can be. None keeps the bound as it is.
            high: The most that the valuation can be. None keeps the bound as it is.
            because: The reason, which tables and errors show.

        Raises:
            DomainError: The range is empty.

        >>> from lazyseries import unknown
        >>> print(unknown("f").within(2, 5, because="f has a double zero").range)
        [2, 5]
        """
        low, high = (None if end is None else as_bound(end) for end in (low, high))
        if old := self.node.declared:
            low, high = old.low if low is None else low, old.high if high is None else high
        if low is not None and high is not None and at_most(high + 1, low):
            raise DomainError(f"the range [{low}, {high}] is empty")
        if not (self.field.is_exact or low is None or at_most(low, self.range.low)):
            self = self._apply(Vanishing(low), self.weight)
        return type(self)(self.node.relabel(self.node.name, Declaration(low, high, because)))

    def precision(
        self, terms: Bound | Mapping[str, Bound] | None = None, rules: Rules = "tight"
    ) -> Precision:
        """How well the series is known from so many terms of its inputs. It reads no data.

        Args:
            terms: The n such that every input is known up to O(q^n), or a dict with an n for each
                input by name. The default is the symbol B.
            rules: The precision rules, "tight" or "table".

        Returns:
            A named tuple of the range `valuation` and the precisions `absolute` and `relative`.
            The series is known up to + O(q^absolute), and up to a factor 1 + O(q^relative).

        Raises:
            DomainError: The dict lacks an input.

        >>> from lazyseries import unknown
        >>> known = (1 / unknown("x", valuation=(1, 2))).precision()
        >>> known.absolute, known.relative
        (B - 4, B - 2)
        """
        given = symbol("B") if terms is None else terms
        return forward([self.node], given, check_rules(rules))[self.node]

    def plan(self, order: Bound, rules: Rules = "tight") -> Plan:
        """The `Plan` of how many terms each input must supply.

        Args:
            order: The series is wanted up to O(q^order). It may be a formula.
            rules: The precision rules. "tight" and "table" read no data. "differential" reads a
                few first terms, and most often gives the true minimum.

        Raises:
            UnboundedDemand: The valuation of a divisor has no upper bound.

        >>> from lazyseries import unknown
        >>> unknown("x").derivative(2).plan(10).inputs
        {'x': 12}
        """
        return Plan(Demand(self.node, as_bound(order), check_rules(rules), "the result"))

    def _apply(self, operation: Operation, weight: Bound) -> Self:
        return type(self)(Node(operation, (self.node,), self.field, weight))

    def _with(self, operation: Operation, other: Expression, weight: Bound) -> Self:
        operands, field = (self.node, other.node), self.node.field
        if field is not other.node.field:
            field = field.join(other.field)
            operands = self._taken_into(field).node, other._taken_into(field).node
        return type(self)(Node(operation, operands, field, weight))

    def _taken_into(self, field: ExactField) -> Self:
        """Terms pass to a larger field by themselves. Modulo p the valuation can rise."""
        if field.characteristic == self.field.characteristic:
            return self
        node, (low, high) = self.node, self.range
        reduced = type(self)(Node(calculus.Image(field, field), (node,), field, self.weight))
        with suppress(SeriesError):  # a series with no input shows at once whether it does
            if isinstance(low, int) and low == high and rational_degrees(node, _SMALL_GRAPH):
                kept = all(field(x[low]) for x in evaluate(node, low + 1, "tight"))
                return reduced._claim(low, low, "its first term is a unit") if kept else reduced
        return reduced

    def over(self, field: ExactField) -> Self:
        """The same series over a larger `field`. A series over Q can be taken into any.

        Raises:
            IncompatibleSeries: The field does not contain that of the series.

        >>> from lazyseries import Field, q
        >>> (1 + q).over(Field([1, 0, 1], "i")).field
        Q[i]/(i^2 + 1)
        """
        if field.join(self.field) != field:
            raise IncompatibleSeries(
                f"{self.field} does not lie in {field}: see `modulo` and `specialise`"
            )
        taken = self._taken_into(field)
        if taken.field == field:
            return taken
        return type(self)(Node(arithmetic.Shift(0, field(1)), (taken.node,), field, self.weight))

    def modulo(self, p: int | ExactField, /, **values: Number) -> Self:
        """The reduction of the series to a finite field.

        Args:
            p: A prime, or a `FiniteField`.
            **values: The image of each parameter and generator of the field, by name. A generator
                with no value goes to a root of its polynomial, in a larger field if need be.

        Raises:
            DomainError: The first argument is neither a prime nor a finite field.

        >>> from lazyseries import q
        >>> (1 / (1 - 3 * q)).modulo(5).truncate(5)
        1 + 3*q + 4*q^2 + 2*q^3 + q^4 + O(q^5)
        """
        target = p if isinstance(p, ExactField) else FiniteField(as_int(p))
        if not target.characteristic or (target.degree > 1 and target is not p):
            raise DomainError("a series is reduced modulo a prime, or to a `FiniteField`")
        if self.field == QQ and not values:
            return self._taken_into(target)
        return self._image(Homomorphism(self.field, target, values))

    def specialise(self, /, **values: Number) -> Self:
        """The series with `values`, given by name, in place of some parameters of its field.

        >>> from lazyseries import FunctionField, q
        >>> t = FunctionField("t").generator
        >>> (1 / (t - q)).specialise(t=2).truncate(3)
        1/2 + 1/4*q + 1/8*q^2 + O(q^3)
        """
        return self._image(specialisation(self.field, values))

    def _image(self, function: Homomorphism) -> Self:
        field = function.target
        return type(self)(Node(calculus.Image(function, field), (self.node,), field, self.weight))

    def _constant(self, value: Any) -> Self:
        own = field_of([value])
        own = self.field.join(own) if self.field.characteristic else own
        return type(self)(Node(Exact(Poly.constant(own, value)), (), self.field.join(own)))

    def _operand(self, other: Any) -> Expression | None:
        """The other operand as an expression, or None if it is Python's turn to ask that one."""
        if isinstance(other, Expression):
            return None if other.is_family and not self.is_family else other
        if isinstance(other, float | complex):
            if self.field.is_exact:
                raise DomainError(f"{other} is not exact: use an int, a Fraction or an fmpq")
            other = self.field(other)
        return self._constant(other) if is_scalar(other) else None

    def _divisor(self) -> Self:
        if self.range.bounded and isinstance(self.range.low, int | Formula):
            return self
        search = self._apply(arithmetic.Search(SEARCH_LIMIT), self.weight)
        if search.node.is_free and not search.node.unknowns:
            with suppress(SeriesError):  # evaluation will say what is wrong
                lowest(search.node, "tight")
                assert search.node.found
                return self._claim(*search.node.found, "it has no input")
        return search

    def _sum(self, other: Any, sign: int) -> Self:
        if not isinstance(other, Expression) and is_scalar(other) and is_exact_zero(other):
            return self
        if (operand := self._operand(other)) is None:
            return NotImplemented  # type: ignore[no-any-return]
        if (weight := self.node.weight) != operand.node.weight:
            raise IncompatibleSeries(
                f"cannot add a multiple of dq^{self.weight} and one of dq^{operand.weight}"
            )
        return self._with(arithmetic.Sum(sign), operand, weight)

    def __add__(self, other: Expression | Number) -> Self:
        return self._sum(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Expression | Number) -> Self:
        return self._sum(other, -1)

    def __rsub__(self, other: Expression | Number) -> Self:
        return (-self)._sum(other, 1)

    def __neg__(self) -> Self:
        return self * -1

    def __pos__(self) -> Self:
        return self

    def _scaled(self, c: Any) -> Self:
        own = field_of([c])
        field, scale = self.field.join(own), arithmetic.Shift(0, own(c))
        return type(self)(Node(scale, (self._taken_into(field).node,), field, self.weight))

    def _scalar(self, c: Any) -> Any:
        """Modulo p a number can be zero."""
        return self.field.join(field_of([c]))(c) if self.field.characteristic else c

    def __mul__(self, other: Expression | Number) -> Self:
        if (
            not isinstance(other, Expression)
            and is_scalar(other)
            and not is_undecided(other)
            and (other := self._scalar(other))
        ):
            return self._scaled(other)
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return self._with(arithmetic.Product(), operand, self.node.weight + operand.node.weight)

    __rmul__ = __mul__

    def __truediv__(self, other: Expression | Number) -> Self:
        if not isinstance(other, Expression) and is_scalar(other):
            if not other:
                raise UnknownValuation("division by zero")
            if not (other := self._scalar(other)):
                self.field.divide(other, self.field.characteristic)  # this raises
            return self._scaled(1 / field_of([other])(other))
        if (operand := self._operand(other)) is None:
            return NotImplemented
        divisor = operand._taken_into(self.field.join(operand.field))._divisor()
        return self._with(arithmetic.Quotient(), divisor, self.weight - operand.weight)

    def __rtruediv__(self, other: Expression | Number) -> Self:
        if (operand := self._operand(other)) is None:
            return NotImplemented
        return type(self)(operand.node) / self

    def __pow__(self, exponent: Expression | Number | Bound) -> Self:
        if isinstance(exponent, Truncated):
            return NotImplemented
        if isinstance(exponent, Formula):
            return self._power(exponent)
        if isinstance(exponent, Expression) or field_of([exponent]) != QQ:
            product: Self = self.log() * cast("Expression | Number", exponent)
            return product.exp()
        ratio = rational(exponent)
        return (self if ratio.q == 1 else self.root(int(ratio.q)))._power(int(ratio.p))

    def _power(self, k: Bound) -> Self:
        if at_most(1, k):
            return self._apply(arithmetic.Power(k), self.weight * k)
        if at_most(k, -1):
            return self._constant(1) / self._divisor()._power(-k)
        if k != 0:
            raise DomainError(f"the sign of the exponent {k} is not known")
        one = self._constant(1)
        return self * 0 + 1 if self.is_family and self.weight == 0 else one

    def derivative(self, times: int = 1) -> Self:
        """The derivative in q, taken `times` times. The power of dq stays as it is.

        Raises:
            DomainError: `times` is negative.

        >>> from lazyseries import q
        >>> (q**3).derivative(), (q**3).derivative(2)
        (3*q^2, 6*q)
        """
        if (times := as_int(times)) < 0:
            raise DomainError("the order of a derivative cannot be negative: see `integral`")
        result = self
        for _ in range(times):
            result = result._apply(calculus.Derivative(self.field.characteristic), self.weight)
        return result

    def differential(self) -> Self:
        """The derivative in q times dq, so that the weight rises by 1.

        >>> from lazyseries import q
        >>> (q**3).differential()
        (3*q^2) dq
        """
        return self._apply(calculus.Derivative(self.field.characteristic), self.weight + 1)

    def integral(self, constant: Number = 0) -> Self:
        """The antiderivative with the constant term `constant`.

        That of a 1-form is a function, and any other weight stays. A term in 1/q raises
        `DomainError` when it is reached.

        >>> from lazyseries import q
        >>> (1 + q).integral(5)
        5 + q + 1/2*q^2
        """
        weight = 0 if self.weight == 1 else self.weight
        return self._apply(calculus.Integral(), weight)._sum(constant, 1)

    def map_coefficients(
        self, function: Callable[[Any], Any], field: ExactField | None = None
    ) -> Self:
        """The series with a function applied to each nonzero coefficient.

        Args:
            function: Given a coefficient, it returns the new one.
            field: The field of its values, by default that of the series.

        >>> from lazyseries import q
        >>> (1 / (1 - 2 * q)).map_coefficients(lambda c: c + 1).truncate(3)
        2 + 3*q + 5*q^2 + O(q^3)
        """
        field = field or self.field
        mapping = calculus.Mapping(function, field, self.field)
        return type(self)(Node(mapping, (self.node,), field, self.weight))

    def shift(self, k: Bound) -> Self:
        """The series times q to the power `k`, which may be negative or a formula.

        >>> from lazyseries import q
        >>> (1 + q).shift(-2)
        q^-2 + q^-1
        """
        return self._apply(arithmetic.Shift(as_bound(k)), self.weight)

    def inflate(self, k: int) -> Self:
        """The series f(q^k), for a positive integer `k`.

        Raises:
            DomainError: `k` is not positive.
            IncompatibleSeries: The series is a multiple of dq.

        >>> from lazyseries import q
        >>> (1 + q + q**2).inflate(3)
        1 + q^3 + q^6
        """
        if (k := as_int(k)) < 1:
            raise DomainError("q -> q^k needs k >= 1")
        return self._function("q -> q^k")._apply(calculus.Inflation(k), 0)

    def deflate(self, k: int) -> Self:
        """The series g with g(q^k) equal to this one, for a positive integer `k`.

        n terms of g read the series up to q^(k(n - 1)), and nothing is checked past that.

        Raises:
            DomainError: `k` is not positive. When terms are asked for, also if one that is read
                has an exponent that `k` does not divide.
            IncompatibleSeries: The series is a multiple of dq.

        >>> from lazyseries import q
        >>> q.cos().deflate(2).truncate(3)
        1 - 1/2*q + 1/24*q^2 + O(q^3)
        """
        if (k := as_int(k)) < 1:
            raise DomainError("q^k -> q needs k >= 1")
        return self._function("q^k -> q")._apply(calculus.Deflation(k), 0)

    def root(self, k: int, leading: Number | None = None) -> Self:
        """A k-th root of the series.

        Args:
            k: A positive integer that divides the valuation and the weight.
            leading: The leading coefficient of the root. Over Q the default is the real root, and
                the positive one of two. Over other fields it is some root in the field.

        Raises:
            DomainError: `k` is not positive. When terms are asked for, also if the valuation or
                the leading coefficient allows no such root.
            IncompatibleSeries: `k` does not divide the weight.

        >>> from lazyseries import q
        >>> (4 * q**2 + 4 * q**3).root(2).truncate(4)
        2*q + q^2 - 1/4*q^3 + O(q^4)
        """
        if (k := as_int(k)) < 1:
            raise DomainError("the order of a root must be positive")
        if self.weight // k * k != self.weight:
            raise IncompatibleSeries(f"dq^{self.weight} has no root of order {k}")
        field = self.field.join(field_of([leading]))
        operation = calculus.Root(k, None if leading is None else field(leading), field)
        return type(self)(
            Node(operation, (self._taken_into(field)._divisor().node,), field, self.weight // k)
        )

    def sqrt(self, leading: Number | None = None) -> Self:
        """A square root, with the leading coefficient `leading` or the default of `root`.

        >>> from lazyseries import q
        >>> (1 + q).sqrt(-1).truncate(3)
        -1 - 1/2*q + 1/8*q^2 + O(q^3)
        """
        return self.root(2, leading)

    def exp(self) -> Self:
        """The exponential of a series with no constant term.

        >>> from lazyseries import q
        >>> q.exp().truncate(4)
        1 + q + 1/2*q^2 + 1/6*q^3 + O(q^4)
        """
        if (found := self._at_any_constant("exp")) is not None:
            return found
        return (
            self._function("exp")
            ._vanishing("exp needs a series with no constant term")
            ._apply(calculus.Exp(), 0)
        )

    def log(self) -> Self:
        """The logarithm of a series with constant term 1.

        >>> from lazyseries import q
        >>> (1 + q).log().truncate(4)
        q - 1/2*q^2 + 1/3*q^3 + O(q^4)
        """
        if (found := self._at_any_constant("log")) is not None:
            return found
        rest = self._function("log") - fmpq(1)
        because = "log(1 + x) needs a series x with no constant term"
        return rest._vanishing(because)._apply(calculus.Log(), 0)

    def _at_any_constant(self, name: str) -> Self | None:
        """Balls hold the values of functions, so their argument may have a constant term."""
        if not isinstance(self.field, Balls) or (name != "log" and at_most(1, self.range.low)):
            return None
        checked = self._function(name)._claim(0, None, f"{name} needs a series with no pole")
        return checked._apply(Analytic(name, self.field), 0)

    def _elementary(self, name: str) -> Self:
        if (found := self._at_any_constant(name)) is not None:
            return found
        because = f"{name} needs a series with no constant term"
        return self._function(name)._vanishing(because)._apply(calculus.Elementary(name), 0)

    def sin(self) -> Self:
        """The sine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.sin().truncate(4)
        q - 1/6*q^3 + O(q^4)
        """
        return self._elementary("sin")

    def cos(self) -> Self:
        """The cosine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.cos().truncate(4)
        1 - 1/2*q^2 + O(q^4)
        """
        return self._elementary("cos")

    def tan(self) -> Self:
        """The tangent of a series with no constant term.

        >>> from lazyseries import q
        >>> q.tan().truncate(4)
        q + 1/3*q^3 + O(q^4)
        """
        return self._elementary("tan")

    def asin(self) -> Self:
        """The inverse sine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.asin().truncate(4)
        q + 1/6*q^3 + O(q^4)
        """
        return self._elementary("asin")

    def atan(self) -> Self:
        """The inverse tangent of a series with no constant term.

        >>> from lazyseries import q
        >>> q.atan().truncate(4)
        q - 1/3*q^3 + O(q^4)
        """
        return self._elementary("atan")

    def sinh(self) -> Self:
        """The hyperbolic sine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.sinh().truncate(4)
        q + 1/6*q^3 + O(q^4)
        """
        return self._elementary("sinh")

    def cosh(self) -> Self:
        """The hyperbolic cosine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.cosh().truncate(4)
        1 + 1/2*q^2 + O(q^4)
        """
        return self._elementary("cosh")

    def tanh(self) -> Self:
        """The hyperbolic tangent of a series with no constant term.

        >>> from lazyseries import q
        >>> q.tanh().truncate(4)
        q - 1/3*q^3 + O(q^4)
        """
        return self._elementary("tanh")

    def asinh(self) -> Self:
        """The inverse hyperbolic sine of a series with no constant term.

        >>> from lazyseries import q
        >>> q.asinh().truncate(4)
        q - 1/6*q^3 + O(q^4)
        """
        return self._elementary("asinh")

    def atanh(self) -> Self:
        """The inverse hyperbolic tangent of a series with no constant term.

        >>> from lazyseries import q
        >>> q.atanh().truncate(4)
        q + 1/3*q^3 + O(q^4)
        """
        return self._elementary("atanh")

    def revert(self) -> Self:
        """The inverse under composition of a series of valuation 1.

        >>> from lazyseries import q
        >>> (q - q**2).revert().truncate(5)
        q + q^2 + 2*q^3 + 5*q^4 + O(q^5)
        """
        checked = self._function("reversion")._claim(
            1, 1, "reversion needs a series of valuation 1"
        )
        return checked._apply(calculus.Reversion(), 0)

    def _function(self, purpose: str) -> Self:
        if self.weight != 0:
            raise IncompatibleSeries(
                f"{purpose} needs a function, not a multiple of dq^{self.weight}"
            )
        return self

    def _claim(self, low: Bound, high: Bound | None, because: str) -> Self:
        """A checked narrowing of the range, for what an operation asks of its argument."""
        old = self.range
        top = None if high is None else minimum(high, old.high)
        claim = Declaration(maximum(low, old.low), top, because, is_domain=True)
        same = Node(arithmetic.Checkpoint(), (self.node,), self.field, self.weight, None, claim)
        return type(self)(same)

    def _vanishing(self, because: str) -> Self:
        return self if at_most(1, self.range.low) else self._claim(1, None, because)


def _rebuilt(kind: type[Expression], program: Program) -> Expression:
    return kind(program.build()[-1])
