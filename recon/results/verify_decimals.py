"""Check a stored result against decimals: recognise them again, and check it on the exact forms."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from attrs import evolve

from ..errors import NotACurve, TooFewDigits
from ..goals.model.check import enough_terms
from ..numerical.recognised import NUMERICAL, Recognition, recognise
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions
from .outcome import Verification
from .result import Result

_CLOSE = 1e-12  # embeddings that differ by less are the same


def verify_decimals(
    given: DecimalForms, result: Result, verify_exact: Callable[[Expansions], Verification]
) -> Verification:
    """The outcome, which is never a proof. It raises TooFewDigits if nothing is recognised."""
    # The result may have been found with its field given, or without.
    own = evolve(given, field=result.model.ring.field)
    can_differ = given.field is None and result.embedding and not result.parameters
    outcome = None
    try:
        if outcome := _compared(recognise(given), result, verify_exact):
            return outcome
    except NotACurve as error:
        return Verification(False, str(error), given.terms, 0)
    except TooFewDigits:
        if not can_differ:
            raise
    if outcome is None:
        return _compared(recognise(own), result, verify_exact)
    if can_differ:
        with suppress(TooFewDigits, NotACurve):
            return _compared(recognise(own), result, verify_exact) or outcome
    return outcome


def _compared(
    found: Recognition, result: Result, verify_exact: Callable[[Expansions], Verification]
) -> Verification:
    if not _is_same(found.embedding, result.embedding):
        reason = "its embedding is not that of the curve which is recognised in the decimals"
        return Verification(False, reason, found.terms, 0)
    needed = enough_terms(found.expansions(found.terms))
    if not (outcome := verify_exact(found.expansions(needed))):
        return outcome
    found.require_terms(used := min(result.terms_used or needed, needed))
    return evolve(
        outcome,
        check=NUMERICAL,
        terms_checked=found.terms,
        terms_exact=0,
        unchecked=tuple(key for key in outcome.unchecked if key != "embedding"),
        assumptions=(*found.assumptions(used), *outcome.assumptions),
    )


def _is_same(a: tuple[str, str] | None, b: tuple[str, str] | None) -> bool:
    if a is None or b is None:
        return a == b
    x, y = (complex(*map(float, pair)) for pair in (a, b))
    return abs(x - y) <= _CLOSE * abs(x)
