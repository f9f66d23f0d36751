"""A function on a model, as a ratio of polynomials that are left factored."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache, cached_property, reduce
from math import prod
from operator import add, mul
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly

from lazyseries import QQ, Embedding, Series, concrete
from lazyseries.printing import format_sum
from lazyseries.rings import Scalar

from ..algebra.polynomial_rings import Ring
from ..algebra.reductions import Jet, Scalars, identity_of
from ..errors import NotVerified
from .ambient import Ambient
from .lengths import order_up_to, pinned_unless_zero
from .local_expansions import Arc
from .polynomial_rows import PolynomialRows


class Term(NamedTuple):
    """A constant times powers of polynomials."""

    constant: Scalar
    factors: tuple[tuple[fmpq_mpoly, int], ...] = ()

    def times(self, other: Term) -> Term:
        return Term(self.constant * other.constant, self.factors + other.factors)

    def power(self, k: int) -> Term:
        return Term(self.constant**k, tuple((f, e * k) for f, e in self.factors))


Sum: TypeAlias = tuple[Term, ...]


class Map:
    """A function of at most `degree` poles. `numerator` and `denominator` are text.

    As one of several projective coordinates, it need not be a function: its two parts may then
    differ in degree.
    """

    def __init__(
        self, ambient: Ambient, top: Sum, bottom: Sum, degree: int | None, is_function: bool = True
    ) -> None:
        self.ambient, self.top, self.bottom, self.degree = ambient, top, bottom, degree
        self._is_function = is_function
        self._leading_terms: dict[Hashable, tuple[int, Any]] = {}

    @cached_property
    def numerator(self) -> str:
        return sum_text(self.ambient.ring, self.top)

    @cached_property
    def denominator(self) -> str:
        return sum_text(self.ambient.ring, self.bottom)

    @property
    def text(self) -> str:
        """The ratio, or the numerator alone if the denominator is 1."""
        return ratio_text(self.numerator, self.denominator)

    def __repr__(self) -> str:
        return f"({self.numerator}) / ({self.denominator})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Map) and (repr(self), self.degree) == (repr(other), other.degree)

    @cached_property
    def _polynomials(self) -> tuple[PolynomialRows, list[list[tuple[int, int]]], list[int]]:
        """The distinct polynomials, each term as powers of them, and the degree of each term."""
        ring, terms = self.ambient.ring, (*self.top, *self.bottom)
        distinct: list[fmpq_mpoly] = []
        powers = []
        for constant, factors in terms:
            listed = [(ring.make([((0,) * len(ring.names), constant)]), 1), *factors]
            distinct += [f for f, _ in listed if f not in distinct]
            powers.append([(distinct.index(f), e) for f, e in listed])
        try:
            rows = PolynomialRows(self.ambient, distinct)
        except ValueError as error:
            raise NotVerified(f"in a map, {error}") from None
        degrees = [sum(rows.degrees[i] * e for i, e in term) for term in powers]
        if self.ambient.is_affine:
            for term, degree in zip(powers, degrees, strict=True):  # z is listed last
                if degree < max(degrees):
                    term.append((-1, max(degrees) - degree))
            return rows, powers, [max(degrees)] * len(degrees)
        k = len(self.top)
        parts = [degrees] if self._is_function else [degrees[:k], degrees[k:]]
        if any(len(set(part)) > 1 for part in parts):
            raise NotVerified("the parts of a map differ in degree")
        return rows, powers, degrees

    @property
    def degrees(self) -> tuple[int, int]:
        """The degrees of numerator and denominator as rows."""
        degrees = self._polynomials[2]
        return degrees[0], degrees[-1]

    @property
    def homogeneous_degree(self) -> int:
        """The larger of the `degrees`."""
        return max(self.degrees)

    def as_term(self, terms: Sum) -> Term:
        """A sum as one term. Unless it is one already, it is multiplied out."""
        if len(terms) == 1:
            return terms[0]
        ring = self.ambient.ring
        one = ring.make([((0,) * len(ring.names), 1)])
        products = (
            ring.scale(prod((f**e for f, e in factors), start=one), c) for c, factors in terms
        )
        return Term(fmpq(1), ((ring.reduce(sum(products, 0 * one)), 1),))

    def parts_at(self, scalars: Scalars, x: Sequence[Jet], n: int) -> tuple[Jet, Jet]:
        """Numerator and denominator modulo t^n, for coordinates that are known so far."""
        rows, powers, _ = self._polynomials
        values = [*rows.at(scalars, x, n), x[-1]]
        terms = [
            reduce(lambda a, b: a.mul_low(b, n), (values[i].pow_trunc(e, n) for i, e in term if e))
            for term in powers
        ]
        k = len(self.top)
        return reduce(add, terms[:k]), reduce(add, terms[k:])

    def series(self, arc: Arc, at_once: int = 1) -> Series:
        """The function along an arc, such as the local expansion at a point.

        Its polynomials get `at_once` terms in one go, which spares searches if those are needed.
        """
        top, bottom = self._parts(arc, at_once)
        return bottom * 0 if top is None else top / bottom

    def _parts(self, arc: Arc, at_once: int = 1) -> tuple[Series | None, Series]:
        """The numerator, unless it is seen to be zero, and the denominator with its order."""
        rows, powers, _ = self._polynomials

        def factors(n: int) -> list[Jet]:
            x = arc.terms(n)
            return [*rows.at(arc.scalars, x, n), x[-1]]

        values = Arc(arc.scalars, factors)
        seen = [next((k for k in range(at_once) if s[k]), None) for s in values.terms(at_once)]
        degrees, zeros = [*rows.degrees, 1], self.ambient.degree * arc.ramification

        @cache
        def factor(i: int, is_alone: bool) -> Series | None:
            """In a product, a known order saves the terms that the other factors' zeros cover."""
            value = values.coordinate(i)
            if seen[i] is not None:
                return value.within(seen[i], seen[i])
            if is_alone and degrees[i]:
                return value.within(at_once)
            return pinned_unless_zero(value.within(at_once), degrees[i] * zeros)

        def total(terms: list[list[tuple[int, int]]]) -> Series | None:
            products = []
            for term in terms:
                is_alone = sum(e for i, e in term if seen[i] != 0) == 1
                own = [(factor(i, is_alone), e) for i, e in term if e]
                nonzero = [f if e == 1 else f**e for f, e in own if f is not None]
                if len(nonzero) == len(own):
                    products.append(reduce(mul, nonzero))
            return reduce(add, products) if products else None

        bottom = total(powers[len(self.top) :])
        if bottom is not None:
            bottom = pinned_unless_zero(bottom, self.homogeneous_degree * zeros)
        if bottom is None:
            raise NotVerified("the denominator of a map vanishes on the curve")
        return total(powers[: len(self.top)]), bottom

    def leading_term(self, scalars: Scalars, point: Sequence[Jet]) -> tuple[int, Any]:
        """The order of a pole at the point, or 0; and the value if there is none."""
        key = identity_of(scalars), tuple(s[0] for s in point)
        if key not in self._leading_terms:
            self._leading_terms[key] = self._leading_term(scalars, point)
        return self._leading_terms[key]

    def _leading_term(self, scalars: Scalars, point: Sequence[Jet]) -> tuple[int, Any]:
        above, below = self.parts_at(scalars, point, 1)
        if below[0]:
            return 0, above[0] / below[0]
        arc = self.ambient.at(scalars, [s[0] for s in point])
        top, bottom = self._parts(arc)
        if top is None:
            return 0, above[0]
        order = concrete(bottom.range.low)
        if pole := order - order_up_to(top, order):
            return pole, None
        return 0, arc.jet(top / bottom, 1)[0]


class UniversalCurve(NamedTuple):
    """The elliptic curve y^2 = x^3 + A x + B over a modular curve."""

    A: Map
    B: Map

    @property
    def j(self) -> Map:
        """Its j-invariant, 6912 A^3 / (4 A^3 + 27 B^2)."""
        (a, c), (b, d) = (map(self.A.as_term, (f.top, f.bottom)) for f in self)
        first, second = a.power(3).times(d.power(2)), b.power(2).times(c.power(3))
        bottom = first.times(Term(fmpq(4))), second.times(Term(fmpq(27)))
        return Map(self.A.ambient, (first.times(Term(fmpq(6912))),), bottom, None)

    def invariants_at(self, point: Sequence[fmpq]) -> tuple[fmpq, fmpq] | None:
        """c4 and c6 of the fibre at a rational point, or None if no twist near it is smooth."""
        ambient = self.A.ambient
        near = ambient.at(Embedding.rational(QQ), point)
        A, B = (f.series(near) for f in self)
        zeros = max(f.homogeneous_degree for f in self) * ambient.degree
        k = order_up_to(A, 2 * zeros) // 2
        k = min(k, order_up_to(B, 3 * k) // 3)
        a, b = (near.jet(f.shift(-k * weight), 1)[0] for f, weight in ((A, 2), (B, 3)))
        return (-48 * a, -864 * b) if 4 * a**3 + 27 * b**2 else None


def sum_text(ring: Ring, terms: Sum) -> str:
    if len(terms) == 1 and terms[0].constant == 1 and [e for _, e in terms[0].factors] == [1]:
        return ring.text(terms[0].factors[0][0])
    return format_sum((c, _product_text(ring, factors)) for c, factors in terms)


def _product_text(ring: Ring, factors: Sequence[tuple[fmpq_mpoly, int]]) -> str:
    """Each factor once, with a monomial taken apart into its variables."""
    powers: Counter[str] = Counter()
    for f, e in factors:
        if re.fullmatch(r"[A-Za-z][\w^*]*", text := ring.text(f)):
            for name, _, k in (part.partition("^") for part in text.split("*")):
                powers[name] += int(k or 1) * e
        else:
            powers[text if text.isalnum() else f"({text})"] += e
    return "*".join(f"{base}^{e}" if e > 1 else base for base, e in powers.items())


def ratio_text(top: str, bottom: str) -> str:
    """A quotient of two texts, with no more brackets than it needs."""
    if bottom == "1":
        return top
    top = f"({top})" if " " in _outside_brackets(top) else top
    is_power = re.fullmatch(r"\w*(\^[0-9]+)?", _outside_brackets(bottom))
    return f"{top}/{bottom}" if is_power else f"{top}/({bottom})"


def _outside_brackets(text: str) -> str:
    while "(" in text:
        text = re.sub(r"\([^()]*\)", "", text)
    return text


def with_names(texts: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The texts with a letter for each long factor that they repeat, and what the letters mean."""
    counts = Counter(re.findall(r"(?<=\()[^()]{20,}(?=\))", " ".join(texts)))
    names = dict(zip("UVW", (text for text, count in counts.items() if count > 1), strict=False))
    for name, factor in names.items():
        texts = [text.replace(f"({factor})", name) for text in texts]
    return list(texts), names
