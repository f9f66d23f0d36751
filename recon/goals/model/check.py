"""The check of a model, which is the same for a new result and a stored one."""

from __future__ import annotations

from lazyseries import Truncated

from ... import verification
from ...methods.pipeline import SHARP
from ...methods.point import deciding_terms, examine
from ...models import Model, Presentation
from ...planning.planner import plan_of
from ...values.expansions import Expansions, forms_of, ground_of

RATIONAL = "the point and q were taken to be rational. If they are not, the curve may be a twist"


def check_model(
    expansions: Expansions, curve: Presentation[Model], obstruction: str | None, proof: bool
) -> verification.Checked:
    """The one check behind both `reconstruct` and `verify`, down to its primes."""
    checked = verification.check(expansions, curve, enough_terms(expansions), proof=proof)
    if obstruction is not None:
        verification.check_obstruction(curve.model, obstruction)
    return checked


def enough_terms(expansions: Expansions) -> int:
    """The terms that determine any curve of this genus, at a point of the degree that they show."""
    n = min(deciding_terms(expansions.genus), expansions.terms)
    forms = [Truncated(w, 0, n) for w in forms_of(expansions, n)]
    regular = any(w.valuation == 0 for w in forms)
    m = examine(forms, ground_of(expansions)).degree if regular else 1
    return plan_of(SHARP, expansions, m).terms or 0
