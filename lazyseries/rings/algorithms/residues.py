"""Maps to Z/p from a number field, or from a field of rational functions or an extension of one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import lcm
from random import Random
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpz, nmod, nmod_mat, nmod_poly

from ..interface import Element, ExactField, Scalar


class Prime(NamedTuple):
    """p, and a root of the field's polynomial modulo p at these values of the parameters."""

    p: int
    root: nmod
    values: tuple[int, ...] = ()


def primes_of_degree_one(field: ExactField) -> Iterator[Prime]:
    """Primes of 60 bits with a root of the field's polynomial, always in the same order."""
    p = 2**60
    while True:
        p = (prime := _next_prime(field, p)).p
        yield prime


def random_prime_of_degree_one(field: ExactField, random: Random) -> Prime:
    """A random prime of 62 bits, modulo which the field's polynomial has a root.

    Args:
        field: A number field, a `FunctionField`, or an `Extension` of one.
        random: The source of randomness.

    Returns:
        A named tuple of the prime `p`, the `root` as an `nmod`, and the random `values` of the
        field's parameters at which it is a root. They are for `Matrix.residue` and `reduced`.

    >>> from random import Random
    >>> from lazyseries.rings import Field, random_prime_of_degree_one
    >>> p, root, values = random_prime_of_degree_one(Field([1, 0, 1]), Random(0))
    >>> p.bit_length(), root**2 == -1, values
    (62, True, ())
    """
    step = _step(field)
    while True:
        p = 1 + (2**61 + random.getrandbits(61)) // step * step
        if prime := _above(field, p, random):
            return prime


def reduced(value: Scalar, p: int, values: Sequence[int] = ()) -> nmod:
    """A rational number, or a rational function at a point, modulo a prime.

    Args:
        value: An `fmpq`, or an element of a `FunctionField`.
        p: The prime, which must fit in a machine word.
        values: An integer for each parameter of the function.

    Raises:
        ZeroDivisionError: If the function has a pole there, or `p` divides the denominator.

    >>> from lazyseries.rings import QQ, FunctionField, reduced
    >>> t = FunctionField("t").generator
    >>> reduced(QQ(1) / 2, 7), reduced(1 / t, 7, [3])
    (4, 5)
    """
    c: fmpq = value.residue.at(values) if isinstance(value, Element) else value
    return nmod(c.p, p) / nmod(c.q, p)


def reduced_matrix(matrix: Any, p: int, values: Sequence[int]) -> nmod_mat:
    if not isinstance(matrix, fmpq_mat):
        entries = [reduced(c, p, values) if c else 0 for c in matrix.entries()]
        return nmod_mat(matrix.nrows(), matrix.ncols(), entries, p)
    top, bottom = matrix.numer_denom()
    return nmod_mat(top, p) * (1 / nmod(bottom, p))


@lru_cache(maxsize=64)
def _next_prime(field: ExactField, below: int) -> Prime:
    step, random = _step(field), Random(below)
    p = below - 1 - (below - 2) % step
    while (prime := _above(field, p, random)) is None:
        p -= step
    return prime


@lru_cache(maxsize=64)
def _step(field: ExactField) -> int:
    """A prime that is 1 modulo N splits in the N-th cyclotomic field."""
    return lcm(int(field.is_number_field and field.modulus.numer().is_cyclotomic()) or 1, 2)


def _above(field: ExactField, p: int, random: Random) -> Prime | None:
    """A prime of degree one above p, or None if p has none or is no prime."""
    if not fmpz(p).is_prime():
        return None
    values = tuple(random.randrange(p) for _ in field.parameters)
    if field.modulus is None:
        return Prime(p, nmod(0, p), values)
    try:
        polynomial = nmod_poly([reduced(c, p, values) for c in field.modulus.coeffs()], p)
    except ZeroDivisionError:
        return None
    # Splitting off one root costs far less than factoring.
    x = nmod_poly([0, 1], p)
    split, shift = polynomial.gcd(x.pow_mod(p, polynomial) - x), 0
    while split.degree() > 1:
        part = split.gcd((x + shift).pow_mod(p // 2, split) - 1)
        split, shift = part if part.degree() > 0 else split, shift + 1
    return Prime(p, -split[0], values) if split.degree() == 1 else None
