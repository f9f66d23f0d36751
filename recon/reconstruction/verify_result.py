"""Check a stored result against its input. Nothing that the result says of itself is trusted."""

from __future__ import annotations

from attrs import evolve

from lazyseries import Truncated
from lazyseries.rings import Scalar, monomial_values

from .. import verification
from ..errors import InputError, NotVerified, TooFewTerms
from ..keys import document
from ..keys.curve import with_checked_point
from ..keys.findings import Assumed, Finding
from ..keys.key import Claims
from ..methods.canonical import sections
from ..methods.pipeline import SHARP, hyperelliptic_terms
from ..methods.point import deciding_terms, examine
from ..methods.setting import Case
from ..reading.forms.orbits import descended
from ..results import Result
from ..values.branches import Ambient
from ..values.expansions import Expansions, forms_of, ground_of
from ..values.maps import Map
from ..values.models import Curve, Model
from ..values.polynomials import monomials
from .diagnosis import fits
from .outcome import Verification, with_findings
from .planning import plan_of, terms_needed
from .run_method import run_stored

_STEP = "telling this curve from all others"
RATIONAL = "the point and q were taken to be rational. If they are not, the curve may be a twist"


def verify(expansions: Expansions, result: Result, *, proof: bool = False) -> Verification:
    """Whether a result holds for its input, checked without reconstructing.

    Args:
        expansions: The input. For a `Source`, give `source.expansions(terms)`.
        result: What `reconstruct`, `modular` or `load_result` returns.
        proof: Check every claim exactly, and none modulo random primes.

    Returns:
        A `Verification`, which is false and has a `reason` if a claim fails.

    Raises:
        TooFewTerms: If the model fits, but the terms do not prove that no other curve does.
        InputError: If an argument has another type.

    >>> import recon
    >>> result = recon.reconstruct(recon.example("X0-23"))
    >>> verify(recon.example("X0-23"), result).verified
    True
    >>> print(verify(recon.example("quartic"), result))
    Not verified: it has 2 forms, and the input has 3.
    """
    if not (isinstance(expansions, Expansions) and isinstance(result, Result)):
        raise InputError(
            "verify takes what `load` and `load_result` return. For a lazy source, give it "
            "`source.expansions(terms)`"
        )
    outcome = _verify(expansions, result, proof)
    # `reconstruct` turns to a basis over Q when the forms as they stand are no curve's.
    if (
        not outcome
        and expansions.genus > 1
        and (rational := descended(expansions))
        and fits(expansions) is False
    ):
        return _verify(rational, result, proof, Assumed(RATIONAL))
    return outcome


def _verify(expansions: Expansions, result: Result, proof: bool, *assumed: Finding) -> Verification:
    n = expansions.terms
    if n < 1 + result.hyperelliptic:
        raise TooFewTerms(n, plan_of(SHARP, expansions, 1).terms or 0, _STEP)
    try:
        curve, redundant = verification.essential(expansions, result.curve)
        if redundant:
            result = _on_essential(result, curve)
        checked = check_model(expansions, curve, None, proof)
        if redundant:
            verification.check_vanishing(expansions, curve, checked.point, redundant, proof)
        record = with_checked_point(result, ground_of(expansions), checked.point)
        findings = list(document.check(Claims(record, expansions, checked.point, proof)))
    except NotVerified as error:
        return Verification(False, str(error), n, 0)
    if n < _enough(expansions):
        _require_proof(expansions, result, checked.point)
    by_chance = redundant or document.is_checked_by_chance(result)
    kind = "modular" if by_chance and not proof else checked.kind
    outcome = Verification(True, None, n, checked.terms_exact, kind)
    return with_findings(outcome, [*assumed, *map(Assumed, expansions.assumptions), *findings])


def _on_essential(result: Result, curve: Curve[Model]) -> Result:
    """The result with all its maps on the model that lacks the redundant equations."""
    own, certificate = Ambient(curve.model), result.certificate
    maps = {name: Map(own, f.top, f.bottom, f.degree) for name, f in result.maps.items()}
    involutions = result.involutions and {
        name: w.between(own, own) for name, w in result.involutions.items()
    }
    if certificate and (cover := certificate.morphism):
        certificate = certificate._replace(morphism=cover.between(own, cover.target))
    return evolve(result, curve=curve, maps=maps, involutions=involutions, certificate=certificate)


def check_model(
    expansions: Expansions, curve: Curve[Model], obstruction: str | None, proof: bool
) -> verification.Checked:
    """The one check behind both `reconstruct` and `verify`, down to its primes."""
    checked = verification.check(expansions, curve, _enough(expansions), proof=proof)
    if obstruction is not None:
        verification.check_obstruction(curve.model, obstruction)
    return checked


def _enough(expansions: Expansions) -> int:
    """The terms that determine any curve of this genus, at a point of the degree that they show."""
    n = min(deciding_terms(expansions.genus), expansions.terms)
    forms = [Truncated(w, 0, n) for w in forms_of(expansions, n)]
    regular = any(w.valuation == 0 for w in forms)
    m = examine(forms, ground_of(expansions)).degree if regular else 1
    return plan_of(SHARP, expansions, m).terms or 0


def _require_proof(expansions: Expansions, result: Result, point: tuple[Scalar, ...]) -> None:
    ground, g, n = ground_of(expansions), expansions.genus, expansions.terms
    m = ground.degree_generated(point)
    if g < 2:
        run_stored(SHARP, expansions)  # it stops as soon as the terms decide, and else raises
        return
    if (y_position := result.model.y_position) is None:
        # Once the products have their full rank, they have no relations but the model's.
        d = max(map(result.curve.ring.top_degree, result.model.equations))
        forms = forms_of(expansions, n)
        products = monomial_values(forms, monomials(g, d), lambda a, b: a.mul_low(b, n), forms[0])
        rows = ground.flatten(products, n)
        if len(rows.some_pivots()) < sections(g, d) and rows.rank() < sections(g, d):
            if g < 5 or d < 3:
                raise TooFewTerms(n, terms_needed(g, m), _STEP)
            run_stored(SHARP, expansions)  # fewer may do on the surface, and this raises if not
        return
    below = list(point)
    y = below.pop(y_position)
    case = Case(g % 2 == 1, 1 if y else 2, ground.degree_generated(below))
    if n < (needed := hyperelliptic_terms(SHARP, g, m, case)):
        raise TooFewTerms(n, needed, _STEP)
