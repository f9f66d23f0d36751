"""The hyperellipticity test and the canonical ideal. Both methods share these steps."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import comb
from random import Random
from typing import NamedTuple, TypeVar

from flint import fmpq_mpoly, nmod_mat

from lazyseries import Bound, Lazy, Matrix, Step, Truncated, lazy
from lazyseries.rings import random_prime_of_degree_one

from ..algebra.polynomial_rings import Exponents, canonical_space, gradients, monomials
from ..algebra.quadrics import LEAST_GENUS, ProductTable, pairs
from ..algebra.reductions import Reduction
from ..errors import NotACurve
from ..models import CanonicalModel, Presentation
from . import on_surface
from .setting import Branch, Setting

_NAMES = {2: "quadrics", 3: "cubics", 4: "quartic"}


G = TypeVar("G", int, Bound)


def sections(g: G, degree: int) -> G:
    """The dimension of H^0(X, Omega^degree), for degree >= 2."""
    return (2 * degree - 1) * (g - 1)


def _step(s: Setting, degree: int) -> Step:
    return Step(
        f"Canonical ideal: {_NAMES[degree]}",
        degree * (2 * s.g - 2) // s.m,
        f"a section of Omega^{degree} has {degree}(2g-2) zeros, and P has m conjugates",
    )


def _ideal(
    s: Setting, degree: int, basis: Lazy[Sequence[Exponents]], rank: Lazy[int]
) -> Lazy[Matrix]:
    """The relations between some monomials in the forms, by the paper's vanishing lemma."""
    products = s.forms.monomials(degree, basis)
    return s.solver.relations(products, _step(s, degree), stop_at_rank=rank, rank_per_term=s.m)


def at_a_general_point(s: Setting, degree: int) -> Lazy[Matrix]:
    """For plans: the system of one degree, as far as it goes before it stops at its full rank."""
    step = _step(s, degree)._replace(
        order=(sections(s.g, degree) - 1) // s.m,
        because=f"at a general point, each term is m more conditions on Omega^{degree}",
    )
    return s.solver.relations(s.forms.monomials(degree, lazy(monomials, s.g, degree)), step)


class Products(NamedTuple):
    """The products of two forms: rows of enough of their terms, and their relations I_2."""

    rows: Lazy[Matrix]
    relations: Lazy[Matrix]
    table: Lazy[ProductTable]


def products(s: Setting, known_hyperelliptic: bool = False) -> Products:
    """Only a nonhyperelliptic curve reaches the full rank, and can stop early."""
    rank = lazy(lambda: 2 * s.genus - 1 if known_hyperelliptic else sections(s.genus, 2))
    family = s.forms.monomials(2, lazy(monomials, s.g, 2))

    def enough(rows: Matrix, is_last: bool) -> Matrix | None:
        return rows if is_last or len(rows.some_pivots()) >= rank.get() else None

    rows = s.solver.settle(family, _step(s, 2), enough, rank=rank, rank_per_term=s.m)
    table = rows.map(lambda rows: ProductTable(canonical_space(s.field, s.genus), rows))
    return Products(rows, rows.map(Matrix.relations), table)


def takes_table(s: Setting) -> bool:
    return s.genus >= LEAST_GENUS and s.field.is_number_field


def looks_hyperelliptic(s: Setting) -> bool | None:
    """Whether X is hyperelliptic, from 3g products. None if the forms tried have a common zero.

    For v and w with none, their multiples have dimension 2g-1. Just on a hyperelliptic curve
    they hold those of a third form too, since otherwise the ring modulo v and w is Gorenstein.
    """
    g = s.genus
    chosen = s.combine(s.forms, lazy(s.random_matrix, 3, g))
    if s.random_matrix(3, g).rank() < 3:
        return None

    def verdict(rows: Matrix, is_last: bool) -> tuple[bool | None] | None:
        if len(rows.some_pivots()) >= 2 * g:
            return (False,)
        if not is_last:
            return None
        coprime = len(rows.take(range(2 * g)).some_pivots()) == 2 * g - 1
        return (True if coprime and rows.rank() < 2 * g else None,)

    products = chosen.outer(s.forms)
    return s.solver.settle(products, _step(s, 2), verdict, rank=2 * g, rank_per_term=s.m).get()[0]


def is_hyperelliptic(s: Setting, found: Products) -> bool:
    g = s.genus
    if takes_table(s) and len(found.table.get().basis) == sections(g, 2):
        return False
    I2 = found.relations.get()
    if I2.height not in (comb(g - 1, 2), comb(g - 2, 2)):
        raise NotACurve(
            f"they satisfy {I2.height} independent quadrics, and the forms of a curve of genus {g} "
            f"satisfy {comb(g - 2, 2)}, or {comb(g - 1, 2)} if it is hyperelliptic"
        )
    return I2.height == comb(g - 1, 2)


def plane_quartic(s: Setting, I2: Lazy[Matrix]) -> Branch:
    """Genus 3: one quartic."""
    I4 = _ideal(s, 4, lazy(monomials, 3, 4), lazy(sections, 3, 4))

    def finish(_: Matrix, quartics: Matrix) -> Presentation[CanonicalModel]:
        if quartics.height != 1:
            raise NotACurve(f"they satisfy {quartics.height} quartics, and no conic")
        return _curve(s, canonical_space(s.field, 3).from_matrix(quartics, monomials(3, 4)))

    return Branch("plane quartic", lazy(finish, I2, I4))


def quadric_and_cubic(s: Setting, I2: Lazy[Matrix]) -> Branch:
    """Genus 4: one quadric, and one cubic among the monomials that its first does not divide."""

    def cubic_basis(quadric: Matrix) -> list[Exponents]:
        lead = monomials(4, 2)[quadric.pivots()[0]]
        return [e for e in monomials(4, 3) if any(map(int.__lt__, e, lead))]

    basis = I2.map(cubic_basis)
    I3 = _ideal(s, 3, basis, lazy(sections, 4, 3))

    def finish(quadric: Matrix, cubic: Matrix) -> Presentation[CanonicalModel]:
        if cubic.height != 1:
            raise NotACurve("they satisfy the wrong number of cubics")
        ring = canonical_space(s.field, 4)
        return _curve(
            s, ring.from_matrix(quadric, monomials(4, 2)) + ring.from_matrix(cubic, basis.get())
        )

    return Branch("genus 4", lazy(finish, I2, I3))


def quadrics_and_cubics(s: Setting, found: Products) -> Branch:
    """Genus 5 and up: quadrics, and cubics only for a trigonal curve or a plane quintic."""
    I2, tangent = (
        found.relations,
        Step("Canonical ideal: do quadrics suffice", 0, "the point is enough"),
    )
    point = s.solver.inspect(s.forms, tangent, list)
    cubics = on_surface.cubics(s, I2, point)

    def finish() -> Presentation[CanonicalModel]:
        if takes_table(s) and _has_tangent_line(s, table := found.table.get(), point.get()):
            return Presentation(CanonicalModel(table.ring, table), table.ring.gens)
        equations = canonical_space(s.field, s.genus).from_matrix(I2.get(), monomials(s.genus, 2))
        enough = _cut_out_a_curve(s, I2.get(), point.get())
        return _curve(s, equations if enough else equations + cubics.get())

    return Branch("nonhyperelliptic", Lazy(finish, [found.rows, point, cubics]))


def _has_tangent_line(s: Setting, table: ProductTable, forms: Sequence[Truncated]) -> bool:
    """Whether one prime shows the Jacobian matrix of the quadrics to have the rank g-2 at P."""
    g = s.genus
    with suppress(ZeroDivisionError):
        reduction = Reduction(s.ground, *random_prime_of_degree_one(s.ground.field, Random(0)))
        P = [reduction.scalar(w[0]) for w in forms]

        def gradients_of(products: Sequence[int]) -> nmod_mat:
            found = nmod_mat(len(products), g, reduction.p)
            for k, (i, j) in enumerate(map(pairs(g).__getitem__, products)):
                found[k, i] = P[j]
                found[k, j] += P[i]
            return found

        basis, others = map(reduction.matrix, table.square)
        jacobian = gradients_of(table.others) - others * basis.solve(gradients_of(table.basis))
        return bool(jacobian.rank() == g - 2)
    return False


def _cut_out_a_curve(s: Setting, I2: Matrix, forms: Sequence[Truncated]) -> bool:
    """Whether the quadrics generate. By Petri's theorem they otherwise cut out a surface.

    So a Jacobian matrix of rank g-2 at P proves that they generate.
    """
    g, K = s.genus, s.ground.field
    slopes = gradients(K, [K(w[0]) for w in forms])

    def jacobian(quadrics: Matrix) -> Matrix:
        return (s.ground.lift_matrix(quadrics) if s.field.degree > 1 else quadrics) @ slopes

    # A few quadrics and one prime mostly show it. If not, the verdict must not rest on them.
    few = s.random_matrix(g - 2, I2.height, 1000) @ I2
    return len(jacobian(few).some_pivots()) == g - 2 or jacobian(I2).rank() >= g - 2


def _curve(s: Setting, equations: Sequence[fmpq_mpoly]) -> Presentation[CanonicalModel]:
    ring = canonical_space(s.field, s.genus)
    return Presentation(CanonicalModel(ring, tuple(equations)), ring.gens)
