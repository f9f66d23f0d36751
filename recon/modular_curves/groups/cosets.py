"""The action of GL_2(Z/N) on a group's cosets, and from it the groups that contain that one.

As in `Orbit`, all matrices here are transposed, and the cosets are right ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from random import Random
from typing import TypeAlias

from .levels import divisors, genus_from
from .residue_matrices import (
    Entries,
    determinant,
    generated_units,
    invert,
    multiply,
    part_prime_to,
    reduced,
    transpose,
    unit_generators,
    units,
)
from .subgroups import Group, at_level

_ROTATION, _SHIFT = (0, -1, 1, 0), (1, 1, 0, 1)
Mark: TypeAlias = tuple[int, ...]


class Cosets:
    """The cosets of a group that holds -I. The group itself is number 0.

    `matrices` has one of each coset, and `number` tells the coset of any matrix.
    """

    def __init__(
        self,
        level: int,
        generators: Sequence[Entries],
        matrices: Sequence[Entries],
        number: Callable[[Entries], int],
    ) -> None:
        self.level, self.generators, self.matrices = level, generators, matrices
        self.number, self.index = number, len(matrices)

    def permutation(self, A: Entries) -> list[int]:
        return [self.number(multiply(C, A, self.level)) for C in self.matrices]

    def fixed(self, generators: Iterable[Entries]) -> list[Entries]:
        """A matrix C of each coset that these fix. It conjugates them into the group."""
        found = list(enumerate(self.matrices))
        for A in generators:
            found = [(k, C) for k, C in found if self.number(multiply(C, A, self.level)) == k]
        return [C for _, C in found]

    def fixes_one(self, A: Entries) -> bool:
        """Whether a conjugate of the matrix lies in the group."""
        images = (self.number(multiply(C, A, self.level)) for C in self.matrices)
        return any(k == image for k, image in enumerate(images))

    @cached_property
    def _moves(self) -> list[list[int]]:
        """The permutations of some generators of GL_2, of which the first two generate SL_2."""
        diagonal = [(1, 0, 0, u) for u in unit_generators(self.level)]
        return list(map(self.permutation, [_ROTATION, _SHIFT, *diagonal]))

    @cached_property
    def genus(self) -> int:
        rotation, shift = self._moves[:2]
        order_2 = sum(k == image for k, image in enumerate(rotation))
        order_3 = sum(k == shift[image] for k, image in enumerate(rotation))
        return genus_from(self.index, (order_2, order_3), len(_orbits(self.index, [shift])))

    @cached_property
    def least_level(self) -> int:
        """The least M for which the group holds all matrices that are 1 modulo M."""
        N = self.level

        def holds_kernel(M: int) -> bool:
            scalars = [u for u in units(N) if u % M == 1 % M]
            diagonal = (A for u in scalars for A in ((u, 0, 0, 1), (1, 0, 0, u)))
            kernel = (1, M, 0, 1), (1, 0, M, 1), *diagonal
            return not any(self.number(reduced(A, N)) for A in kernel)

        return next(filter(holds_kernel, divisors(N)))

    @cached_property
    def mark(self) -> Mark:
        """What conjugate groups share, at whichever level they are given, and no others."""
        M = self.least_level
        diagonal = (lifted((1, 0, 0, u), M, self.level) for u in unit_generators(M))
        moves = [*self._moves[:2], *map(self.permutation, diagonal)]
        return M, *min(_renumbered(moves, start) for start in range(self.index))

    def as_group(self) -> Group:
        """The group at its least level."""
        M, identity = self.least_level, (1, 0, 0, 1)
        given = (reduced(transpose(A), M) for A in (*self.generators, (-1, 0, 0, -1)))
        generators = [A for A in dict.fromkeys(given) if reduced(identity, M) != A]
        return at_level(Group(1, []), M, generators)

    def parents(self) -> list[Cosets]:
        """The minimal groups that contain this one, up to conjugacy, by falling index."""
        own = list(map(self.permutation, self.generators))
        blocks: dict[frozenset[int], tuple[int, list[int]]] = {}
        for other, *_ in _orbits(self.index, own)[1:]:
            labels = _finest_blocks(self._moves, other)
            blocks.setdefault(frozenset(k for k, c in enumerate(labels) if not c), (other, labels))
        found: list[Cosets] = []
        for block in sorted(blocks, key=len):
            if not any(smaller < block for smaller in blocks):
                new = self._joined(*blocks[block])
                if not any(p.index == new.index and p.fixed(new.generators) for p in found):
                    found.append(new)
        return found

    def _joined(self, other: int, labels: Sequence[int]) -> Cosets:
        """The cosets of the group that one more coset generates, which are these blocks."""
        matrices = [self.matrices[labels.index(c)] for c in range(max(labels) + 1)]
        generators = (*self.generators, self.matrices[other])
        return Cosets(self.level, generators, matrices, lambda A: labels[self.number(A)])


@lru_cache(maxsize=8)
def cosets_of(group: Group) -> Cosets:
    N, identity = group.level, reduced((1, 0, 0, 1), group.level)
    orbit_of = {
        (sign * a % N, sign * c % N): orbit
        for orbit in group.orbits
        for a, c in orbit.cosets
        for sign in (1, -1)
    }

    def mark(A: Entries) -> tuple[Entries, int, int]:
        orbit = orbit_of[A[::2]]
        b, d = orbit.stabilising(A) or (0, 1)
        least, ratio = orbit.classes[d]
        return orbit.base, least, (b + orbit.twists[ratio] * d) % orbit.width

    every = (A for orbit in group.orbits for A in orbit.right_cosets())
    matrices = [identity, *(A for A in every if mark(A) != mark(identity))]
    numbers = {mark(A): k for k, A in enumerate(matrices)}
    return Cosets(N, tuple(map(transpose, group.generators)), matrices, lambda A: numbers[mark(A)])


def group_of(mark: Mark) -> Group:
    """One group with this mark: a few random products of Schreier's generators give it."""
    (N, *images), random = mark, Random(0)
    moves = [_ROTATION, _SHIFT, *((1, 0, 0, u) for u in unit_generators(N))]
    matrices, stabilising = [reduced((1, 0, 0, 1), N)], []
    for place, image in enumerate(images):
        A = multiply(matrices[place // len(moves)], moves[place % len(moves)], N)
        if image == len(matrices):
            matrices.append(A)
        else:
            stabilising.append(multiply(A, invert(matrices[image], N), N))
    generators = [(N - 1, 0, 0, N - 1)]
    while True:
        A = matrices[0]
        for B in stabilising:
            A = multiply(A, B, N) if random.getrandbits(1) else A
        generators.append(transpose(A))
        if len(generated_units([determinant(A, N) for A in generators], N)) == len(units(N)):
            group = at_level(Group(1, []), N, dict.fromkeys(generators))
            if group.index == len(matrices):
                return group


def lifted(A: Entries, modulus: int, level: int) -> Entries:
    """An invertible matrix at a multiple of the modulus, which reduces to A."""
    rest = part_prime_to(level, modulus)
    own = rest * pow(rest, -1, level // rest)  # 1 at the primes of the modulus, and 0 at the others
    a, b, c, d = ((own * x + (1 - own) * e) % level for x, e in zip(A, (1, 0, 0, 1), strict=True))
    return a, b, c, d


def _orbits(size: int, permutations: Sequence[Sequence[int]]) -> list[list[int]]:
    found, seen = [], set[int]()
    for start in (k for k in range(size) if k not in seen):
        found.append(orbit := [start])
        seen.add(start)
        for k in orbit:
            new = {p[k] for p in permutations} - seen
            orbit += new
            seen |= new
    return found


def _finest_blocks(moves: Sequence[Sequence[int]], other: int) -> list[int]:
    """Each point's block, in the finest system that joins 0 and another, by Atkinson's method."""
    above = list(range(len(moves[0])))

    def root(k: int) -> int:
        while above[k] != k:
            above[k] = above[above[k]]
            k = above[k]
        return k

    joined = [(0, other)]
    for pair in joined:
        low, high = sorted(map(root, pair))
        if low != high:
            above[high] = low
            joined += [(p[low], p[high]) for p in moves]
    labels: dict[int, int] = {}
    return [labels.setdefault(root(k), len(labels)) for k in range(len(above))]


def _renumbered(moves: Sequence[Sequence[int]], start: int) -> list[int]:
    """The permutations, with the points numbered as they are reached from one."""
    numbers, queue, found = {start: 0}, [start], []
    for k in queue:
        for p in moves:
            if p[k] not in numbers:
                numbers[p[k]] = len(queue)
                queue.append(p[k])
            found.append(numbers[p[k]])
    return found
