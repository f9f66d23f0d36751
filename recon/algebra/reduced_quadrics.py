"""Quadrics in their sparse form, modulo a prime.

They are used through multiplication by a few random linear forms, as maps from R_1 to R_2.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from random import Random

from flint import nmod_mat, nmod_poly

from .quadrics import Quadrics
from .reductions import Degenerate, Reduction, combinations, random_matrix


class ReducedQuadrics:
    """Quadrics modulo a prime, and random `forms`, as many as there are variables."""

    def __init__(self, quadrics: Quadrics, reduction: Reduction) -> None:
        self.g, self.p, self.block = len(quadrics.ring.names), reduction.p, quadrics.block
        self.rows = reduction.matrix(quadrics.rows)
        self.leads = {
            k: (lead[0], reduction.scalar(reduction.ground(lead[1])))
            for k, lead in enumerate(quadrics.leads)
            if lead
        }
        if not all(c for _, c in self.leads.values()):
            raise Degenerate
        # The functionals on the block that kill its relations are coordinates on R_2.
        kernel, self.dimension = reduction.matrix(quadrics.unled).nullspace()
        self._to_coordinates = first_columns(kernel, self.dimension)
        self.forms = random_matrix(self.g, self.g, self.p, Random(self.p))
        self._times: dict[int, nmod_mat] = {}

    @property
    def has_full_table(self) -> bool:
        """Whether every monomial is a lead or in the block, and R_2 is a canonical curve's."""
        count = len(self.leads) + len(self.block)
        return count == self.g * (self.g + 1) // 2 and self.dimension == 3 * self.g - 3

    def combination_at(self, x: Sequence[nmod_poly], terms: int, random: Random) -> nmod_poly:
        """A random combination of all equations, as the sum of each x_i times a linear form."""
        weights = random_matrix(1, self.rows.nrows(), self.p, random)
        c = nmod_mat(self.g, self.g, self.p)
        for pair, value in zip(self.block, (weights * self.rows).entries(), strict=True):
            c[pair] = value
        for k, (pair, value) in self.leads.items():
            c[pair] = weights[0, k] * value
        products = (a.mul_low(b, terms) for a, b in zip(x, combinations(c, x, terms), strict=True))
        return reduce(add, products)

    def times(self, number: int) -> nmod_mat:
        """For one of the `forms`, a row in R_2 for its product with each variable."""
        if number not in self._times:
            g, p, form = self.g, self.p, [self.forms[number, j] for j in range(self.g)]
            on_leads, on_block = nmod_mat(g, self.rows.nrows(), p), nmod_mat(g, len(self.block), p)
            for k, ((i, j), c) in self.leads.items():
                on_leads[i, k], on_leads[j, k] = -form[j] / c, -form[i] / c
            for k, (i, j) in enumerate(self.block):
                on_block[i, k], on_block[j, k] = form[j], form[i]
            self._times[number] = (on_leads * self.rows + on_block) * self._to_coordinates
        return self._times[number]


def stacked(blocks: Sequence[nmod_mat]) -> nmod_mat:
    return nmod_mat([row for block in blocks for row in block.tolist()], blocks[0].modulus())


def first_columns(matrix: nmod_mat, count: int) -> nmod_mat:
    entries = [c for row in matrix.tolist() for c in row[:count]]
    return nmod_mat(matrix.nrows(), count, entries, matrix.modulus())
