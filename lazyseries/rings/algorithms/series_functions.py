"""Exp, log, roots, composition and reversion of polynomials modulo q^n."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate, repeat
from math import factorial, isqrt
from operator import mul
from threading import Lock

from flint import ctx, fmpq, fmpq_poly, fmpq_series, fmpz, fmpz_poly

from ...errors import DomainError
from .. import streams
from ..embeddings import Embedding
from ..fields import QQ
from ..interface import ExactField, Scalar
from ..matrices import Matrix
from ..polynomials import Poly, doubling
from ..streams import Stream
from ..truncated import Truncated
from .factoring import factor_over
from .pari import call_pari

_SPARSE = 8  # with so few terms, a recurrence beats Newton's iteration
_LONG = 200  # from so many terms on, `quotient` beats FLINT's division
_SMALL_ORDER = 64  # of a root, for which x^k - c is quick to factor
_cap = Lock()
_ROOTS = """(T, s, c, k) -> my(U = s^(#T - 1) * subst(Polrev(T, 'y), 'y, 'y / s), r,
    K = nfinit([U, 10^5]), w = nfrootsof1(K), n = gcd(w[1], k));
    if(nfeltispower(K, subst(Polrev(c, 'y), 'y, 'y / s), k, &r), [Vecrev(0 * 'y + subst(lift(
    nfbasistoalg(K, r) * nfbasistoalg(K, w[2])^(i * w[1] / n)), 'y, s * 'y)) | i <- [1..n]], [])"""


def _by_flint(method: str, n: int, *polys: Poly) -> Poly:
    """FLINT's own routine over Q. It cuts at a process-wide cap, which is put back at once."""
    first, *rest = (fmpq_series(fmpq_poly(f.parts[0], f.denominator), prec=n) for f in polys)
    with _cap:
        old, ctx.cap = ctx.cap, max(n, ctx.cap)
        try:
            result = getattr(first, method)(*rest)
        finally:
            ctx.cap = old
    return Poly(QQ, [fmpz_poly(result.numer().coeffs())], result.denom()).truncate(n)


def _streamed(function: Callable[[Stream], Stream], f: Poly, n: int) -> Poly:
    result = function(Stream.padded(Truncated(f, 0, n)))
    return Poly.of(f.field, [result[k] for k in range(n)])


def log(f: Poly, n: int) -> Poly:
    """The logarithm, for f(0) = 1."""
    if f.field == QQ and n > 1 and min(f.degree(), n) < _LONG:
        return _by_flint("__truediv__", n - 1, f.derivative(), f).integral()
    return quotient(f.derivative(), f, f.inverse_series_trunc(n // 2), n - 1).integral()


def quotient(f: Poly, g: Poly, inverse: Poly, n: int) -> Poly:
    """f/g by Karp and Markstein, from the first half of 1/g, whose terms are the short ones."""
    half = (n + 1) // 2
    low = f.mul_low(inverse, half)
    rest = (f - g.mul_low(low, n)).right_shift(half)
    return low + rest.mul_low(inverse, n - half).left_shift(half)


def exp(f: Poly, n: int) -> Poly:
    """The exponential, for f(0) = 0."""
    if f.field == QQ and n > 1:
        return _by_flint("exp", n, f)
    if f.degree() < _SPARSE or not f.field.is_exact:  # Newton's iteration widens balls
        return _streamed(streams.exp, f, n)
    result = Poly.constant(f.field, 1)
    for goal in doubling(1, n):
        result += result.mul_low(f.truncate(goal) - log(result, goal), goal)
    return result.truncate(n)


def elementary(name: str, f: Poly, n: int) -> Poly:
    """A trigonometric or hyperbolic function, or an inverse one, for f(0) = 0."""
    if f.field == QQ and n > 1:
        return _by_flint(name, n, f)
    return _streamed(partial(streams.elementary, name), f, n)


def by_taylor(function: Callable[[Poly, int], Poly], f: Poly, n: int) -> Poly:
    """In characteristic p: the function's series at f, of which only the first p terms may count.

    Its own algorithm would divide by every exponent below n.
    """
    p, terms = f.field.characteristic, 1 if f.is_zero() else -(-n // f.valuation())
    series = function(Poly.of(QQ, [0, 1]), terms if p == 2 else min(terms, p + 2))
    return compose(series.over(f.field), f, n)


def root(f: Poly, k: int, leading: Scalar, n: int) -> Poly:
    """The k-th root with constant term `leading`, by way of that of 1/f, to avoid divisions."""
    one, f = Poly.constant(f.field, 1), f.truncate(n)
    if f.field == QQ and f.degree() < _SPARSE < n:
        return _sparse_root(f * (1 / f[0]), k, n) * leading
    if not f.field.is_exact:
        rest = (f.right_shift(1) * (1 / f[0])).left_shift(1)
        return _streamed(partial(streams.root, k=k), rest, n) * leading
    inverse, share = one * (1 / leading), f.field.divide(f.field(1), k)
    for goal in doubling(1, n):
        error = one - f.truncate(goal).mul_low(inverse.pow_trunc(k, goal), goal)
        inverse += inverse.mul_low(error, goal) * share
    return f.mul_low(inverse.pow_trunc(k - 1, n), n)


def _sparse_root(f: Poly, k: int, n: int) -> Poly:
    """Miller's recurrence for f(0) = 1, over a denominator that is known ahead."""
    scale, terms = f.denominator, [(i, c) for i, c in enumerate(f.parts[0].coeffs()) if i and c]
    denominator = (scale * k) ** (n - 1) * fmpz(factorial(n - 1)).gcd(fmpz(k) ** n)
    known = [denominator]
    for m in range(1, n):
        total = sum(known[m - i] * (c * (i - k * (m - i))) for i, c in terms if i <= m)
        known.append(total // (scale * (k * m)))
    return Poly(QQ, [fmpz_poly(known)], denominator) * 1


def scalar_root(field: ExactField, value: Scalar, k: int) -> Scalar:
    """A k-th root: the real one if it is rational, and else the largest or shortest one."""
    if value == 1:
        return field(1)
    if isinstance(value, fmpq) and field == QQ:
        size = fmpq(abs(value.p).root(k), value.q.root(k))
        roots: list[Scalar] = [r for r in (size, -size) if r**k == value]
    elif k > _SMALL_ORDER and field.is_number_field:
        modulus = field.modulus
        found = call_pari(_ROOTS, modulus.coeffs(), modulus.denom(), field.coordinates(value), k)
        roots = list(map(field, found))
    else:
        polynomial = [-value, *[field(0)] * (k - 1), field(1)]
        roots = [-f[0] for f in factor_over(field, polynomial) if len(f) == 2]
    if not roots:
        raise DomainError(f"the leading coefficient {value} has no root of order {k} in {field}")
    if not field.is_number_field:
        return min(roots, key=lambda r: (len(str(r)), str(r)))
    return max(roots, key=lambda r: (field.residue(r).degree() < 1, field.coordinates(r)))


def compose(f: Poly, g: Poly, n: int) -> Poly:
    """f(g) for g(0) = 0, by Brent and Kung's baby steps and giant steps."""
    K = f.field.join(g.field)
    if (k := g.degree()) > 0 and k == g.valuation():  # a monomial only scales the terms
        scales = accumulate(repeat(K(g[k])), mul, initial=K(1))
        return Poly.of(K, map(mul, f.truncate(-(-n // k)).coeffs(), scales)).inflate(k)
    if K == QQ and n > 1 and f.degree() > 0 and not g.is_zero():
        return _by_flint("__call__", n, f, g)
    coefficients = f.truncate(n).coeffs()
    if not coefficients:
        return Poly.constant(K, 0)
    step = isqrt(len(coefficients) - 1) + 1
    powers = [Poly.constant(K, 1)]
    for _ in range(step):
        powers.append(powers[-1].mul_low(g, n))
    coefficients += [fmpq()] * (-len(coefficients) % step)
    table = Matrix.of(
        f.field, [coefficients[i : i + step] for i in range(0, len(coefficients), step)]
    )
    *blocks, result = Embedding.identity(K).combinations(table, powers[:step], n)
    for block in reversed(blocks):
        result = result.mul_low(powers[step], n) + block
    return result


def revert(f: Poly, n: int) -> Poly:
    """The g with f(g) = q, for f of valuation 1."""
    if f.field == QQ and f.degree() >= _SPARSE:
        return _by_flint("reversion", n, f)
    q = Poly.of(f.field, [0, 1])
    g, terms = q * (1 / f[1]), 2
    # With f(g) = q + e, the factor g' stands in for 1/f'(g), at the cost of one term.
    for goal in [step + 1 for step in doubling(1, n - 1)]:
        error = (compose(f, g, goal) - q).right_shift(terms)
        g -= error.mul_low(g.derivative(), goal - terms).left_shift(terms)
        terms = goal
    return g.truncate(n)
