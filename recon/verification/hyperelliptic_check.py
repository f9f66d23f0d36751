"""Checks for y^2 = f(x) and for a double cover of a conic.

Each recovers the coordinates along the curve from the input forms, and tests the model's
equations and its formula for the forms. With exact series it also returns the point.
"""

from __future__ import annotations

from itertools import combinations
from random import Random
from typing import Any

from flint import nmod_poly

from lazyseries import Matrix

from ..algebra.reductions import Degenerate, Jet
from ..errors import NotVerified
from ..models import ConicCover, Presentation, WeierstrassModel
from .jets import Jets, ModularJets
from .model_check import ModelCheck, basis_change


def _require_square(jets: Jets, slope: Jet, square: Jet, claim: str) -> None:
    """`slope` is a derivative, so it lacks a term. At a branch point its square does not."""
    ramified = jets.vanishes(slope[0])
    if ramified and jets.terms > 2 and jets.vanishes(slope[1]):
        raise NotVerified("q is not a uniformizer on the model")
    jets.require_equal(jets.times(slope, slope), square, claim, jets.terms - (not ramified))


class WeierstrassCheck(ModelCheck):
    def __init__(self, curve: Presentation[WeierstrassModel]) -> None:
        g, f = len(curve.forms), curve.ring.to_poly(curve.model.f)
        if f.degree() not in (2 * g + 1, 2 * g + 2):
            raise NotVerified(f"f has degree {f.degree()}, so the genus is not {g}")
        if f.gcd(f.derivative()).degree() > 0:
            raise NotVerified("f has a repeated root")
        self.g, self.f = g, [f[k] for k in range(2 * g + 3)]
        self.change = basis_change(curve.ring, curve.forms, [(k,) for k in range(g)])

    @staticmethod
    def is_smooth_exactly(model: WeierstrassModel, g: int) -> bool:
        f = model.ring.to_poly(model.f)
        return f.degree() > 2 * g and f.gcd(f.derivative()).degree() == 0

    def reproduces(self, jets: Jets) -> list[Any]:
        g = self.g
        u = jets.combine(self.change, jets.forms)  # x^k dx/y
        at_infinity = jets.first_unit([u[0], u[-1]], "all forms") == 1
        u, f = (u[::-1], self.f[::-1]) if at_infinity else (u, self.f)
        x = jets.times(u[1], jets.inverse(u[0]))
        for k in range(1, g - 1):
            jets.require_equal(jets.times(u[k], x), u[k + 1], "the shape x^k dx/y of the forms")
        for _ in range(2):
            u.append(jets.times(u[-1], x))
        # u_0^2 f(x), in two halves, from u_k = u_0 x^k for k <= g+1
        halves = Matrix.of(self.change.field, [[*f[: g + 1], 0], f[g + 1 :]])
        low, high = jets.combine(halves, u)
        square = jets.times(low, u[0]) + jets.times(high, u[-1])
        _require_square(jets, x.derivative(), square, "y^2 = f(x)")
        y = x[1] / u[0][0]
        if not at_infinity:
            return [x[0], y, jets.one[0]]
        return [jets.one[0], -y, x[0]]

    def coordinates(self, jets: Jets) -> list[Jet]:
        u = jets.combine(self.change, jets.forms)
        finite = bool(u[0][0])
        inverse = jets.inverse(u[0] if finite else u[-1])
        s = jets.times(u[1] if finite else u[-2], inverse)
        y = jets.times(s.derivative(), inverse)
        return [s, y, jets.one] if finite else [jets.one, -y, s]

    def is_smooth(self, jets: ModularJets, random: Random, is_first: bool) -> bool:
        return True  # f was found separable, exactly


class ConicCheck(ModelCheck):
    def __init__(self, curve: Presentation[ConicCover]) -> None:
        ring, model, g = curve.ring, curve.model, len(curve.forms)
        if g % 2 == 0 or ring.degree(model.H) != g + 1:
            raise NotVerified(f"H is not a form of even degree g+1 = {g + 1}")
        if ring.degree(model.Q) != 2 or not model.conic.is_smooth:
            raise NotVerified("Q is not a smooth conic")
        self.ring, self.g, self.C, self.d = ring, g, model.conic, (g - 1) // 2
        self.H, self.forms = self.C.reduce(model.H), [self.C.reduce(m) for m in curve.forms]
        change = basis_change(ring, self.forms, self.C.basis(self.d))
        products = [v ** (self.d - 1) * x for v in ring.gens for x in ring.gens]
        self.products = self.C.matrix(products, self.d) @ change

    @staticmethod
    def is_smooth_exactly(model: ConicCover, g: int) -> bool:
        if model.Q.is_zero() or not (C := model.conic).is_smooth:
            return False
        # At a multiple zero of H on the conic, the two gradients are proportional.
        ring = model.ring
        dQ, dH = ([f.derivative(v) for v in ring.names] for f in (model.Q, model.H))
        minors = [dQ[i] * dH[j] - dQ[j] * dH[i] for i, j in combinations(range(3), 2)]
        shifts = [ring.make([(e, 1)]) for e in C.basis(g + 1)]
        rows = C.matrix((f * shift for f in [model.H, *minors] for shift in shifts), 2 * g + 2)
        return rows.rank() == rows.width  # with no common zero they generate all of this degree

    def _in_chart(self, jets: Jets) -> tuple[list[Jet], Jet]:
        """a, b, c with one of them 1, and the form that the polynomial 1 then stands for."""
        series = jets.combine(self.products, jets.forms)
        k = jets.first_unit(series[::4], "all forms")
        inverse = jets.inverse(series[4 * k])
        return [jets.times(s, inverse) for s in series[3 * k : 3 * k + 3]], series[4 * k]

    def reproduces(self, jets: Jets) -> list[Any]:
        point, base = self._in_chart(jets)
        Q, H, *forms = jets.evaluate(self.ring, [self.C.Q, self.H, *self.forms], point)
        jets.require_zero(Q, "Q = 0")
        for m, w in zip(forms, jets.forms, strict=True):
            jets.require_equal(jets.times(m, base), w, "the formula for a form")
        theta, below = self._y(jets, point, base)
        _require_square(jets, theta, jets.times(H, jets.times(below, below)), "y^2 = H")
        return [*(x[0] for x in point), theta[0] / below[0]]

    def coordinates(self, jets: Jets) -> list[Jet]:
        point, base = self._in_chart(jets)
        theta, below = self._y(jets, point, base)
        return [*point, jets.times(theta, jets.inverse(below))]

    def _y(self, jets: Jets, point: list[Jet], base: Jet) -> tuple[Jet, Jet]:
        """y as a quotient by a unit."""
        gradient = jets.combine(self.C.gradient, point)
        k = jets.first_unit(gradient, "all partial derivatives of Q")
        a, b = point[k - 2], point[k - 1]
        theta = jets.times(a, b.derivative()) - jets.times(b, a.derivative())
        return theta, jets.times(gradient[k], base)

    def is_smooth(self, jets: ModularJets, random: Random, is_first: bool) -> bool:
        """H has simple zeros on the conic modulo p, and so it has in characteristic 0."""
        values = [s[0] for s in jets.combine(self.products, jets.forms)]
        if (k := next((k for k in range(3) if values[4 * k]), None)) is None:
            raise Degenerate
        P = values[3 * k : 3 * k + 3]
        if jets.reduction.matrix(self.C.gradient).rank() < 3:
            raise Degenerate
        line = ModularJets(jets.reduction, [], 2 * self.g + 3)
        direction = [nmod_poly([], jets.p)] * 3
        direction[k - 1], direction[k - 2] = line.one, nmod_poly([0, 1], jets.p)
        moved = [d + c for d, c in zip(direction, P, strict=True)]
        (along,), (total,) = (line.evaluate(self.ring, [self.C.Q], x) for x in (direction, moved))
        curve = [along * c - (total - along) * d for d, c in zip(direction, P, strict=True)]
        (f,) = line.evaluate(self.ring, [self.H], curve)
        return bool(f.degree() > 2 * self.g and f.gcd(f.derivative()).degree() == 0)
