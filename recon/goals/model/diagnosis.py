"""After a failure: find the mistake that users most often make, and say so."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import reduce
from itertools import combinations_with_replacement

from attrs import evolve
from flint import fmpq

from lazyseries import QQ, Embedding, Matrix

from ... import verification
from ...algebra.polynomial_rings import GROUND_FIELD_VARIABLE
from ...errors import InputError, NotACurve, ReconError, TooFewTerms, WrongCoefficient
from ...methods.pipeline import SHARP
from ...planning.planner import plan_of, terms_needed
from ...reading.algebra.given_fields import renamed
from ...reading.forms.independence import terms_for_independence
from ...reading.forms.orbits import HECKE_TERMS, as_orbits
from ...supply import Supply
from ...values.expansions import (
    ADVICE,
    Expansions,
    Padding,
    coordinates_of,
    forms_of,
    ground_of,
    has_pole,
    is_as_written,
    is_of_newforms,
    unwritten_terms,
)
from .check import enough_terms
from .run_method import run_stored
from .slips.slip_search import CONFIRMING, Beginning, Search, find_slips

_LARGEST_RETRY = 1000  # genus^2 * degree, up to which another reading of the input is tried
_RETRY_WORK = 30_000  # (genus * degree of the ground field)^2 * bits: a run of a second or two
_MISREAD = 2  # spare terms, so that forms under the wrong differential do not look dependent
_ORBITS = "one newform for each Galois orbit"
_TRY_ORBITS = "try --orbits (orbits=True)"
_GAVE_UP = "The search for one wrong coefficient reached its limit of work"
_NO_JACOBIAN = (
    "The newforms look valid, as their coefficients are multiplicative, but their orbits span the "
    "1-forms of no curve. They span those of an abelian variety, which need not be a curve's: is "
    "an orbit or an oldform missing?"
)


def evidence(source: Supply) -> Expansions | None:
    """The terms so far. Of what may be newforms, enough to try them as orbits."""
    known = source.known
    if known is None or known.genus < 2 or not _may_be_newforms(known):
        return known
    most = known.genus * known.field.degree
    return source.fetch(terms_needed(most)) if most**2 <= _LARGEST_RETRY else known


def _opening(expansions: Expansions) -> str:
    base = ground_of(expansions).base
    return f"the expansions are not those of a curve of genus {expansions.genus} over {base}"


def dependence(expansions: Expansions) -> NotACurve | None:
    """The error for forms whose first terms do not tell them apart, as those of a basis would."""
    g = expansions.genus
    if expansions.terms <= expansions.degree or has_pole(expansions):  # its term would be left out
        return None
    if g < 2:
        return _dependence(expansions, terms_for_independence(g, expansions.degree))
    # Newforms that stand for their orbits may agree for longer.
    terms = terms_for_independence(g * expansions.field.degree) + _MISREAD
    return _dependence(expansions, min(expansions.terms, terms))


def _dependence(expansions: Expansions, terms: int) -> NotACurve | None:
    early = _rows(expansions, terms).relations()
    if not early.height:
        return None
    terms = expansions.terms
    lasting = (early @ _rows(expansions, terms)).relations()
    if not lasting.height:
        return _not_an_embedding(expansions) or _too_many_zeros(expansions, early)
    involved = _involved(lasting @ early)
    which = f"see forms {', '.join(map(str, involved))}"
    if len(involved) == 1:
        which = f"form {involved[0]} is zero"
    elif len(involved) == 2:
        first, second = (forms_of(expansions, terms)[i - 1] for i in involved)
        verb = "repeats" if first == second else "is a multiple of"
        which += f": form {involved[1]} {verb} form {involved[0]}"
    return NotACurve(
        f"{_opening(expansions)}: they are linearly dependent to {terms} terms ({which}). "
        "Give each form of a basis once, and check that none is missing"
    )


def _rows(expansions: Expansions, terms: int) -> Matrix:
    return ground_of(expansions).flatten(forms_of(expansions, terms), terms)


def _involved(relations: Matrix) -> list[int]:
    return [i for i, c in enumerate(relations.rows()[0], 1) if c]


def _not_an_embedding(expansions: Expansions) -> NotACurve | None:
    """The error for sections of which no combination vanishes to the order 1 exactly."""
    if expansions.genus > 1 or expansions.terms < 2:
        return None
    if Matrix.of(expansions.field, [[w[0], w[1]] for w in forms_of(expansions, 2)]).rank() != 1:
        return None
    return NotACurve(
        f"{_opening(expansions)}: no ratio of two sections has a term in q^1. Either q is no "
        "uniformizer at the point, or a section is missing, so that their image has a cusp there"
    )


def _too_many_zeros(expansions: Expansions, relations: Matrix) -> NotACurve:
    involved, d = _involved(relations), expansions.degree
    which = f"form {involved[0]}"
    if len(involved) > 1:
        which = f"a combination of forms {', '.join(map(str, involved))}"
    kind = "a regular 1-form" if expansions.genus > 1 else "a section of their line bundle"
    return NotACurve(
        f"{_opening(expansions)}: they are independent, but {which} vanishes to an order above "
        f"{d}, and {kind} has only {d} zeros. Check that no form is missing, that q is a "
        "uniformizer, and that no form is given twice with a slip"
    )


def as_sections(expansions: Expansions, genera: Sequence[int] = (1, 0)) -> str:
    """A further sentence, if what was read as 1-forms looks like sections in such a genus."""
    count = expansions.genus
    if count < 2 or count**2 * expansions.field.degree > _LARGEST_RETRY:
        return ""
    plain = evolve(expansions, differential="dq") if has_pole(expansions) else expansions
    series, terms = coordinates_of(plain, plain.terms), plain.terms
    plain = evolve(plain, series=series, length=terms, differential="dq", padding=Padding())
    for genus in genera:
        if count >= genus + 2 and _multiply_as_sections(evolve(plain, low_genus=genus)):
            return (
                ". As the sections of a line bundle, and not 1-forms, the series may fit a curve "
                f"of genus {genus}: if that is what they are, try --genus {genus} (genus={genus})"
            )
    return ""


def _multiply_as_sections(expansions: Expansions) -> bool:
    """Whether products span what Riemann-Roch says. A hint is not worth a run and its check."""
    g, d = expansions.genus, expansions.degree
    k = 3 if (g, d) == (1, 3) else 2  # the degree of the equations
    terms = min(expansions.terms, (plan_of(SHARP, expansions, 1).terms or 0) + CONFIRMING)
    choices = combinations_with_replacement(forms_of(expansions, terms), k)
    products = [reduce(lambda v, w: v.mul_low(w, terms), factors) for factors in choices]
    dimension = k * d + 1 - g
    return terms > dimension and ground_of(expansions).flatten(products, terms).rank() == dimension


def diagnose(expansions: Expansions, error: ReconError) -> NotACurve:
    if expansions.genus < 2:
        advice = "They must be a basis over that field of all sections of one line bundle"
        cause = dependence(expansions) or _not_an_embedding(expansions)
        return cause or NotACurve(f"{_opening(expansions)}: {error}. {advice}")
    if repeated := dependence(expansions):  # first, as any other reading would pass over it
        genus, as_newforms = _try_orbits(expansions) if _may_be_newforms(expansions) else (0, False)
        hint = f". If they are newforms, their orbits fit a curve of genus {genus}: {_TRY_ORBITS}"
        return NotACurve(f"{repeated}{hint}") if as_newforms else repeated
    ground, g, opening = ground_of(expansions), expansions.genus, _opening(expansions)
    other = "dq" if expansions.differential == "dq/q" else "dq/q"
    swapped = evolve(expansions, differential=other)
    if has_pole(expansions) or (expansions.terms > 0 and not has_pole(swapped) and other == "dq/q"):
        swapped_fits = fits(swapped)
        if not swapped_fits and (search := _search(expansions, None)) and search.slips:
            return _named(expansions, None, search)
        if swapped_fits is not False:
            verdict = "fit" if swapped_fits else "may fit"
            return NotACurve(
                f'{opening}: {error}. They {verdict} with the differential "{other}" '
                f'in place of "{expansions.differential}": try --differential {other}'
                + ("" if swapped_fits else as_sections(expansions, [1]))
            )
        hint = as_sections(expansions) or (f". {ADVICE}" if has_pole(expansions) else "")
        return NotACurve(f"{opening}: {error}{hint}")
    if slip := _unused_powers(expansions):
        return NotACurve(f"{opening}: {error}. {slip}")
    genus, as_newforms = _try_orbits(expansions)
    if as_newforms and _may_be_newforms(expansions):
        return NotACurve(
            f"{opening}. As {_ORBITS}, they fit a curve of genus {genus}: {_TRY_ORBITS}"
        )
    if dependent := _dependence(expansions, min(expansions.terms, terms_for_independence(g))):
        return dependent
    others = ""
    if as_newforms:
        others = (
            f". If they are eigenforms that are not normalised, their conjugates fit a curve of "
            f"genus {genus}: only then {_TRY_ORBITS}"
        )
    elif as_newforms is None and _may_be_newforms(expansions):
        others = f". Or the forms are {_ORBITS}: {_TRY_ORBITS}"
    elif genus and is_of_newforms(rational := as_orbits(expansions)):
        return NotACurve(
            f"{opening}, nor of genus {genus} as {_ORBITS}. "
            + _where_it_fails(rational, _beginning(rational))
        )
    if ground.degree > 1 and expansions.parameters:
        others += f". Or the forms are a basis only over {expansions.field}"
    elif ground.degree > 1:
        K = expansions.field
        over_K = Embedding(renamed(K, GROUND_FIELD_VARIABLE), K, K.generator)
        over_K_fits = _fits_cheaply(evolve(expansions, ground=over_K, point_degree=None))
        remedy = (
            f"a basis over K = {K} but not over {ground.base}. Take a {ground.base}-basis, or, if "
            'the curve is defined over a larger field, name it with "ground_field" (--ground-field)'
        )
        if over_K_fits:
            return NotACurve(f"{opening}: the forms are {remedy}")
        if over_K_fits is None:
            others += f". Or the forms are {remedy}"
    padded = "".join(f". Note that {note} (terms=)" for note in unwritten_terms(expansions))
    beginning = _beginning(expansions)
    if (search := _search(expansions, beginning)) and search.slips:
        return _named(expansions, beginning, search, padded)
    where = _where_it_fails(expansions, beginning, search)
    if is_of_newforms(expansions):
        return NotACurve(f"{opening}. {where}")
    return NotACurve(f"{opening}: {error}. {where}{others}{padded}")


def _unused_powers(expansions: Expansions) -> str:
    """A sentence, if the coefficients look like those of a field of less than half the degree."""
    K, series = expansions.field, coordinates_of(expansions, expansions.terms)
    used = max((j for w in series for j, row in enumerate(w, 1) if any(row)), default=0)
    # Powers that are all there up to some point, and then stop, are no subfield's.
    if used < 3 or 2 * used > K.degree:
        return ""
    if not all(any(any(w[j]) for w in series) for j in range(used)):
        return ""
    return (
        f"Their coefficients have only {used} coordinates, but the field has degree {K.degree}: "
        "is there a slip in its polynomial?"
    )


def _search(expansions: Expansions, beginning: Beginning | None) -> Search | None:
    """The search for a slip, unless there is none, or the user could not find it in the input."""
    if not is_as_written(expansions) or (beginning and beginning.good == expansions.terms):
        return None
    return find_slips(expansions, beginning, fits)


def _named(
    expansions: Expansions, beginning: Beginning | None, found: Search, note: str = ""
) -> WrongCoefficient:
    lead = "One coefficient may be wrong"
    if beginning and beginning.is_confirmed:
        lead = f"The first {beginning.good} terms fit a curve, and one coefficient may be wrong"
    if len(found.slips) > 1:
        lead += f", but {len(found.slips)} single changes fit"
    if found.gave_up:
        note = f". {_GAVE_UP}, so other changes may fit too{note}"
    return WrongCoefficient(
        f"{_opening(expansions)}. {lead}: {'; or '.join(map(str, found.slips))}. With "
        f"{'any one of these' if len(found.slips) > 1 else 'that change'}, all {expansions.terms} "
        f"terms give a verified curve. Check it against the source of the series{note}",
        found.slips,
    )


def _beginning(expansions: Expansions) -> Beginning | None:
    """The model of the first terms, if they have one."""
    if (found := _model_of_first_terms(expansions)) or not _is_cheap(expansions):
        return found

    def fails(terms: int) -> bool:
        try:
            run_stored(SHARP, expansions.truncate(terms))
        except ReconError as error:
            return not isinstance(error, TooFewTerms)
        return False

    # The method may have read a wrong term that it can do without.
    most = min(expansions.terms, terms_needed(expansions.genus))
    good = bisect_left(range(most + 1), True, lo=1, key=fails) - 1
    return _model_of_first_terms(expansions.truncate(good)) if good < most else None


def _model_of_first_terms(expansions: Expansions) -> Beginning | None:
    try:
        outcome = run_stored(SHARP, expansions)
    except ReconError:
        return None

    def fails(terms: int) -> bool:
        try:
            verification.check(expansions.truncate(terms), outcome.curve, 0, primes=1)
        except ReconError:
            return True
        return False

    used = outcome.terms_used
    if fails(used):
        return None
    good = bisect_left(range(expansions.terms + 1), True, lo=used + 1, key=fails) - 1
    return Beginning(outcome.curve, used, good)


def _where_it_fails(
    expansions: Expansions, beginning: Beginning | None, search: Search | None = None
) -> str:
    """Terms that confirm a model before one breaks it point to a slip, and not to a wrong space."""
    searched = ""
    if search and search.gave_up:
        searched = f". {_GAVE_UP}"
    elif search:
        searched = ". No change of one coefficient was found to fit"
    if beginning and beginning.good == expansions.terms:
        return "The sharp method, with no assumed range, finds a model that fits them"
    if not (beginning and beginning.is_confirmed):
        if is_of_newforms(expansions):
            return _NO_JACOBIAN
        start = "Even their first terms gave no verified curve"
        if expansions.terms < (enough := enough_terms(expansions)):
            searched += f". A slip can be anywhere in so few terms, and {enough} may locate it"
        if beginning:
            start = f"The first {beginning.good} terms fit a curve, but so few may do so by chance"
        return (
            f"{start}{searched}. Either there are slips in the very first terms, or this space is "
            f"no curve's at all: check that it is the right one, with no form missing"
        ) + as_sections(expansions)
    good = beginning.good
    if is_of_newforms(expansions) and 3 * (good + 1) < min(expansions.terms, HECKE_TERMS):
        # A slip in a_n would mostly have shown in a_2n or a_3n.
        return f"{_NO_JACOBIAN} (Or a coefficient is wrong, as the first {good} terms fit a curve)"
    return f"The first {good} terms fit a curve, so a later coefficient may be wrong{searched}"


def _may_be_newforms(expansions: Expansions) -> bool:
    """Whether all forms begin with 1, and the field is not Q."""
    firsts = ([row[0] for row in w if row] for w in coordinates_of(expansions, 1))
    K = expansions.field
    return (
        K.is_number_field and K.degree > 1 and all(c[:1] == [1] and not any(c[1:]) for c in firsts)
    )


def _try_orbits(expansions: Expansions) -> tuple[int, bool | None]:
    """The genus under that reading, and whether it fits."""
    if expansions.field.degree == 1 or ground_of(expansions).base != QQ:
        return 0, False
    try:
        rational = as_orbits(expansions)
    except TooFewTerms:
        return 0, None
    except InputError:
        return 0, False
    return rational.genus, _fits_cheaply(rational)


def _fits_cheaply(expansions: Expansions) -> bool | None:
    """`fits`, or None if that costs too much, as on false data no number stays small."""
    return fits(expansions) if _is_cheap(expansions) else None


def _is_cheap(expansions: Expansions) -> bool:
    g, K, degree = expansions.genus, expansions.field, ground_of(expansions).base.degree
    if g * g * degree > _LARGEST_RETRY:
        return False
    rows = [row for w in coordinates_of(expansions, terms_needed(g)) for row in w]
    rows += [K.modulus.coeffs()] if K.modulus else []
    bits = max((fmpq(c).height_bits() for row in rows for c in row), default=0)
    return (g * degree) ** 2 * bits <= _RETRY_WORK


def fits(expansions: Expansions) -> bool | None:
    """Whether the expansions are a curve's, or None if there are too few terms to tell."""
    try:
        outcome = run_stored(SHARP, expansions)
        verification.check(expansions, outcome.curve, outcome.terms_used)
    except TooFewTerms:
        return None
    except ReconError:
        return False
    return True
