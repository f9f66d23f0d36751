"""Find an exact curve whose forms agree with decimals, and say how well they do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from attrs import evolve
from flint import acb, acb_mat, acb_poly, arb, ctx

from lazyseries import Embedding, ExactField

from ..algebra.polynomial_rings import GROUND_FIELD_VARIABLE
from ..errors import NotACurve, TooFewDigits
from ..reading.algebra.given_fields import renamed
from ..records import Record
from ..sources import Source
from ..values.decimal_forms import DecimalForms
from ..values.expansions import Expansions
from .algebraic import EmbeddedField, embeddings, fields_by_denominator, fields_of, rationals
from .ball_algebra import MARGIN, Blurred, Misfit, coefficients, digits_of, powers, size, times
from .equations import Equations, ExactForms, equations_of
from .normal_forms import Basis, echelon_basis, intrinsic, too_few_terms
from .scales import Scale, Unrecognised

NUMERICAL = "numerical"
_MOST_TERMS = 200  # that are compared
_NOISY_DIGITS = (1, 3, 6, 9, 12, 16, 20, 30, 45, 70, 100)  # at the end, tried in turn
_TRIES = 2  # of recognition, among the levels of noise at which the forms fit a curve
_TELLING = 3  # digits, with fewer of which a term does not count as compared
_EMBEDDING_DIGITS = 30


class Recognition(NamedTuple):
    """Exact forms, and how they compare with the decimals.

    `embedding` is the image of the field's generator. `digits` were taken to be right, of which
    every coefficient left at least `digits_spare`. So many `terms` agree.
    """

    given: DecimalForms
    field: ExactField
    embedding: tuple[str, str] | None
    forms: ExactForms
    digits: int
    digits_spare: int
    terms: int

    def expansions(self, terms: int) -> Expansions:
        K, n = renamed(self.field, "z"), max(terms, 1)
        ground = Embedding.rational(K)
        if K.degree > 1:
            ground = Embedding(renamed(K, GROUND_FIELD_VARIABLE), K, K.generator)
        series = [
            list(zip(*(self.field.coordinates(w[k]) for k in range(n)), strict=True))
            for w in self.forms(n)
        ]
        return Expansions(ground, series, n, label=self.given.label)

    def assumptions(self, terms_used: int) -> tuple[str, ...]:
        given = self.given
        origin = (
            "stated" if given.digits_are_stated else "written (an estimate, as none are stated)"
        )
        return (
            *given.assumptions,
            "the curve is known only up to twist: decimals determine it over C, and the forms "
            "and the point are those of a normalised basis",
            "its coefficients were recognised from decimals, each with at least "
            f"{self.digits_spare} digits to spare, where {MARGIN} are required",
            f"{self.digits} digits were taken to be right, of the {given.digits} that are {origin}",
            f"the exact curve agrees within that noise with {self.terms} of the {given.terms} "
            f"terms, which leaves {self.terms - terms_used} terms to spare",
        )

    def require_terms(self, needed: int) -> None:
        """Raise unless the terms that agree are enough to tell the curve from all others."""
        if self.terms >= needed:
            return
        if self.given.terms < needed + 2:
            raise too_few_terms(self.given.genus, self.given.terms)
        raise _too_few_digits(self.given, "the late terms drown in the noise")


class RecognisedSource(Source):
    """The exact forms of the curve that is recognised in decimals, once they are asked for."""

    def __init__(self, given: DecimalForms) -> None:
        super().__init__(lambda n: self.recognition.expansions(n), genus=given.genus)
        self.given = given

    @cached_property
    def recognition(self) -> Recognition:
        return recognise(self.given)

    def qualified(self, record: Record) -> Record:
        """The record of the exact forms, with what it means for the decimals."""
        found, used = self.recognition, record.terms_used or 0
        found.require_terms(used)
        return evolve(
            record,
            check=NUMERICAL,
            embedding=found.embedding,
            digits_spare=found.digits_spare,
            terms_checked=found.terms,
            terms_supplied=self.given.terms,
            assumptions=(*found.assumptions(used), *record.assumptions),
        )


def recognise(given: DecimalForms) -> Recognition:
    """The first exact curve that fits, with as many digits trusted as can be.

    Raises:
        TooFewDigits: If none is recognised with `MARGIN` digits to spare.
        TooFewTerms: If the terms do not determine the equations.
        NotACurve: If the forms fit no curve, even with half their digits taken for noise.
    """
    levels = [given.digits - k for k in _NOISY_DIGITS if k == 1 or 2 * k <= given.digits]
    misfits, tries = [], 0
    with ctx.workprec(4 * given.digits + 200):
        for digits in levels:
            try:
                return _at_level(given, digits, not tries)
            except Misfit as misfit:
                misfits.append(misfit)
            except Blurred:
                pass
            except Unrecognised:
                if (tries := tries + 1) == _TRIES:
                    break
    # With few digits, a small pivot that is taken for zero can feign any misfit.
    if len(misfits) == len(levels) and given.digits >= _typical_digits(given.genus):
        raise NotACurve(
            f"the decimals are the forms of no curve, even to {levels[-1]} digits: {misfits[-1]}. "
            'If fewer digits are right, state them as "digits"'
        )
    if not tries:
        doubt = (
            f". Or they are the forms of no curve, as it seems that {misfits[0]}" if misfits else ""
        )
        raise _too_few_digits(given, "no equations show", doubt)
    where = "Q or a small number field" if given.field is None else str(given.field)
    raise _too_few_digits(
        given,
        f"the coefficients are not recognised in {where} with {MARGIN} digits to spare",
        ". No number of digits will do if the point is not algebraic"
        + (". A known field (--field) saves digits" if given.field is None else " over that field"),
    )


def _typical_digits(genus: int) -> int:
    """Heights are unknown until they are recognised, so this goes by small equations."""
    return max(40, 100 * (genus - 2))


def _too_few_digits(given: DecimalForms, cause: str, advice: str = "") -> TooFewDigits:
    estimate = max(2 * given.digits, _typical_digits(given.genus) + 2 * MARGIN)
    return TooFewDigits(given.digits, estimate, cause, advice)


def _at_level(given: DecimalForms, digits: int, is_first: bool) -> Recognition:
    basis = echelon_basis(given.truncate(_MOST_TERMS), digits)
    options = []
    # If q is itself algebraic up to scale, its own echelon basis often has the smaller numbers.
    for normalise in (_as_given, intrinsic):
        with suppress(Blurred):
            equations = equations_of(normalise(basis))
            options.append((equations, Scale(equations.early, equations.others, digits)))
    if not options:
        raise Blurred
    for search in _searches(given.field, is_first):
        for equations, scale in options:
            for field in search(scale):
                with suppress(Unrecognised, Blurred):
                    early, further = scale.settle(field), partial(scale.recognise, field=field)
                    forms = equations.exact(field.field, early, further)
                    terms = _agreeing_terms(equations, forms, field, scale.multiplier)
                    spare = min(scale.spare, digits)
                    return Recognition(
                        given, field.field, _text(field), forms, digits, spare, terms
                    )
    raise Unrecognised


def _as_given(basis: Basis) -> Basis:
    return basis


def _searches(
    given: ExactField | None, is_thorough: bool
) -> Iterator[Callable[[Scale], Iterable[EmbeddedField]]]:
    """The ways to get fields for some numbers, the cheapest first."""
    yield lambda _: [rationals()]
    if given is None:
        yield lambda scale: fields_of(scale.invariants())
        if is_thorough:
            yield lambda scale: fields_by_denominator(scale.invariants())
    elif given.degree > 1:
        yield lambda _: embeddings(given)


def _text(field: EmbeddedField) -> tuple[str, str] | None:
    if field.field.degree == 1:
        return None
    real, imaginary = (
        "0" if x.contains(0) else x.str(_EMBEDDING_DIGITS, radius=False)
        for x in (field.root.real, field.root.imag)
    )
    return real, imaginary


def _agreeing_terms(
    equations: Equations, forms: ExactForms, field: EmbeddedField, multiplier: acb
) -> int:
    """How many terms of the exact forms lie in narrow balls of the given ones. None may miss."""
    basis = equations.basis
    s, known = basis.ratio(0)
    n = known - 1
    exact = acb_mat(
        [
            [field.value(w[k]) * multiplier ** (k - order) for k in range(n)]
            for w, order in zip(forms(n), basis.orders, strict=True)
        ]
    )
    in_q = exact * acb_mat([coefficients(p, n) for p in powers(s, n, n)])
    agreeing = n
    for row, w in zip(in_q.tolist(), basis.forms, strict=True):
        difference, largest = times(acb_poly(row), s.derivative(), n) - w, arb(1)
        for k in range(n):
            if not difference[k].contains(acb(0)):
                raise Misfit(f"the curve that their first terms give misses the term of q^{k}")
            largest = max(largest, size(w[k]))
            if digits_of(difference[k], largest) < _TELLING:
                agreeing = min(agreeing, k)
    return agreeing
