"""The proof, in characteristic 0, for a canonical model whose reduction is smooth.

It expands the model at P exactly. docs/verification.md has the argument.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from random import Random

from lazyseries import Embedding, Matrix, Step
from lazyseries.rings import Poly, random_prime_of_degree_one

from ..algebra.free_modules import Module
from ..algebra.reductions import Degenerate
from ..errors import NotVerified
from ..geometry.ambient import Ambient
from ..geometry.lengths import terms_for
from .jets import ExactJets
from .model_check import FORMULA, IRRATIONAL_SCALE, not_smooth


def lift(jets: ExactJets, x: Sequence[Poly], ambient: Ambient, random: Random) -> None:
    """Raise NotVerified unless the equations cut out a curve, of which the x_i dq are 1-forms."""
    g, ground = len(x), jets.ground
    scale = 1 / next(s[0] for s in x if s[0])
    point = [s[0] * scale for s in x]
    order = 6 * ambient.degree // ground.degree_generated(point)
    step = Step("The proof of smoothness", order, "a section of Omega^6 has no more zeros")
    terms = terms_for(step, derivatives=1)
    try:
        near = ambient.at(ground, point).terms(terms)
    except Degenerate:
        raise not_smooth(g) from None
    if not all(s.is_zero() for s in ambient.equations.at(ground, near, terms)):
        raise not_smooth(g)
    for attempt in count():  # small choices keep the numbers small, and large ones are generic
        size = 1 + attempt // 4
        rows = [[random.randint(-size, size) for _ in range(g)] for _ in range(2 * g)]
        linear = Matrix.of(ground.base, rows)
        with suppress(Degenerate, ZeroDivisionError):
            cubic = _differential(ground, ground.combinations(linear, near, terms), step, random)
            return _check_forms(jets, jets.combine(linear, x), cubic)


def _differential(ground: Embedding, linear: Sequence[Poly], step: Step, random: Random) -> Matrix:
    """The cubic C with dv = C u, once the quintics near P have shown R_5 large enough."""
    terms = terms_for(step, derivatives=1)
    if not linear[0][0] or linear[0][0] * linear[1][1] == linear[0][1] * linear[1][0]:
        raise Degenerate
    inverse = linear[0].inverse_series_trunc(terms)
    affine = [s.mul_low(inverse, terms) for s in linear]
    module = Module(affine, affine[1], lambda a, b: a.mul_low(b, terms))
    quintics = ground.flatten(module.basis(5), terms)
    prime = random_prime_of_degree_one(ground.base, random)
    if (
        quintics.residue(prime.root, prime.values).rank() < quintics.height
    ):  # this rank is a lower bound
        raise Degenerate
    # C is the one that clears the poles of dx/dv, for a linear x.
    n, cubics = terms_for(step), module.basis(3)
    dv, dx = affine[1].derivative(), affine[2].derivative()
    slope = dx.mul_low(dv.inverse_series_trunc(n), n)
    relations = ground.flatten(cubics + [s.mul_low(slope, n) for s in cubics], n).relations()
    if relations.height != 1:
        raise Degenerate
    return relations.take(columns=range(len(cubics), 2 * len(cubics)))


def _check_forms(jets: ExactJets, linear: Sequence[Poly], cubic: Matrix) -> None:
    """The equations fix the forms only up to a common series. dv = c C u fixes that as well."""
    if jets.terms < 2:
        return
    inverse = jets.inverse(linear[0])
    affine = [jets.times(s, inverse) for s in linear]
    (C,) = jets.combine(cubic, Module(affine, affine[1], jets.times).basis(3))
    Cu, dv = jets.times(C, linear[0]), affine[1].derivative()
    c = dv[0] / Cu[0]
    if jets.ground.degree_generated([c]) > 1:
        raise NotVerified(IRRATIONAL_SCALE)
    jets.require_equal(dv, Cu * c, FORMULA, jets.terms - 1)
