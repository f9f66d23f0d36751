"""A certificate, modulo p, that quadrics and cubics are the ideal of a smooth canonical curve.

It needs no Groebner basis. docs/verification.md has the argument; R is the coordinate ring.
Random choices can only make a good model fail an attempt, and then a surer attempt follows.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from random import Random
from typing import Any, NamedTuple, Protocol

from flint import nmod, nmod_mat, nmod_poly

from lazyseries.rings import doubling, monomial_values

from ..algebra.free_modules import Module
from ..algebra.polynomial_rings import Exponents
from ..algebra.reductions import Degenerate, coefficient_matrix, combinations, random_matrix
from ..errors import NotVerified
from .artinian import is_small_enough
from .jets import ModularJets
from .model_check import FORMULA, IRRATIONAL_SCALE, not_smooth


class Equations(Protocol):
    """A model modulo p, in whichever form its equations are kept."""

    def is_small_enough(self, linear: nmod_mat, random: Random) -> bool:
        """Whether R modulo two linear forms has the dimensions 1, g-2, g-2, 1, 0."""

    def branch(
        self, linear: nmod_mat, point: Sequence[nmod], terms: int, random: Random
    ) -> list[nmod_poly] | None:
        """The branch with u = 1 and v = v(P) + t, for the first two linear forms, or None.

        None means that the point may be singular. An equation that does not vanish along the
        branch is final: were the model a curve, the branch would lift to it.
        """


class DenseEquations(NamedTuple):
    """Equations as rows on all their monomials."""

    basis: Sequence[Exponents]
    rows: nmod_mat

    def is_small_enough(self, linear: nmod_mat, random: Random) -> bool:
        return is_small_enough(linear.ncols(), self.basis, self.rows, random)

    def branch(
        self, linear: nmod_mat, point: Sequence[nmod], terms: int, random: Random
    ) -> list[nmod_poly] | None:
        return _expand(self.basis, self.rows, linear, point, terms, random)


def certify(
    jets: ModularJets, equations: Equations, change: nmod_mat, random: Random, is_first: bool
) -> bool:
    """Whether the model is certified. If so, `change` must take the input to its own 1-forms.

    What one prime proves in characteristic 0 is shown only at the first.
    """
    x = combinations(change, jets.forms, 1)
    g, p = len(x), jets.p
    for degree in (2, 5):
        terms = 2 * (degree + 3) * (g - 1) + 2  # past all zeros, even after a derivative
        linear = random_matrix(2 * g, g, p, random)
        if is_first and degree == 2 and not equations.is_small_enough(linear, random):
            return False
        branch = equations.branch(linear, [s[0] for s in x], terms, random)
        if branch is None:
            return False
        module = _Branch(combinations(linear, branch, terms), terms)
        if module.multiples(5, [jets.one]).rank() != 9 * (g - 1):
            continue
        wronskians = [module.wronskian(k) for k in range(4)]
        if is_first and module.multiples(degree, wronskians).rank() != (2 * degree + 5) * (g - 1):
            continue
        if cubic := module.differential():
            if jets.terms > 1:
                _check_forms(jets, linear * change, cubic)
            return True
    return False


def _expand(
    basis: Sequence[Exponents],
    equations: nmod_mat,
    linear: nmod_mat,
    point: Sequence[nmod],
    terms: int,
    random: Random,
) -> list[nmod_poly] | None:
    """The branch by Newton's iteration, on g-2 random combinations of the equations."""
    g, p = len(point), equations.modulus()
    u, v = linear.tolist()[:2]
    scale = 1 / sum((a * b for a, b in zip(u, point, strict=True)), nmod(0, p))
    x = [nmod_poly([c * scale], p) for c in point]
    system = random_matrix(g - 2, equations.nrows(), p, random) * equations
    lower, partials = _jacobian(basis, system, [u, v])
    known = 1
    for goal in doubling(1, terms):
        n = goal - known
        values = [s.right_shift(known) for s in _monomials(x, basis, goal)]
        errors = (system * coefficient_matrix(values, n)).transpose().tolist()
        side: list[Any] = [
            c for k, row in enumerate(errors) for c in (*row, 0, -int(known + k == 1))
        ]
        jacobian = partials * coefficient_matrix(_monomials(x, lower, n), n)
        if (steps := _solve(jacobian, nmod_poly(side, p), g)) is None:
            return None
        x = [s - step.left_shift(known) for s, step in zip(x, steps, strict=True)]
        known = goal
    residues = equations * coefficient_matrix(_monomials(x, basis, terms), terms)
    if residues != nmod_mat(equations.nrows(), terms, p):
        raise not_smooth(g)
    return x


def _monomials(x: Sequence[nmod_poly], exponents: Sequence[Exponents], n: int) -> list[nmod_poly]:
    return monomial_values(x, exponents, lambda a, b: a.mul_low(b, n), x[0] ** 0)


def _combination(series: Sequence[nmod_poly], weights: Sequence[nmod]) -> nmod_poly:
    return reduce(add, map(mul, series, weights))  # type: ignore[no-any-return]


def _jacobian(
    basis: Sequence[Exponents], system: nmod_mat, linear: Sequence[Sequence[nmod]]
) -> tuple[list[Exponents], nmod_mat]:
    """Monomials, and on them a row for each partial derivative of each equation."""
    g = len(linear[0])
    lowered = [
        (k, j, e[j], (*e[:j], e[j] - 1, *e[j + 1 :]))
        for k, e in enumerate(basis)
        for j in range(g)
        if e[j]
    ]
    place = {e: i for i, e in enumerate(dict.fromkeys([(0,) * g, *(d[3] for d in lowered)]))}
    rows: list[list[Any]] = [[0] * len(place) for _ in range(g * g)]
    for i, equation in enumerate(system.tolist()):
        for k, j, power, e in lowered:
            rows[i * g + j][place[e]] = equation[k] * power
    for row, c in zip(rows[-2 * g :], [*linear[0], *linear[1]], strict=True):
        row[0] = c
    return list(place), nmod_mat(rows, system.modulus())


def _solve(jacobian: nmod_mat, side: nmod_poly, g: int) -> list[nmod_poly] | None:
    """J(t) step(t) = side(t), a term at a time. Row i g + j of `jacobian` is the series J_ij.

    A vector of series is kept as one polynomial, with the t^k term of entry i at k g + i.
    """
    n, p = jacobian.ncols(), jacobian.modulus()
    entries = jacobian.transpose().entries()
    constant = nmod_mat(g, g, entries[: g * g], p)
    if constant.rank() < g:
        return None
    inverse, columns = constant.inv(), [nmod_poly(entries[j::g], p) for j in range(g)]
    steps = []
    for _ in range(n):
        steps.append((inverse * nmod_mat(g, 1, [side[i] for i in range(g)], p)).entries())
        side = (side - _combination(columns, steps[-1])).right_shift(g)
    return [nmod_poly(list(step), p) for step in zip(*steps, strict=True)]


class _Branch(Module):
    """The module in power series."""

    def __init__(self, linear: Sequence[nmod_poly], terms: int) -> None:
        super().__init__(linear, linear[1] - linear[1][0], lambda a, b: a.mul_low(b, terms))
        self.linear, self.terms = linear, terms

    def multiples(self, degree: int, factors: Sequence[nmod_poly]) -> nmod_mat:
        """The basis of R_degree times each factor, as rows. It is for series in t itself."""
        n, p = self.terms - 1, self.t.modulus()
        zeros, entries = [nmod(0, p)] * n, []
        for factor in factors:
            for s, highest in self.runs(degree):
                row = self.times(s, factor).coeffs() + zeros
                for k in range(highest + 1):
                    entries += zeros[:k] + row[: n - k]
        return nmod_mat(len(entries) // n, n, entries, p)

    def wronskian(self, k: int) -> nmod_poly:
        a, b = self.linear[2 * k : 2 * k + 2]
        return a.mul_low(b.derivative(), self.terms) - b.mul_low(a.derivative(), self.terms)

    def differential(self) -> list[nmod] | None:
        """The cubic C with dv = C u: the one that clears the poles of dx/dv, for a linear x."""
        both = self.multiples(3, [self.linear[0], self.linear[2].derivative()])
        kernel, nullity = both.transpose().nullspace()
        size = both.nrows()
        return [kernel[i, 0] for i in range(size // 2, size)] if nullity == 1 else None


def _check_forms(jets: ModularJets, linear: nmod_mat, cubic: Sequence[nmod]) -> None:
    """The equations fix the forms only up to a common series. dv = c C u fixes that as well."""
    series = combinations(linear, jets.forms, jets.terms)
    inverse = jets.inverse(series[0])
    affine = [jets.times(s, inverse) for s in series]
    Cu = jets.times(_combination(_Branch(affine, jets.terms).basis(3), cubic), series[0])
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
