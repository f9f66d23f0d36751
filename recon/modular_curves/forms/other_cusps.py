"""The forms of X0(N)/W at the cusps to which no involution takes infinity, by exact algebra.

The Eisenstein series of level 1, at dz for the divisors d of N, generate the function field of
X0(N), and their expansions at every cusp are plain. So each form is a ratio of two polynomials in
them, traced over W. Linear algebra at infinity finds such a ratio, and Sturm's bound proves it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial, reduce
from itertools import count
from math import gcd
from random import Random
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from lazyseries import QQ, Matrix, Step, concrete, from_terms
from lazyseries.rings import Poly

from ... import limits
from ...errors import ReconError
from ..groups.levels import divisors
from .basis_terms import sturm_bound
from .traces import cyclotomic_field

# Each (k, d) is the factor d^(k/2) E_k(dz). In weight 2, E_2(z) is subtracted to make it modular.
Monomial: TypeAlias = tuple[tuple[int, int], ...]
Polynomial: TypeAlias = dict[Monomial, fmpq]

_EISENSTEIN = {2: -24, 4: 240, 6: -504}  # the coefficient of q in E_k
_SPARE_WEIGHT = 2


class Ratio(NamedTuple):
    """A form as the ratio of the traces of two polynomials."""

    top: Polynomial
    bottom: Polynomial


class Place(NamedTuple):
    """The image under w_Q of the cusp h/N, where h^2 divides N. That cusp has width 1."""

    h: int
    Q: int


class EisensteinRing:
    """The traces over W of the polynomials in Eisenstein series on X0(N), which has this index."""

    def __init__(self, level: int, group: Sequence[int], index: int) -> None:
        self._level, self._group, self._index = level, group, index
        self._monomials: dict[int, list[Monomial]] = {0: [()]}

    def step(self, weight: int) -> Step:
        """The most terms that `ratios` reads of forms of this weight."""
        low = self._highest_denominator
        order = min(self._sturm(low + weight), limits.CUSP_SYSTEM) - 1
        return Step(
            "the other cusps",
            order,
            f"Sturm's bound in weight {low + weight}, if each form is a ratio of polynomials in "
            f"Eisenstein series whose denominator has weight at most {low}",
        )

    @cached_property
    def _highest_denominator(self) -> int:
        """An assumed bound: a little past the weight where the monomials outnumber the forms."""
        every = divisors(self._level)
        # E_4 and E_6 at 2z and 3z are polynomials in the others, and on Gamma0(4) those at z too.
        free = [d for d in every if gcd(d, 6) == 1 and self._level % 4]
        weights = [2] * (len(every) - 1) + [4, 6] * len(free)

        @cache
        def monomials(weight: int, first: int) -> int:
            if weight <= 0 or first == len(weights):
                return int(weight == 0)
            return monomials(weight - weights[first], first) + monomials(weight, first + 1)

        enough = next(k for k in count(2, 2) if 12 * monomials(k, 0) > k * self._index)
        return enough + _SPARE_WEIGHT

    def ratios(self, weight: int, forms: Callable[[int], list[list[fmpq]]]) -> list[Ratio]:
        """Some invariant cusp forms, for which `forms(n)` has the coefficients of q, ..., q^n."""
        found: dict[int, Ratio] = {}
        for low in range(2, self._highest_denominator + 1, 2):
            terms = self._sturm(low + weight)
            limits.require_within(terms, limits.CUSP_SYSTEM, "the size of the system for the cusps")
            trace = self._traces(Place(1, 1), terms)
            tops, bottoms = (self._independent(k, trace, terms) for k in (low + weight, low))
            known = _matrix([trace(m) for m in tops], terms)
            rows = forms(terms - 1)
            for i in (i for i in range(len(rows)) if i not in found):
                form = Poly.of(QQ, [0, *rows[i]])
                multiples = _matrix([form.mul_low(trace(m), terms) for m in bottoms], terms)
                if not (relation := _first_relation(Matrix.stack([known, multiples]))):
                    break  # the later forms are no likelier to have one
                top = {m: -c for m, c in zip(tops, relation, strict=False) if c}
                rest = zip(bottoms, relation[len(tops) :], strict=True)
                bottom = {m: c for m, c in rest if c}
                found[i] = Ratio(top, bottom)
            if len(found) == len(rows):
                return list(found.values())
        raise ReconError(
            "the cusps were not found: a form is no ratio of polynomials in Eisenstein series "
            f"whose denominator has weight at most {self._highest_denominator}"
        )

    def expand(self, ratios: Sequence[Ratio], place: Place, terms: int) -> list[Poly]:
        """The forms at a cusp up to O(q^terms), over the field of the h-th roots of 1."""
        traces = cache(lambda n: self._traces(place, n))

        def value(f: Polynomial, n: int) -> Poly:
            K = cyclotomic_field(place.h)
            total = fmpq_mat([list(f.values())]) * _matrix(list(map(traces(n), f)), n).parts[0]
            return Poly.from_coordinates(K, fmpq_mat(K.degree, n, total.entries()).tolist())

        found = []
        for top, bottom in ratios:
            weight = sum(k for k, _ in next(iter(bottom)))
            zeros = sturm_bound(weight, self._index, 1)
            series = from_terms(partial(value, bottom), field=cyclotomic_field(place.h))
            order = series.within(0, zeros.order, because=zeros.because).valuation()
            above, below = (value(f, order + terms).right_shift(order) for f in (top, bottom))
            found.append(above.mul_low(below.inverse_series_trunc(terms), terms))
        return found

    def _sturm(self, weight: int) -> int:
        """The terms that determine an invariant form, from its constant term on."""
        return concrete(sturm_bound(weight, self._index, len(self._group)).order) + 1

    def _independent(
        self, weight: int, trace: Callable[[Monomial], Poly], terms: int
    ) -> list[Monomial]:
        monomials = self._of_weight(weight)
        rows = _matrix([trace(m) for m in monomials], terms)
        return [monomials[i] for i in rows.transpose().some_pivots()]

    def _of_weight(self, weight: int) -> list[Monomial]:
        """The monomials, or a sample where they far outnumber the dimension of the forms."""
        if weight not in self._monomials:
            found = sorted(set(self._products(weight)))
            size = min(len(found), 2 * self._sturm(weight))
            self._monomials[weight] = Random(0).sample(found, size)
        return self._monomials[weight]

    def _products(self, weight: int) -> Iterator[Monomial]:
        for k in (k for k in _EISENSTEIN if k <= weight):
            for d in (d for d in divisors(self._level) if (k, d) != (2, 1)):
                yield from (tuple(sorted([*m, (k, d)])) for m in self._of_weight(weight - k))

    def _traces(self, place: Place, terms: int) -> Callable[[Monomial], Poly]:
        @cache
        def series(k: int, d: int) -> Poly:
            return _eisenstein(k, _image(d, place.Q), self._level, place.h, terms)

        @cache
        def product(monomial: Monomial, Q: int) -> Poly:
            if len(monomial) > 1:
                return product(monomial[:-1], Q).mul_low(product(monomial[-1:], Q), terms)
            ((k, d),) = monomial
            return series(k, _image(d, Q)) - series(k, Q) if k == 2 else series(k, _image(d, Q))

        return cache(lambda m: reduce(Poly.__add__, (product(m, Q) for Q in self._group)))


def _image(d: int, Q: int) -> int:
    """w_Q takes a form of level 1 at dz to the same form at this multiple of z."""
    return d * Q // gcd(d, Q) ** 2


def _eisenstein(k: int, d: int, N: int, h: int, terms: int) -> Poly:
    """E_k after (d, 0; 0, 1)(1, 0; N/h, 1), which SL_2(Z) takes to (A, B; 0, D) on the left."""
    K, A = cyclotomic_field(h), gcd(d, N // h)
    D = d // A
    B, step = pow(N // h // A, -1, D), A // D
    root = (K.generator if h > 2 else K(-1)) ** (B * h // D) if D > 1 else K(1)
    powers = [root**n for n in range(D)]
    later = (
        powers[n % D] * (_EISENSTEIN[k] * fmpz(n).divisor_sigma(k - 1))
        for n in range(1, terms // step + 1)
    )
    scale: int = step ** (k // 2)
    return Poly.of(K, [1, *later]).inflate(step).truncate(terms) * scale


def _matrix(series: Sequence[Poly], terms: int) -> Matrix:
    """A row for each series: these terms of its first coordinate, then of the next."""
    entries: list[fmpq] = []
    for f in series:
        parts = [fmpq_poly(part, f.denominator).coeffs() for part in f.parts]
        for part in parts + [[]] * (f.field.degree - len(parts)):
            entries += part + [fmpq()] * (terms - len(part))
    return Matrix(QQ, [fmpq_mat(len(series), len(entries) // len(series), entries)])


def _first_relation(rows: Matrix) -> list[fmpq] | None:
    """An exact relation between the first row that seems to depend on earlier ones and those."""
    pivots = rows.transpose().some_pivots()
    if len(pivots) == rows.height:
        return None
    size = next(i for i in count() if i not in pivots) + 1
    relations = rows.take(range(size)).relations()
    return (
        [*relations.parts[0].entries(), *[fmpq()] * (rows.height - size)]
        if relations.height
        else None
    )
