"""Checks for a canonical model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from lazyseries.rings import Poly, monomial_values

from ..algebra.polynomial_rings import jacobian_ideal, monomials
from ..algebra.quadrics import Quadrics
from ..algebra.reductions import Jet
from ..errors import NotVerified
from ..geometry.ambient import Ambient
from ..models import CanonicalModel, Presentation
from .canonical_smoothness import is_smooth_canonical
from .jets import ExactJets, Jets, ModularJets
from .lifting import lift
from .model_check import FORMULA, IRRATIONAL_SCALE, ModelCheck, basis_change


class CanonicalCheck(ModelCheck):
    def __init__(self, curve: Presentation[CanonicalModel]) -> None:
        g, ring = len(curve.forms), curve.ring
        if g < 3 or len(ring.names) != g:
            raise NotVerified("a canonical model has g >= 3 variables")
        self.model = curve.model
        self.g, self.ring, self.quadrics = g, ring, curve.model.quadrics
        degrees = [{2}] if self.quadrics else curve.model.support[2]
        in_shape = {2} in degrees and all(d in ({2}, {3}) for d in degrees)
        if not (degrees == [{4}] if g == 3 else in_shape):
            raise NotVerified(
                f"its equations are not {'one quartic' if g == 3 else 'quadrics and cubics'}"
            )
        self.change = basis_change(ring, curve.forms, monomials(g, 1))
        self.has_modular_claims = g > 3

    @staticmethod
    def is_smooth_exactly(model: CanonicalModel, g: int) -> bool | None:
        if g > 3:
            return None
        rows = jacobian_ideal(model.ring, model.equations[0], 4)
        return rows.rank() == rows.width

    def reproduces(self, jets: Jets) -> list[Any]:
        x = jets.combine(self.change, jets.forms)
        unit = x[jets.first_unit(x, "all forms")]
        for claim, value in self._values(jets, x):
            jets.require_zero(value, claim)
        if jets.terms > 1:
            if all(jets.vanishes(s[1] * unit[0] - s[0] * unit[1]) for s in x):
                raise NotVerified("q is not a uniformizer on the model")
            if self.g == 3:
                self._check_residue(jets, x)
        scale = 1 / unit[0]
        return [s[0] * scale for s in x]

    def _values(self, jets: Jets, x: Sequence[Jet]) -> Iterator[tuple[str, Jet]]:
        """What must vanish for the equations to do so, each with its name."""
        if self.quadrics is None:
            basis, matrix, _ = self.model.support
            values = jets.combine(matrix, monomial_values(x, basis, jets.times, jets.one))
            yield from ((f"equation {k}", value) for k, value in enumerate(values, 1))
        elif isinstance(jets, ModularJets):
            equations = Ambient(self.model).reduced_quadrics(jets.reduction)
            assert equations
            yield "an equation", equations.combination_at(x, jets.terms, Random(jets.p))
        elif isinstance(jets, ExactJets):
            yield from _failing(self.quadrics, jets, x)

    def coordinates(self, jets: Jets) -> list[Jet]:
        return jets.combine(self.change, jets.forms)

    def _check_residue(self, jets: Jets, x: list[Jet]) -> None:
        """The forms of a plane quartic are x_i (x_1 dx_2 - x_2 dx_1) / F_3, up to one constant."""
        partials = [self.model.equations[0].derivative(v) for v in self.ring.names]
        gradient = jets.evaluate(self.ring, partials, x)
        k = jets.first_unit(gradient, "the model is not smooth: its partial derivatives")
        a, b = x[k - 2], x[k - 1]
        theta = jets.times(a, b.derivative()) - jets.times(b, a.derivative())
        constant = theta[0] / gradient[k][0]
        if isinstance(jets, ExactJets) and jets.ground.degree_generated([constant]) > 1:
            raise NotVerified(IRRATIONAL_SCALE)
        jets.require_equal(theta, gradient[k] * constant, FORMULA, jets.terms - 1)

    def is_smooth(self, jets: ModularJets, random: Random, is_first: bool) -> bool:
        if self.g == 3:
            rows = jacobian_ideal(self.ring, self.model.equations[0], 4)
            return jets.reduction.matrix(rows).rank() == rows.width
        change = jets.reduction.matrix(self.change)
        return is_smooth_canonical(jets, Ambient(self.model), change, random, is_first)

    def prove(self, jets: ExactJets, random: Random) -> None:
        if self.g > 3:
            lift(jets, jets.combine(self.change, jets.forms), Ambient(self.model), random)


def _failing(quadrics: Quadrics, jets: ExactJets, x: Sequence[Poly]) -> Iterator[tuple[str, Jet]]:
    """The value of the first equation that does not vanish, if there is one."""
    ground, n = jets.ground, jets.terms
    block = [jets.times(x[i], x[j]) for i, j in quadrics.block]
    leads = [
        jets.times(x[lead[0][0]], x[lead[0][1]]) * ground(-lead[1]) if lead else x[0] * 0
        for lead in quadrics.leads
    ]
    left, right = quadrics.rows @ ground.flatten(block, n), ground.flatten(leads, n)
    if left != right:
        k = next(k for k in range(left.height) if left.take([k]) != right.take([k]))
        yield f"equation {k + 1}", jets.combine(quadrics.rows.take([k]), block)[0] - leads[k]
