"""A stored projective model may list more equations than generate its ideal."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from flint import fmpq_mpoly

from lazyseries import Step
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Ring, gradients, monomials
from ..algebra.reductions import Scalars, conjugates
from ..errors import NotVerified
from ..geometry.ambient import Ambient
from ..geometry.lengths import terms_for
from ..geometry.polynomial_rows import PolynomialRows
from ..models import CanonicalModel, Presentation, ProjectiveModel
from ..values.expansions import Expansions, ground_of
from .chance import modulo_primes, seeded_by
from .verifying import PRIMES, locate


def essential(
    expansions: Expansions, curve: Presentation[Any]
) -> tuple[Presentation[Any], list[fmpq_mpoly]]:
    """The curve with the equations that its check starts from, and the other equations."""
    if not isinstance(curve.model, ProjectiveModel):
        return curve, []
    if (sparse := curve.model.quadrics) and sparse.unled.rank() == sparse.unled.height:
        return curve, []
    ring, g, given = curve.ring, curve.genus, curve.model.equations
    degrees = list(map(ring.degree, given))
    if any(d is None and not f.is_zero() for f, d in zip(given, degrees, strict=True)):
        raise NotVerified("one of its equations is not homogeneous")

    def of_degree(degree: int) -> list[fmpq_mpoly]:
        return _independent(ring, [f for f, d in zip(given, degrees, strict=True) if d == degree])

    def cut_by(equations: Sequence[fmpq_mpoly]) -> Presentation[Any]:
        return Presentation(type(curve.model)(ring, tuple(equations)), curve.forms)

    kept = of_degree(Ambient(curve.model).degree if len(ring.names) == 3 else 2)
    if g > 3 and 3 in degrees and not _cut_a_curve(expansions, cut_by(kept)):
        kept += of_degree(3)
    chosen = set(map(id, kept))
    return cut_by(kept), [f for f in given if id(f) not in chosen]


def _independent(ring: Ring, forms: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    if len(forms) < 2:
        return list(forms)
    columns = ring.support(forms)[1].transpose()
    pivots = columns.some_pivots()
    return [forms[k] for k in (pivots if len(pivots) == len(forms) else columns.pivots())]


def _cut_a_curve(expansions: Expansions, curve: Presentation[CanonicalModel]) -> bool:
    """Whether quadrics are a curve at the point. By Petri's theorem they then generate."""
    ground, g = ground_of(expansions), curve.genus
    slopes = gradients(ground.field, locate(expansions, curve))
    quadrics = ground.lift_matrix(curve.ring.matrix(curve.model.equations, monomials(g, 2)))
    return (quadrics @ slopes).rank() >= g - 2


def check_vanishing(
    expansions: Expansions,
    curve: Presentation[Any],
    point: Sequence[Scalar],
    equations: Sequence[fmpq_mpoly],
    proof: bool,
) -> None:
    """Raise NotVerified unless these forms vanish on a checked model."""
    ambient, ground = Ambient(curve.model), ground_of(expansions)
    forms = PolynomialRows(ambient, equations)

    def run(scalars: Scalars) -> None:
        order = max(forms.degrees) * ambient.degree // conjugates(scalars, point)
        n = terms_for(Step("The further equations", order, "a form has no more zeros"))
        values = forms.at(scalars, ambient.at(scalars, point).terms(n), n)
        if not all(value.is_zero() for value in values):
            raise NotVerified("one of its equations does not vanish on the curve")

    if proof:
        run(ground)
    else:
        list(islice(modulo_primes(ground, seeded_by(expansions, curve, *equations), run), PRIMES))
