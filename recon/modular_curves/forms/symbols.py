"""Cusp forms of weight 2 that are new on Gamma0(N), by modular symbols, in exact arithmetic.

A functional on Manin's symbols is a row with an entry for each point (c : d) of P^1(Z/N). For a
closed path e, the series with the coefficients phi(T_n e) is a cusp form.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count
from math import gcd
from random import Random

from flint import fmpq, fmpq_mat, fmpz_mat

from lazyseries import QQ, Matrix, concrete

from ..groups.levels import divisors, prime_powers
from ..groups.residue_matrices import units
from . import basis_terms

Fraction = tuple[int, int]


class ProjectiveLine:
    """P^1(Z/N): the cosets of Gamma0(N), by their lower rows."""

    def __init__(self, N: int) -> None:
        self.level, self.points = N, list[Fraction]()
        scales = units(N)
        # For each c: a unit that takes it to gcd(c, N), and the places of the points with that c.
        self._rows: dict[int, tuple[int, dict[int, int]]] = {}
        for c in divisors(N):
            places: dict[int, int] = {}
            fixing = [u for u in scales if (u - 1) * c % N == 0]
            for d in range(N):
                if d not in places and gcd(c, d) == 1:
                    places |= {u * d % N: len(self.points) for u in fixing}
                    self.points.append((c, d))
            self._rows |= {u * c % N: (pow(u, -1, N), places) for u in scales}

    def place(self, c: int, d: int) -> int:
        unit, places = self._rows[c % self.level]
        return places[d * unit % self.level]

    def moved(self, a: int, b: int, c: int, d: int) -> list[int]:
        """The place of each point times a matrix."""
        return [self.place(u * a + v * c, u * b + v * d) for u, v in self.points]

    def path(self, top: int, bottom: int) -> Iterator[int]:
        """The symbols whose sum goes from infinity to a fraction, by its continued fraction."""
        before, last, sign = 1, 0, -1
        while bottom:
            quotient, top, bottom = top // bottom, bottom, top % bottom
            before, last = last, quotient * last + before
            yield self.place(last, sign * before)
            sign = -sign

    def hecke_image(self, loop: Fraction, n: int) -> list[int]:
        """How often each symbol occurs, up to sign, in T_n of the path from infinity to `loop`."""
        table, N, counts = self._table, self.level, [0] * len(self.points)
        for a in (a for a in divisors(n) if gcd(a, N) == 1):
            start, end = a * loop[0], n // a * loop[1]
            for top in range(start, start + end, loop[1]):
                # `path`, written out as most of the time goes here. Even functionals ignore its
                # signs, and its first symbol is the path from infinity to an integer.
                top, bottom, before, last = end, top % end, 0, 1
                while bottom:
                    before, last = last, (top // bottom * last + before) % N
                    top, bottom = bottom, top % bottom
                    counts[table[last][before]] += 1
            counts[self.place(1, 0)] += n // a
        return counts

    @cached_property
    def _table(self) -> list[list[int]]:
        """The place of each (c : d). Pairs that are no point of the line are never looked up."""
        N, rows = self.level, map(self._rows.__getitem__, range(self.level))
        return [[places.get(d * unit % N, 0) for d in range(N)] for unit, places in rows]

    @cached_property
    def cusps(self) -> list[int]:
        """For each symbol, the first of those that end at the same cusp."""
        step, first = self.moved(1, 1, 0, 1), dict[int, int]()
        for start in range(len(step)):
            k = start
            while k not in first:
                first[k], k = start, step[k]
        return [first[k] for k in range(len(step))]


class ModularSymbols:
    """The even functionals. Each is known by its values on the `free` symbols."""

    def __init__(self, N: int) -> None:
        self.level, self.line = N, ProjectiveLine(N)
        self._reversed = self.line.moved(0, -1, 1, 0)
        self._sums = self._solve_relations()
        self.free = sorted({x for terms in self._sums for x in terms})
        self._columns = {x: k for k, x in enumerate(self.free)}
        self._involutions: dict[int, Matrix] = {}

    def _solve_relations(self) -> list[dict[int, fmpq]]:
        """Each symbol in terms of free ones. Each lies in few relations, so these stay sparse."""
        turn, mirror = self.line.moved(0, -1, 1, -1), self.line.moved(-1, 0, 0, 1)
        signed = []
        for x, y in enumerate(self._reversed):
            same, opposite = min(x, mirror[x]), min(y, mirror[y])
            signed.append((min(same, opposite), fmpq((same < opposite) - (opposite < same))))
        solved: dict[int, dict[int, fmpq]] = {}

        def expanded(terms: Iterable[tuple[int, fmpq]]) -> dict[int, fmpq]:
            total: dict[int, fmpq] = {}
            pending = list(terms)
            while pending:
                x, c = pending.pop()
                if x in solved:
                    pending += [(y, c * d) for y, d in solved[x].items()]
                else:
                    total[x] = total.get(x, 0) + c
            return {x: c for x, c in total.items() if c}

        for x in range(len(turn)):
            triangle = (x, turn[x], turn[turn[x]])
            if x == min(triangle) and (relation := expanded(signed[y] for y in triangle)):
                pivot = max(relation)
                scale = -1 / relation.pop(pivot)
                solved[pivot] = {y: c * scale for y, c in relation.items()}
        for x in reversed(solved):
            solved[x] = expanded(solved[x].items())
        return [expanded([pair]) for pair in signed]

    def chains(self, sums: Sequence[Mapping[int, int]]) -> Matrix:
        """A column on the free symbols for each sum of symbols."""
        matrix = fmpq_mat(len(self.free), len(sums))
        for k, counts in enumerate(sums):
            for symbol, times in counts.items():
                for x, c in self._sums[symbol].items():
                    matrix[self._columns[x], k] += c * times
        return Matrix(QQ, [matrix])

    def involution(self, Q: int) -> Matrix:
        """Atkin and Lehner's w_Q, as the images of the free symbols."""
        if Q not in self._involutions:
            self._involutions[Q] = self._involution(Q)
        return self._involutions[Q]

    def _involution(self, Q: int) -> Matrix:
        N, images = self.level, []
        y = -pow(N // Q, -1, Q)
        w = (1 + y * (N // Q)) // Q  # the matrix (Q, y; N, Q w) has determinant Q
        for c, d in map(self.line.points.__getitem__, self.free):
            a = pow(d, -1, c)
            end, start = (
                self.line.path(Q * top + y * bottom, N * top + Q * w * bottom)
                for top, bottom in ((a, c), ((a * d - 1) // c, d))
            )
            images.append(Counter(end))
            images[-1].subtract(start)
        return self.chains(images)

    def new_functionals(self, signs: Mapping[int, int]) -> Matrix:
        """The functionals with these signs under the w_Q whose traces to lower levels vanish."""
        N, space = self.level, Matrix.identity(QQ, len(self.free))
        for Q, sign in signs.items():
            moved = space @ self.involution(Q)
            space = (moved + (-space if sign > 0 else space)).relations() @ space
        for p, Q in prime_powers(N).items():
            lower = ProjectiveLine(N // p)
            fibres: list[Counter[int]] = [Counter() for _ in lower.points]
            for symbol, point in enumerate(self.line.points):
                fibres[lower.place(*point)][symbol] += 1
            traces = self.chains(fibres)
            space = (space @ traces).relations() @ space
            space = (space @ self.involution(Q) @ traces).relations() @ space
        return space

    @cached_property
    def loops(self) -> Matrix:
        """Closed paths, as columns, that span all: a symbol, and the way back along a tree."""
        ends, back = self.line.cusps, self._reversed
        way: dict[int, Counter[int]] = {ends[0]: Counter()}
        while len(way) < len(set(ends)):
            for x, y in enumerate(back):
                if ends[y] in way and ends[x] not in way:
                    way[ends[x]] = way[ends[y]] + Counter([x])
        loops = []
        for x in range(len(back)):
            loops.append(way[ends[back[x]]] + Counter([x]))
            loops[-1].subtract(way[ends[x]])
        return self.chains(loops)

    @cached_property
    def each_symbol(self) -> Matrix:
        """A column on the free symbols for each symbol."""
        return self.chains([{x: 1} for x in range(len(self.line.points))])


class NewSpace:
    """A basis over Q of the newforms' span, for some signs of the involutions.

    `telling_terms` terms tell its forms apart.
    """

    def __init__(self, symbols: ModularSymbols, signs: Mapping[int, int]) -> None:
        self._symbols, space = symbols, symbols.new_functionals(signs)
        # The Eisenstein functionals vanish on closed paths.
        self._functionals = space.take((space @ symbols.loops).transpose().pivots())
        self.dimension = self._functionals.height
        sturm = basis_terms.sturm_bound(2, len(symbols.line.points), 2 ** len(signs))
        self.telling_terms = concrete(sturm.order)

    def coefficients(self, terms: int) -> list[list[fmpq]]:
        """The coefficients of q, q^2, ..., for each form."""
        blocks = self._blocks(self._parts, terms)
        return [row for block in blocks for row in block.parts[0].tolist()]

    def coefficients_at(self, exponents: Sequence[int]) -> fmpq_mat:
        """These coefficients of another basis, in which each costs just one Hecke image."""
        return self._forms(self._generating_loop, exponents).parts[0]

    @cached_property
    def _values(self) -> Matrix:
        return self._functionals @ self._symbols.each_symbol

    def _forms(self, loop: Fraction, exponents: Sequence[int]) -> Matrix:
        """For each functional, these coefficients of the form that it makes with a closed path."""
        line = self._symbols.line
        counts = [c for n in exponents for c in line.hecke_image(loop, n)]
        images = fmpz_mat(len(exponents), len(line.points), counts).transpose()
        return self._values @ Matrix(QQ, [fmpq_mat(images)])

    def _blocks(self, parts: Sequence[tuple[Fraction, Sequence[int]]], terms: int) -> list[Matrix]:
        return [self._forms(loop, range(1, terms + 1)).take(rows) for loop, rows in parts]

    @cached_property
    def _parts(self) -> list[tuple[Fraction, Sequence[int]]]:
        """Some closed paths, each with the numbers of the functionals that make the basis."""
        parts: list[tuple[Fraction, Sequence[int]]] = []
        random, rank, drawn = Random(0), 0, 0
        while rank < self.dimension:
            size = concrete(basis_terms.of_path(self.dimension, drawn).order)
            bottom = self._symbols.level * random.randint(1, 2 + size // 8)
            loop, terms = (random.choice(units(bottom)), bottom), min(size, self.telling_terms)
            rows = Matrix.stack(self._blocks([*parts, (loop, range(self.dimension))], terms))
            if new := [i - rank for i in rows.transpose().pivots() if i >= rank]:
                parts.append((loop, new))
            rank, drawn = rank + len(new), drawn + 1
        return parts

    @cached_property
    def _generating_loop(self) -> Fraction:
        """One closed path that gives all the forms."""
        N, telling = self._symbols.level, range(1, self.telling_terms + 1)
        loops = ((top, bottom) for bottom in count(N, N) for top in units(bottom))
        return next(loop for loop in loops if self._forms(loop, telling).rank() == self.dimension)
