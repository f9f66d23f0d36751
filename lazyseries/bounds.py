"""Orders of vanishing as formulas: polynomials in symbols, with min, max and floor.

A `Bound` is a plain int wherever it can be, so concrete graphs never pay for symbols.
A min or max is resolved when the symbols' least values decide it.

>>> g = symbol("g", at_least=2)
>>> minimum(-2 * g - 16, -6 * g - 14)
-6*g - 14
>>> maximum(4 * g + 5, 6 * g - 5)
max(4*g + 5, 6*g - 5)
>>> substitute((4 * g + 4) // 3 + 2, g=3)
7
"""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm, prod
from operator import index
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from .errors import DomainError, NotAnInteger, UnboundedDemand


class _Symbol(NamedTuple):
    name: str
    least: int | None

    def __str__(self) -> str:
        return self.name


class _Call(NamedTuple):
    function: str  # min, max or floor
    arguments: tuple[Bound, ...]

    def __str__(self) -> str:
        inner = self.arguments[0]
        if self.function == "floor" and isinstance(inner, Formula):
            top = str(inner * inner.denominator)
            return f"floor({f'({top})' if ' ' in top else top}/{inner.denominator})"
        return f"{self.function}({', '.join(map(str, self.arguments))})"


_Monomial: TypeAlias = tuple[_Symbol | _Call, ...]
_Terms: TypeAlias = dict[_Monomial, fmpq]


class Infinite:
    """Plus or minus infinity: no upper bound on a valuation, or no error at all."""

    def __init__(self, sign: int) -> None:
        self.sign = sign

    def __add__(self, other: Bound) -> Infinite:
        if other is not self and isinstance(other, Infinite):
            raise UnboundedDemand("a valuation has no bound: declare one with `within`")
        return self

    __radd__ = __add__

    def __neg__(self) -> Infinite:
        return MINUS_INFINITY if self.sign > 0 else INFINITY

    def __sub__(self, other: Bound) -> Infinite:
        return self + -other

    def __rsub__(self, other: Bound) -> Infinite:
        return -self + other

    def __mul__(self, other: Bound) -> Bound:
        return 0 if other == 0 else self if at_most(0, other) else -self

    __rmul__ = __mul__

    def __floordiv__(self, divisor: int) -> Infinite:
        return self

    def __repr__(self) -> str:
        return "inf" if self.sign > 0 else "-inf"

    def __reduce__(self) -> str:
        return "INFINITY" if self.sign > 0 else "MINUS_INFINITY"


INFINITY, MINUS_INFINITY = Infinite(1), Infinite(-1)


class Formula:
    """An expression in integer symbols, which stands for an order or a valuation.

    Build one from `symbol` with `+`, `-`, `*`, `minimum` and `maximum`, and with `/` and `//` by
    an int. A result that is a plain integer is an int. `==` tells whether two formulas are the
    same, and `at_most` compares their values.

    Attributes:
        terms: The rational coefficient of each monomial. The form of the keys is internal.

    >>> from lazyseries import symbol
    >>> g = symbol("g")
    >>> 2 * (g - 1), (g + 1) // 2, g - g
    (2*g - 2, floor((g + 1)/2), 0)
    """

    def __init__(self, terms: _Terms) -> None:
        self.terms = terms

    @property
    def denominator(self) -> int:
        """The least common denominator of the coefficients."""
        return lcm(*(int(c.q) for c in self.terms.values()))

    def __add__(self, other: Bound) -> Bound:
        if isinstance(other, Infinite):
            return other
        for extreme, rest in ((self, other), (other, self)):
            # Keeping min and max outermost lets nested ones flatten and resolve.
            if (call := _lone_call(extreme)) and call.function != "floor":
                return _extreme(call.function, [a + rest for a in call.arguments])
        return _collect([*self.terms.items(), *_terms(other).items()])

    __radd__ = __add__

    def __mul__(self, other: Bound) -> Bound:
        if isinstance(other, Infinite):
            return other * self
        if isinstance(other, int) and (call := _lone_call(self)) and call.function != "floor":
            function = "max" if (call.function == "max") == (other > 0) else "min"
            return _extreme(function, [a * other for a in call.arguments])
        return _collect(
            (tuple(sorted(m + n, key=str)), c * d)
            for m, c in self.terms.items()
            for n, d in _terms(other).items()
        )

    __rmul__ = __mul__

    def __neg__(self) -> Bound:
        return self * -1

    def __sub__(self, other: Bound) -> Bound:
        return self + -other

    def __rsub__(self, other: Bound) -> Bound:
        return -self + other

    def __truediv__(self, divisor: int) -> Bound:
        return _collect((m, c / divisor) for m, c in self.terms.items())

    def __floordiv__(self, divisor: int) -> Bound:
        return _floor(self / divisor)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms))

    def __repr__(self) -> str:
        text = ""
        for monomial in sorted(self.terms, key=lambda m: (-len(m), _reading_order(m))):
            c = self.terms[monomial]
            factors = list(map(str, monomial))
            if abs(c.p) != 1 or not monomial:
                factors.insert(0, str(abs(c.p)))
            minus, plus = (" - ", " + ") if text else ("-", "")
            text += (minus if c < 0 else plus) + "*".join(factors)
            if c.q != 1:
                text += f"/{c.q}"
        return text


Bound: TypeAlias = int | Formula | Infinite


def symbol(name: str, at_least: int | None = None) -> Formula:
    """An integer unknown, as a `Formula`.

    Args:
        name: How it prints, and its keyword in `substitute`.
        at_least: Its least value, which `minimum`, `maximum` and `at_most` may assume.

    >>> from lazyseries import maximum, symbol
    >>> n = symbol("n", at_least=1)
    >>> maximum(2 * n, n + 1)
    2*n
    """
    return Formula({(_Symbol(name, at_least and as_int(at_least)),): fmpq(1)})


def minimum(*bounds: Bound) -> Bound:
    """The least of the `bounds`, as a formula if the symbols' least values do not decide.

    The minimum of no bounds is `INFINITY`.

    >>> from lazyseries import minimum, symbol
    >>> g = symbol("g", at_least=2)
    >>> minimum(g, 2 * g), minimum(g, 5)
    (g, min(5, g))
    """
    if len(bounds) == 2 and isinstance(a := bounds[0], int) and isinstance(b := bounds[1], int):
        return a if a < b else b
    return _extreme("min", bounds)


def maximum(*bounds: Bound) -> Bound:
    """The greatest of the `bounds`, as a formula if the symbols' least values do not decide.

    The maximum of no bounds is `-INFINITY`.

    >>> from lazyseries import maximum, symbol
    >>> g = symbol("g", at_least=2)
    >>> maximum(g, 2), maximum(g, 5)
    (g, max(5, g))
    """
    if len(bounds) == 2 and isinstance(a := bounds[0], int) and isinstance(b := bounds[1], int):
        return a if a > b else b
    return _extreme("max", bounds)


def at_most(a: Bound, b: Bound) -> bool:
    """Whether `a` <= `b` follows from the symbols' least values. False means only unproved.

    >>> from lazyseries import at_most, symbol
    >>> g = symbol("g", at_least=2)
    >>> at_most(g + 2, 2 * g), at_most(g, 5), at_most(5, g)
    (True, False, False)
    """
    if isinstance(a, int) and isinstance(b, int):
        return a <= b
    if isinstance(a, Infinite) or isinstance(b, Infinite):
        return a is MINUS_INFINITY or b is INFINITY
    x, y = _lone_call(a), _lone_call(b)
    if x and y and x.function == y.function == "floor" and at_most(*x.arguments, *y.arguments):
        return True
    if x and x.function == "max":
        return all(at_most(part, b) for part in x.arguments)
    if y and y.function == "min":
        return all(at_most(a, part) for part in y.arguments)
    difference = _terms(b - a)
    return _nonnegative(difference, integral=all(c.q == 1 for c in difference.values()))


def substitute(bound: Bound, **values: Bound) -> Bound:
    """A bound with values in place of some of its symbols.

    Args:
        bound: A formula. An int or an infinity is returned as it is.
        **values: A number or a formula for each symbol, by name. Other symbols stay.

    >>> from lazyseries import substitute, symbol
    >>> bound = 2 * symbol("g") + symbol("d")
    >>> substitute(bound, g=3), substitute(bound, g=3, d=1)
    (d + 6, 7)
    """
    if not isinstance(bound, Formula):
        return bound

    def value(atom: _Symbol | _Call) -> Bound:
        if isinstance(atom, _Symbol):
            return values.get(atom.name, Formula({(atom,): fmpq(1)}))
        arguments = [substitute(a, **values) for a in atom.arguments]
        return (
            _floor(*arguments) if atom.function == "floor" else _extreme(atom.function, arguments)
        )

    total: Bound = 0
    for monomial, c in bound.terms.items():
        term: Bound = int(c * bound.denominator)
        for atom in monomial:
            term = term * value(atom)
        total = total + term
    if bound.denominator == 1 or isinstance(total, Infinite):
        return total
    return Formula(_terms(total)) / bound.denominator


def as_bound(value: Any) -> Bound:
    """A formula as it is, and an integer of any type as an int."""
    if isinstance(value, Formula | Infinite):
        return value
    return as_int(value)


def as_int(value: Any) -> int:
    try:
        return index(value)
    except TypeError:
        raise NotAnInteger(f"expected an integer, not {value!r}") from None


def concrete(bound: Bound) -> int:
    """The value of `bound` as an int.

    Raises:
        DomainError: It is a formula.
        UnboundedDemand: It is infinite.

    >>> from lazyseries import concrete, symbol
    >>> concrete(7)
    7
    >>> concrete(symbol("g") + 1)
    Traceback (most recent call last):
    lazyseries.errors.DomainError: g + 1 is a formula, and this needs a number
    """
    if isinstance(bound, int):
        return bound
    if not isinstance(bound, Formula | Infinite):
        return as_int(bound)
    if isinstance(bound, Infinite):
        raise UnboundedDemand("a valuation has no bound: declare one with `within`")
    raise DomainError(f"{bound} is a formula, and this needs a number")


def _reading_order(monomial: _Monomial) -> list[tuple[bool, bool, str]]:
    # B - 2*g - d: capitals, then the symbols with the stronger assumption.
    return [
        (not str(atom)[0].isupper(), isinstance(atom, _Symbol) and (atom.least or 0) < 2, str(atom))
        for atom in monomial
    ]


def _terms(bound: Bound) -> _Terms:
    return bound.terms if isinstance(bound, Formula) else {(): fmpq(concrete(bound))}


def _collect(pairs: Iterable[tuple[_Monomial, fmpq]]) -> Bound:
    terms: _Terms = {}
    for monomial, c in pairs:
        terms[monomial] = terms[monomial] + c if monomial in terms else c
    terms = {m: c for m, c in terms.items() if c}
    constant = terms.get((), fmpq())
    return int(constant) if terms.keys() <= {()} and constant.q == 1 else Formula(terms)


def _lone_call(bound: Bound) -> _Call | None:
    if isinstance(bound, Formula) and len(bound.terms) == 1:
        ((monomial, c),) = bound.terms.items()
        if c == 1 and len(monomial) == 1 and isinstance(monomial[0], _Call):
            return monomial[0]
    return None


def _floor(bound: Bound) -> Bound:
    if not isinstance(bound, Formula) or bound.denominator == 1:
        return bound
    if all(c.q == 1 for m, c in bound.terms.items() if m):
        return _collect((m, fmpq(c.floor())) for m, c in bound.terms.items())
    return Formula({(_Call("floor", (bound,)),): fmpq(1)})


def _extreme(function: str, bounds: Iterable[Bound]) -> Bound:
    def beaten(a: Bound, by: Bound) -> bool:
        return at_most(a, by) if function == "max" else at_most(by, a)

    kept: list[Bound] = []
    for bound in bounds:
        call = _lone_call(bound)
        for part in call.arguments if call and call.function == function else (bound,):
            if not any(beaten(part, other) for other in kept):
                kept = [other for other in kept if not beaten(other, part)] + [part]
    if not kept:
        return MINUS_INFINITY if function == "max" else INFINITY
    if len(kept) == 1:
        return kept[0]
    return Formula({(_Call(function, tuple(sorted(kept, key=str))),): fmpq(1)})


def _nonnegative(terms: _Terms, integral: bool) -> bool:
    """Bound each call from the side that matters, then put in the symbols' least values."""
    for monomial, c in terms.items():
        if len(monomial) == 1 and isinstance(call := monomial[0], _Call):
            rest = [(m, d) for m, d in terms.items() if m != monomial]
            cases = [[(m, c * d) for m, d in _terms(a).items()] for a in call.arguments]
            if call.function == "floor" and c > 0:
                denominator = Formula(_terms(call.arguments[0])).denominator
                cases[0].append(((), c * fmpq(1 - denominator, denominator)))
            verdicts = (_nonnegative(_terms(_collect(rest + case)), integral) for case in cases)
            return any(verdicts) if (call.function == "max") == (c > 0) else all(verdicts)
    least = terms.get((), fmpq())
    for monomial, c in terms.items():
        if monomial:
            lows = [a.least for a in monomial if isinstance(a, _Symbol) and a.least is not None]
            if c < 0 or len(lows) < len(monomial) or (len(lows) > 1 and min(lows) < 0):
                return False
            least += c * prod(lows)
    return least > -1 if integral else least >= 0
