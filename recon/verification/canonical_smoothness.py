"""The test, modulo p, that quadrics and cubics are the ideal of a smooth canonical curve.

It needs no Groebner basis. docs/verification.md has the argument; R is the coordinate ring.
Random choices can only make a good model fail an attempt, and then a surer attempt follows.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from random import Random

from flint import nmod, nmod_mat, nmod_poly

from lazyseries import Step

from ..algebra.free_modules import Module
from ..algebra.reduced_quadrics import ReducedQuadrics, first_columns, stacked
from ..algebra.reductions import (
    Degenerate,
    Reduction,
    combinations,
    random_matrix,
)
from ..errors import NotVerified
from ..geometry.ambient import Ambient
from ..geometry.lengths import terms_for
from .artinian import GENERIC_FORMS, has_one_functional, is_small_enough
from .jets import ModularJets
from .model_check import FORMULA, IRRATIONAL_SCALE, not_smooth


def is_smooth_canonical(
    jets: ModularJets, ambient: Ambient, change: nmod_mat, random: Random, is_first: bool
) -> bool:
    """Whether the model passes. If so, `change` must take the input to its own 1-forms.

    What one prime proves in characteristic 0 is shown only at the first.
    """
    point = [s[0] for s in combinations(change, jets.forms, 1)]
    g, reduction = len(point), jets.reduction
    if is_first and not _is_small_enough(ambient, reduction, random):
        return False
    for degree in (2, 5):
        because = "a form of this degree times a Wronskian has no more zeros"
        step = Step("The test of smoothness", (degree + 3) * ambient.degree, because)
        terms = terms_for(step, derivatives=1)
        linear = random_matrix(2 * g, g, jets.p, random)
        frame = nmod_mat(linear.tolist()[:2], jets.p)
        scale = 1 / (frame * nmod_mat(g, 1, point, jets.p))[0, 0]
        try:
            x = ambient.at(reduction, [c * scale for c in point]).terms_in(frame, terms)
        except Degenerate:  # the point is singular
            return False
        # This is final: were the model a curve, the expansion would lift to it.
        if not _equations_vanish(ambient, reduction, x, terms, random):
            raise not_smooth(g)
        module = _SeriesModule(combinations(linear, x, terms), terms)
        if module.multiples(5, [jets.one], step).rank() != 9 * (g - 1):
            continue
        wronskians = [module.wronskian(k) for k in range(4)]
        expected = (2 * degree + 5) * (g - 1)
        if is_first and module.multiples(degree, wronskians, step).rank() != expected:
            continue
        if cubic := module.differential(step):
            if jets.terms > 1:
                _check_forms(jets, linear * change, cubic)
            return True
    return False


def _is_small_enough(ambient: Ambient, reduction: Reduction, random: Random) -> bool:
    """Whether R modulo two linear forms has the dimensions 1, g-2, g-2, 1, 0."""
    quadrics = ambient.reduced_quadrics(reduction)
    if quadrics and (found := _is_sparse_ring_small(quadrics, random)) is not None:
        return found
    rows = ambient.equations
    return is_small_enough(len(ambient.weights), rows.basis, reduction.matrix(rows.matrix), random)


def _is_sparse_ring_small(quadrics: ReducedQuadrics, random: Random) -> bool | None:
    """The same from a few multiplications, or None if a failure may be this shortcut's fault."""
    if not quadrics.has_full_table:
        return None
    g = quadrics.g
    times_u, times_v, *others = map(quadrics.times, range(2 + GENERIC_FORMS))
    functionals, n = stacked([times_u, times_v]).nullspace()
    if n != g - 2 or quadrics.forms.rank() < g:
        return False
    complement = nmod_mat(quadrics.forms.tolist()[2:], quadrics.p)
    classes = first_columns(functionals, n)
    return has_one_functional([complement * other * classes for other in others], random) or None


def _equations_vanish(
    ambient: Ambient, reduction: Reduction, x: Sequence[nmod_poly], terms: int, random: Random
) -> bool:
    if quadrics := ambient.reduced_quadrics(reduction):
        return quadrics.combination_at(x, terms, random).is_zero()
    return all(value.is_zero() for value in ambient.equations.at(reduction, x, terms))


def _combination(series: Sequence[nmod_poly], weights: Sequence[nmod]) -> nmod_poly:
    return reduce(add, map(mul, series, weights))  # type: ignore[no-any-return]


class _SeriesModule(Module):
    """The module in power series, on the chart where the first linear form is 1."""

    def __init__(self, linear: Sequence[nmod_poly], terms: int) -> None:
        if not linear[0][0]:
            raise Degenerate
        inverse = linear[0].inverse_series_trunc(terms)
        self.linear = linear = [s.mul_low(inverse, terms) for s in linear]
        super().__init__(linear, linear[1] - linear[1][0], lambda a, b: a.mul_low(b, terms))

    def multiples(self, degree: int, factors: Sequence[nmod_poly], step: Step) -> nmod_mat:
        """The basis of R_degree times each factor, as rows."""
        n, p = terms_for(step), self.t.modulus()
        is_shift = self.t == nmod_poly([0, 1], p)
        zeros, entries = [nmod(0, p)] * n, []
        for factor in factors:
            for generator, highest in self.runs(degree):
                s = self.times(generator, factor)
                row = (s.coeffs() + zeros)[:n]
                entries += row
                for _ in range(highest):
                    if is_shift:
                        row = zeros[:1] + row[:-1]
                    else:
                        s = self.times(s, self.t)
                        row = (s.coeffs() + zeros)[:n]
                    entries += row
        return nmod_mat(len(entries) // n, n, entries, p)

    def wronskian(self, k: int) -> nmod_poly:
        a, b = self.linear[2 * k : 2 * k + 2]
        return self.times(a, b.derivative()) - self.times(b, a.derivative())  # type: ignore[no-any-return]

    def differential(self, step: Step) -> list[nmod] | None:
        """The cubic C with dv = C u: the one that clears the poles of dx/dv, for a linear x."""
        both = self.multiples(3, [s.derivative() for s in self.linear[1:3]], step)
        kernel, nullity = both.transpose().nullspace()
        size = both.nrows()
        return [kernel[i, 0] for i in range(size // 2, size)] if nullity == 1 else None


def _check_forms(jets: ModularJets, linear: nmod_mat, cubic: Sequence[nmod]) -> None:
    """The equations fix the forms only up to a common series. dv = c C u fixes that as well."""
    series = combinations(linear, jets.forms, jets.terms)
    near = _SeriesModule(series, jets.terms)
    affine = near.linear
    Cu = jets.times(_combination(near.basis(3), cubic), series[0])
    dv = affine[1].derivative()
    if not dv[0]:
        raise Degenerate
    c = dv[0] / Cu[0]
    jets.require_equal(dv, Cu * c, FORMULA, jets.terms - 1)

    # The constant c lies in the ground field if it is the same at every conjugate of P.
    modulus, degree = jets.reduction.relative_modulus, jets.reduction.ground.field.degree
    values, slopes = (
        combinations(linear, jets.reduction.all_conjugates(jets.given, k), degree) for k in (0, 1)
    )
    u, v = values[:2]
    common, inverse, _ = u.xgcd(modulus)
    if common.degree() > 0:
        raise Degenerate  # u vanishes at a conjugate of the point
    chart = [s * inverse % modulus for s in values]
    module = Module(chart, chart[1] - affine[1][0], lambda a, b: a * b % modulus)
    C = _combination(module.basis(3), cubic)
    if not ((u * slopes[1] - v * slopes[0] - C * u**3 * c) % modulus).is_zero():
        raise NotVerified(IRRATIONAL_SCALE)
