"""Subgroups G of GL_2(Z/N), and the index, cusps and genus of X_G. G is never listed.

A `Group` is the image of Galois on E[N], acting on columns. The formulas for cusps and Eisenstein
series want its transpose, so that is what G means in `Orbit` and in the traces.

The stabiliser of the column (1, 0) is made of the matrices (1, b; 0, d). So the orbits of G on
columns up to sign are the Galois orbits of cusps, and they take at most N^2 / 2 steps in all.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from math import gcd
from typing import NamedTuple

from ... import limits
from ...errors import InputError
from ...reading.algebra.generators import check_action, read_generators
from ...values.arguments import Action
from ...values.expansions import check_count
from .gamma_h import Intermediate
from .levels import divisors, genus_from
from .named_groups import named_group
from .residue_matrices import (
    Entries,
    determinant,
    generated_units,
    invert,
    multiply,
    transpose,
    units,
)

# A congruence subgroup has index < 128 (genus + 1) in PSL_2(Z): Zograf, "A spectral proof of
# Rademacher's conjecture for congruence subgroups of the modular group" (1991).
_INDEX_PER_GENUS = 128
ADDED_MINUS_ONE = "-I was added to the group, which keeps the curve and halves the index"


class Cusp(NamedTuple):
    """A Galois orbit of cusps: `degree` of them, each of this `width`."""

    width: int
    degree: int


def cusps_of_x0(N: int) -> list[Cusp]:
    return sorted(Cusp(N // gcd(c * c, N), len(units(gcd(c, N // c)))) for c in divisors(N))


class Orbit:
    """The orbit of the first column of a matrix `base` in SL_2, and that column's stabiliser.

    In the basis given by `base`, the stabiliser is all (1, b; 0, d) with b = twists[d] mod width.
    Unless `up_to_sign` is false, -I counts as one of the generators.
    """

    def __init__(
        self, base: Entries, generators: tuple[Entries, ...], N: int, up_to_sign: bool = True
    ) -> None:
        self.level, self.base, self.width = N, base, N
        self.up_to_sign = up_to_sign
        self.twists = {1 % N: 0}
        self._affine: list[tuple[int, int]] = []
        self.cosets = {base[::2]: base}  # for each column up to sign: a matrix of G * base
        queue = [base]
        for T in queue:
            for A in generators:
                image = multiply(A, T, N)
                if (fixing := self.stabilising(image)) is None:
                    self.cosets[image[::2]] = image
                    queue.append(image)
                else:
                    self._add(*fixing)
        self.degree = len(units(N)) // len(self.twists)

    def stabilising(self, A: Entries) -> tuple[int, int] | None:
        """(b, d) with A = +-T (1, b; 0, d) for a known coset T, if A's column is in the orbit."""
        N, sign = self.level, 1
        if (T := self.cosets.get(A[::2])) is None:
            sign = -1
            if not self.up_to_sign or (T := self.cosets.get((-A[0] % N, -A[2] % N))) is None:
                return None
        u = sign * pow(T[0] * T[3] - T[1] * T[2], -1, N)
        return (T[3] * A[1] - T[1] * A[3]) * u % N, (T[0] * A[3] - T[2] * A[1]) * u % N

    def _add(self, b: int, d: int) -> None:
        if d in self.twists:
            self.width = gcd(self.width, b - self.twists[d])
            return
        self._affine.append((b, d))
        queue = list(self.twists)
        for e in queue:
            for b, d in self._affine:
                product, twist = e * d % self.level, (b + self.twists[e] * d) % self.level
                if product in self.twists:
                    self.width = gcd(self.width, twist - self.twists[product])
                else:
                    self.twists[product] = twist
                    queue.append(product)

    def holds(self, A: Entries) -> bool:
        """Whether A lies in G * base."""
        b, d = self.stabilising(A) or (0, -1)
        return d in self.twists and (b - self.twists[d]) % self.width == 0

    @cached_property
    def classes(self) -> dict[int, tuple[int, int]]:
        """For each unit u: the least unit r of its class modulo the stabiliser, and r / u."""
        found: dict[int, tuple[int, int]] = {}
        for r in units(self.level):
            if r not in found:
                found |= {r * d % self.level: (r, pow(d, -1, self.level)) for d in self.twists}
        return found

    def right_cosets(self) -> Iterator[Entries]:
        """A matrix for each coset G * A whose first columns lie in this orbit."""
        for r in {r for r, _ in self.classes.values()}:
            for t in range(self.width):
                yield multiply(self.base, (1, t * r, 0, r), self.level)

    def intermediate(self, is_own: bool) -> Intermediate | None:
        """The group as all (H, *; 0, *) in this basis, or None. A transpose is not `is_own`."""
        if self.width > 1 or self.degree > 1:
            return None
        N, back = self.level, invert(self.base, self.level)
        columns = [multiply(back, T, N)[::2] for T in self.cosets.values()]
        M = gcd(N, *(c for _, c in columns))
        H = sorted({sign * a % M for a, _ in columns for sign in (1, -1)})
        found = Intermediate(M, H, *((1, self.base) if is_own else (M, transpose(back))))
        # It holds the whole stabiliser of the column, so its index is that of the orbit.
        return found if found.index == _column_count(N) // len(columns) else None


class Group:
    """The subgroup of GL_2(Z/N) that -I and some matrices generate.

    Args:
        level: N, which is at most 400.
        generators: Matrices written row by row, as in `[[a, b, c, d], ...]`, or the same as text. A
            matrix group of Sage may stand for them.
        label: A name for the curve.
        acts_on: "columns" as in the LMFDB, or "rows" as in Zywina's code.

    Attributes:
        level: N.
        generators: Tuples (a, b, c, d) that act on columns, so transposed if they acted on rows.
        label: The name of the curve, or None.

    Raises:
        InputError: If a matrix is singular, or the determinant is not surjective.

    >>> G = Group(23, [[1, 1, 0, 1], [5, 0, 0, 1], [1, 0, 0, 5]])
    >>> G.index, G.genus, G.cusps
    (24, 2, [Cusp(width=1, degree=1), Cusp(width=23, degree=1)])
    """

    def __init__(
        self,
        level: int,
        generators: str | Iterable[object],
        label: str | None = None,
        *,
        acts_on: Action = "columns",
    ) -> None:
        check_action(acts_on)
        self.level = N = check_count(level, "the level")
        limits.require_within(N, limits.LEVEL, "the level")
        self.label = label
        given = read_generators(generators, N)
        self.generators = tuple(map(transpose, given)) if acts_on == "rows" else given
        for number, A in enumerate(given, 1):
            if gcd(determinant(A, N), N) != 1:
                raise InputError(
                    f"generator {number}, {list(A)}, is singular modulo {N}: "
                    f"its determinant is {determinant(A, N)}"
                )
        reached = generated_units([determinant(A, N) for A in self.generators], N)
        if len(reached) < len(units(N)):
            raise InputError(
                f"the determinant is not surjective: it takes {len(reached)} of the "
                f"{len(units(N))} units modulo {N}, so the curve is not defined over Q"
            )

    @classmethod
    def named(cls, name: str) -> Group:
        """The group of a modular curve that has a name.

        Args:
            name: One of `X0(N)`, `X1(N)`, `Xpm1(N)`, `X(N)`, `X1(M,N)`, `XH(N,[a,b])`, `Xsp(N)`,
                `Xns(N)`, `Xsp+(N)`, `Xns+(N)`, `Xsp+LMFDB(N)`, `Xns+LMFDB(N)` and `XS4(p)`, or a
                fibre product of coprime levels, such as `X0(5) x Xns(7)`.

        Raises:
            InputError: For any other name.

        >>> Group.named("Xns+(13)").genus
        3
        """
        level, generators, label, notes = named_group(name)
        group = cls(level, generators, label)
        group.notes = notes
        return group

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Sentences that say if -I was added, or if the group's name is ambiguous."""
        if self.contains_minus_one:
            return ()
        return (ADDED_MINUS_ONE,)

    @cached_property
    def contains_minus_one(self) -> bool:
        """Whether the generators give -I by themselves."""
        N = self.level
        if N <= 2 or (minus := (N - 1, 0, 0, N - 1)) in self.generators:
            return True
        return Orbit((1, 0, 0, 1), self.generators, N, up_to_sign=False).holds(minus)

    @cached_property
    def orbits(self) -> list[Orbit]:
        """The orbits of the transposed group on columns up to sign. Each is an orbit of cusps."""
        N, orbits = self.level, [self._first_orbit]
        seen: set[tuple[int, ...]] = set(orbits[0].cosets)
        for c in range(N):
            for a in range(N):
                if gcd(a, c, N) == 1 and (a, c) not in seen and (-a % N, -c % N) not in seen:
                    orbits.append(self._orbit(a, c))
                    seen.update(orbits[-1].cosets)
        return orbits

    @cached_property
    def _first_orbit(self) -> Orbit:
        return self._orbit(1 % self.level, 0)

    def _orbit(self, a: int, c: int) -> Orbit:
        transposed = tuple(set(map(transpose, self.generators)))
        return Orbit(_completed(a, c, self.level), transposed, self.level)

    @property
    def cusps(self) -> list[Cusp]:
        """The Galois orbits of cusps, each with their `width` and their number as `degree`."""
        if (evident := evident_intermediate(self)) and evident.degree == 1:
            return cusps_of_x0(evident.level)
        return sorted(Cusp(orbit.width, orbit.degree) for orbit in self.orbits)

    @property
    def index(self) -> int:
        """The index in GL_2(Z/N), which is the degree of the map to the j-line."""
        if evident := evident_intermediate(self):
            return evident.index
        orbit = self._first_orbit
        return _column_count(self.level) * orbit.width * orbit.degree // len(orbit.cosets)

    @cached_property
    def elliptic_points(self) -> tuple[int, int]:
        """The numbers of elliptic points of order 2 and of order 3."""
        N, first = self.level, self.orbits[0]
        order_2 = order_3 = 0
        for A in (A for orbit in self.orbits for A in orbit.right_cosets()):
            back = multiply(invert(A, N), first.base, N)
            order_2 += first.holds(multiply(multiply(A, (0, -1, 1, 0), N), back, N))
            order_3 += first.holds(multiply(multiply(A, (0, -1, 1, -1), N), back, N))
        return order_2, order_3

    @property
    def genus(self) -> int:
        """The genus of X_G."""
        if evident := evident_intermediate(self):
            return evident.genus
        return genus_from(self.index, self.elliptic_points, sum(cusp.degree for cusp in self.cusps))

    def __repr__(self) -> str:
        return f"Group({self.level}, {[list(A) for A in self.generators]})"


def require_small_index(group: Group) -> None:
    """Raises InputError if the index alone puts the genus past the limit. No coset is listed."""
    if (least := group.index // _INDEX_PER_GENUS) > limits.GENUS:
        raise InputError(
            f"the index is {group.index:,}, so the genus is at least {least:,}, "
            f"and the limit is {limits.GENUS}"
        )


def _column_count(N: int) -> int:
    """The number of columns of order N up to sign, which is the index of X1(N)."""
    return Intermediate(N, sorted({1 % N, -1 % N}), 1).index


@lru_cache(maxsize=16)
def evident_intermediate(group: Group) -> Intermediate | None:
    """The curve as an X_H, if triangular generators show that with no need for all orbits."""
    N = group.level
    for is_own, generators in (
        (True, tuple(map(transpose, group.generators))),
        (False, group.generators),
    ):
        for base, corner in (((1, 0, 0, 1), 2), ((0, N - 1, 1, 0), 1)):
            is_triangular = N > 2 and not any(A[corner] for A in generators)
            if is_triangular and (found := Orbit(base, generators, N).intermediate(is_own)):
                return found
    return None


def at_level(group: Group, level: int, generators: Iterable[Entries]) -> Group:
    """The same curve from generators at another level, which may lie past the limit on input."""
    moved = Group(1, [], group.label)
    moved.level, moved.generators = level, tuple(generators)
    return moved


def _completed(a: int, c: int, N: int) -> Entries:
    """A matrix of determinant 1 with first column (a, c)."""
    k = next(k for k in range(N) if gcd(a + k * c, N) == 1)
    d = pow(a + k * c, -1, N)
    return a, -k * d % N, c, d
