"""The values of newforms and their derivatives in the upper half plane, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial, isqrt
from random import Random
from typing import NamedTuple

from flint import acb, acb_mat, arb, arb_mat, fmpq_mat, fmpz

from lazyseries import QQ, Matrix

from ...modular_curves.forms.pari_forms import HigherNewSpace
from ...modular_curves.forms.space import Require
from ...modular_curves.forms.symbols import NewSpace


class PastAllowance(Exception):
    """A coefficient lies past the declared worst case."""


class Allowance(NamedTuple):
    """The `most` terms that may be read, and who is told before any are."""

    most: int
    require: Require

    def take(self, terms: int) -> int:
        if terms > self.most:
            raise PastAllowance
        self.require(terms)
        return terms


class Newforms:
    """The normalised eigenforms of a space, whose coefficients at the primes give all others."""

    def __init__(
        self, space: NewSpace | HigherNewSpace, level: int, weight: int, allowance: Allowance
    ) -> None:
        self.level, self.weight, self._space, self._allowance = level, weight, space, allowance
        first = Matrix.of(QQ, space.coefficients(allowance.take(space.telling_terms)))
        pivots = [k + 1 for k in first.pivots()]
        self._eigenvectors = self._normalised_eigenvectors(pivots)
        own = self._eigenvectors * arb_mat(self._exact(pivots))
        given = first.take(columns=first.pivots()).parts[0]
        self._to_given_basis = acb_mat(arb_mat(given) * own.inv())
        self._coefficients = [[arb(1)] * space.dimension]  # of q, q^2, ..., across the eigenforms

    def taylor_coefficients(self, log_q: acb, orders: Sequence[int], terms: int) -> acb_mat:
        """For each form f of the space's basis, the coefficients of these h^j in f(q e^h).

        So many terms are summed, and the balls allow for all the others.
        """
        self._extend(terms)
        q, powers = log_q.exp(), [acb(1)]
        for n in range(1, terms + 1):  # by halves, as each product widens a complex ball
            powers.append(powers[n - 1] * q if n % 2 else powers[n // 2] ** 2)
        weights = acb_mat([[powers[n] * n**j for n in range(1, terms + 1)] for j in orders])
        sums = weights * acb_mat(arb_mat(self._coefficients[:terms]))
        rows = []
        for j, row in zip(orders, sums.tolist(), strict=True):
            error = arb(0, _tail(log_q.real.exp(), j + self.weight // 2, terms))
            rows.append([(value + acb(error, error)) / factorial(j) for value in row])
        return self._to_given_basis * acb_mat(rows).transpose()

    def _exact(self, exponents: Sequence[int]) -> fmpq_mat:
        """A row for each form of an exact basis, with its coefficient of these powers of q."""
        last = self._allowance.take(max(exponents))
        if isinstance(self._space, NewSpace):
            return self._space.coefficients_at(exponents)
        # PARI starts afresh each time, so a power of 2 is asked for, which later calls share.
        terms = self._allowance.take(min(1 << last.bit_length(), self._allowance.most))
        return self._space.coefficients_among(exponents, terms)

    def _character(self, p: int) -> int:
        """The last coefficient of the Euler factor at p."""
        return p ** (self.weight - 1) if self.level % p else 0

    def _normalised_eigenvectors(self, pivots: Sequence[int]) -> arb_mat:
        """The eigenforms as rows on the exact basis. Their coefficients are real."""
        size, inverse, random = len(pivots), self._exact(pivots).inv(), Random(0)
        operator, p = fmpq_mat(size, size), 1
        # By multiplicity one, some sum of Hecke operators has no repeated eigenvalue.
        while (f := operator.charpoly()).gcd(f.derivative()).degree() > 0:
            p += 1
            if fmpz(p).is_prime():
                operator += self._hecke_image(p, pivots) * inverse * random.randint(1, 100)
        vectors = acb_mat(arb_mat(operator)).eig(left=True)[1]
        leading = (vectors * acb_mat(arb_mat(self._exact([1])))).entries()
        rows = zip(vectors.tolist(), leading, strict=True)
        return arb_mat([[(c / first).real for c in row] for row, first in rows])

    def _hecke_image(self, p: int, exponents: Sequence[int]) -> fmpq_mat:
        """These coefficients of T_p of the exact basis."""
        image, lower = (
            self._exact([n * p for n in exponents]),
            self._exact([max(n // p, 1) for n in exponents]),
        )
        for k, n in enumerate(exponents):
            for i in range(image.nrows() if n % p == 0 else 0):
                image[i, k] += lower[i, k] * self._character(p)
        return image

    def _extend(self, terms: int) -> None:
        known = self._coefficients
        factors = {n: _least_factor(n) for n in range(len(known) + 1, terms + 1)}
        at_primes: dict[int, list[arb]] = {}
        if primes := [n for n, p in factors.items() if n == p]:
            columns = (self._eigenvectors * arb_mat(self._exact(primes))).transpose().tolist()
            at_primes = dict(zip(primes, columns, strict=True))
        for n, p in factors.items():
            if n == p:
                known.append(at_primes[p])
                continue
            row = [x * y for x, y in zip(known[p - 1], known[n // p - 1], strict=True)]
            if n % (p * p) == 0:
                pairs = zip(row, known[n // (p * p) - 1], strict=True)
                row = [x - y * self._character(p) for x, y in pairs]
            known.append(row)


def _least_factor(n: int) -> int:
    return next((p for p in range(2, isqrt(n) + 1) if n % p == 0), n)


def _tail(size: arb, power: int, terms: int) -> arb:
    """A bound on the sum of 2 n^power size^n over n > terms, by a geometric series.

    Deligne's bound in weight k is d(n) n^((k-1)/2), which is at most 2 n^(k/2).
    """
    n = arb(terms + 1)
    ratio = size * (1 + 1 / n) ** power
    return (2 * n**power * size**n / (1 - ratio)).upper() if ratio < 1 else arb("inf")
