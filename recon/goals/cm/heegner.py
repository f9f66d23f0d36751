"""The rational CM points of X0(N)/W, as quadratic forms. All of this is exact.

A CM point of X0(N) is the root of N a x^2 + b x + c with gcd(a, b, c) = 1. The discriminant D is
that of the endomorphisms of the isogeny, so either curve may have a larger order. Gross, Kohnen
and Zagier classify the points of one D by local invariants, here the `kind`, and a class of forms.
Over Q(sqrt(D)), the h(D) points of one kind are a Galois orbit, on which the class group acts
freely. If that orbit lies in one of W, the class group has exponent 2 and at most |W| elements.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product
from math import gcd, isqrt
from typing import NamedTuple, TypeAlias

from ...modular_curves.groups.levels import divisors

Form: TypeAlias = tuple[int, int, int]
Vector: TypeAlias = tuple[int, int]
# A class number up to 100 that is a power of 2 has |D| <= 693067, by Watkins for fields and by
# Klaise for all orders. A test sieves that range: no class group of exponent 2 lies past this.
# For a larger class number that is unproved, but it would take a level with 7 primes to matter.
_LARGEST_DISCRIMINANT = 7392
_ELLIPTIC_ORDERS = {-3: 3, -4: 2}


class HeegnerPoint(NamedTuple):
    """The root of N a x^2 + b x + c in the upper half plane."""

    N: int
    a: int
    b: int
    c: int

    @property
    def discriminant(self) -> int:
        return self.b**2 - 4 * self.N * self.a * self.c

    @property
    def curve_discriminant(self) -> int:
        """The discriminant of the elliptic curve at this point."""
        return self.discriminant // gcd(self.N * self.a, self.b, self.c) ** 2

    @property
    def kind(self) -> tuple[int, int]:
        return self.b % (2 * self.N), gcd(self.N, self.b, self.a)

    @property
    def mark(self) -> tuple[tuple[int, int], Form]:
        """What two points share just if they are one on X0(N)."""
        part = _part_with_primes_of(self.N, gcd(self.N, self.b, self.c))
        form = self.a * self.N // part, self.b, self.c * part
        return self.kind, _in_basis(form, *_reduced_basis(form))

    @property
    def conjugate(self) -> HeegnerPoint:
        return self._replace(b=-self.b)

    def image(self, Q: int) -> HeegnerPoint:
        """The image under w_Q, as a root that lies high in the half plane."""
        N, a, b, c = self
        R = N // Q
        # The matrix with the first column (Q x, N y) turns a into the value of this form.
        form = a * Q, b, c * R
        x, y = _short_vector(form, Q, R)
        w = pow(Q * x, -1, abs(R * y)) if y else x
        z = (Q * x * w - 1) // (R * y) if y else 0
        A, B, C = _in_basis((N * a, b, c), (Q * x, N * y), (z, Q * w))
        return HeegnerPoint(N, A // (N * Q), B // Q, C // Q)


class RationalOrbit(NamedTuple):
    """A rational CM point of X0(N)/W, which is the image of `highest` under w_Q."""

    discriminant: int  # the least in size, among the elliptic curves above the point
    ramification: int  # of the map from the upper half plane
    highest: HeegnerPoint
    Q: int


def rational_orbits(N: int, group: Sequence[int]) -> Iterator[RationalOrbit]:
    """Each orbit of CM points under the group of w_Q that the Galois group of Q preserves."""
    involutions = [Q for Q in divisors(N) if gcd(Q, N // Q) == 1]
    for D, class_number in _class_numbers_of_exponent_two().items():
        if class_number > len(group):
            continue
        seen = set[tuple[int, int]]()
        for point in _of_every_kind(N, D, involutions):
            if point.kind in seen:
                continue
            orbit = {P.mark: P for P in map(point.image, group)}
            kinds = Counter(P.kind for P in orbit.values())
            seen.update(kinds)
            if kinds[point.kind] == class_number and point.conjugate.mark in orbit:
                label = max(P.curve_discriminant for P in orbit.values())
                ramification = _ELLIPTIC_ORDERS.get(D, 1) * len(group) // len(orbit)
                highest, Q = min((point.image(Q), Q) for Q in involutions)
                yield RationalOrbit(label, ramification, highest, Q)


def _of_every_kind(N: int, D: int, involutions: Sequence[int]) -> Iterator[HeegnerPoint]:
    for b in range(D % 2, 2 * N, 2):
        ac, rest = divmod(b * b - D, 4 * N)
        if not rest:
            for c in (_part_with_primes_of(ac, Q) for Q in involutions):
                yield HeegnerPoint(N, ac // c, b, c)


@cache
def _class_numbers_of_exponent_two() -> dict[int, int]:
    """h(D) for each D whose reduced forms are all their own inverses."""
    ambiguous, others = Counter[int](), set[int]()
    for a in range(1, isqrt(_LARGEST_DISCRIMINANT // 3) + 1):
        for b in range(a + 1):
            for c in range(a, (_LARGEST_DISCRIMINANT + b * b) // (4 * a) + 1):
                if gcd(a, b, c) > 1:
                    continue
                if 0 < b < a < c:
                    others.add(b * b - 4 * a * c)
                else:
                    ambiguous[b * b - 4 * a * c] += 1
    return {D: ambiguous[D] for D in sorted(ambiguous.keys() - others, reverse=True)}


def _part_with_primes_of(n: int, m: int) -> int:
    return gcd(n, m ** n.bit_length())


def _value(form: Form, vector: Vector) -> int:
    (a, b, c), (x, y) = form, vector
    return a * x * x + b * x * y + c * y * y


def _in_basis(form: Form, u: Vector, v: Vector) -> Form:
    a, c = _value(form, u), _value(form, v)
    return a, _value(form, (u[0] + v[0], u[1] + v[1])) - a - c, c


def _reduced_basis(form: Form) -> tuple[Vector, Vector]:
    """A basis of determinant 1 in which the form is reduced."""
    u, v = (1, 0), (0, 1)
    while True:
        a, b, _ = _in_basis(form, u, v)
        shift = (a - b) // (2 * a)
        v = v[0] + shift * u[0], v[1] + shift * u[1]
        a, b, c = _in_basis(form, u, v)
        if a < c or (a == c and b >= 0):
            return u, v
        u, v = v, (-u[0], -u[1])


def _short_vector(form: Form, Q: int, R: int) -> Vector:
    """An (x, y) with Q x prime to R y, at which the form is small."""
    u, v = _reduced_basis(form)
    for reach in count(4, 4):
        box = product(range(-reach, reach + 1), range(reach + 1))
        vectors = ((i * u[0] + j * v[0], i * u[1] + j * v[1]) for i, j in box)
        if allowed := [(x, y) for x, y in vectors if gcd(Q * x, R * y) == 1]:
            break
    return min(allowed, key=lambda vector: _value(form, vector))
