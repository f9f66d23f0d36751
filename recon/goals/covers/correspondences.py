"""A map between two curves, from their forms at corresponding points in one uniformizer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lazyseries import QQ, Truncated
from lazyseries.rings import Poly, Scalar

from ...errors import InputError, NotACurve, NotVerified, TooFewTerms
from ...geometry.morphisms import Morphism, check_degree
from ...methods.on_model.coordinates import expand_point
from ...planning.planner import most_needed
from ...planning.requests import Request
from ...records import Record
from ...sources import Source
from ...supply import Supply
from ...values.expansions import Expansions, forms_of, ground_of, is_rescaled, padding_of
from ...verification import LOCAL_TERMS, locate
from ..model.find import MODEL
from ..subjects import Subject
from ..work import Work
from .check import MorphismCheck, check_image
from .find import MAP, Image, find_morphism, image_from, map_request, targets_of, terms_for_point


class Below:
    """The target's input. Where the map ramifies, the source's q is no uniformizer on the target.

    The reader takes series in q^k as series in q. If that is not enough, the target is found
    from `forms_in_u`, for another function u of q.
    Either way `image` goes back to the q of the source.
    """

    def __init__(self, given: Supply, source: Expansions) -> None:
        self.given, self._field = given, source.field
        first = given.fetch(LOCAL_TERMS)
        require_compatible(source, first)
        self._stretch = int(padding_of(first).unit / padding_of(source).unit)
        self.ramification = max(_parameter(first).valuation(), 1)

    def forms_in_u(self) -> Expansions | Source:
        if self.given.is_complete:
            return self._in_u(0)
        return Source(self._in_u, spare_terms=self.given.spare_terms)

    def terms_in_q(self, terms: int) -> int:
        """The terms that give so many in u. A form is the derivative of a function of u."""
        return self.ramification * (terms + 1) if self.ramification > 1 else terms

    def _in_u(self, terms: int) -> Expansions:
        e, data = self.ramification, self.given.fetch(self.terms_in_q(terms))
        K, u, n = data.field, _parameter(data), data.terms
        series = forms_of(data, n)
        if data.genus > 1:
            series, n = [w.integral() for w in series], n + 1
        else:
            series, n = _ratios(data)
        found = [_in_powers(s, u, n, e) for s in series]
        if data.genus > 1:
            found = [[c * k for k, c in enumerate(w)][1:] for w in found]
        rows = [[[K.coordinates(c)[j] for c in w] for j in range(K.degree)] for w in found]
        low_genus = data.genus if data.genus < 2 else None
        ground, assumed = ground_of(data), data.assumptions
        return Expansions(
            ground, rows, len(found[0]), label=data.label, assumed=assumed, low_genus=low_genus
        )

    def image(self, record: Record, forms: Supply) -> Image:
        """The point of the target's model, as series in q over the field of the source."""
        own, step = image_from(record.curve, forms), self.ramification * self._stretch

        def image(order: int) -> list[Truncated]:
            n = -(-order // self._stretch)
            return self._in_q(own(-(-order // step)), self.given.require(n).truncate(n))

        return image

    def known_image(self, record: Record, forms: Expansions) -> list[Truncated]:
        """The same, as far as the terms at hand give it."""
        return self._in_q(_known_point(record, forms), self.given.fetch(0))

    def _in_q(self, point: Sequence[Truncated], data: Expansions) -> list[Truncated]:
        e, k = self.ramification, self._stretch
        n = min(data.terms, e * min(x.order for x in point))
        series = (_at(x, _parameter(data), n) if e > 1 else x.aligned(0) for x in point)
        return [Truncated(x.truncate(n).inflate(k).over(self._field), 0, n * k) for x in series]


def _known_point(record: Record, forms: Expansions) -> list[Truncated]:
    return expand_point(record.curve, forms, locate(forms, record.curve))


def _ratios(data: Expansions) -> tuple[list[Poly], int]:
    """The sections over one of the least order, and how far those are known."""
    series = forms_of(data, data.terms)
    unit = min((s for s in series if not s.is_zero()), key=Poly.valuation, default=None)
    if unit is None:
        raise TooFewTerms(data.terms, data.terms + 1, "a first term of the target's sections")
    k, n = unit.valuation(), data.terms - unit.valuation()
    inverse = unit.right_shift(k).inverse_series_trunc(n)
    return [s.right_shift(k).mul_low(inverse, n) for s in series], n


def _parameter(data: Expansions) -> Poly:
    """A uniformizer of the target: a form's integral, or a ratio of sections less its value."""
    if data.genus > 1:
        options = [w.integral() for w in forms_of(data, data.terms)]
    else:
        options = [s - s.truncate(1) for s in _ratios(data)[0]]
    if not (options := [s for s in options if not s.is_zero()]):
        raise TooFewTerms(data.terms, 2 * data.terms + 1, "a first term of the target's forms")
    return min(options, key=Poly.valuation)


def _in_powers(series: Poly, u: Poly, n: int, e: int) -> list[Scalar]:
    """The coefficients of a series as one in u, for both known up to O(q^n)."""
    found, power = [], Poly.constant(u.field, 1)
    for k in range(0, n, e):
        found.append(c := series[k] / power[k])
        series, power = series - power * c, power.mul_low(u, n)
    if not series.truncate(n).is_zero():
        raise NotVerified("the target's series all vanish at q = 0, but come from no ramified map")
    return found


def _at(x: Truncated, u: Poly, n: int) -> Poly:
    value = Poly.constant(u.field, 0)
    for c in reversed(x[0 : x.order]):
        value = value.mul_low(u, n) + Poly.constant(u.field, c)
    return value


def require_compatible(source: Expansions, target: Expansions) -> None:
    if source.parameters or target.parameters:
        raise InputError("maps are for curves over a number field, and not for families")
    above, below = ground_of(source), ground_of(target)
    if target.field not in (source.field, QQ) or below.base != above.base:
        raise InputError(
            f"the source's series lie over {source.field} and the target's over {target.field}: "
            "give both over one field, with one ground field"
        )
    if (padding_of(target).unit / padding_of(source).unit).q != 1:
        raise InputError("the source's series are in a power of q, and the target's are not")
    if is_rescaled(source) or is_rescaled(target):
        raise InputError(
            "the reader removed a radical from the uniformizer, so the two files no longer share "
            "one: give their series without it"
        )


def request(source: Subject, target: Subject, degree: int | None) -> Request:
    """The steps of a map of at most the degree that is given, or that Hurwitz's formula allows."""
    degree = None if degree is None else check_degree(degree)
    above, below = source.outline.genus, target.outline.genus
    if below > above:
        raise InputError(
            f"a curve of genus {above} has no map to one of genus {below}. "
            "Are they in the wrong order?"
        )
    if below > 1:
        most = (above - 1) // (below - 1)
        degree = min(degree or most, most)
    elif degree is None:
        raise InputError(
            f"nothing bounds the degree of a map to a curve of genus {below}: give the "
            "degree, or a bound for it"
        )
    return map_request(MAP, targets_of(target.outline), degree)


def map_from_forms(
    source: Work[Subject], target: Work[Subject], steps: Request
) -> tuple[Work[Subject], Morphism]:
    """The work on the target, which is new if the map ramifies, and the verified map."""
    first, second = source.subject.first_terms(), target.subject.first_terms()
    below = Below(target.subject.given, first)
    if below.ramification > 1:
        target = Work(Subject(Supply(below.forms_in_u()), target.subject.choices), MODEL)
    try:
        with source.reading([steps]):
            found = _verified(source.subject, source.ask(), below, target, steps.arguments[-1])
    except TooFewTerms as short:
        raise _too_few(source, below, target, steps, short) from None
    except NotACurve as error:
        if (first.differential, second.differential) != ("dq", "dq/q"):
            raise
        raise NotACurve(
            f"{error}. The target's series were read as multiples of dq/q, and the source's of dq. "
            'If they vanish because the map ramifies, give their differential as "dq"'
        ) from None
    target.count_planned(source.plan([steps]).terms or 0)
    return target, found


def _verified(
    source: Subject, above: Record, below: Below, target: Work[Subject], degree: Any
) -> Morphism:
    assert above.ground and above.point
    lower = target.ask()
    image = below.image(lower, target.subject.supply)
    found = find_morphism(source.on_model(above), lower.model, image, degree, MAP)
    try:
        check = MorphismCheck([found], above.ground, above.point, source.choices.proof)
        degree = check.counted_degree()
    except NotVerified:
        raise NotVerified(f"the series give no map of degree at most {degree}") from None
    found = Morphism(found.source, found.target, list(found.coordinates.values()), degree)
    known = below.known_image(lower, target.subject.first_terms())
    check_series(found, above, source.first_terms(), known)
    return found


def _too_few(
    source: Work[Subject], below: Below, target: Work[Subject], steps: Request, short: TooFewTerms
) -> TooFewTerms:
    """The error, with a number of terms that suffices for both inputs."""
    outline, e = target.subject.outline, below.ramification
    most, step = most_needed([steps], source.subject.outline, source.known_model)
    if source.known_model is None:
        most = max(most, short.needed)
    in_u = [terms_for_point(*model, -(-most // e)) for model in targets_of(outline) if e > 1]
    needed = max(most, below.terms_in_q(max([target.plan([]).terms or 0, *in_u])))
    given = min(supply.fetch(0).terms for supply in (source.subject.given, below.given))
    return TooFewTerms(given, needed, step)


def check_series(
    morphism: Morphism, above: Record, source: Expansions, image: Sequence[Truncated]
) -> int:
    """The order up to which the map takes the source's series to an image: as far as known."""
    own = _known_point(above, source)
    order = min(x.order for x in (*own, *image))
    return check_image(morphism, ground_of(source), own, image, order)
