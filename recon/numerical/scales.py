"""Fix the scale of the uniformizer, and recognise weighted numbers in it.

In a well-chosen scale the numbers are nearly integers, which take half the digits of fractions.
So each early number that is recognised improves the scale for the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import gcd

from flint import acb, arb, fmpq, fmpz

from lazyseries.rings import Scalar

from .algebraic import EmbeddedField, Found
from .ball_algebra import MARGIN, Blurred, digits_of, may_vanish, size
from .normal_forms import Weighted

_SMALL_PRIMES = [p for p in range(2, 200) if fmpz(p).is_prime()]
_FIRST = 4  # so many numbers are combined in pairs


class Unrecognised(Exception):
    """A number is in no field that was tried, as far as its digits show."""


class Scale:
    """Numbers in the scale in which a monomial in the first of them is `factor`.

    That monomial has the least weight that there is. It exceeds 1 if an automorphism fixes the
    point, and then other values of `factor` give twists. The input has so many right `digits`.
    """

    def __init__(self, early: Sequence[Weighted], others: Sequence[Weighted], digits: int) -> None:
        self._early, self._digits = early, digits
        self._nonzero = [
            c
            for numbers in (early, others)
            for c in sorted(numbers, key=lambda c: c.weight)
            if c.weight and not may_vanish(c.value)
        ]
        if not self._nonzero:
            raise Blurred
        self._unit = self._nonzero[0]
        for c in self._nonzero:
            if c.weight % self._unit.weight:
                self._unit = _of_least_weight(c, self._unit)
        self._growth = max(size(c.value).root(c.weight).mid() for c in self._nonzero)
        self._factor, self._denominator, self.spare = fmpq(1), fmpz(1), 10**6

    def invariants(self) -> list[acb]:
        """Some numbers that no scale changes. They are likely to generate the field."""
        pairs = combinations(self._nonzero[:_FIRST], 2)
        ratios = [_invariant(a, b) for a, b in pairs]
        first = self._nonzero[: 2 * _FIRST]
        return [*(_invariant(self._unit, c) for c in first), *ratios]

    @property
    def multiplier(self) -> acb:
        """A number by which the uniformizer is multiplied in this scale."""
        power = self._unit.value / self._factor
        if power.real < 0:  # away from the cut of the root
            return (-power).root(self._unit.weight) * (acb(1) / self._unit.weight).exp_pi_i()
        return power.root(self._unit.weight)

    def settle(self, field: EmbeddedField) -> list[Scalar]:
        """Choose `factor`, and give the early numbers in that scale."""
        self._factor, self._denominator, self.spare = fmpq(1), fmpz(1), 10**6
        for a, b in combinations(self._nonzero[: 2 * _FIRST], 2):
            # The denominator of this cheap ratio is most of those in the first scale.
            if a.weight == b.weight == self._weight_of_divisor:
                found = self._found(b.value / a.value, field)
                if found and (denominator := _content(found.coordinates).q) > 1:
                    self._denominator = denominator
                    break
        known: dict[int, list[fmpq]] = {}
        weights = [c.weight // self._unit.weight for c in self._early]
        for i in sorted(range(len(weights)), key=weights.__getitem__):
            known[i] = self._coordinates(self._early[i], field)
            change = _to_integers([(weights[j], _content(c)) for j, c in known.items() if any(c)])
            known = {j: [x * change ** weights[j] for x in c] for j, c in known.items()}
            self._factor *= change
        self._denominator = fmpz(1)
        return [field.element(known[i]) for i in range(len(weights))]

    @property
    def _weight_of_divisor(self) -> int:
        """The weight of the last number that went into the monomial."""
        weights = [c.weight for c in self._nonzero]
        return next(w for k, w in enumerate(weights, 1) if gcd(*weights[:k]) == self._unit.weight)

    def recognise(self, numbers: Sequence[Weighted], field: EmbeddedField) -> list[Scalar]:
        """Further numbers in the settled scale. They tend to share a denominator."""
        known = {}
        for i in sorted(range(len(numbers)), key=lambda i: numbers[i].weight):
            known[i] = self._coordinates(numbers[i], field)
            self._denominator = self._denominator.lcm(_content(known[i]).q)
        return [field.element(known[i]) for i in range(len(numbers))]

    def _scaled(self, c: Weighted) -> acb:
        return c.value * (self._factor / self._unit.value) ** (c.weight // self._unit.weight)

    def _found(self, z: acb, field: EmbeddedField) -> Found | None:
        """The element in a ball, or in a narrower one about its centre.

        Radii overstate the noise, and the spare digits are measured and do not rest on them. But no
        number has more digits than the input, whose own decimals would be recognised.
        """
        if found := field.recognise(z):
            return found
        step = max(5, self._digits // 20)
        for digits in range(max(digits_of(z, size(z)), 0) + step, self._digits, step):
            radius = arb(0, (size(z) / 10**digits).upper())
            if found := field.recognise(z.mid() + acb(radius, radius)):
                return found if z.overlaps(field.value(field.element(found.coordinates))) else None
        return None

    def _coordinates(self, c: Weighted, field: EmbeddedField) -> list[fmpq]:
        if may_vanish(c.value):
            if (spare := digits_of(c.value, arb(self._growth**c.weight))) < MARGIN:
                raise Unrecognised
            self.spare = min(self.spare, spare)
            return [fmpq(0)] * field.field.degree
        if c.weight % self._unit.weight:
            raise Blurred
        z, D = self._scaled(c), fmpq(self._denominator)
        # In a field of high degree, longer numerators can cost more than a denominator does.
        unscaled = self._factor ** -(c.weight // self._unit.weight)
        for multiple in dict.fromkeys((D, fmpq(1), D * D, unscaled)):
            if found := self._found(z * multiple, field):
                self.spare = min(self.spare, found.spare)
                return [x / multiple for x in found.coordinates]
        raise Unrecognised


def _of_least_weight(a: Weighted, b: Weighted) -> Weighted:
    """A monomial in two numbers whose weight is the gcd of theirs."""
    while a.weight % b.weight:
        times, rest = divmod(a.weight, b.weight)
        a, b = b, Weighted(rest, a.value / b.value**times)
    return b


def _invariant(a: Weighted, b: Weighted) -> acb:
    common = gcd(a.weight, b.weight)
    return b.value ** (a.weight // common) / a.value ** (b.weight // common)


def _content(coordinates: Sequence[fmpq]) -> fmpq:
    top, bottom = fmpz(0), fmpz(1)
    for c in coordinates:
        top, bottom = top.gcd(c.p), bottom.lcm(c.q)
    return fmpq(top, bottom)


def _to_integers(numbers: Sequence[tuple[int, fmpq]]) -> fmpq:
    """A c that makes each c^weight * number a small integer, as far as gcds and roots show one."""
    change = fmpq(1)
    for p in _coprime_base([abs(n) for _, c in numbers for n in (c.p, c.q)]):
        change /= fmpq(p) ** min((_order(c.p, p) - _order(c.q, p)) // w for w, c in numbers)
    return change


def _order(n: fmpz, p: fmpz) -> int:
    order = 0
    while n % p == 0:
        n, order = n // p, order + 1
    return order


def _coprime_base(numbers: list[fmpz]) -> list[fmpz]:
    """Pairwise coprime integers, none a perfect power, of which the numbers are products."""
    base = [fmpz(p) for p in _SMALL_PRIMES if any(n % p == 0 for n in numbers)]
    while numbers:
        if (n := numbers.pop()) == 1:
            continue
        if shared := next((p for p in base if p.gcd(n) > 1), None):
            if (common := shared.gcd(n)) != shared:
                base.remove(shared)
                numbers += [common, shared // common]
            numbers.append(n // common)
        elif n.is_perfect_power():
            numbers.append(next(r for k in range(2, n.bit_length()) if (r := n.root(k)) ** k == n))
        else:
            base.append(n)
    return base
