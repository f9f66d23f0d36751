"""Curves with a point, and their 1-forms as lazy series in a uniformizer there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import isqrt, prod
from typing import NamedTuple

from flint import fmpq_mpoly

from lazyseries import Matrix, Series, polynomial, q, solve
from lazyseries.rings import Poly

from ..algebra.polynomial_rings import Conic, Ring, line, plane
from ..errors import InputError
from .chosen_points import Place, Unlucky
from .curve_families import CurveFamily, family_of, node_conditions, partials


class Chosen(NamedTuple):
    """`forms(t)` are the coefficients of dq, when t(q) is put for the curve's own uniformizer."""

    equations: list[str]
    forms: Callable[[Series], list[Series]]


class Wanted(NamedTuple):
    genus: int
    degree: int
    kind: str
    equations: Sequence[fmpq_mpoly]  # empty for a random curve
    adjoints: Sequence[fmpq_mpoly] = ()  # of a given plane curve

    @property
    def image_degree(self) -> int:
        return self.degree // 2 if self.kind == "conjugate" else self.degree


def _at(place: Place, ring: Ring, f: fmpq_mpoly, point: Sequence[Series]) -> Series:
    powers = [{e: x**e for e in {int(m[i]) for m in f.monoms()}} for i, x in enumerate(point)]
    terms = [
        prod((powers[i][k] for i, k in enumerate(e) if k), start=polynomial([place.ground(c)]))
        for e, c in ring.terms(f).items()
    ]
    return sum(terms, polynomial([0]))


def _separable(ring: Ring, f: fmpq_mpoly, least_degree: int) -> bool:
    dense = ring.to_poly(ring.reduce(f))
    return dense.degree() >= least_degree and dense.gcd(dense.derivative()).degree() == 0


def _cover(
    place: Place, wanted: Wanted, ring: Ring, basis: Sequence[tuple[int, ...]]
) -> fmpq_mpoly:
    """The right side of y^2 = h over the place's point. y becomes its last coordinate."""
    y = {"generic": place.element(), "weierstrass": place.ground(0)}.get(wanted.kind)
    h = wanted.equations[-1] if wanted.equations else place.equation(ring, basis, y and y * y)
    one, value = place.ground(1), place.value(ring, h)
    y = place.adjoin([-value, 0 * one, one], 2 if wanted.kind == "conjugate" else 1)
    if bool(y) == (wanted.kind == "weierstrass"):
        raise Unlucky
    place.coordinates.append(y)
    return h


def _lifted(place: Place, h: Callable[[Series], Series], t: Series) -> tuple[Series, Series]:
    """A local coordinate s below, and y with y^2 = h(s), in terms of the uniformizer t above."""
    if y := place.coordinates[-1]:
        return t, h(t).within(0, 0).sqrt(y)
    return h(q).revert()(t**2), t


def weierstrass(place: Place, wanted: Wanted) -> Chosen:
    g, ring = wanted.genus, line(place.ground.base)
    if wanted.equations and wanted.kind == "weierstrass":
        x0 = place.adjoin(place.along_next(ring, wanted.equations[0]), wanted.degree)
    else:
        x0 = place.extend(wanted.image_degree) / place.random.choice(
            [1, 1, 2, 3] if wanted.equations else [1]
        )
    place.coordinates = [x0]
    f = _cover(place, wanted, ring, [(k,) for k in range(2 * g + 3)])
    if not _separable(ring, f, 2 * g + 1):
        raise InputError("f has a repeated root") if wanted.equations else Unlucky

    def forms(t: Series) -> list[Series]:
        x0 = place.coordinates[0]
        s, y = _lifted(place, lambda s: _at(place, ring, f, [s + x0]), t)
        result = [s.derivative() / y]
        while len(result) < g:
            result.append(result[-1] * (s + x0))
        return result

    return Chosen([ring.text(f)], forms)


def conic_cover(place: Place, wanted: Wanted) -> Chosen:
    g, ring, m = wanted.genus, plane(place.ground.base), wanted.image_degree
    a, b, c = ring.gens
    if g % 2 == 0:
        raise InputError("a double cover of a conic has odd genus here")
    # A definite conic has no rational point, and so no point of odd degree.
    Q = a * a - b * c if m % 2 else a * a + place.random.choice([1, 2, 3, 5]) * b * b + c * c
    Q = wanted.equations[0] if wanted.equations else Q
    C = Conic(ring, Q)
    if wanted.equations and wanted.kind == "weierstrass":
        eliminant = ring.reduce(Q.resultant(wanted.equations[1], "b"))
        a0 = place.adjoin(
            place.along_next(ring, eliminant), place.random.choice([m, max(m // 2, 1)])
        )
    else:
        a0 = place.extend(m if m % 2 else m // 2)
    place.coordinates = [a0]
    b0 = place.adjoin(place.along_next(ring, Q), m // place.ground.degree)
    place.coordinates += [b0, place.ground(1)]
    H = _cover(place, wanted, ring, C.basis(g + 1))
    seen_from_aside = [ring.substitute(form, [a + 2 * b, b, c + 3 * b]) for form in (Q, H)]
    branch_locus = seen_from_aside[0].resultant(seen_from_aside[1], "b").subs({"c": 1})
    if not place.value(ring, Q.derivative("b")) or not (
        wanted.equations or _separable(ring, branch_locus, 2 * g + 2)
    ):
        raise Unlucky

    def point(s: Series) -> list[Series]:
        a0, b0, one = place.coordinates[:3]
        a, c = s + a0, polynomial([one])
        return [a, solve(lambda b: _at(place, ring, Q, [a, b, c]), [b0]), c]

    def forms(t: Series) -> list[Series]:
        s, y = _lifted(place, lambda s: _at(place, ring, H, point(s)), t)
        P = point(s)
        base = s.derivative() / (y * _at(place, ring, Q.derivative("b"), P))
        return [_at(place, ring, ring.make([(e, 1)]), P) * base for e in C.basis((g - 1) // 2)]

    return Chosen([ring.text(Q), ring.text(H)], forms)


def _on_a_scroll(model: str, place: Place, wanted: Wanted) -> Chosen:
    """F(x, y) = 0, in the family of this model."""
    ring, m = Ring(place.ground.base, "xy"), wanted.degree
    family = None if wanted.equations else family_of(model, wanted.genus, m)
    if wanted.kind != "generic":
        raise InputError(f"only a hyperelliptic curve has points of the kind {wanted.kind}")
    adjoints = [ring.make([(e, 1)]) for e in family.adjoints] if family else wanted.adjoints
    if family is None:
        (F,) = wanted.equations
        below = place.random.choice([k for k in range(1, m + 1) if m % k == 0])
        place.coordinates = [place.extend(below)]
        y0 = place.adjoin(place.along_next(ring, F), m // below)
        place.coordinates.append(y0)
    elif family.nodes:
        place.coordinates = [place.extend(m), place.element()]
        F, adjoints = _with_nodes(place, ring, family, wanted.genus)
    else:
        place.coordinates = [place.extend(m), place.element()]
        F = place.equation(ring, family.monomials, place.ground(0))
        # Simple branch points, as many as the genus asks for, show that the curve is smooth.
        if not _separable(ring, F.discriminant("y"), 2 * wanted.genus - 2 + 2 * family.sheets):
            raise Unlucky
    if not place.value(ring, F.derivative("y")):
        raise Unlucky

    def forms(t: Series) -> list[Series]:
        x = t + place.coordinates[0]
        y = solve(lambda y: _at(place, ring, F, [x, y]), place.coordinates[1:])
        base = x.derivative() / _at(place, ring, F.derivative("y"), [x, y])
        multiples = {e: x ** e[0] * y ** e[1] * base for h in adjoints for e in ring.terms(h)}
        return [
            sum((multiples[e] * place.ground(c) for e, c in ring.terms(h).items()), polynomial([0]))
            for h in adjoints
        ]

    return Chosen([ring.text(F)], forms)


def _with_nodes(
    place: Place, ring: Ring, family: CurveFamily, genus: int
) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """A plane curve through the place's point with nodes at small points, and its adjoints."""
    field, d, reach = ring.field, family.top, isqrt(family.nodes) // 2 + 2
    small = range(-reach, reach + 1)
    nodes = place.random.sample(list(product(small, small)), family.nodes)
    singular = Matrix.of(field, node_conditions(family.monomials, nodes))
    conditions = Matrix.stack([singular, place.values(family.monomials).transpose()])
    curves = conditions.kernel().shortened()
    on_nodes = Matrix.of(field, [partials(family.adjoints, node) for node in nodes])
    adjoints = ring.from_matrix(on_nodes.kernel().shortened(), family.adjoints)
    if not curves.height or len(adjoints) != genus:
        raise Unlucky
    weights = Matrix.of(field, [[place.small() for _ in range(curves.height)]])
    (F,) = ring.from_matrix(weights @ curves, family.monomials)
    if (0, d) not in ring.terms(F):
        raise Unlucky
    # A node is a double root of the discriminant, and a worse point a higher one. If the other
    # roots are simple, it has no other singularity. With g adjoints it is then irreducible.
    discriminant = ring.to_poly(ring.reduce(F.discriminant("y")))
    below_nodes = prod((Poly.of(field, [-x, 1]) for x, _ in nodes), start=Poly.constant(field, 1))
    branch_points = discriminant // (below_nodes * below_nodes)
    if branch_points.degree() < d * (d - 1) - 2 * len(nodes):
        raise Unlucky
    if branch_points.gcd(branch_points.derivative() * below_nodes).degree():
        raise Unlucky
    return F, adjoints


MODELS: dict[str, Callable[[Place, Wanted], Chosen]] = {
    "weierstrass": weierstrass,
    "conic_cover": conic_cover,
    **{model: partial(_on_a_scroll, model) for model in ("plane", "trigonal", "nodal")},
}
