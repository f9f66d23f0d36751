"""A map between two curves, from their forms at corresponding points in one uniformizer."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from lazyseries import QQ, Truncated
from lazyseries.rings import Poly, Scalar

from ...errors import InputError, NotACurve, NotVerified, TooFewTerms
from ...geometry.morphisms import Morphism
from ...results.curve_maps import CurveMap
from ...results.result import Result
from ...sources import Source, fetched
from ...values.expansions import Expansions, forms_of, ground_of, is_rescaled, padding_of
from ...verification import LOCAL_TERMS
from ..model.find import reconstruct
from .check import MorphismCheck, check_image
from .find import Image, find_morphism, image_from, planned_terms


class Below:
    """The target's input. Where the map ramifies, the source's q is no uniformizer on the target.

    The reader takes series in q^k as series in q. If that is not enough, `forms` are in another
    function u of q. Either way `image` goes back to the q of the source.
    """

    def __init__(self, given: Expansions | Source, source: Expansions) -> None:
        self._given, self._field = given, source.field
        first = fetched(self._given, LOCAL_TERMS)
        require_compatible(source, first)
        self._stretch = int(padding_of(first).unit / padding_of(source).unit)
        self.ramification = max(_parameter(first).valuation(), 1)
        self.forms: Expansions | Source = given
        if self.ramification > 1 and isinstance(given, Source):
            self.forms = Source(self._in_u, spare_terms=given.spare_terms)
        elif self.ramification > 1:
            self.forms = self._in_u(0)

    def _in_u(self, terms: int) -> Expansions:
        e, data = self.ramification, fetched(self._given, self.ramification * (terms + 1))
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

    def image(self, result: Result) -> Image:
        """The point of the target's model, as series in q over the field of the source."""
        forms, e, k = self.forms, self.ramification, self._stretch
        own = image_from(result.curve, partial(fetched, forms))

        def image(order: int) -> list[Truncated]:
            n = -(-order // k)
            known = own(-(-n // e))
            if e == 1:
                series, n = [x.aligned(0) for x in known], min(x.order for x in known)
            elif (data := fetched(self._given, n)).terms < n:
                raise TooFewTerms(data.terms, n, "the map, in the forms of its target")
            else:
                u = _parameter(data)
                series = [_at(x, u, n) for x in known]
            moved = (x.truncate(n).inflate(k).over(self._field) for x in series)
            return [Truncated(x, 0, n * k) for x in moved]

        return image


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
    if target.genus > source.genus:
        raise InputError(
            f"a curve of genus {source.genus} has no map to one of genus {target.genus}. "
            "Are they in the wrong order?"
        )


def map_from_forms(
    source: Expansions | Source, target: Expansions | Source, degree: int | None, proof: bool
) -> CurveMap:
    """The verified map, of at most the `degree` that is given or that Hurwitz's formula allows."""
    first, second = (fetched(x, LOCAL_TERMS) for x in (source, target))
    below = Below(target, first)
    if second.genus > 1:
        most = (first.genus - 1) // (second.genus - 1)
        degree = min(degree or most, most)
    elif degree is None:
        raise InputError(
            f"nothing bounds the degree of a map to a curve of genus {second.genus}: give the "
            "degree, or a bound for it"
        )
    try:
        above, lower = (
            _curve(source, "source", 1, proof),
            _curve(below.forms, "target", below.ramification, proof),
        )
    except NotACurve as error:
        if (first.differential, second.differential) != ("dq", "dq/q"):
            raise
        raise NotACurve(
            f"{error}. The target's series were read as multiples of dq/q, and the source's of dq. "
            'If they vanish because the map ramifies, give their differential as "dq"'
        ) from None
    image = below.image(lower)
    try:
        found = find_morphism(source, above, lower.model, image, degree)
    except TooFewTerms:  # which names the first step to fall short, and not the longest
        given, x = min(first.terms, second.terms), _as_far_as_known(image, second.terms)
        lost = max(second.terms - x[0].order, 0) + max(c.start for c in x) + below.ramification
        needed = planned_terms(above, lower.model, degree) + lost
        raise TooFewTerms(given, needed, f"a map of degree at most {degree}") from None
    assert above.ground and above.point
    try:
        degree = MorphismCheck([found], above.ground, above.point, proof).counted_degree()
    except NotVerified:
        raise NotVerified(f"the series give no map of degree at most {degree}") from None
    found = Morphism(found.source, found.target, list(found.coordinates.values()), degree)
    check_series(found, above, source, image, target)
    check = "proof" if proof else "modular"
    return CurveMap(source=above, target=lower, morphism=found, check=check, verified=True)


def _curve(forms: Expansions | Source, role: str, ramification: int, proof: bool) -> Result:
    try:
        return reconstruct(forms, proof=proof)
    except TooFewTerms as error:
        given, needed = (ramification * (n + 1) - 1 for n in (error.given, error.needed))
        step = f"{error.step}, on the {role} alone. The map may need more"
        raise TooFewTerms(given, needed + ramification - 1, step) from None


def _as_far_as_known(image: Image, terms: int) -> Sequence[Truncated]:
    for order in range(terms, 0, -1):
        with suppress(TooFewTerms):
            return image(order)
    raise TooFewTerms(terms, terms + LOCAL_TERMS, "a first term of the map")


def check_series(
    morphism: Morphism,
    above: Result,
    source: Expansions | Source,
    image: Image,
    target: Expansions | Source,
) -> int:
    """The order up to which the map takes the source's series to the target's: as far as known."""
    first, second = (fetched(x, 0) for x in (source, target))
    own = _as_far_as_known(image_from(above.curve, lambda _: first), first.terms)
    wanted = _as_far_as_known(image, second.terms)
    order = min(x.order for x in (*own, *wanted))
    return check_image(morphism, ground_of(first), own, wanted, order)
