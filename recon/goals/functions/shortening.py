"""Short ways to write a function over Q: contents and powers pulled out, and y cleared."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from operator import mul

from flint import fmpq, fmpq_mpoly

from lazyseries import QQ

from ...algebra.integers import Factorer, remove
from ...algebra.polynomial_rings import Ring
from ...geometry.ambient import Ambient
from ...geometry.functions import Map, Term, UniversalCurve, sum_text
from ...geometry.polynomial_rows import PolynomialRows

Ratio = tuple[fmpq_mpoly, fmpq_mpoly]
_TRIED = 6  # of the ratios, which come shortest first
_FEW_VARIABLES = 6  # in more, a form hardly ever factors
_MOST_MERGED = 5  # earlier factors, into which a new one may be multiplied
_LONGEST_PRODUCT = 400  # pairs of terms


class _Product:
    """A constant times powers, of either sign, of distinct primitive polynomials."""

    def __init__(self, constant: fmpq, powers: Iterable[tuple[fmpq_mpoly, int]] = ()) -> None:
        self.constant, self.powers = constant, dict[str, tuple[fmpq_mpoly, int]]()
        for f, e in powers:
            key = str(f)
            self.powers[key] = f, self.powers.get(key, (f, 0))[1] + e

    @classmethod
    def of(cls, F: fmpq_mpoly, G: fmpq_mpoly) -> _Product:
        (a, above), (b, below) = map(_factor, (F, G))
        return cls(a / b, [*above, *((f, -e) for f, e in below)])

    def __mul__(self, other: _Product) -> _Product:
        powers = [*self.powers.values(), *other.powers.values()]
        return _Product(self.constant * other.constant, powers)

    def __pow__(self, k: int) -> _Product:
        return _Product(self.constant**k, ((f, k * e) for f, e in self.powers.values()))

    def exponent(self, key: str) -> int:
        return self.powers[key][1] if key in self.powers else 0

    def terms(self, ring: Ring) -> tuple[Term, Term]:
        top, bottom = (
            _regrouped(ring, [(f, sign * e) for f, e in self.powers.values() if sign * e > 0])
            for sign in (1, -1)
        )
        return Term(fmpq(self.constant.p), top), Term(fmpq(self.constant.q), bottom)


def _factor(f: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    constant, factors = (
        f.factor() if f.context().nvars() <= _FEW_VARIABLES else f.factor_squarefree()
    )
    return constant, [(g, int(e)) for g, e in factors]


def _regrouped(
    ring: Ring, factors: list[tuple[fmpq_mpoly, int]]
) -> tuple[tuple[fmpq_mpoly, int], ...]:
    """Factors of one exponent are multiplied out wherever that is shorter, as in x^8 - 1."""
    grouped = []
    for e in sorted({e for _, e in factors}, reverse=True):
        same = sorted((f for f, k in factors if k == e), key=lambda f: (f.total_degree(), str(f)))
        kept: list[fmpq_mpoly] = []
        for f in same:
            if len(f) > 1:
                kept = _with_factor(ring, kept, f, e)
        monomials = [f for f in same if len(f) == 1]
        grouped += [(f, e) for f in [*monomials, *kept]]
    return tuple(sorted(grouped, key=lambda power: len(power[0]) > 1))


def _with_factor(ring: Ring, kept: list[fmpq_mpoly], f: fmpq_mpoly, e: int) -> list[fmpq_mpoly]:
    """The factors and f, which is multiplied into as many of the last ones as saves most.

    The product of a few can be short, where that of two is not.
    """
    best, most_saved = [*kept, f], 0
    merged, length_apart = f, _length(ring, f, e)
    for k in reversed(range(len(kept))[-_MOST_MERGED:]):
        if len(merged) * len(kept[k]) > _LONGEST_PRODUCT:
            break
        merged = merged * kept[k]
        length_apart += _length(ring, kept[k], e)
        if (saved := length_apart - _length(ring, merged, e)) > most_saved:
            best, most_saved = [*kept[:k], merged], saved
    return best


def _length(ring: Ring, f: fmpq_mpoly, e: int) -> int:
    """The characters that f^e adds to a product, brackets and all."""
    return len(sum_text(ring, (Term(fmpq(2), ((f, e),)),))) - len("2")


def plain_function(ambient: Ambient, ratios: Sequence[Ratio], degree: int) -> Map:
    F, G = ratios[0]
    is_negative = ambient.ring.field == QQ and G.leading_coefficient() < 0
    parts = (-F, -G) if is_negative else (F, G)
    top, bottom = ((Term(fmpq(1), ((f, 1),)),) for f in parts)
    return Map(ambient, top, bottom, degree)


def short_function(ambient: Ambient, ratios: Sequence[Ratio], degree: int) -> Map:
    if ambient.ring.field != QQ or ratios[0][0].is_zero():
        return plain_function(ambient, ratios, degree)
    return _shortest(_as_map(ambient, way, degree) for way in _ways(ambient, ratios))


def short_j(ambient: Ambient, E4: Sequence[Ratio], E6: Sequence[Ratio], degree: int) -> Map:
    """j = 1728 E4^3 / (E4^3 - E6^2)."""
    cubes = _best(ambient, E4)
    options = []
    if ambient.model.equations:  # on the line, the one factored ratio is wanted
        pairs = product(cubes, _best(ambient, E6))
        options += [_as_difference(ambient, a**3, b**2, degree) for a, b in pairs]
    if ambient.is_affine:
        pairs = product(cubes, _inverses_of_delta(ambient, E4[0], E6[0]))
        options += [_as_map(ambient, a**3 * b, degree) for a, b in pairs]
    return _shortest(options)


def _inverses_of_delta(ambient: Ambient, E4: Ratio, E6: Ratio) -> list[_Product]:
    """1/Delta with y cleared from above, and from below. Its factors are made of the cusps."""
    (A, C), (B, D) = _cleared(ambient, *E4), _cleared(ambient, *E6)
    top, bottom = (A**3 * D**2 - B**2 * C**3) / 1728, C**3 * D**2
    return [
        _Product.of(*_cleared(ambient, top, bottom)) ** -1,
        _Product.of(*_cleared(ambient, bottom, top)),
    ]


def quotient(ambient: Ambient, above: Ratio, below: Ratio) -> Map:
    """The function that is the quotient of two ratios of one degree."""
    return _as_map(ambient, _Product.of(*above) * _Product.of(*below) ** -1, None)


def short_universal_curve(
    ambient: Ambient, E4: Sequence[Ratio], E6: Sequence[Ratio], square: Sequence[Ratio] | None
) -> UniversalCurve:
    """A = -27 E4 f^4 and B = 54 E6 f^6, up to powers. With no `square` f^2, any twist will do."""
    twists = _best(ambient, square) if square else [_Product(fmpq(1))]
    step, options = 2 if square else 1, []
    for a, b, d in product(_best(ambient, E4), _best(ambient, E6), twists):
        A, B = _Product(fmpq(-27)) * a * d**2, _Product(fmpq(54)) * b * d**3
        for is_integral in (True, False) if ambient.model.equations else (True,):
            scale = _needless_scale(A, B, step, is_integral)
            parts = (_of_degree_zero(ambient, f * scale**-k) for f, k in ((A, 2), (B, 3)))
            options.append(UniversalCurve(*(_as_map(ambient, f, None) for f in parts)))
    return min(options, key=lambda option: len(repr(option)))


def _needless_scale(A: _Product, B: _Product, step: int, is_integral: bool) -> _Product:
    """The largest `step`-th power whose square divides A and whose cube divides B.

    With `is_integral` it also clears their denominators, and else it removes only common ones.
    """
    powers = [
        (f, _needless_exponent(A.exponent(key), B.exponent(key), step, is_integral))
        for key, (f, _) in (A.powers | B.powers).items()
    ]
    constant, a, b = fmpq(1), A.constant, B.constant
    for p in Factorer().primes(a.p.gcd(b.p) * a.q * b.q):
        in_a, in_b = (remove(c.p, p)[0] - remove(c.q, p)[0] for c in (a, b))
        constant *= fmpq(p) ** _needless_exponent(in_a, in_b, step, is_integral=True)
    return _Product(constant, powers)


def _needless_exponent(in_A: int, in_B: int, step: int, is_integral: bool) -> int:
    """The exponent of one factor in that scale, from its exponents in A and B."""
    k = min(in_A // (2 * step), in_B // (3 * step))
    if k < 0 and not is_integral:
        in_both_denominators = min(-in_A // (2 * step), -in_B // (3 * step))
        k = -max(in_both_denominators, 0)
    return step * k


def _of_degree_zero(ambient: Ambient, ratio: _Product) -> _Product:
    """The ratio over a power of the first coordinate. On an affine model z does that."""
    if ambient.is_affine:
        return ratio
    polynomials, exponents = zip(*ratio.powers.values(), strict=True)
    degree = sum(map(mul, PolynomialRows(ambient, polynomials).degrees, exponents))
    return ratio * _Product(fmpq(1), [(ambient.ring.gens[0], -degree)])


def _ways(ambient: Ambient, ratios: Sequence[Ratio]) -> Iterator[_Product]:
    yield from (_Product.of(*ratio) for ratio in ratios[:_TRIED])
    if ambient.is_affine:
        yield _Product.of(*_cleared(ambient, *ratios[0]))
        yield _Product.of(*_cleared(ambient, *ratios[0][::-1])) ** -1


def _best(ambient: Ambient, ratios: Sequence[Ratio]) -> list[_Product]:
    ways = {repr(_as_map(ambient, way, 0)): way for way in _ways(ambient, ratios)}
    return [ways[text] for text in sorted(ways, key=len)[:3]]


def _cleared(ambient: Ambient, F: fmpq_mpoly, G: fmpq_mpoly) -> Ratio:
    """The same ratio on an affine model in lowest terms, with no y below and no y^2 above."""
    for equation in ambient.model.equations:
        x, y = ambient.ring.gens
        G = _linear_in_y(G, equation)
        has_y = G.degrees()[1] > 0
        conjugate = G.compose(x, y - equation.derivative("y")) if has_y else G**0
        F, G = _linear_in_y(F * conjugate, equation), _linear_in_y(G * conjugate, equation)
    common = F.gcd(G)
    return F / common, G / common


def _linear_in_y(f: fmpq_mpoly, equation: fmpq_mpoly) -> fmpq_mpoly:
    """f modulo the equation. The variables are swapped for the division, so that y^2 leads."""
    x, y = f.context().gens()
    return (f.compose(y, x) % equation.compose(y, x)).compose(y, x)


def _as_map(ambient: Ambient, ratio: _Product, degree: int | None) -> Map:
    top, bottom = ratio.terms(ambient.ring)
    return Map(ambient, (top,), (bottom,), degree)


def _as_difference(ambient: Ambient, cube: _Product, square: _Product, degree: int) -> Map:
    a, b = (cube * square**-1).terms(ambient.ring)
    top, minus = a._replace(constant=1728 * a.constant), b._replace(constant=-b.constant)
    return Map(ambient, (top,), (a, minus), degree)


def _shortest(options: Iterable[Map]) -> Map:
    return min(options, key=lambda option: len(repr(option)))
