"""Factoring with bounded effort."""

from __future__ import annotations

from functools import cache

from flint import fmpq, fmpz

# For a number of at most so many bits, look for primes of up to so many bits.
_EFFORT = ((200, 48), (600, 36), (3000, 24))
_TRIAL_BITS = 15


class Factorer:
    """Finds the primes that come cheaply, and remembers whether any were left."""

    def __init__(self) -> None:
        self.known: set[int] = set()
        self.left_over = 1

    def primes(self, n: fmpz | int) -> list[int]:
        """Prime divisors of n != 0. What is not accounted for goes into `left_over`."""
        self.known.update(small_primes(fmpz(n)))
        rest = _base(self._unknown_part(n))
        effort = next((bits for size, bits in _EFFORT if rest.bit_length() <= size), 0)
        if rest > 1 and effort:
            bases = (_base(factor) for factor, _ in rest.factor_smooth(effort, 0))
            self.known.update(int(base) for base in bases if base.is_probable_prime())
        self.left_over = max(self.left_over, int(self._unknown_part(rest)))
        return sorted(p for p in self.known if n % p == 0)

    def notes(self) -> tuple[str, ...]:
        size = self.left_over.bit_length()
        note = f"the model may not be minimal: a number of {size} bits was left unfactored"
        return (note,) if self.left_over > 1 else ()

    def _unknown_part(self, n: fmpz | int) -> fmpz:
        rest = abs(fmpz(n))
        for p in self.known:
            rest = remove(rest, p)[1]
        return rest


def small_primes(n: fmpz) -> list[int]:
    return [int(p) for p, _ in n.gcd(_primorial()).factor_smooth(_TRIAL_BITS + 1)]


@cache
def _primorial() -> fmpz:
    return fmpz.primorial_ui(2**_TRIAL_BITS)


def remove(n: fmpz, p: int | fmpz) -> tuple[int, fmpz]:
    """(k, n / p^k) for the greatest such k."""
    if not n:
        raise ValueError("every power divides zero")
    if n % p:
        return 0, n
    k, rest = remove(n, p * p)
    return (2 * k, rest) if rest % p else (2 * k + 1, rest // p)


def square_part(c: fmpq) -> fmpq:
    """An r, found without serious factoring, such that c / r^2 is an integer."""
    r, rest = fmpq(1, c.q), c.p * c.q
    for p in small_primes(rest):
        k, rest = remove(rest, p)
        r *= p ** (k // 2)
    return r * rest.isqrt() if rest.is_square() else r


def _base(n: fmpz) -> fmpz:
    """The least b of which n is a power."""
    k = 2
    while n > 1 and n.is_perfect_power():
        while n.root(k) ** k != n:
            k += 1
        n = n.root(k)
    return n
