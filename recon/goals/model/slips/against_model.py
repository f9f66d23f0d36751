"""A late slip, from the model that the earlier terms give.

The first term at which an equation fails is linear in the error, so one trial change gives it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from lazyseries.rings import Poly

from ....algebra.reductions import Jet
from ....models import CanonicalModel, Presentation
from ....values.expansions import Expansions, forms_of, ground_of
from ....verification.jets import ExactJets
from ....verification.verifying import model_check
from .edits import Edit
from .effort import ENTRY, Effort

Residuals: TypeAlias = Callable[[Sequence[Poly]], list[Poly]]


class _Recording(ExactJets):
    """Jets that keep what has to vanish, in place of a complaint."""

    residuals: tuple[Poly, ...] = ()

    def require_zero(self, difference: Jet, claim: str) -> None:
        self.residuals += (difference,)


def edits_for_model(
    expansions: Expansions, curve: Presentation[Any], suspects: range, effort: Effort
) -> Iterator[Edit]:
    """Changes of one of the suspect terms, after which equations that failed there hold."""
    g, K = expansions.genus, expansions.field
    cost = ENTRY * g * expansions.terms * K.degree
    effort.spend(2 * g * len(suspects) * cost)
    forms = forms_of(expansions, expansions.terms)
    residuals = _residuals(expansions, curve)
    before = residuals(forms)
    failures = [(r.valuation(), j) for j, r in enumerate(before) if not r.is_zero()]
    if not failures:
        return
    order, j = min(failures)

    def after(edit: Edit) -> list[Poly]:
        changed = list(forms)
        changed[edit.form] += Poly.constant(K, edit.amount).left_shift(edit.term)
        return residuals(changed)

    for term in suspects:
        for form in range(g):
            if slope := after(Edit(form, term, K(1)))[j][order] - before[j][order]:
                edit = Edit(form, term, -before[j][order] / slope)
                if all(r.is_zero() for r in after(edit)):
                    yield edit


def _residuals(expansions: Expansions, curve: Presentation[Any]) -> Residuals:
    """A function from forms to series that vanish if they are the model's."""
    test, ground, n = model_check(expansions, curve), ground_of(expansions), expansions.terms

    def of_all_claims(forms: Sequence[Poly]) -> list[Poly]:
        jets = _Recording(ground, forms, n)
        test.reproduces(jets)
        return list(jets.residuals)

    if not isinstance(curve.model, CanonicalModel) or expansions.genus == 3:
        return of_all_claims

    def values(equations: Sequence[Any], forms: Sequence[Poly]) -> list[Poly]:
        jets = ExactJets(ground, forms, n)
        return jets.evaluate(curve.ring, equations, test.coordinates(jets))

    # There are some g^2/2 equations, and the first to fail tells enough.
    equations = curve.model.equations
    given = values(equations, forms_of(expansions, n))
    failures = [(r.valuation(), j) for j, r in enumerate(given) if not r.is_zero()]
    first = [equations[min(failures)[1]]] if failures else []
    return lambda forms: values(first, forms) if first else []
