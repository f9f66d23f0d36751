"""Genus 0 and 1, from all sections of a line bundle of degree d. Both methods share these steps."""

from __future__ import annotations

from copy import copy

from lazyseries import Bound, Lazy, Matrix, Step, concrete, lazy

from ..algebra.polynomial_rings import Conic, canonical_space, line, monomials
from ..errors import NotACurve
from ..models import ConicModel, LineModel, NormalModel, Presentation, half
from . import sharp
from .setting import Branch, Case, Setting


def _relations(s: Setting, d: Bound, degree: int) -> Lazy[Matrix]:
    """The relations of one degree between the sections, by the paper's vanishing lemma."""
    name = {2: "quadrics", 3: "cubic"}[degree]
    step = Step(
        f"Relations between the sections: {name}",
        degree * d // s.m,
        f"a polynomial of degree {degree} in the sections has {degree}d zeros, "
        "and P has m conjugates",
    )
    genus = concrete(s.g)
    basis = lazy(lambda: monomials(concrete(d) + 1 - genus, degree))
    rank = lazy(lambda: degree * concrete(d) + 1 - genus)

    def counted(relations: Matrix) -> Matrix:
        if relations.height != (expected := relations.width - rank.get()):
            raise NotACurve(
                f"they satisfy {relations.height} independent relations of degree {degree}, and "
                f"all sections of a line bundle in genus {genus} satisfy {expected}"
            )
        return relations

    products = s.forms.monomials(degree, basis).named(f"products of {degree} sections")
    return s.solver.relations(products, step, stop_at_rank=rank, rank_per_term=s.m).map(counted)


def genus_one(s: Setting, d: Bound) -> Branch:
    """The sections embed the curve as a plane cubic, or as an intersection of quadrics."""
    degree = 3 if d == 3 else 2

    def finish(relations: Matrix) -> Presentation[NormalModel]:
        ring = canonical_space(s.field, concrete(d))
        equations = ring.from_matrix(relations, monomials(concrete(d), degree))
        return Presentation(NormalModel(ring, tuple(equations)), ring.gens)

    return Branch("plane cubic" if d == 3 else "genus 1", _relations(s, d, degree).map(finish))


def genus_zero(s: Setting, d: Bound, is_even: bool) -> Branch:
    """The image is a rational normal curve, as that of a hyperelliptic curve of genus d+1 is."""
    I2, as_forms = _relations(s, d, 2), copy(s)
    as_forms.g = d + 1
    local = sharp.local_forms(as_forms, Case(is_even, 1, s.m))
    if is_even:
        n, conic = sharp.image_as_conic(local, I2)
        m = sharp.forms_on_model(local, sharp.conic_polynomials(n, conic, half(d)), "m(n) s_j")

        def on_conic(C: Conic, m: Matrix) -> Presentation[ConicModel]:
            return Presentation(ConicModel(C.ring, C.Q), C.polynomials(m, concrete(d) // 2))

        return Branch("even degree", lazy(on_conic, conic, m))

    def on_line(p: Matrix, _: object) -> Presentation[LineModel]:
        ring = line(s.field)
        return Presentation(LineModel(ring), ring.from_matrix(p, [(k,) for k in range(p.width)]))

    return Branch("odd degree", lazy(on_line, sharp.image_as_line(local, I2)[1], local.pair))
