"""Rational points on a canonical model, from its points modulo one prime."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import gcd
from random import Random

from flint import fmpq, fmpz, fmpz_mat, nmod, nmod_poly

from lazyseries import Embedding, ExactField
from lazyseries.rings import Scalar, random_prime_of_degree_one

from ....algebra.reductions import Degenerate, Reduction
from ....geometry.ambient import Ambient
from ....geometry.functions import Map
from .projections import Pencil, interpolate

Vector = tuple[int, ...]
_LEAST_PRIME = 500  # below this, random choices are too often unlucky


def search(
    ambient: Ambient,
    ground: Embedding,
    point: Sequence[Scalar],
    height: int,
    tick: Callable[[float], object],
) -> set[Vector]:
    """Every point with coprime integer coordinates up to the height."""
    g, random = len(ambient.weights), Random(0)
    # With this prime, about one multiple of each point modulo p is small by chance.
    least = 2 * int((fmpz(height) ** g).root(g - 1)) + 2 * height
    for p, root in _primes_from(ground.field, max(least, _LEAST_PRIME)):
        with suppress(Degenerate, ZeroDivisionError):
            pencil = Pencil(ambient, Reduction(ground, p, root), point, 1, random)
            found: set[Vector] = set()
            for t in (None, *(nmod(k, p) for k in range(p))):
                for residues in pencil.points_over(t):
                    found.update(_on_curve(ambient, _small_multiples(residues, height)))
                tick(1 / (p + 1))
            return found
    raise AssertionError("the primes do not end")


def fibres(
    j: Map, ground: Embedding, point: Sequence[Scalar], values: Sequence[fmpq]
) -> set[Vector]:
    """Rational points that include all those of moderate height where j takes one of the values."""
    ambient, degree, random = j.ambient, j.homogeneous_degree, Random(0)
    while True:
        reduction = Reduction(ground, *random_prime_of_degree_one(ground.field, random))
        with suppress(Degenerate, ZeroDivisionError):
            pencil, p = Pencil(ambient, reduction, point, degree, random), reduction.p
            parts = j.parts_at(reduction, pencil.x, pencil.terms)
            F, G = pencil.multiplications(parts, degree)
            residues = list(map(reduction.scalar, values))
            pairs = ((F.at(nmod(t, p)), G.at(nmod(t, p))) for t in range(degree * pencil.rank + 1))
            norms = [[(f - g * c).det() for c in residues] for f, g in pairs]
            roots = {
                t for norm in interpolate(list(zip(*norms, strict=True)), p) for t in _roots(norm)
            }
            above = (P for t in (None, *(nmod(t, p) for t in roots)) for P in pencil.points_over(t))
            return set(_on_curve(ambient, map(_shortest_multiple, above)))


def _roots(f: nmod_poly) -> list[int]:
    t = nmod_poly([0, 1], f.modulus())
    return [int(root) for root, _ in f.gcd(t.pow_mod(f.modulus(), f) - t).roots()]


def _primes_from(field: ExactField, least: int) -> Iterator[tuple[int, nmod]]:
    step = int(field.modulus.numer().is_cyclotomic()) or 1
    p = least + (1 - least) % step
    while True:
        if fmpz(p).is_prime() and field.modulus.denom() % p:
            yield from (
                (p, nmod(r, p)) for r in sorted(_roots(nmod_poly(field.modulus.numer(), p)))[:1]
            )
        p += step


def _normalised(residues: Sequence[nmod]) -> list[int]:
    scale = 1 / next(c for c in residues if c)
    return [int(c * scale) for c in residues]


def _small_multiples(residues: Sequence[nmod], height: int) -> Iterator[list[int]]:
    p, x, width = residues[0].modulus(), _normalised(residues), 2 * height
    multiples: Sequence[int] = range(1, height + 1)
    for c in reversed(x):
        multiples = [k for k in multiples if (k * c + height) % p <= width]
    return ([(k * c + height) % p - height for c in x] for k in multiples)


def _shortest_multiple(residues: Sequence[nmod]) -> list[int]:
    p, x = residues[0].modulus(), _normalised(residues)
    others = [[p * (i == k) for i in range(len(x))] for k in range(len(x)) if k != x.index(1)]
    return list(map(int, fmpz_mat([x, *others]).lll().tolist()[0]))


def _on_curve(ambient: Ambient, vectors: Iterator[list[int]]) -> Iterator[Vector]:
    for vector in vectors:
        if not any(f(*map(fmpq, vector)) for f in ambient.model.equations):
            yield primitive(vector)


def primitive(vector: Sequence[int]) -> Vector:
    """The multiple with coprime entries, of which the first that is not zero is positive."""
    common = gcd(*vector) * (1 if next(c for c in vector if c) > 0 else -1)
    return tuple(c // common for c in vector)
