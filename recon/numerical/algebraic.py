"""Algebraic numbers from balls, by lattice reduction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import log10
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from lazyseries import QQ, ExactField, Field
from lazyseries.rings import Scalar, call_pari

from .ball_algebra import MARGIN, may_vanish, size

SEARCHED_DEGREE = 12  # of a field that is not given
_SEARCHED_BITS = 1400  # of a number whose minimal polynomial is sought
_GUESSED_BITS, _GUESSED_DEGREES = 270, range(4, 9)  # the same, with a guessed denominator
_DENOMINATORS = [d for d in range(2, 130) if 2**7 * 3**4 * 5**3 * 7**2 % d == 0]
_LEAST_GAP = 2  # digits by which a relation is shorter than the next vector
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
        degree, is_real = self.field.degree, self.root.imag.is_zero()
        on_axis = may_vanish(acb(z.imag)) or may_vanish(acb(z.real))
        # There, the rivals of a relation in a complex field may all lie in one direction.
        directions = 1 if on_axis and not is_real else _directions(degree, is_real)
        if not z.is_finite():
            return None
        weights = [_integer(max(size(z), arb(1))), *[fmpz(1)] * degree]
        found = _relation([-z, *self._values], weights)
        if not (found and found.integers[0]) or (spare := found.spare(directions)) < MARGIN:
            return None
        denominator, *numerators = found.integers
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
    roots: list[Any] = f.complex_roots()
    return [EmbeddedField(field, root, basis) for root, _ in roots]


def fields_of(numbers: Sequence[acb]) -> Iterator[EmbeddedField]:
    """The field of each number that is seen to be algebraic, unless an earlier one holds it."""
    known = [rationals()]
    for z in numbers:
        if not any(field.recognise(z) for field in known):
            found = _holding(z, _generated(1 / z if size(z) > 1 else z))
            known += found
            yield from found


def fields_by_denominator(numbers: Sequence[acb]) -> list[EmbeddedField]:
    """The field of the first irrational number, if a guess at its denominator shows one."""
    z = next((z for z in numbers if not rationals().recognise(z)), None)
    return [] if z is None else _holding(z, _generated_with_denominator(z))


def _holding(z: acb, field: Field | None) -> list[EmbeddedField]:
    """The field under one embedding at which it holds the number, if there is one."""
    return [] if field is None else [K for K in embeddings(field) if K.recognise(z)][:1]


def _generated(z: acb) -> Field | None:
    z = _coarse(z, _SEARCHED_BITS)
    for degree in range(2, SEARCHED_DEGREE + 1):
        found = _relation([z**k for k in range(degree + 1)], [fmpz(1)] * (degree + 1))
        if found and found.spare(_directions(degree, may_vanish(acb(z.imag)))) >= MARGIN:
            return _reduced(fmpz_poly(found.integers))
    return None


def _generated_with_denominator(z: acb) -> Field | None:
    """The same from fewer digits, if a small multiple of the number is an algebraic integer.

    So many tries could fit noise. But a polynomial that is fitted to noise has no much shorter one
    for the same field, so the spare digits are counted by that.
    """
    z = _coarse(z, _GUESSED_BITS)
    for degree, d in product(_GUESSED_DEGREES, _DENOMINATORS):
        weights = [fmpz(d) ** k for k in range(degree + 1)]
        found = _relation([z**k * w for k, w in enumerate(weights)], weights)
        if not found or found.gap < 1:
            continue
        field = _reduced(f := fmpz_poly(found.integers))
        if field and _length(f) - _length(fmpq_poly(field.modulus).numer()) >= MARGIN:
            return field
    return None


def _coarse(z: acb, bits: int) -> acb:
    radius = arb(0, arb(2) ** -bits)
    return z + acb(radius, radius)


def _length(f: fmpz_poly) -> float:
    return sum(log10(abs(int(c)) + 1) for c in f.coeffs())


def _reduced(f: fmpz_poly) -> Field | None:
    factors = f.factor()[1]
    if f.degree() < 2 or factors[0][0].degree() < f.degree():
        return None
    return Field(call_pari(_REDUCED, f.coeffs()))


def _directions(degree: int, is_real: bool) -> int:
    """In how many directions a gap counts. Of a complex relation's, only half are relied on."""
    return degree if is_real else max(1, degree // 2)


class _Relation(NamedTuple):
    """Integers, and the digits by which they are shorter than any that are independent of them.

    A relation that is fitted to noise has rivals of its own length. The chance of a gap is about
    10^-gap for each direction in which rivals lie.
    """

    integers: list[fmpz]
    gap: float

    def spare(self, directions: int) -> int:
        return int(self.gap * directions) if self.gap >= _LEAST_GAP else 0


def _relation(values: list[acb], weights: list[fmpz]) -> _Relation | None:
    """The shortest integers, each with its weight, whose combination of the values may vanish."""
    if not all(z.is_finite() for z in values):
        return None
    radius = max((z.rad() / w).mid() for z, w in zip(values, weights, strict=True))
    if not 0 < radius < 1:
        return None
    rows = [
        [w * (i == j) for j, w in enumerate(weights)]
        + [_integer(z.real / radius), _integer(z.imag / radius)]
        for i, z in enumerate(values)
    ]
    best, rival = fmpz_mat(rows).lll().tolist()[:2]
    gap = (log10(int(sum(c * c for c in rival))) - log10(int(sum(c * c for c in best)))) / 2
    integers = [c // w for c, w in zip(best, weights, strict=False)]
    residue = sum((z * c for z, c in zip(values, integers, strict=True)), acb(0))
    return _Relation(integers, gap) if may_vanish(residue) else None


def _integer(x: arb) -> fmpz:
    mantissa, exponent = x.mid().man_exp()
    return mantissa << int(exponent) if exponent >= 0 else mantissa >> int(-exponent)
