"""The recurrence modulo a prime, for a canonical model whose quadrics are in their sparse form.

The ideal holds g-2 quadrics u A(x) + v B(x) + w C(x) + z D(x) + e y^2, for five random linear
forms u, v, w, z and y. With those, a term takes 4g + 1 convolutions in place of g^2.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from random import Random
from typing import Any

from flint import nmod_mat, nmod_poly

from ...algebra.reduced_quadrics import ReducedQuadrics, first_columns, stacked
from ...algebra.reductions import Degenerate, Jet, random_matrix

_FACTORS = 4  # u, v, w and z
_ROOM = 64  # the terms for which the matrix of the known ones is made at a time


class SparseRecurrence:
    """The recurrence at a point. It raises Degenerate if those quadrics are singular there.

    Its frame is the chart's coordinate and the parameter, or else the rows of `frame`.
    """

    def __init__(
        self,
        quadrics: ReducedQuadrics,
        point: Sequence[Jet],
        chart: int,
        frame: nmod_mat | None = None,
    ) -> None:
        g, p = quadrics.g, quadrics.p
        self.forms = nmod_mat(quadrics.forms.tolist()[: _FACTORS + 1], p)
        *factors, y = (nmod_mat([row], p) for row in self.forms.tolist())
        products = [*map(quadrics.times, range(_FACTORS)), y * quadrics.times(_FACTORS)]
        kernel, count = stacked(products).transpose().nullspace()
        weights = first_columns(kernel, count) * random_matrix(count, g - 2, p, Random(0))
        rows = weights.tolist()
        *cofactors, e = (nmod_mat(rows[k : k + g], p).transpose() for k in range(0, len(rows), g))

        P = nmod_mat(g, 1, [s[0] for s in point], p)
        slopes = e * y * (2 * (y * P)[0, 0])
        for u, A in zip(factors, cofactors, strict=True):
            slopes += A * (u * P)[0, 0] + A * P * u
        in_chart = stacked([slopes, _coordinate(chart, g, p)])
        tangent, nullity = in_chart.nullspace()
        if nullity != 1:
            raise Degenerate
        self.parameter = max(j for j in range(g) if tangent[j, 0])
        if frame is None:
            frame = stacked([_coordinate(j, g, p) for j in (chart, self.parameter)])
        inverse = stacked([slopes, frame]).inv().transpose().tolist()
        # A term is this times its convolutions and its values in the frame.
        self.step = stacked([-weights * nmod_mat(inverse[:-2], p), nmod_mat(inverse[-2:], p)])

    def extend(
        self, start: Sequence[Jet], known: int, terms: int, given: Sequence[Jet]
    ) -> list[Jet]:
        """The coordinates modulo t^terms, where the frame's two forms are the `given` series."""
        g, p = len(start), self.step.modulus()
        rows: list[list[Any]] = [[s[k] for s in start] for k in range(known)]
        later = nmod_mat(known - 1, g, [c for row in rows[1:] for c in row], p)  # from t^1 on
        *factors, y = (list(map(int, row)) for row in (self.forms * later.transpose()).tolist())
        for k in range(known, terms):
            if later.nrows() < k:
                entries = [c for row in rows[1:] for c in row]
                later = nmod_mat(k - 1 + _ROOM, g, entries + [0] * (_ROOM * g), p)
            zeros, backwards = [0] * (later.nrows() + 1 - k), list[int]()
            for u in factors:
                backwards += u[::-1] + zeros
            convolutions = nmod_mat(_FACTORS, later.nrows(), backwards, p) * later
            row = [*convolutions.entries(), sum(map(mul, y, reversed(y))) % p]
            term = nmod_mat([row + [s[k] for s in given]], p) * self.step
            rows.append(term.entries())
            for j, c in enumerate(rows[k]):
                later[k - 1, j] = c
            for u, c in zip((*factors, y), (self.forms * term.transpose()).entries(), strict=True):
                u.append(int(c))
        return [nmod_poly(list(series), p) for series in zip(*rows, strict=True)]


def _coordinate(j: int, g: int, p: int) -> nmod_mat:
    return nmod_mat([[int(k == j) for k in range(g)]], p)
