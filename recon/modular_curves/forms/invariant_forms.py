"""The cusp forms on Gamma0(N) that some Atkin-Lehner involutions fix, from the newforms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count, product
from math import gcd, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from lazyseries import QQ, Matrix, concrete

from ...writing.progress import stage
from ..groups.gamma_h import x0
from ..groups.levels import divisors, prime_powers
from ..groups.residue_matrices import unit_generators
from . import basis_terms
from .pari_forms import CuspSpace, HigherNewSpace
from .symbols import ModularSymbols, NewSpace


class _Block(NamedTuple):
    """For each newform f of the space: the sum of the d f(dz), with these signs."""

    space: NewSpace | HigherNewSpace
    level: int
    signs: dict[int, int]  # of f, under each w_Q of a prime power
    weights: dict[int, int]


class NewPart(NamedTuple):
    """A summand of some forms: the matrix times the f(dz), for f in the basis of the space."""

    space: NewSpace | HigherNewSpace
    level: int
    d: int
    matrix: fmpq_mat


class InvariantForms:
    """A basis of the cusp forms on X0(N)/W, where `group` lists W. `genus` does not choose it."""

    def __init__(self, level: int, group: list[int]) -> None:
        self.level, self.group = level, group
        self._known_blocks: dict[int, list[_Block]] = {}

    @cached_property
    def genus(self) -> int:
        return _dimension(self._blocks(2)) if len(self.group) > 1 else x0(self.level).genus

    def _blocks(self, weight: int) -> list[_Block]:
        if weight not in self._known_blocks:
            levels = (M for M in divisors(self.level) if M > 10 or weight > 2)
            self._known_blocks[weight] = [b for M in levels for b in self._new_at(M, weight)]
        return self._known_blocks[weight]

    def _new_at(self, M: int, weight: int) -> Iterator[_Block]:
        symbols, powers = None, list(prime_powers(M).values())
        space: NewSpace | HigherNewSpace
        for choice in product((1, -1), repeat=len(powers)):
            signs = dict(zip(powers, choice, strict=True))
            if invariants := self._invariants(M, signs):
                with stage(f"newforms of level {M}"):
                    if weight == 2:
                        space = NewSpace(symbols := symbols or ModularSymbols(M), signs)
                    else:
                        space = HigherNewSpace(M, weight, signs)
                yield from (_Block(space, M, signs, w) for w in invariants if space.dimension)

    @cached_property
    def weight(self) -> int:
        """The least weight whose cusp forms embed the curve, or give its 1-forms."""
        if self.genus > 1:
            return 2
        return next(k for k in count(4, 2) if _dimension(self._blocks(k)) >= self.genus + 2)

    @property
    def highest_weight(self) -> int:
        """A bound on `weight` that needs no form.

        In weight k the dimension is at least g - 1 + (k/2 - 1) A, for the area A = index / 6|W|.
        """
        if self.genus > 1:
            return 2
        return 4 + 2 * (12 * len(self.group) // x0(self.level).index)

    def _image(self, Q: int, M: int, signs: dict[int, int], d: int) -> tuple[int, int]:
        """w_Q takes d f(dz), for f new of level M, to a sign times d' f(d'z)."""
        own = gcd(Q, self.level // M)
        sign = prod(sign for power, sign in signs.items() if Q % power == 0)
        return sign, d // gcd(d, own) * (own // gcd(d, own))

    def _invariants(self, M: int, signs: dict[int, int]) -> list[dict[int, int]]:
        found = []
        for d in divisors(self.level // M):
            weights: Counter[int] = Counter()
            for sign, image in (self._image(Q, M, signs, d) for Q in self.group):
                weights[image] += sign
            if d == min(weights) and weights[d]:
                found.append({e: weight // weights[d] for e, weight in weights.items()})
        return found

    def _rows(self, terms: int, Q: int = 1) -> Matrix:
        """The coefficients of q, q^2, ... in the images under w_Q of a first basis."""
        rows, known = [], dict[object, list[list[fmpq]]]()
        for space, M, signs, weights in self._blocks(self.weight):
            if space not in known:
                known[space] = space.coefficients(terms)
            for form in known[space]:
                rows.append([fmpq()] * terms)
                for d, weight in weights.items():
                    sign, e = self._image(Q, M, signs, d)
                    for n in range(1, terms // e + 1):
                        rows[-1][n * e - 1] += form[n - 1] * (
                            sign * weight * e ** (self.weight // 2)
                        )
        return Matrix(QQ, [fmpq_mat(len(rows), terms, [c for row in rows for c in row])])

    @cached_property
    def order(self) -> int:
        """The order to which the forms vanish at infinity. Sections are left with degree 2g + 1."""
        return 1 if self.genus > 1 else _dimension(self._blocks(self.weight)) - self.genus - 1

    @cached_property
    def _integral_basis(self) -> Matrix:
        step = basis_terms.of_invariant_forms(_dimension(self._blocks(self.weight)))
        rows = self._rows(concrete(step.order))
        if self._whole_space:
            return rows.express(Matrix.of(QQ, self._whole_space.coefficients(rows.width)))
        if self.order == 1:
            return rows.express(rows.shortened())
        vanishing = rows.take(columns=range(self.order - 1)).relations()
        return rows.express((vanishing @ rows).shortened())

    @cached_property
    def _whole_space(self) -> CuspSpace | None:
        """PARI's basis for X0(N) itself.

        A proper quotient keeps to modular symbols, as PARI's involutions are far slower.
        """
        if len(self.group) > 1 or self.genus < 2:
            return None
        step = basis_terms.of_pari_forms(self.genus)
        return CuspSpace(self.level, unit_generators(self.level), concrete(step.order))

    def coefficients(self, terms: int, Q: int = 1) -> list[list[fmpq]]:
        """The coefficients of q, q^2, ... in the image of each form under w_Q."""
        if Q == 1 and self._whole_space:
            return self._whole_space.coefficients(terms)
        with stage(f"{terms} terms of the cusp forms"):
            return (self._integral_basis @ self._rows(terms, Q)).parts[0].tolist()

    def in_newforms(self, Q: int) -> Iterator[NewPart]:
        """The parts whose sum is the image of the forms under w_Q."""
        start = 0
        for space, M, signs, weights in self._blocks(self.weight):
            own = self._integral_basis.take(columns=range(start, start + space.dimension)).parts[0]
            start += space.dimension
            for d, weight in weights.items():
                sign, e = self._image(Q, M, signs, d)
                yield NewPart(space, M, e, own * (sign * weight * e ** (self.weight // 2)))


def _dimension(blocks: Iterable[_Block]) -> int:
    return sum(block.space.dimension for block in blocks)
