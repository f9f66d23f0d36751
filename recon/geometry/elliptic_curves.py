"""The arithmetic of an elliptic curve over Q, by PARI, with bounded effort in factoring."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from lazyseries import QQ, ExactField
from lazyseries.rings import Scalar, call_pari

from ..algebra.integers import Factorer, remove, small_primes
from ..models import EllipticModel
from .places import Rational

_KNOWING = "my(new = setminus(Set(primes), Set(addprimes())), answer); addprimes(new);"
_FORGETTING = "removeprimes(new); answer"
_MINIMAL = f"""(c4, c6, primes) -> {_KNOWING}
    my(v, E = ellminimalmodel(ellinit([-c4/48, -c6/864]), &v)); answer = [E[1..5], v[1]];
    {_FORGETTING}"""
_CONDUCTOR = f"(a, primes) -> {_KNOWING} answer = ellglobalred(ellinit(a))[1]; {_FORGETTING}"
_TORSION = "a -> my(T = elltors(ellinit(a))); [T[2], T[3]]"
_L_SERIES = "(a, n) -> my(E = ellinit(a)); [ellrootno(E), ellan(E, n)]"
# PARI's own lower bound assumes that Sha is finite, so only the points that it finds count.
_DESCENT = """(a, rank) -> my(E = ellinit(a), r = ellrank(E), P = r[4]);
    if(#P < r[2], r = ellrank(E, 2, P); P = r[4]);
    if(rank == 1 && !#P && ellglobalred(E)[1] < 10^6, P = [ellheegner(E)]);
    if(#P, P = ellsaturation(E, P, 100)); [r[2], P]"""
_DIVISION_FIELD = """(a, primes) -> my(E = ellinit(a), f = Pol([1, E.b2, 8*E.b4, 16*E.b6]));
    vecmax([abs(nfdisc([g, primes])) | g <- factor(f)[, 1]~])"""
_DESCENT_BITS = 100  # of that field's discriminant. Each 8 more about double the work.
_LARGEST_CONDUCTOR = 10**9  # for which the L-series is summed


class Minimal(NamedTuple):
    """A curve whose c4 and c6 are the given ones over u^4 and u^6, and what stayed undecided."""

    curve: EllipticModel
    u: Scalar
    notes: tuple[str, ...] = ()


class MordellWeil(NamedTuple):
    """The rational points of an elliptic curve.

    `torsion` holds the orders of its cyclic factors, and `rank` a lower and an upper bound.
    `generators` are independent points (x, y) of infinite order, saturated at the primes below 100.
    """

    torsion: tuple[int, ...]
    rank: tuple[int, int]
    generators: tuple[tuple[fmpq, fmpq], ...]


def minimal_curve(field: ExactField, c4: Scalar, c6: Scalar) -> Minimal:
    """Over Q the reduced minimal model, and over another field a short Weierstrass equation."""
    if not (isinstance(c4, fmpq) and isinstance(c6, fmpq) and field == QQ):
        return Minimal(EllipticModel.of(field, [0, 0, 0, -c4 / 48, -c6 / 864]), field(1))
    u = fmpq(1, c4.q * c6.q)
    rest = (c4**3 / u**12).p.gcd((c6**2 / u**12).p)
    for p in small_primes(rest):
        rest = remove(rest, p)[1]
    if rest.root(12) ** 12 == rest:  # a needless scale, which might not factor
        u *= rest.root(12)
    c4, c6, factorer = c4 / u**4, c6 / u**6, Factorer()
    primes = factorer.primes(c4.p.gcd(c6.p))
    if factorer.left_over > 1:
        return Minimal(EllipticModel.of(QQ, [0, 0, 0, -27 * c4, -54 * c6]), u / 6, factorer.notes())
    ainvs, scale = call_pari(_MINIMAL, c4, c6, primes)
    return Minimal(EllipticModel.of(QQ, ainvs), u * scale)


@lru_cache(maxsize=256)
def conductor(ainvs: tuple[Scalar, ...]) -> int | None:
    """The conductor of an integral equation, or None if its discriminant does not factor."""
    c4, c6 = EllipticModel.of(QQ, ainvs).invariants
    factorer = Factorer()
    primes = factorer.primes(QQ.coordinates(c4**3 - c6**2)[0].p)
    return None if factorer.left_over > 1 else int(call_pari(_CONDUCTOR, ainvs, primes))


@lru_cache(maxsize=256)
def torsion(ainvs: tuple[Scalar, ...]) -> tuple[tuple[int, ...], list[list[fmpq]]]:
    """The orders of the cyclic factors of the torsion subgroup, and a generator of each."""
    orders, generators = call_pari(_TORSION, ainvs)
    return tuple(map(int, orders)), generators


@lru_cache(maxsize=256)
def is_descent_in_reach(ainvs: tuple[Scalar, ...]) -> bool:
    """Whether `mordell_weil` is within budget. It needs the class group of a 2-division field."""
    if (N := conductor(ainvs)) is None:
        return False
    if N <= _LARGEST_CONDUCTOR:
        return True
    factorer = Factorer()
    primes = factorer.primes(2 * N)
    if factorer.left_over > 1:
        return False
    return bool(call_pari(_DIVISION_FIELD, ainvs, primes) < 2**_DESCENT_BITS)


@lru_cache(maxsize=256)
def analytic_rank(ainvs: tuple[Scalar, ...]) -> int | None:
    """0 or 1 if ball arithmetic shows that L(E, s) vanishes to just that order at 1, else None.

    It is then the rank, by the theorems of Gross, Zagier and Kolyvagin.
    """
    if (N := conductor(ainvs)) is None or N > _LARGEST_CONDUCTOR:
        return None
    terms = 2 * int(fmpz(N).isqrt()) + 20
    sign, coefficients = call_pari(_L_SERIES, ainvs, terms)
    step = 2 * arb.pi() / arb(N).sqrt()
    weights = ((-n * step).exp() if sign > 0 else (n * step).expint(1) for n in range(1, terms + 1))
    total = sum(
        (w * a / n for n, (a, w) in enumerate(zip(coefficients, weights, strict=True), 1)), arb()
    )
    # |a_n| <= 2n, and each later weight is at most exp(-n step).
    tail = 2 * (-(terms + 1) * step).exp() / (1 - (-step).exp())
    return int(sign < 0) if abs(total) > tail else None


@lru_cache(maxsize=256)
def mordell_weil(ainvs: tuple[Scalar, ...]) -> MordellWeil:
    """The points of a curve with a known `conductor`. With no `analytic_rank`, this assumes GRH."""
    if (rank := analytic_rank(ainvs)) == 0:
        return MordellWeil(torsion(ainvs)[0], (0, 0), ())
    high, points = call_pari(_DESCENT, ainvs, rank or -1)
    generators = tuple((Rational(x), Rational(y)) for x, y in points)
    bounds = (1, 1) if rank else (len(generators), int(high))
    return MordellWeil(torsion(ainvs)[0], bounds, generators)
