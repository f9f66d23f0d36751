"""X0(N) modulo a group of Atkin-Lehner involutions, with its cusp forms from the newforms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count, product
from math import gcd, prod
from typing import NamedTuple

from attrs import evolve
from flint import fmpq, fmpq_mat

from lazyseries import QQ, Embedding, ExactField, Matrix

from ... import limits
from ...errors import InputError
from ...values.expansions import Expansions
from ...writing.progress import stage
from ..groups.residue_matrices import unit_generators
from ..groups.subgroups import Cusp, cusps_of_x0
from .basis import LocalForms
from .other_cusps import EisensteinRing, Place, Ratio
from .pari_forms import CuspSpace, HigherNewSpace
from .sites import ample_terms
from .symbols import ModularSymbols, NewSpace, ProjectiveLine, divisors, prime_powers
from .traces import cyclotomic_field


def compose(Q: int, R: int) -> int:
    """w_Q w_R."""
    return Q * R // gcd(Q, R) ** 2


def generated(involutions: Iterable[int]) -> list[int]:
    group = {1}
    for Q in involutions:
        group |= {compose(Q, R) for R in group}
    return sorted(group)


class _Block(NamedTuple):
    """For each newform f of the space: the sum of the d f(dz), with these signs."""

    space: NewSpace | HigherNewSpace
    level: int
    signs: dict[int, int]  # of f, under each w_Q of a prime power
    weights: dict[int, int]


class NewPart(NamedTuple):
    """A summand of some forms: the matrix times the f(dz), for f in the basis of the space."""

    space: NewSpace | HigherNewSpace
    level: int
    d: int
    matrix: fmpq_mat


class Quotient:
    """X0(N)/W. q is a uniformizer at the image of infinity, which no involution fixes."""

    notes: tuple[str, ...] = ()

    def __init__(self, level: int, involutions: Iterable[int], label: str | None) -> None:
        limits.require_within(level, limits.QUOTIENT_LEVEL, "the level")
        involutions = list(involutions)
        for Q in involutions:
            if level % Q or gcd(Q, level // Q) > 1:
                raise InputError(
                    f"there is no w{Q}: {Q} must divide {level}, and be prime to the rest"
                )
        self.level, self.group, self.label = level, generated(involutions), label
        self._known_blocks: dict[int, list[_Block]] = {}

    @cached_property
    def _line(self) -> ProjectiveLine:
        return ProjectiveLine(self.level)

    @property
    def index(self) -> int:
        """The index of X0(N) itself, to which `cusps` and `elliptic_points` belong too."""
        return len(self._line.points)

    @property
    def cusps(self) -> list[Cusp]:
        return cusps_of_x0(self.level)

    @property
    def elliptic_points(self) -> tuple[int, int]:
        two, three = (self._line.moved(0, -1, 1, d) for d in (0, -1))
        return sum(x == y for x, y in enumerate(two)), sum(x == y for x, y in enumerate(three))

    @cached_property
    def genus(self) -> int:
        if len(self.group) > 1:
            return _dimension(self._blocks(2))
        (two, three), cusps = self.elliptic_points, sum(cusp.degree for cusp in self.cusps)
        return 1 + (self.index - 3 * two - 4 * three - 6 * cusps) // 12

    def _blocks(self, weight: int) -> list[_Block]:
        if weight not in self._known_blocks:
            levels = (M for M in divisors(self.level) if M > 10 or weight > 2)
            self._known_blocks[weight] = [b for M in levels for b in self._new_at(M, weight)]
        return self._known_blocks[weight]

    def _new_at(self, M: int, weight: int) -> Iterator[_Block]:
        symbols, powers = None, list(prime_powers(M).values())
        space: NewSpace | HigherNewSpace
        for choice in product((1, -1), repeat=len(powers)):
            signs = dict(zip(powers, choice, strict=True))
            if invariants := self._invariants(M, signs):
                with stage(f"newforms of level {M}"):
                    if weight == 2:
                        space = NewSpace(symbols := symbols or ModularSymbols(M), signs)
                    else:
                        space = HigherNewSpace(M, weight, signs)
                yield from (_Block(space, M, signs, w) for w in invariants if space.dimension)

    @cached_property
    def weight(self) -> int:
        """The least weight whose cusp forms embed the curve, or give its 1-forms."""
        if self.genus > 1:
            return 2
        return next(k for k in count(4, 2) if _dimension(self._blocks(k)) >= self.genus + 2)

    def _image(self, Q: int, M: int, signs: dict[int, int], d: int) -> tuple[int, int]:
        """w_Q takes d f(dz), for f new of level M, to a sign times d' f(d'z)."""
        own = gcd(Q, self.level // M)
        sign = prod(sign for power, sign in signs.items() if Q % power == 0)
        return sign, d // gcd(d, own) * (own // gcd(d, own))

    def _invariants(self, M: int, signs: dict[int, int]) -> list[dict[int, int]]:
        found = []
        for d in divisors(self.level // M):
            weights: Counter[int] = Counter()
            for sign, image in (self._image(Q, M, signs, d) for Q in self.group):
                weights[image] += sign
            if d == min(weights) and weights[d]:
                found.append({e: weight // weights[d] for e, weight in weights.items()})
        return found

    def _rows(self, terms: int, Q: int = 1) -> Matrix:
        """The coefficients of q, q^2, ... in the images under w_Q of a first basis."""
        rows, known = [], dict[object, list[list[fmpq]]]()
        for space, M, signs, weights in self._blocks(self.weight):
            if space not in known:
                known[space] = space.coefficients(terms)
            for form in known[space]:
                rows.append([fmpq()] * terms)
                for d, weight in weights.items():
                    sign, e = self._image(Q, M, signs, d)
                    for n in range(1, terms // e + 1):
                        rows[-1][n * e - 1] += form[n - 1] * (
                            sign * weight * e ** (self.weight // 2)
                        )
        return Matrix(QQ, [fmpq_mat(len(rows), terms, [c for row in rows for c in row])])

    @cached_property
    def _order(self) -> int:
        """The order to which the forms vanish at infinity. Sections are left with degree 2g + 1."""
        return 1 if self.genus > 1 else _dimension(self._blocks(self.weight)) - self.genus - 1

    @cached_property
    def _integral_basis(self) -> Matrix:
        rows = self._rows(3 * _dimension(self._blocks(self.weight)) + 3)
        if self._whole_space:
            return rows.express(Matrix.of(QQ, self._whole_space.coefficients(rows.width)))
        if self._order == 1:
            return rows.express(rows.shortened())
        vanishing = rows.take(columns=range(self._order - 1)).relations()
        return rows.express((vanishing @ rows).shortened())

    @cached_property
    def _whole_space(self) -> CuspSpace | None:
        """PARI's basis for X0(N) itself.

        A proper quotient keeps to modular symbols, as PARI's involutions are far slower.
        """
        if len(self.group) > 1 or self.genus < 2:
            return None
        return CuspSpace(self.level, unit_generators(self.level), ample_terms(self.genus))

    def coefficients(self, terms: int, Q: int = 1) -> list[list[fmpq]]:
        """The coefficients of q, q^2, ... in the image of each form under w_Q."""
        if Q == 1 and self._whole_space:
            return self._whole_space.coefficients(terms)
        with stage(f"{terms} terms of the cusp forms"):
            return (self._integral_basis @ self._rows(terms, Q)).parts[0].tolist()

    def in_newforms(self, Q: int) -> Iterator[NewPart]:
        """The parts whose sum is the image of the forms under w_Q."""
        start = 0
        for space, M, signs, weights in self._blocks(self.weight):
            own = self._integral_basis.take(columns=range(start, start + space.dimension)).parts[0]
            start += space.dimension
            for d, weight in weights.items():
                sign, e = self._image(Q, M, signs, d)
                yield NewPart(space, M, e, own * (sign * weight * e ** (self.weight // 2)))

    def expansions(self, terms: int, Q: int = 1) -> Expansions:
        """The forms at the image of infinity, or their images under w_Q."""
        forms = self.coefficients(self._order - 1 + terms, Q)
        found = self._as_expansions(QQ, [[[fmpq(), *form]] for form in forms], terms)
        return evolve(found, cusp_width=1 if len(self.group) == 1 else None)

    def at_cusps(self, terms: int) -> list[LocalForms]:
        """The same forms at one cusp of each Galois orbit, with the least width above it."""
        found = []
        for width, (h, Q) in self._cusps_up_to_involutions():
            field = cyclotomic_field(h)
            if h == 1:
                series = [[[fmpq(), *form]] for form in self.coefficients(self._order + terms, Q)]
            else:
                # A cusp that an involution fixes has q^2 as its uniformizer.
                step = 2 if self._fixes_cusp(h) else 1
                forms = self._ring.expand(self._ratios, Place(h, Q), step * terms + 1)
                rows = (f.coordinates(step * terms + 1) / step for f in forms)
                series = [[row[::step] for row in w.tolist()] for w in rows]
            found.append(LocalForms(width, h, self._as_expansions(field, series, terms)))
        return found

    def _cusps_up_to_involutions(self) -> Iterator[tuple[int, Place]]:
        """A width and a cusp for each orbit of W on the denominators of cusps."""
        N, seen = self.level, set[int]()
        for c in sorted(divisors(N), key=lambda c: -gcd(c * c, N)):
            if c not in seen:
                seen |= {c // gcd(c, Q) * (Q // gcd(c, Q)) for Q in self.group}
                Q = prod(power for power in prime_powers(N).values() if c * c % power)
                yield N // gcd(c * c, N), Place(gcd(c, N // c), Q)

    def _fixes_cusp(self, h: int) -> bool:
        """Whether some w_Q fixes the cusps a/c with gcd(c, N/c) = h.

        It keeps c only if Q is the square of its part of h, and then changes the sign of a modulo
        that part. So that part is 2.
        """
        return 4 in self.group and h % 2 == 0

    @cached_property
    def _ring(self) -> EisensteinRing:
        return EisensteinRing(self.level, self.group, self.index)

    @cached_property
    def _ratios(self) -> list[Ratio]:
        return self._ring.ratios(self.weight, self.coefficients)

    def _as_expansions(
        self, field: ExactField, series: list[list[list[fmpq]]], terms: int
    ) -> Expansions:
        ground = Embedding.rational(field)
        if self.genus > 1:
            return Expansions(ground, series, terms + 1, "dq/q", 1, self.label)
        nonzero = (k for k in range(len(series[0][0])) if any(row[k] for w in series for row in w))
        start = next(nonzero, 0)
        shifted = [[row[start:] for row in w] for w in series]
        return Expansions(ground, shifted, terms, "dq", 1, self.label, low_genus=self.genus)


def _dimension(blocks: Iterable[_Block]) -> int:
    return sum(block.space.dimension for block in blocks)
