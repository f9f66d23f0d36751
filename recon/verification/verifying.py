"""Whether a model is smooth of genus g, and reproduces the expansions."""

from __future__ import annotations

from random import Random
from typing import Any, NamedTuple

from lazyseries import Step
from lazyseries.rings import Scalar, random_prime_of_degree_one

from ..algebra.reductions import Degenerate, Reduction
from ..errors import NotVerified, ReconError
from ..geometry.ambient import Ambient
from ..geometry.lengths import terms_for
from ..models import CanonicalModel, ConicCover, Model, Presentation, WeierstrassModel, for_model
from ..values.expansions import (
    Expansions,
    coordinates_of,
    forms_of,
    ground_of,
    has_pole,
    series_name,
)
from .canonical_check import CanonicalCheck
from .chance import seeded_by
from .hyperelliptic_check import ConicCheck, WeierstrassCheck
from .jets import ExactJets, ModularJets
from .model_check import ModelCheck, not_smooth
from .sections_check import SectionsCheck

_CHECKS: dict[str, type[ModelCheck]] = {
    CanonicalModel.type: CanonicalCheck,
    WeierstrassModel.type: WeierstrassCheck,
    ConicCover.type: ConicCheck,
}
PRIMES = 2  # good ones, at each of which all that is not checked exactly must hold
_SINGULAR_REDUCTIONS = 4  # a smooth model has so many only by a negligible chance
_ATTEMPTS = 50
# These terms show how the point lies on the model, so they are always compared exactly.
LOCATING = Step("Locating the point", 2, "x - x(P) has a double zero where a double cover ramifies")
LOCAL_TERMS = terms_for(LOCATING)


class Checked(NamedTuple):
    """The point, the terms at which every claim was exact, and whether all of it is a proof."""

    point: tuple[Scalar, ...]
    terms_exact: int
    proved: bool

    @property
    def kind(self) -> str:
        return "proof" if self.proved else "modular"


def check(
    expansions: Expansions,
    curve: Presentation[Any],
    exact_terms: int,
    *,
    proof: bool = False,
    primes: int = PRIMES,
) -> Checked:
    """Raise NotVerified unless the model is smooth of genus g and reproduces the expansions.

    The first `exact_terms` terms are compared exactly, and all of them modulo random primes.
    With `proof`, nothing is left to chance.
    """
    test, ground, n = model_check(expansions, curve), ground_of(expansions), expansions.terms
    exact_terms = n if proof else min(max(exact_terms, LOCAL_TERMS), n)
    exact = ExactJets(ground, forms_of(expansions, exact_terms), exact_terms)
    point = tuple(map(ground.field, test.reproduces(exact)))
    test.check_at(ground, point)
    random = seeded_by(expansions, curve)
    by_chance = not proof and (exact_terms < n or test.has_modular_claims)
    _check_reductions(test, expansions, exact, random, primes if by_chance else 1)
    if proof:
        test.prove(exact, random)
    return Checked(
        point, 0 if test.has_modular_claims and by_chance else exact_terms, not by_chance
    )


def model_check(expansions: Expansions, curve: Presentation[Any]) -> ModelCheck:
    field = ground_of(expansions).base
    name, count = series_name(expansions.genus), len(coordinates_of(expansions, 0))
    has_own_genus = expansions.genus < 2 or curve.model.type not in _CHECKS
    if has_own_genus and curve.genus != expansions.genus:
        raise NotVerified(f"it has genus {curve.genus}, and the input has {expansions.genus}")
    if len(curve.forms) != count:
        raise NotVerified(f"it has {len(curve.forms)} {name}, and the input has {count}")
    if curve.ring.field != field:
        raise NotVerified(f"it is over {curve.ring.field}, and the input is over {field}")
    if has_pole(expansions):
        raise NotVerified("an input form has a pole")
    return _check_of(curve, expansions.genus)


def _check_of(curve: Presentation[Any], genus: int) -> ModelCheck:
    """The check of a curve. It is kept, as each cusp and each map asks for it again."""
    kind = check_for(curve.model, genus)
    # The curve is kept with it, so that no other takes its id.
    return Ambient(curve.model).kept(("check", genus, id(curve)), lambda: (kind(curve), curve))[0]


def check_for(model: Model, genus: int) -> type[ModelCheck]:
    if genus < 2:
        return SectionsCheck
    return for_model(_CHECKS, model.type, "checking")


def _check_reductions(
    test: ModelCheck, expansions: Expansions, exact: ExactJets, random: Random, primes: int
) -> None:
    """A mismatch at any prime is final. Only a prime that shows nothing is replaced."""
    forms, n = coordinates_of(expansions, expansions.terms), expansions.terms
    good = singular = 0
    for _ in range(_ATTEMPTS):
        try:
            reduction = Reduction(
                exact.ground, *random_prime_of_degree_one(expansions.field, random)
            )
            jets = ModularJets(reduction, forms, n, exact.zeros)
            if n > exact.terms:
                test.reproduces(jets)
            # One smooth reduction proves smoothness, but that test makes other claims too.
            smooth = (good and not test.has_modular_claims) or test.is_smooth(
                jets, random, not good
            )
        except (Degenerate, ZeroDivisionError):
            continue
        good, singular = good + bool(smooth), singular + (not smooth)
        if good == primes:
            return
        if singular == _SINGULAR_REDUCTIONS:
            raise not_smooth(expansions.genus)
    raise ReconError(f"verification is undecided: none of {_ATTEMPTS} random primes was good")


def locate(expansions: Expansions, curve: Presentation[Any]) -> tuple[Scalar, ...]:
    """The point at which these are the model's forms, from their first terms."""
    ground, n = ground_of(expansions), min(LOCAL_TERMS, expansions.terms)
    jets = ExactJets(ground, forms_of(expansions, n), n)
    return tuple(map(ground.field, model_check(expansions, curve).reproduces(jets)))


def coordinates(expansions: Expansions, curve: Presentation[Any]) -> list[Any]:
    """The coordinates of a model of genus 0 or 1 as series, from the sections written on it."""
    n = expansions.terms
    jets = ExactJets(ground_of(expansions), forms_of(expansions, n), n)
    return SectionsCheck(curve).coordinates(jets)
