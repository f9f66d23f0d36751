"""The equations that a normalised basis satisfies, and the exact forms that they give back.

Their coefficients are what is recognised, as they are far smaller than the late terms.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple, TypeAlias

from flint import acb_poly, fmpq_mpoly

from lazyseries import Embedding, ExactField, Matrix, Truncated
from lazyseries.rings import Poly, Scalar, monomial_values

from ..algebra.polynomial_rings import Exponents, canonical_space, monomials
from ..algebra.reductions import Degenerate
from ..geometry.ambient import Ambient
from ..models import CanonicalModel
from .ball_algebra import (
    Blurred,
    Misfit,
    coefficients,
    echelon,
    in_powers,
    may_vanish,
    quotient,
    times,
)
from .normal_forms import Basis, Weighted, early_terms, geometric, too_few_terms

ExactForms: TypeAlias = Callable[[int], list[Poly]]  # to any number of terms
Recognise: TypeAlias = Callable[[Sequence[Weighted]], list[Scalar]]


class Equations(NamedTuple):
    """`exact` recognises coefficients, and gives the forms of `basis` in its first `ratio`.

    The `early` numbers fix the scale of the uniformizer, and the `others` follow.
    """

    basis: Basis
    early: list[Weighted]
    others: list[Weighted]
    exact: Callable[[ExactField, list[Scalar], Recognise], ExactForms]


def equations_of(basis: Basis) -> Equations:
    if (in_x := geometric(basis)) is not None:
        return _hyperelliptic(in_x)
    if basis.orders[1] != 1 or len(basis.forms) == 2:
        raise Misfit(f"they vanish to the orders {basis.orders}, and satisfy no fitting equation")
    return _canonical(basis)


def _hyperelliptic(basis: Basis) -> Equations:
    """The first form is dt / sqrt(F(t)), where x = t, or t^2 at a Weierstrass point."""
    g, step = len(basis.forms), basis.orders[1]
    degree = 2 * g + 2 if step == 1 else 4 * g + 2
    t, known = basis.ratio(0)
    if known < degree + 3:
        raise too_few_terms(g, basis.terms)
    n = min(known - 1, 2 * degree)
    root = quotient(t.derivative(), basis.forms[0], n)
    [F] = in_powers([times(root, root, n)], t, n)
    if not all(may_vanish(c) for k, c in enumerate(F) if k > degree or k % step):
        raise Misfit(f"they satisfy no equation y^2 = f(x) of genus {g}")

    def exact(field: ExactField, values: list[Scalar], _: Recognise) -> ExactForms:
        f = Poly.of(field, [1, *values])
        if f.degree() < 2 * g + 1 or f.gcd(f.derivative()).degree():
            raise Blurred  # nearby roots may have merged

        def forms(n: int) -> list[Poly]:
            w = Truncated(f.inflate(step).truncate(n), 0, n).sqrt().aligned(0)
            first = w.inverse_series_trunc(n)
            return [first.left_shift(order).truncate(n) for order in basis.orders]

        return forms

    return Equations(basis, [Weighted(k, F[k]) for k in range(step, degree + 1, step)], [], exact)


class _Relation(NamedTuple):
    """A monomial, as a combination of monomials of no lower weight."""

    lead: Exponents
    rest: dict[Exponents, Weighted]


def _canonical(basis: Basis) -> Equations:
    g = len(basis.forms)
    first = _relations(basis, 4 if g == 3 else 2)

    def exact(field: ExactField, _: list[Scalar], recognise: Recognise) -> ExactForms:
        ring = canonical_space(field, g)

        def polynomials(relations: list[_Relation]) -> list[fmpq_mpoly]:
            values = iter(recognise([c for r in relations for c in r.rest.values()]))
            return [
                ring.make([(r.lead, -1), *((m, next(values)) for m in r.rest)]) for r in relations
            ]

        found = polynomials(first)
        if g > 3:
            cubics = _by_weight(basis, 3)[::-1]
            multiples = ring.matrix((f * x for f in found for x in ring.gens), cubics)
            implied = {cubics[k] for k in multiples.pivots()}
            if len(implied) < len(cubics) - (5 * g - 5):
                found += polynomials([r for r in _relations(basis, 3) if r.lead not in implied])
        return _forms_on(CanonicalModel(ring, tuple(found)), g)

    return Equations(basis, early_terms(basis), [c for r in first for c in r.rest.values()], exact)


def _weight(basis: Basis, monomial: Exponents) -> int:
    return sum(e * order for e, order in zip(monomial, basis.orders, strict=True))


def _by_weight(basis: Basis, degree: int) -> list[Exponents]:
    return sorted(monomials(len(basis.forms), degree), key=lambda m: (-_weight(basis, m), m))


def _relations(basis: Basis, degree: int) -> list[_Relation]:
    """The relations of one degree, in reduced echelon form."""
    g, listed = len(basis.forms), _by_weight(basis, degree)
    zeros, sections = degree * (2 * g - 2), (2 * degree - 1) * (g - 1)
    n = min(basis.terms, zeros + g)
    values = monomial_values(basis.forms, listed, lambda a, b: times(a, b, n), acb_poly([1]))
    rows, pivots = echelon(list(zip(*(coefficients(f, n) for f in values), strict=True)))
    if len(pivots) < sections and n <= zeros:
        raise too_few_terms(g, basis.terms)
    if len(pivots) < sections:
        raise Blurred
    if len(pivots) > sections:
        count = comb(g + degree - 1, degree) - sections
        raise Misfit(f"they satisfy fewer than {count} equations of degree {degree}")
    return [
        _Relation(
            lead,
            {
                listed[k]: Weighted(_weight(basis, listed[k]) - _weight(basis, lead), row[j])
                for row, k in zip(rows, pivots, strict=True)
                if k < j
            },
        )
        for j, lead in enumerate(listed)
        if j not in pivots
    ]


def _forms_on(model: CanonicalModel, g: int) -> ExactForms:
    """The forms x_i ds / C(x) at (1 : 0 : ... : 0), where s = x_2 / x_1.

    The Wronskian of two forms is a cubic in them, and C is that of the first two. So C times each
    x_i x_j' - x_j x_i' is a cubic, which determines C. The exact method checks the outcome.
    """
    field = model.ring.field
    ground, one = Embedding.identity(field), Poly.of(field, [1])
    near = Ambient(model).at(ground, [field(int(i == 0)) for i in range(g)])

    def cubics(listed: list[Exponents], n: int) -> list[Poly]:
        return monomial_values(near.terms(n), listed, lambda a, b: a.mul_low(b, n), one)

    n = 7 * g  # past the zeros of any cubic
    try:
        x = near.terms(n + 1)
    except Degenerate:
        raise Blurred from None
    every = monomials(g, 3)
    listed = [every[k] for k in ground.flatten(cubics(every, n), n).transpose().some_pivots()]
    values = cubics(listed, n)
    conditions = ground.flatten(values, n).kernel().transpose()
    candidates = Matrix.identity(field, len(listed))
    for i, j in list(combinations(range(g), 2))[1:]:
        wronskian = x[i].mul_low(x[j].derivative(), n) - x[j].mul_low(x[i].derivative(), n)
        products = ground.flatten([f.mul_low(wronskian, n) for f in values], n)
        candidates = (candidates @ products @ conditions).relations() @ candidates
        if candidates.height <= 1:
            break
    if candidates.height != 1:
        raise Blurred

    def forms(n: int) -> list[Poly]:
        terms = zip(cubics(listed, n), candidates.rows()[0], strict=True)
        C = sum((f * c for f, c in terms), one * 0)
        if not C[0]:
            raise Blurred
        first = (C * (1 / C[0])).inverse_series_trunc(n)
        return [first.mul_low(s, n) for s in near.terms(n)]

    return forms
