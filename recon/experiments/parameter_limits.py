"""Below what number of terms no method can work: by a count of parameters, and as measured.

A point of degree m is m points over the algebraic closure, each with a uniformizer of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from math import perm
from random import Random

from flint import nmod, nmod_mat, nmod_poly

from .. import limits
from ..algebra.polynomial_rings import Exponents
from ..algebra.reductions import combinations, pivots, random_matrix
from ..errors import InputError, ReconError, excerpt
from ..planning.planner import terms_needed
from ..values.arguments import ModelName
from ..values.expansions import check_count, check_genus
from .chosen_curves import MODELS
from .curve_families import CurveFamily, family_of, node_conditions, partials

MOST_MEASURED = 30  # for the genus and the point's degree, as the matrices are dense
_PRIME = 2**61 - 1
_ABSCISSAS = 1000  # to try: about every second one lies below a point
_TOO_SPECIAL = "the random curve is too special to measure: try another seed"

Point = tuple[nmod, nmod]


def _choices(g: int, m: int, terms: int) -> int:
    """The most parameters that the basis and the uniformizers can have in so many terms."""
    # On the first term alone, a common factor of the basis is one of the uniformizers too.
    return g * g + m * terms - (terms == 1)


def counted_terms(g: int, m: int) -> int:
    """The fewest terms with as many numbers as there are moduli, points and choices together."""
    return next(n for n in count(1) if m * g * n >= 3 * g - 3 + m + _choices(g, m, n))


def full_rank_terms(
    genus: int, *, model: ModelName = "nodal", point_degree: int = 1, seed: int = 0
) -> int:
    """The fewest terms whose derivative in the curve and its point has full rank, as measured.

    The terms are taken up to basis and uniformizer, and the curve moves in the family of `model`.
    The rank is that at one random curve modulo a large prime, which can only be too low. So it is
    proved that this many terms leave finitely many choices for a general member of the family,
    at a general point. That fewer do not is only very likely.

    Args:
        genus: The genus, from 2 to 30.
        model: The family, as in `sample`. From genus 3 to 9, and at a point of degree at most 4,
            "nodal" is that of all curves.
        point_degree: The degree of the point, at most 30.
        seed: The seed of all random choices.

    Raises:
        InputError: If there is no such family.
        ReconError: If the random curve is so special that no number of terms gives full rank.

    >>> full_rank_terms(7), full_rank_terms(7, model="weierstrass")
    (12, 18)
    """
    check_genus(g := check_count(genus, "the genus", 0))
    limits.require_within(g, MOST_MEASURED, "the genus")
    m = check_count(point_degree, "the point's degree")
    limits.require_within(m, MOST_MEASURED, "the point's degree")
    if model not in MODELS:
        raise InputError(f"the model is one of {', '.join(MODELS)}, not {excerpt(model)}")
    family = family_of(model, g, m)
    ranks = _derivative_ranks(family, m, terms_needed(g, m), Random(f"{seed} {g} {model} {m}"))
    for terms, rank in enumerate(ranks, 1):
        if rank == family.moduli + m + _choices(g, m, terms):
            return terms
    raise ReconError(_TOO_SPECIAL)


def _derivative_ranks(family: CurveFamily, m: int, n: int, random: Random) -> list[int]:
    """For 1, ..., n terms: the rank of the derivative in curve, points, basis and uniformizers."""
    curve = _RandomCurve(family, random)
    branches = [_Branch(curve, curve.point(random), n + 1) for _ in range(m)]
    g, zero = curve.adjoints.nrows(), nmod_poly([], _PRIME)

    # A direction is the change of each form at each point.
    directions: list[list[list[nmod_poly]]] = []
    for G, moved_adjoints in curve.deformations():
        directions.append([branch.change(G, moved_adjoints) for branch in branches])
    for moved in branches:
        for k in range(n + 1):  # q -> q + q^k moves the point if k = 0
            change = [w.left_shift(k).derivative() for w in moved.forms]
            directions.append([change if b is moved else [zero] * g for b in branches])

    # A change of basis adds any combination of the forms to any one form. Those g^2 directions
    # are divided out by hand: each form's change is cleared in the pivot columns of the forms.
    forms = _by_terms([[b.forms[i] for b in branches] for i in range(g)], n)
    echelon, leading = forms.rref()[0], pivots(forms)
    changes = _by_terms([[at[i] for at in d] for d in directions for i in range(g)], n)
    select = nmod_mat(n * m, g, [j == k for j in range(n * m) for k in leading], _PRIME)
    cleared = (changes - changes * select * echelon).tolist()
    rows = [
        [c for column in zip(*cleared[start : start + g], strict=True) for c in column]
        for start in range(0, len(cleared), g)
    ]
    others = pivots(nmod_mat(rows, _PRIME))
    return [
        g * sum(j < m * terms for j in leading) + sum(j < m * terms * g for j in others)
        for terms in range(1, n + 1)
    ]


def _by_terms(rows: Sequence[Sequence[nmod_poly]], n: int) -> nmod_mat:
    """A row for each list of series, with all their first terms, then their second, and so on."""
    return nmod_mat([[s[k] for k in range(n) for s in row] for row in rows], _PRIME)


def _matrix(rows: Sequence[Sequence[nmod]], width: int) -> nmod_mat:
    return nmod_mat(len(rows), width, [c for row in rows for c in row], _PRIME)


def _kernel(conditions: Sequence[Sequence[nmod]], width: int) -> nmod_mat:
    basis, nullity = _matrix(conditions, width).nullspace()
    return nmod_mat(basis.transpose().tolist()[:nullity], _PRIME)


class _RandomCurve:
    """F = 0 modulo the prime. A polynomial is a row of coefficients."""

    def __init__(self, family: CurveFamily, random: Random) -> None:
        self.family = family
        self.nodes = [(_random_value(random), _random_value(random)) for _ in range(family.nodes)]
        singular = _kernel(node_conditions(family.monomials, self.nodes), len(family.monomials))
        self.F = random_matrix(1, singular.nrows(), _PRIME, random) * singular
        self._on_nodes = [partials(family.adjoints, node) for node in self.nodes]
        self.adjoints = _kernel(self._on_nodes, len(family.adjoints))

    def point(self, random: Random) -> Point:
        for _ in range(_ABSCISSAS):
            x, above = _random_value(random), [nmod(0, _PRIME)] * (self.family.sheets + 1)
            for (i, j), c in zip(self.family.monomials, self.F.entries(), strict=True):
                above[j] += c * x**i
            for y, multiplicity in sorted(nmod_poly(above, _PRIME).roots(), key=str):
                if multiplicity == 1:
                    return x, y
        raise ReconError(_TOO_SPECIAL)

    def deformations(self) -> Iterator[tuple[nmod_mat, nmod_mat]]:
        """Each G of a basis for which F + eG keeps its nodes, with the change of the adjoints."""
        monomials, basis = self.family.monomials, self.family.adjoints
        through_nodes = _kernel([partials(monomials, node) for node in self.nodes], len(monomials))
        slopes = [_gradients(monomials, node) for node in self.nodes]
        # A node moves by -grad G / Hessian F. The change of an adjoint there makes up for that.
        levers = [
            self._hessian(node).inv() * (self.adjoints * _gradients(basis, node)).transpose()
            for node in self.nodes
        ]
        on_nodes = _matrix(self._on_nodes, len(basis))
        interpolate = (on_nodes * on_nodes.transpose()).inv() * on_nodes
        for row in through_nodes.tolist():
            G = nmod_mat([row], _PRIME)
            values = [(G * s * lever).entries() for s, lever in zip(slopes, levers, strict=True)]
            yield G, _matrix(values, self.adjoints.nrows()).transpose() * interpolate

    def _hessian(self, node: Point) -> nmod_mat:
        second = [partials(self.family.monomials, node, 2 - k, k) for k in (0, 1, 1, 2)]
        return nmod_mat(2, 2, (nmod_mat(second, _PRIME) * self.F.transpose()).entries(), _PRIME)


def _random_value(random: Random) -> nmod:
    return nmod(random.randrange(_PRIME), _PRIME)


def _gradients(basis: Sequence[Exponents], point: Point) -> nmod_mat:
    return nmod_mat(
        [partials(basis, point, 1, 0), partials(basis, point, 0, 1)], _PRIME
    ).transpose()


class _Branch:
    """The curve at a point, to n terms in q = x - x(P), and its forms h dx / F_y."""

    def __init__(self, curve: _RandomCurve, point: Point, n: int) -> None:
        self.n, monomials, basis = n, curve.family.monomials, curve.family.adjoints
        self.x, self.y = nmod_poly([point[0], 1], _PRIME), nmod_poly([point[1]], _PRIME)
        for _ in range(n.bit_length() + 1):  # Newton's method, whose last step changes nothing
            self._monomials, self._monomials_y = self._along(monomials), self._along(monomials, 1)
            (F,), (F_y,) = (
                combinations(curve.F, s, n) for s in (self._monomials, self._monomials_y)
            )
            self._base = F_y.inverse_series_trunc(n)
            self.y -= F.mul_low(self._base, n)
        (self._F_yy,) = combinations(curve.F, self._along(monomials, 2), n)
        self._basis = self._along(basis)
        self._h_y = combinations(curve.adjoints, self._along(basis, 1), n)
        self.forms = [
            h.mul_low(self._base, n) for h in combinations(curve.adjoints, self._basis, n)
        ]

    def _along(self, basis: Sequence[Exponents], by_y: int = 0) -> list[nmod_poly]:
        n, x, y = self.n, self.x, self.y
        return [
            x.pow_trunc(i, n).mul_low(y.pow_trunc(max(j - by_y, 0), n), n) * perm(j, by_y)
            for i, j in basis
        ]

    def change(self, G: nmod_mat, moved_adjoints: nmod_mat) -> list[nmod_poly]:
        """The derivative of the forms in the direction F + eG, with x held fixed."""
        n = self.n
        (value,), (G_y,) = (combinations(G, s, n) for s in (self._monomials, self._monomials_y))
        dy = -value.mul_low(self._base, n)
        dF_y = G_y + self._F_yy.mul_low(dy, n)
        moved = combinations(moved_adjoints, self._basis, n)
        return [
            (dh + h_y * dy - w * dF_y).mul_low(self._base, n)
            for dh, h_y, w in zip(moved, self._h_y, self.forms, strict=True)
        ]
