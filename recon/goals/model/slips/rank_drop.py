"""A slip with no model to compare with: the change at which differentials become dependent.

Add t c q^e to a form, for a fixed c and an unknown rational t. The matrix of the differentials'
terms is a polynomial in t, and its rank drops at the right value. Modulo a prime, that is a common
root of two random minors. Further primes give t itself.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from random import Random
from typing import Any

from flint import fmpq, nmod_mat

from lazyseries.rings import Poly, Scalar, reduced

from ....algebra.reductions import Degenerate, Reduction, random_matrix
from ....values.expansions import Expansions, coordinates_of, ground_of
from ....verification.chance import modulo_primes
from .differentials import Shape, random_differential
from .edits import Edit, coefficient
from .effort import ENTRY, Effort

_MARGIN = 2**20  # a residue is so unlikely to look like a small fraction by chance
_PARTNERS = 6  # of each form, in products that are to span most of the weight 2
_PRIMES = 100  # for one value, which may then have some 900 digits above and below


def edits_by_rank(
    expansions: Expansions, shape: Shape, suspects: range, effort: Effort
) -> Iterator[Edit]:
    """The changes of a suspect term, in one coordinate or by a factor, that lower the rank."""
    K, ground = expansions.field, ground_of(expansions)
    effort.require(_cost_of_form(expansions, shape))
    random = Random(0)
    primes = modulo_primes(ground, random, lambda at: _Minors(expansions, shape, at, effort))
    first = next(primes)
    powers = [K([0] * j + [1]) for j in range(K.degree)]
    forms = first.suspect_forms()
    for term in suspects:
        for form in forms:
            given = coefficient(expansions, form, term)
            is_mixed = sum(map(bool, K.coordinates(given))) > 1
            for direction in powers + [given] * is_mixed:
                line = Edit(form, term, direction)
                for t in _lifts(line, first, primes):
                    yield Edit(form, term, direction * t)


def _cost_of_form(expansions: Expansions, shape: Shape) -> int:
    entries = expansions.terms * expansions.field.degree * (shape.degree + 2)
    return 2 * ENTRY * shape.rows * (entries + 40 * shape.weight * expansions.genus)


def _lifts(line: Edit, first: _Minors, others: Iterator[_Minors]) -> list[fmpq]:
    """The rational t for which t times this edit lowers the rank."""
    roots, modulus = first.roots(line), first.p
    small = [t for root in roots if (t := _fraction(root, modulus)) is not None]
    if len(roots) != 1 or small:  # several roots could not be matched between primes
        return small
    (residue,) = roots
    for _ in range(_PRIMES):
        minors = next(others)
        if len(roots := minors.roots(line)) != 1:
            break
        residue += modulus * ((roots[0] - residue) * pow(modulus, -1, minors.p) % minors.p)
        modulus *= minors.p
        if (t := _fraction(residue, modulus)) is not None:
            return [t]
    return []


def _fraction(residue: int, modulus: int) -> fmpq | None:
    """The fraction with this residue, if it is too small to be chance."""
    bound = isqrt(modulus // _MARGIN)
    (r, s), (next_r, next_s) = (modulus, 0), (residue, 1)
    while next_r > bound:
        k = r // next_r
        (r, s), (next_r, next_s) = (next_r, next_s), (r - k * next_r, s - k * next_s)
    return fmpq(next_r, next_s) if abs(next_s) <= bound else None


class _Minors:
    """Two random minors of the matrix of differentials, modulo one prime."""

    def __init__(self, expansions: Expansions, shape: Shape, at: Reduction, effort: Effort) -> None:
        self.shape, self.at, self.p, self.effort = shape, at, at.p, effort
        self.random, self.cost_of_form = Random(at.p), _cost_of_form(expansions, shape)
        self.terms = expansions.terms + (shape.weight == 6)  # as that has the factor q^2
        # Residues in place of the coordinates keep exact products small.
        self.forms = [
            Poly.from_coordinates(
                expansions.field, [[int(reduced(fmpq(c), at.p)) for c in row] for row in w]
            )
            for w in coordinates_of(expansions, expansions.terms)
        ]
        self._blocks: dict[int, list[dict[tuple[int, int], nmod_mat]]] = {}
        self._scaled: dict[tuple[Any, ...], list[list[int]]] = {}
        self._columns: dict[tuple[int, int], nmod_mat] = {}
        self._moved: dict[tuple[Any, ...], nmod_mat] = {}
        self._inverses: dict[tuple[int, int], nmod_mat] = {}
        self._term = -1

    def suspect_forms(self) -> list[int]:
        """Those without which products of two forms span at most 3g-3 dimensions, as they must."""
        w, g = self.forms, len(self.forms)
        pairs = [(i, (i + k) % g) for i in range(g) for k in range(min(_PARTNERS, g))]
        self.effort.spend(ENTRY * len(pairs) * self.terms * self.at.ground.field.degree)
        products = self._matrix([w[i].mul_low(w[j], self.terms) for i, j in pairs], self.terms)
        rows = (products * self._projection(3 * g - 2, 0)).tolist()

        def rank_without(form: int) -> int:
            self.effort.spend(ENTRY * len(pairs) * g)
            kept = [row for row, pair in zip(rows, pairs, strict=True) if form not in pair]
            return nmod_mat(kept, self.p).rank()

        return [form for form in range(g) if rank_without(form) <= 3 * g - 3]

    def roots(self, line: Edit) -> list[int]:
        """The nonzero t at which both minors vanish, once t times this edit is made."""
        if line.term != self._term:
            self._term, self._moved = line.term, {}
        try:
            common = self._reversed_minor(line, 0).gcd(self._reversed_minor(line, 1))
        except (Degenerate, ZeroDivisionError):
            return []
        return sorted(int(1 / u) for u, _ in common.roots() if u)

    def _reversed_minor(self, line: Edit, which: int) -> Any:
        """A polynomial with the roots 1/t: the characteristic one of a companion matrix."""
        blocks, degree = self._blocks_of(line.form)[which], self.shape.degree
        n, width = blocks[0, 0].nrows(), blocks[0, 0].ncols()
        size = n * degree
        self.effort.spend(size**3 + len(blocks) * n * n * width + ENTRY * (size**2 // 8 + 100))
        if (line.form, which) not in self._inverses:
            self._inverses[line.form, which] = -(blocks[0, 0] * self._projection(n, which)).inv()
        parts = [nmod_mat(n, n, self.p)] * degree
        for (k, r), block in blocks.items():
            if k and k * line.term < self.terms:
                parts[k - 1] += block * self._projection_after(line, k, n, which) * line.term**r
        parts = [self._inverses[line.form, which] * part for part in parts]
        if degree == 1:
            return parts[0].charpoly()
        companion = nmod_mat(size, size, self.p)
        for k, part in enumerate(parts):
            for place, entry in enumerate(part.entries()):
                companion[place // n, k * n + place % n] = entry
        for i in range(n, size):
            companion[i, i - n] = 1
        return companion.charpoly()

    def _blocks_of(self, form: int) -> list[dict[tuple[int, int], nmod_mat]]:
        """For each minor and each s^k e^r a matrix, in as many rows as are independent as given."""
        if form not in self._blocks:
            self.effort.spend(self.cost_of_form)
            # With the same rows, both minors would vanish where just those become dependent.
            rows = [
                random_differential(self.forms, form, self.shape, self.terms, self.random)
                for _ in range(self.shape.rows + 1)
            ]
            whole = {key: self._matrix([row[key] for row in rows], self.terms) for key in rows[0]}
            n = min(whole[0, 0].rank(), self.shape.rows)
            choices = [random_matrix(n, len(rows), self.p, self.random) for _ in range(2)]
            self._blocks[form] = [{key: c * block for key, block in whole.items()} for c in choices]
        return self._blocks[form]

    def _matrix(self, series: list[Poly], terms: int) -> nmod_mat:
        return self.at.matrix(self.at.ground.flatten(series, terms))

    def _projection(self, n: int, which: int) -> nmod_mat:
        """Random combinations of the columns, which make n rows a square."""
        if (n, which) not in self._columns:
            height = self.at.ground.degree * self.terms
            self._columns[n, which] = random_matrix(height, n, self.p, self.random)
        return self._columns[n, which]

    def _projection_after(self, line: Edit, k: int, n: int, which: int) -> nmod_mat:
        """The same, for rows that are first multiplied by the k-th power of the edit."""
        key = (line.amount, k, n, which)
        if key not in self._moved:
            d, shift = self.at.ground.degree, k * line.term * n
            self.effort.spend(ENTRY * d * self.terms * n)
            if key not in self._scaled:
                flat = self._projection(n, which).entries()
                by_power = nmod_mat(d, self.terms * n, flat, self.p)
                rows = (self._multiplication(line.amount**k) * by_power).tolist()
                self._scaled[key] = [list(map(int, row)) for row in rows]
            entries = [c for row in self._scaled[key] for c in row[shift:] + [0] * shift]
            self._moved[key] = nmod_mat(d * self.terms, n, entries, self.p)
        return self._moved[key]

    def _multiplication(self, c: Scalar) -> nmod_mat:
        K, d = self.at.ground.field, self.at.ground.degree
        return self._matrix([Poly.constant(K, c * K([0] * j + [1])) for j in range(d)], 1)
