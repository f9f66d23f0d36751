"""Pade and Hermite-Pade approximants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from ..bounds import Bound, concrete, minimum
from ..errors import DomainError, UnexpectedRank
from ..family import Family
from ..graph import Lazy
from ..printing import format_sum
from ..relations import Step
from ..rings import ExactField, Poly, Truncated
from ..series import Series
from ..sources import polynomial
from .guesses import Guess, ends, function, natural, read
from .least_relations import Relation, approximate, confirmed


class Pade(Guess):
    """A quotient of coprime polynomials that agrees with a series y up to O(q^precision).

    The first nonzero coefficient of the denominator is 1. As a `Guess` it is the relation
    denominator * y - numerator.

    Attributes:
        numerator: A polynomial, as a `Series`.
        denominator: A polynomial, as a `Series`.

    >>> from lazyseries import pade, q
    >>> pade(q.exp(), 1, 1).get()
    y = (1 + 1/2*q)/(1 - 1/2*q) + O(q^3)   [a guess, confirmed by no spare terms]
    """

    def __init__(self, numerator: Series, denominator: Series, precision: int, spare: int) -> None:
        super().__init__([-numerator, denominator], ["", "y"], precision, spare)
        self.numerator, self.denominator = numerator, denominator

    def _statement(self) -> str:
        quotient = f"({self.numerator})/({self.denominator})"
        return f"y = {format_sum([(1, quotient), (1, f'O(q^{self.precision})')])}"


def pade(f: Series, m: Bound, n: Bound, *, spare: Bound | None = None) -> Lazy[Pade]:
    """The Pade approximant [m/n] of a series, as a `Lazy` value that a `Plan` can count.

    It agrees with a power series up to O(q^(m + n + 1)). A pole of order k is a factor q^k of the
    denominator, and it agrees up to O(q^(m + n + 1 - 2k)).

    Args:
        f: The series.
        m: The most that the degree of the numerator can be.
        n: The most that the degree of the denominator can be.
        spare: How many further terms must agree. By default none must, but the answer is compared
            with all the terms of stored data, and says how many do.

    Raises:
        UnexpectedRank: No such quotient agrees that far, as for [1/1] of the cosine.
        TooFewTerms: An input is too short. The answer's `get` raises both.

    >>> from lazyseries import from_data, pade
    >>> pade(from_data([0, 1, 1, 2, 3, 5, 8, 13]), 2, 2).get()
    y = (q)/(1 - q - q^2) + O(q^8)   [a guess, confirmed by 4 spare terms]
    """
    f, m, n = function(f), natural(m, "a degree"), natural(n, "a degree")
    more = natural(spare or 0, "spare")
    # The surest pole takes its order from the denominator, and again from the exponents.
    step = Step(f"the [{m}/{n}] Pade approximant", m + n + 2 * minimum(f.range.high, 0) + more)
    stored = [end for end in ends([f]) if end is not None] if spare is None else []
    return read([f], step, stored).map(partial(_pade, f.field, m, n, more))


def _pade(field: ExactField, m: Bound, n: Bound, spare: Bound, values: list[Truncated]) -> Pade:
    (known,), m, n = values, concrete(m), concrete(n)
    if (pole := max(-known.start, 0)) > n:
        raise UnexpectedRank(f"a denominator of degree {n} cannot give the pole of this series")
    series, terms = known.aligned(-pole).over(field), m + n - pole + 1
    top, bottom = _euclid(series, terms, m)
    if not bottom[0]:
        raise UnexpectedRank(
            f"no quotient of degrees [{m}/{n}] agrees with the series up to O(q^{terms - pole})"
        )
    top, bottom = top * (1 / bottom[0]), bottom * (1 / bottom[0])
    agreed = Truncated(series * bottom - top, 0, known.order + pole).start
    if agreed < terms + concrete(spare):
        raise UnexpectedRank(
            f"the [{m}/{n}] Pade approximant differs from the series at q^{agreed - pole}, "
            "which is a spare term: try higher degrees"
        )
    free = top.degree() + bottom.degree() + 1
    return Pade(polynomial(top), polynomial(bottom, start=pole), agreed - pole, agreed - free)


def _euclid(series: Poly, terms: int, degree: int) -> tuple[Poly, Poly]:
    """The least (r, t) with r = t * series modulo q^terms, and r of at most this degree."""
    one = Poly.constant(series.field, 1)
    (r0, t0), (r, t) = (one.left_shift(terms), one * 0), (series.truncate(terms), one)
    while (top := r.degree()) > degree:
        scale = 1 / r[top]
        r, t = r * scale, t * scale
        while (gap := r0.degree() - top) >= 0:
            c = r0[top + gap]
            r0, t0 = r0 - (r * c).left_shift(gap), t0 - (t * c).left_shift(gap)
        (r0, t0), (r, t) = (r, t), (r0, t0)
    return r, t


def hermite_pade(
    series: Sequence[Series], degrees: Sequence[Bound] | Bound, *, spare: Bound | None = None
) -> Lazy[Guess]:
    """Polynomials p, not all zero, for which the sum of the p[i] * series[i] is small, lazily.

    From the least valuation that the ranges allow, one term fewer vanishes than the polynomials
    have coefficients. Of such relations it is the least, as for `guess_algebraic`.

    Args:
        series: A list of series.
        degrees: For each polynomial the most that its degree can be, or one bound for all.
        spare: How many further terms must vanish. By default none must, but the answer is tried
            on all the terms of stored data, and says how many do.

    Raises:
        DomainError: There is no series, or not one degree for each.
        UnexpectedRank: The spare terms allow or confirm no relation.
        TooFewTerms: An input is too short. The answer's `get` raises these two.

    >>> from lazyseries import hermite_pade, q
    >>> hermite_pade([q**0, q.exp(), q.exp() ** 2], 1).get()
    (3 - q)*f2 - 4*q*f1 + (-3 - q)*f0 = O(q^5)   [a guess, confirmed by no spare terms]
    """
    if not isinstance(series, Sequence) or not series:
        raise DomainError("give a list of one or more series")
    field = Family.of(*map(function, series)).field
    members = [f.over(field) for f in series]
    given = degrees if isinstance(degrees, Iterable) else [degrees] * len(members)
    if len(bounds := [natural(d, "a degree") for d in given]) != len(members):
        raise DomainError(f"{len(bounds)} degrees do not fit {len(members)} series")

    def answer(found: Relation) -> Guess:
        names = [f"f{i}" for i in range(len(members))]
        return Guess(
            [*map(polynomial, found.polynomials)], names, found.residual.start, found.spare
        )

    name = "Hermite-Pade approximant"
    if spare is None:
        return approximate(members, bounds, name).map(answer)
    return confirmed(members, bounds, name, natural(spare, "spare"), or_all=False).map(answer)
