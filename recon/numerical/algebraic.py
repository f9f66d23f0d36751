"""Algebraic numbers from balls, by lattice reduction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import log10
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from lazyseries import QQ, ExactField, Field
from lazyseries.rings import Scalar, call_pari

from .ball_algebra import MARGIN, may_vanish, size

SEARCHED_DEGREE = 12  # of a field that is not given
_SEARCHED_BITS = 1400  # of a number whose minimal polynomial is sought
_LEAST_GAP = 3  # digits by which a relation is shorter than the next vector
_REDUCED = "f -> Vecrev(polredbest(polredbest(Polrev(f))))"
_INTEGERS = "f -> my(P = Polrev(f)); [Vecrev(w, poldegree(P)) | w <- nfinit([P, 10^5]).zk]"


class Found(NamedTuple):
    """The coordinates of a number in a basis of integers, and the digits that were not needed."""

    coordinates: list[fmpq]
    spare: int


class EmbeddedField:
    """A number field in C, with a reduced basis of its integers, or of an order close to them."""

    def __init__(self, field: ExactField, root: acb, basis: list[fmpq_poly]) -> None:
        self.field, self.root, self._basis = field, root, basis
        self._values = [acb_poly(w)(root) for w in basis]

    def element(self, coordinates: Sequence[fmpq]) -> Scalar:
        total = sum((w * c for w, c in zip(self._basis, coordinates, strict=True)), fmpq_poly())
        return self.field([total[k] for k in range(self.field.degree)])

    def value(self, number: Scalar) -> acb:
        return acb_poly(fmpq_poly(self.field.coordinates(number)))(self.root)

    def recognise(self, z: acb) -> Found | None:
        """The element in a ball, if it is far simpler than the ball's width would explain."""
        is_real = may_vanish(acb(z.imag))
        if not is_real and self.root.imag.is_zero():
            return None
        # On an axis, the rivals of a relation may all lie in a sublattice of rank 2.
        on_axis = not self.root.imag.is_zero() and (is_real or may_vanish(acb(z.real)))
        found = _relation([-z, *self._values], max(size(z), arb(1)), on_axis)
        if found is None or not found[0][0]:
            return None
        (denominator, *numerators), spare = found
        return Found([fmpq(c, denominator) for c in numerators], spare)


def rationals() -> EmbeddedField:
    return EmbeddedField(QQ, acb(0), [fmpq_poly([1])])


def embeddings(field: ExactField) -> list[EmbeddedField]:
    """The field at each root of its polynomial."""
    f = fmpq_poly(field.modulus).numer()
    lead, d = f[f.degree()], f.degree()
    monic = [f[k] * lead ** (d - 1 - k) for k in range(d)] + [fmpz(1)]
    scaled = fmpq_poly([0, lead])
    basis = [fmpq_poly(w)(scaled) for w in call_pari(_INTEGERS, monic)]
    return [EmbeddedField(field, root, basis) for root, _ in f.complex_roots()]


def fields_of(numbers: Sequence[acb]) -> Iterator[EmbeddedField]:
    """The field of each number that is seen to be algebraic, unless an earlier one holds it."""
    known = [rationals()]
    for z in numbers:
        if any(field.recognise(z) for field in known) or (f := _minimal_polynomial(z)) is None:
            continue
        reduced = Field(call_pari(_REDUCED, f.coeffs()))
        fitting = [field for field in embeddings(reduced) if field.recognise(z)]
        known += fitting[:1]
        yield from fitting[:1]


def _minimal_polynomial(z: acb) -> fmpz_poly | None:
    z = 1 / z if size(z) > 1 else z  # the same field
    radius = arb(0, arb(2) ** -_SEARCHED_BITS)
    z += acb(radius, radius)
    for degree in range(2, SEARCHED_DEGREE + 1):
        if found := _relation([z**k for k in range(degree + 1)], arb(1), False):
            f = fmpz_poly(found[0])
            factors = f.factor()[1]
            return f if len(factors) == 1 and factors[0][0].degree() == degree else None
    return None


def _relation(
    values: list[acb], first_weight: arb, cautious: bool
) -> tuple[list[fmpz], int] | None:
    """Integers whose combination of the values may vanish, with the spare digits.

    A relation that is fitted to noise has rivals of its own length. So the digits are counted
    from the gap to the next vector of a reduced basis, which opens in each of its dimensions.
    """
    if not all(z.is_finite() for z in values):
        return None
    radius = max(z.rad() for z in values)
    if not 0 < radius < 1:
        return None
    n, stretch = len(values), first_weight / radius
    weights = [_integer(first_weight), *[fmpz(1)] * (n - 1)]
    rows = [
        [weights[i] * (i == j) for j in range(n)]
        + [_integer(z.real * stretch), _integer(z.imag * stretch)]
        for i, z in enumerate(values)
    ]
    best, rival = fmpz_mat(rows).lll().tolist()[:2]
    gap = (log10(int(sum(c * c for c in rival))) - log10(int(sum(c * c for c in best)))) / 2
    spare = int(gap * (1 if cautious else max(1, (n - 1) // 2)))
    relation = [c // w for c, w in zip(best, weights, strict=False)]
    residue = sum((z * c for z, c in zip(values, relation, strict=True)), acb(0))
    fits = gap >= _LEAST_GAP and spare >= MARGIN and may_vanish(residue)
    return (relation, spare) if fits else None


def _integer(x: arb) -> fmpz:
    mantissa, exponent = x.mid().man_exp()
    return mantissa << int(exponent) if exponent >= 0 else mantissa >> int(-exponent)
