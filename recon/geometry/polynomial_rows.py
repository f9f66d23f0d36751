"""Polynomials on a model, in the form in which they are evaluated along series."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from flint import fmpq_mpoly

from lazyseries import Matrix
from lazyseries.rings import monomial_values

from ..algebra.polynomial_rings import Exponents, Ring
from ..algebra.reductions import Jet, Scalars, one_like


class Space(Protocol):
    """The space of a model, as its `Ambient` describes it."""

    ring: Ring
    weights: tuple[int, ...]
    is_affine: bool


class PolynomialRows:
    """Polynomials as rows on their monomials. Where the ring lacks z, z makes them homogeneous."""

    def __init__(self, ambient: Space, polynomials: Sequence[fmpq_mpoly], least: int = 0) -> None:
        """z raises each to the degree `least`, if its own is lower."""
        self.weights = ambient.weights
        self.degrees: list[int] = []
        tables = []
        for terms in map(ambient.ring.terms, polynomials):
            degrees = [sum(k * w for k, w in zip(e, ambient.weights, strict=False)) for e in terms]
            self.degrees.append(top := max([*degrees, least if ambient.is_affine else 0]))
            if ambient.is_affine:
                pairs = zip(terms.items(), degrees, strict=True)
                terms = {(*e, top - d): c for (e, c), d in pairs}
            elif len(set(degrees)) > 1:
                raise ValueError("a polynomial is not homogeneous")
            tables.append(terms)
        self.basis = sorted(set().union(*tables) or [(0,) * len(ambient.weights)], reverse=True)
        self.matrix = ambient.ring.rows(tables, self.basis)

    def at(self, scalars: Scalars, x: Sequence[Jet], n: int) -> list[Jet]:
        if not self.degrees:
            return []
        return scalars.combinations(self.matrix, monomials_at(x, self.basis, n), n)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """Each monomial x_a x_b as (a, b). It is empty unless all are such, with weights 1."""
        if set(self.degrees) != {2} or max(self.weights) > 1:
            return []
        factors = ([j for j, k in enumerate(e) if k] for e in self.basis)
        return [(own[0], own[-1]) for own in factors]

    @cached_property
    def derivatives(self) -> list[tuple[list[tuple[int, Exponents]], Matrix]]:
        """For each coordinate, terms c x^e and the rows on them of the derivatives in it."""
        found = []
        for j in range(len(self.weights)):
            places = [k for k, e in enumerate(self.basis) if e[j]] or [0]
            exponents = (self.basis[k] for k in places)
            terms = [(e[j], (*e[:j], max(e[j] - 1, 0), *e[j + 1 :])) for e in exponents]
            found.append((terms, self.matrix.take(columns=places)))
        return found


def monomials_at(x: Sequence[Jet], exponents: Sequence[Exponents], n: int) -> list[Jet]:
    """The monomials in some series, modulo t^n."""
    return monomial_values(x, exponents, lambda a, b: a.mul_low(b, n), one_like(x[0]))
