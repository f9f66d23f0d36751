"""The parts of the certificate that touch the equations, for quadrics in their sparse form.

All of it comes from multiplication by a few linear forms u, v, w, z, ..., as maps from R_1 to R_2.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from random import Random
from typing import Any

from flint import nmod, nmod_mat, nmod_poly

from ..algebra.quadrics import Quadrics
from ..algebra.reductions import Degenerate, Reduction, combinations, random_matrix
from .artinian import GENERIC_FORMS, has_one_functional
from .model_check import not_smooth


class SparseEquations:
    """Quadrics modulo a prime."""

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
        self._to_coordinates = _columns(kernel, self.dimension)
        self._known: tuple[nmod_mat, list[nmod_mat]] | None = None
        self.is_undecided = False  # whether a failure may be the fault of this shortcut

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

    def _times(self, linear: nmod_mat, count: int) -> list[nmod_mat]:
        """For each of the first linear forms, a row in R_2 for its product with each variable."""
        if self._known and self._known[0] is linear and len(self._known[1]) >= count:
            return self._known[1][:count]
        g, p, found = self.g, self.p, []
        factors = [(k, *pair, -1 / c) for k, (pair, c) in self.leads.items()]
        for form in linear.tolist()[:count]:
            on_leads, on_block = nmod_mat(g, self.rows.nrows(), p), nmod_mat(g, len(self.block), p)
            for k, i, j, c in factors:
                on_leads[i, k], on_leads[j, k] = form[j] * c, form[i] * c
            for k, (i, j) in enumerate(self.block):
                on_block[i, k], on_block[j, k] = form[j], form[i]
            found.append((on_leads * self.rows + on_block) * self._to_coordinates)
        self._known = linear, found
        return found

    def _has_full_table(self) -> bool:
        """Whether every monomial is a lead or in the block, and R_2 has the right dimension."""
        count = len(self.leads) + len(self.block)
        return count == self.g * (self.g + 1) // 2 and self.dimension == 3 * self.g - 3

    def is_small_enough(self, linear: nmod_mat, random: Random) -> bool:
        if not self._has_full_table():
            self.is_undecided = True
            return False
        times_u, times_v, *others = self._times(linear, 2 + GENERIC_FORMS)
        functionals, n = _stacked([times_u, times_v]).nullspace()
        complement = nmod_mat(linear.tolist()[2 : self.g], self.p)
        if n != self.g - 2 or nmod_mat(linear.tolist()[: self.g], self.p).rank() < self.g:
            return False
        classes = _columns(functionals, n)
        found = has_one_functional([complement * other * classes for other in others], random)
        self.is_undecided = not found
        return found

    def branch(
        self, linear: nmod_mat, point: Sequence[nmod], terms: int, random: Random
    ) -> list[nmod_poly] | None:
        """The branch, from g-2 quadrics u A(x) + v B(x) + w C(x) + z D(x) + e y^2.

        Each new term is then a linear function of the last, and of three convolutions.
        """
        if not self._has_full_table():
            self.is_undecided = True
            return None
        g, p = self.g, self.p
        u, v, w, z, y = (nmod_mat([row], p) for row in linear.tolist()[:5])
        *times, times_y = self._times(linear, 5)
        kernel, count = _stacked([*times, y * times_y]).transpose().nullspace()
        chosen = (_columns(kernel, count) * random_matrix(count, g - 2, p, random)).tolist()
        A, B, C, D, e = (nmod_mat(chosen[k * g : (k + 1) * g], p).transpose() for k in range(5))
        P = nmod_mat(g, 1, list(point), p)
        P *= 1 / (u * P)[0, 0]
        v0, w0, z0, y0 = ((form * P)[0, 0] for form in (v, w, z, y))
        slopes = A + B * v0 + C * w0 + D * z0 + C * P * w + D * P * z + e * y * (2 * y0)
        jacobian = _stacked([slopes, u, v])
        if jacobian.rank() < g:
            return None
        inverse = jacobian.inv().transpose()
        solve = -nmod_mat(inverse.tolist()[: g - 2], p)
        forms = _stacked([w, z, y]).transpose()
        step = _stacked([part.transpose() * solve for part in (B, C, D, e)])
        tangent = nmod_mat(inverse.tolist()[-1:], p) + (B * P).transpose() * solve
        x = _recurrence(P.entries(), tangent, step, forms, terms)
        if not self.combination_at(x, terms, random).is_zero():
            raise not_smooth(g)
        return x


def _recurrence(
    point: list[nmod], tangent: nmod_mat, step: nmod_mat, forms: nmod_mat, terms: int
) -> list[nmod_poly]:
    """The series x, whose next term is `step` of its last and of the convolutions wx, zx and yy."""
    g, p = len(point), step.modulus()
    known, latest = nmod_mat(terms, g, p), tangent  # row k - 1 holds the k-th term
    ws: list[int] = []
    zs: list[int] = []
    ys: list[int] = []
    found: list[list[Any]] = [point]
    for k in range(1, terms):
        found.append(row := latest.entries())
        for i, c in enumerate(row):
            known[k - 1, i] = c
        w, z, y = map(int, (latest * forms).entries())
        ws.insert(0, w)
        zs.insert(0, z)
        ys.append(y)
        zeros = [0] * (terms - k)
        convolutions = nmod_mat(2, terms, [*ws, *zeros, *zs, *zeros], p) * known
        square = sum(map(mul, ys, reversed(ys))) % p
        latest = nmod_mat(1, 3 * g + 1, [*row, *convolutions.entries(), square], p) * step
    return [nmod_poly(list(series), p) for series in zip(*found, strict=True)]


def _stacked(blocks: Sequence[nmod_mat]) -> nmod_mat:
    return nmod_mat([row for block in blocks for row in block.tolist()], blocks[0].modulus())


def _columns(matrix: nmod_mat, count: int) -> nmod_mat:
    entries = [c for row in matrix.tolist() for c in row[:count]]
    return nmod_mat(matrix.nrows(), count, entries, matrix.modulus())
