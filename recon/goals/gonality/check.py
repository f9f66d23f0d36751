"""Whether a plane model is birational to a checked canonical model, from its expansion at P."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from lazyseries import Matrix, Step
from lazyseries.rings import Scalar

from ...algebra.polynomial_rings import monomials
from ...algebra.reductions import Scalars, conjugates, rank_of, without_common_zero
from ...errors import NotVerified
from ...geometry.ambient import Ambient
from ...geometry.lengths import terms_for
from ...geometry.pencils import PlaneModel, affine_plane
from ...geometry.polynomial_rows import monomials_at
from ...models import CanonicalModel, Presentation
from ...values.expansions import Expansions, ground_of
from ...verification.chance import modulo_primes, seeded_by
from ...verification.verifying import PRIMES


def check_plane_model(
    expansions: Expansions,
    curve: Presentation[Any],
    point: Sequence[Scalar],
    plane: PlaneModel,
    proof: bool,
) -> None:
    if curve.model.hyperelliptic or curve.genus < 2:
        raise NotVerified("it has a plane model, but no canonical one")
    ground, test = ground_of(expansions), _Check(curve.model, plane)
    if proof:
        test.run(ground, point)
        return
    random = seeded_by(expansions, curve, *plane)
    runs = modulo_primes(ground, random, lambda own: test.run(own, point))
    list(islice(runs, PRIMES))


class _Check:
    def __init__(self, model: CanonicalModel, plane: PlaneModel) -> None:
        self.ambient, ring = Ambient(model), model.ring
        terms = affine_plane(ring.field).terms(plane.equation)
        if not terms or any(ring.degree(f) != 1 for f in (*plane.x, *plane.y)):
            raise NotVerified("its plane model is not given by an equation and linear forms")
        self.linear = ring.matrix([*plane.x, *plane.y], monomials(self.ambient.genus, 1))
        self.dx, self.dy = map(max, zip(*terms, strict=True))
        if max(self.dx, self.dy) > 2 * self.ambient.degree:
            raise NotVerified("the equation of its plane model has too high a degree")
        quintic = self.ambient.genus == 6 and max(map(sum, terms)) == 5
        if self.dy != 3 and not quintic:
            raise NotVerified("its plane model is no quintic, and does not have degree 3 in y")
        self.box = [(i, j) for i in range(self.dx + 1) for j in range(self.dy + 1)]
        self.equation = Matrix.of(ring.field, [[terms.get(m, 0) for m in self.box]])

    def run(self, scalars: Scalars, point: Sequence[Scalar]) -> None:
        g, zeros, dx, dy = self.ambient.genus, self.ambient.degree, self.dx, self.dy
        near, m = self.ambient.at(scalars, point), conjugates(scalars, point)
        n = terms_for(Step("The degree of x", 2 * zeros // m, "a quadric has no more zeros"))
        coordinates = near.terms(n)
        top, bottom = scalars.combinations(self.linear, coordinates, n)[:2]
        # By Riemann, Roch and Clifford, the forms whose product with x is a form bound its degree.
        products = [s.mul_low(f, n) for s in coordinates for f in (top, bottom)]
        degree = 2 * (rank_of(scalars, products, n) - g) - 1
        if not 0 < degree < min(2 * dy, zeros):
            raise NotVerified("the x of its plane model does not have the degree of its equation")
        because = "a polynomial of these degrees in x and y has no more poles"
        step = Step("The plane equation", (dx * degree + dy * zeros) // m, because)
        terms = terms_for(step)
        n = terms_for(step, shift=-(zeros // m))  # all zeros of two forms may be common, and at P
        forms = scalars.combinations(self.linear, near.terms(n), n)
        coprime = [*without_common_zero(forms[:2], n), *without_common_zero(forms[2:], n)]
        exponents = [(i, dx - i, j, dy - j) for i, j in self.box]
        values = monomials_at([s.truncate(terms) for s in coprime], exponents, terms)
        if not scalars.combinations(self.equation, values, terms)[0].is_zero():
            raise NotVerified("the equation of its plane model does not vanish on the curve")
        # A factor of the equation would give more relations. So y has degree dy over Q(x).
        if rank_of(scalars, values, terms) != len(values) - 1:
            raise NotVerified("the equation of its plane model is reducible")
