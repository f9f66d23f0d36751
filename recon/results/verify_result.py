"""Check a stored result against its input. Nothing that the result says of itself is trusted."""

from __future__ import annotations

from attrs import evolve

from lazyseries.rings import Scalar, monomial_values

from .. import verification
from ..algebra.polynomial_rings import monomials
from ..errors import InputError, NotVerified, TooFewTerms
from ..geometry.ambient import Ambient
from ..geometry.functions import Map
from ..goals.findings import Assumed, Finding
from ..goals.model.check import RATIONAL, check_model, enough_terms
from ..goals.model.diagnosis import fits
from ..goals.model.key import with_checked_point
from ..goals.model.run_method import run_stored
from ..goals.stored_keys import Claims
from ..methods.canonical import sections
from ..methods.general.depths import orders
from ..methods.pipeline import SHARP, hyperelliptic_terms
from ..methods.setting import Case
from ..models import Model, Presentation
from ..planning.planner import plan_of, terms_needed
from ..reading.forms.orbits import descended
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions, forms_of, ground_of
from . import document
from .outcome import Verification, with_findings
from .result import Result
from .verify_decimals import verify_decimals

_STEP = "telling this curve from all others"


def verify(
    expansions: Expansions | DecimalForms, result: Result, *, proof: bool = False
) -> Verification:
    """Whether a result holds for its input, checked without reconstructing.

    Args:
        expansions: The input. For a `Source`, give `source.expansions(terms)`.
        result: What `reconstruct`, `modular` or `load_result` returns.
        proof: Check every claim exactly, and none modulo random primes.

    Returns:
        A `Verification`, which is false and has a `reason` if a claim fails.

    Raises:
        TooFewTerms: If the model fits, but the terms do not prove that no other curve does.
        TooFewDigits: If no curve is recognised in decimals.
        InputError: If an argument has another type.

    >>> import recon
    >>> result = recon.reconstruct(recon.example("X0-23"))
    >>> verify(recon.example("X0-23"), result).verified
    True
    >>> print(verify(recon.example("quartic"), result))
    Not verified: it has 2 forms, and the input has 3.
    """
    if isinstance(expansions, DecimalForms) and isinstance(result, Result):
        return verify_decimals(expansions, result, lambda exact: _verify(exact, result, proof))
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
    if n < enough_terms(expansions):
        _require_proof(expansions, result, checked.point)
    by_chance = redundant or document.is_checked_by_chance(result)
    kind = "modular" if by_chance and not proof else checked.kind
    outcome = Verification(True, None, n, checked.terms_exact, kind)
    return with_findings(outcome, [*assumed, *map(Assumed, expansions.assumptions), *findings])


def _on_essential(result: Result, curve: Presentation[Model]) -> Result:
    """The result with all its maps on the model that lacks the redundant equations."""
    own, certificate = Ambient(curve.model), result.certificate
    maps = {name: Map(own, f.top, f.bottom, f.degree) for name, f in result.maps.items()}
    involutions = result.involutions and {
        name: w.between(own, own) for name, w in result.involutions.items()
    }
    if certificate and (cover := certificate.morphism):
        certificate = certificate._replace(morphism=cover.between(own, cover.target))
    return evolve(result, curve=curve, maps=maps, involutions=involutions, certificate=certificate)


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
            if g < 5 or (d < 3 and not orders(g, m)):
                raise TooFewTerms(n, terms_needed(g, m), _STEP)
            # Fewer may do on a surface or for a general curve, and this raises if not.
            run_stored(SHARP, expansions)
        return
    below = list(point)
    y = below.pop(y_position)
    case = Case(g % 2 == 1, 1 if y else 2, ground.degree_generated(below))
    if n < (needed := hyperelliptic_terms(SHARP, g, m, case)):
        raise TooFewTerms(n, needed, _STEP)
