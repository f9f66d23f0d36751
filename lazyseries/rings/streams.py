"""Series that give one coefficient at a time, and need no more of their operands than that takes.

So a stream may be defined in terms of its own earlier coefficients.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpq

from ..errors import DomainError
from .interface import ExactField, Scalar, is_exact_zero
from .polynomials import Poly
from .truncated import Truncated

_BLOCK = 4  # products of terms before this index are taken one by one
_SPARSE = 16  # a known factor with so few terms is, too


class Stream:
    """The coefficient of q^n is rule(n) from q^low on. `support` has all terms, if known."""

    def __init__(self, field: ExactField, low: int, rule: Callable[[int], Any]) -> None:
        self.field, self.low, self.rule, self.zero = field, low, rule, field(0)
        self.known: list[Scalar] = []
        self.support: list[tuple[int, Scalar]] | None = None
        self._busy = False

    @classmethod
    def padded(cls, value: Truncated) -> Stream:
        """The known terms, and zeros after them."""
        stream = cls(value.field, value.start, lambda _: stream.zero)
        stream.known = value.poly.coeffs()
        terms = enumerate(stream.known, value.start)
        stream.support = [(e, c) for e, c in terms if not is_exact_zero(c)]
        return stream

    def __getitem__(self, n: int) -> Scalar:
        known, k = self.known, n - self.low
        if k >= len(known):
            if self._busy:
                raise DomainError(f"the term q^{n} of the definition depends on itself")
            self._busy = True
            while len(known) <= k:
                known.append(self.rule(self.low + len(known)))
            self._busy = False
        return known[k] if k >= 0 else self.zero

    def block(self, first: int, count: int) -> Poly:
        """So many terms as a polynomial, counted from the lowest."""
        self[self.low + first + count - 1]
        return Poly.of(self.field, self.known[first : first + count])

    def valuation(self) -> int:
        """The valuation of a stream that is not zero."""
        n = self.low
        while not self[n]:
            n += 1
        return n

    def shift(self, k: int, low: int | None = None) -> Stream:
        """Times q^k, without the terms below q^low."""
        return Stream(self.field, self.low + k if low is None else low, lambda n: self[n - k])

    def theta(self) -> Stream:
        """q d/dq."""
        stream = Stream(self.field, self.low or 1, lambda n: self[n] * n)
        if self.support is not None:
            stream.support = [(e, c * e) for e, c in self.support if e]
        return stream

    def untheta(self, constant: int = 0) -> Stream:
        """The series of which this is the theta."""
        field = self.field
        low = 0 if constant else self.low
        return Stream(field, low, lambda n: field.divide(self[n], n) if n else field(constant))

    def __add__(self, other: Stream) -> Stream:
        low = min(self.low, other.low)
        return Stream(self.field.join(other.field), low, lambda n: self[n] + other[n])

    def __sub__(self, other: Stream) -> Stream:
        low = min(self.low, other.low)
        return Stream(self.field.join(other.field), low, lambda n: self[n] - other[n])

    def scale(self, c: Scalar, field: ExactField) -> Stream:
        return Stream(field, self.low, lambda n: self[n] * c)

    def __mul__(self, other: Stream) -> Stream:
        field, low = self.field.join(other.field), self.low + other.low
        if not field.is_exact:
            return Stream(field, low, _plain_product(self, other, field))
        for a, b in ((self, other), (other, self)):
            if a.support is not None and len(a.support) <= _SPARSE:
                return Stream(field, low, _sparse_product(a.support, b, field(0)))
        return Stream(field, low, _RelaxedProduct(self, other, field).coefficient)

    def __pow__(self, k: int) -> Stream:
        result = self
        for bit in bin(k)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __truediv__(self, other: Stream) -> Stream:
        v = other.valuation()
        scale, tail = 1 / other[v], other.shift(-v, low=1)
        if other.support is not None:
            tail.support = [(e - v, c) for e, c in other.support[1:]]
        field = self.field.join(other.field)
        quotient = Stream(field, self.low - v, lambda n: (self[n + v] - rest[n]) * scale)
        rest: Stream = tail * quotient
        return quotient


def constant(field: ExactField, value: int) -> Stream:
    return Stream.padded(Truncated(Poly.constant(field, value), 0, 1))


def _plain_product(a: Stream, b: Stream, field: ExactField) -> Callable[[int], Scalar]:
    """For balls. As in the other products, a zero spares reading the term that it multiplies."""
    if b.support is not None:
        a, b = b, a

    def coefficient(n: int) -> Scalar:
        last = n - b.low
        terms = ((e, a[e]) for e in range(a.low, last + 1)) if a.support is None else a.support
        pairs = [(c, b[n - e]) for e, c in terms if e <= last and not is_exact_zero(c)]
        return field.dot([c for c, _ in pairs], [c for _, c in pairs])

    return coefficient


def _sparse_product(
    terms: list[tuple[int, Scalar]], other: Stream, zero: Scalar
) -> Callable[[int], Scalar]:
    if isinstance(zero, fmpq) and len(terms) > 2:
        # A product of matrices reduces to lowest terms once, and a sum does so for each term.
        matrix = other.field.new_matrix
        column = matrix(len(terms), 1, [c for _, c in terms])
        return lambda n: (matrix(1, len(terms), [other[n - e] for e, _ in terms]) * column)[0, 0]

    def coefficient(n: int) -> Scalar:
        products = [other[n - e] if c == 1 else other[n - e] * c for e, c in terms]
        return sum(products[1:], products[0]) if products else zero

    return coefficient


class _RelaxedProduct:
    """Van der Hoeven's product: square blocks of terms are multiplied as soon as they are known.

    What they add to later terms waits in `pending`, by the size and the start of a dyadic window.
    """

    def __init__(self, a: Stream, b: Stream, field: ExactField) -> None:
        self.a, self.b, self.zero = a, b, Poly.constant(field, 0)
        self.pending: dict[tuple[int, int], Poly] = {}
        self.heads: dict[int, tuple[Poly, Poly]] = {}
        self.window = self.zero

    def coefficient(self, n: int) -> Scalar:
        a, b, k = self.a, self.b, n - self.a.low - self.b.low
        if k and k % _BLOCK == 0:
            self._advance(k)
        total = self.window[k % _BLOCK]
        near_an_axis = {*range(min(_BLOCK, k + 1)), *range(max(k + 1 - _BLOCK, 0), k + 1)}
        for i in sorted(near_an_axis):
            if (x := a[a.low + i]) and (y := b[b.low + k - i]):
                total = total + x * y
        return total

    def _advance(self, k: int) -> None:
        size, carry = k & -k, self.zero
        while size >= _BLOCK:
            carry += self.pending.pop((size, k), self.zero)
            if k >= 2 * size:
                product = self._blocks(k, size)
                carry += product.truncate(size)
                self._defer(size, k + size, product.right_shift(size))
            size //= 2
            if size >= _BLOCK:
                self._defer(size, k + size, carry.right_shift(size))
                carry = carry.truncate(size)
        self.window = carry

    def _blocks(self, k: int, size: int) -> Poly:
        a, b = self.a, self.b
        if k == 2 * size:
            head = a.block(size, size)
            self.heads[size] = head, head if a is b else b.block(size, size)
            return head * self.heads[size][1]
        first, second = self.heads[size]
        product = first * b.block(k - size, size)
        return product + (product if a is b else second * a.block(k - size, size))

    def _defer(self, size: int, start: int, poly: Poly) -> None:
        self.pending[size, start] = self.pending.get((size, start), self.zero) + poly


def exp(x: Stream) -> Stream:
    """The exponential of x. Here and below, x has no constant term."""
    field = x.field
    result = Stream(field, 0, lambda n: field.divide(slope[n], n) if n else field(1))
    slope: Stream = x.theta() * result
    return result


def log(x: Stream) -> Stream:
    """The logarithm of 1 + x."""
    return (x.theta() / (constant(x.field, 1) + x)).untheta()


def root(x: Stream, k: int) -> Stream:
    """The k-th root r of 1 + x, by k (1 + x) theta(r) = theta(x) r."""
    field = x.field

    def coefficient(n: int) -> Scalar:
        return field.divide(field.divide(right[n], k) - left[n], n) if n else field(1)

    result = Stream(field, 0, coefficient)
    left: Stream = x * result.theta()
    right: Stream = x.theta() * result
    return result


def elementary(name: str, x: Stream) -> Stream:
    """One of sin, cos, tan, asin and atan, or the same with an h."""
    field, slope, hyperbolic = x.field, x.theta(), name.endswith("h")
    sign = field(1 if hyperbolic else -1)
    if name.startswith("atan"):
        return (slope / (constant(field, 1) - (x * x).scale(sign, field))).untheta()
    if name.startswith("asin"):
        return (slope / root((x * x).scale(sign, field), 2)).untheta()
    sine = Stream(field, x.low, lambda n: field.divide(rising[n], n))
    cosine = (slope * sine).scale(sign, field).untheta(1)
    rising: Stream = slope * cosine
    return {"sin": sine, "cos": cosine}.get(name[:3]) or sine / cosine
