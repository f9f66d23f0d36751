"""The quadrics of a canonical curve of high genus, in about g^3 numbers.

Most monomials are combinations of a few times g others, the block. So an equation is one monomial
of its own, its lead, and a row on the block. A dense basis would take g^4/4 numbers.
"""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

from flint import fmpq_mat, fmpq_mpoly, fmpz, fmpz_mat

from lazyseries import QQ, Embedding, Matrix
from lazyseries.rings import Poly, Scalar

from .polynomial_rings import Ring, monomials

Pair: TypeAlias = tuple[int, int]  # (i, j) with i <= j stands for x_i x_j
Lead: TypeAlias = tuple[Pair, Scalar]

LEAST_GENUS = 11  # from which this form pays
# With longer terms an inverse is far larger than the quadrics, so those are lifted from a prime.
_SHORT_BITS = 32


@cache
def pairs(g: int) -> list[Pair]:
    """The monomials of degree 2, in the order of `monomials`."""
    return list(combinations_with_replacement(range(g), 2))


class Quadrics:
    """Equations that are each a row on the sorted `block`, and most of them a lead besides."""

    def __init__(
        self, ring: Ring, block: Sequence[Pair], rows: Matrix, leads: Sequence[Lead | None]
    ) -> None:
        self.ring, self.block, self.rows, self.leads = ring, block, rows, leads

    @classmethod
    def of(cls, ring: Ring, polynomials: Sequence[fmpq_mpoly]) -> Quadrics | None:
        """The same equations in this form, or None unless all are quadrics."""
        g, tables = len(ring.names), list[dict[Any, Scalar]]()
        pair_of = dict(zip(monomials(g, 2), pairs(g), strict=True))
        for terms in map(ring.terms, polynomials):
            if not terms or not terms.keys() <= pair_of.keys():
                return None
            tables.append({pair_of[e]: c for e, c in terms.items()})
        uses = Counter(pair for table in tables for pair in table)
        leads: list[Lead | None] = []
        for table in tables:
            own = max((pair for pair in table if uses[pair] == 1), default=None)
            leads.append(None if own is None else (own, table.pop(own)))
        block = sorted(set(pairs(g)).difference(lead[0] for lead in leads if lead))
        return cls(ring, block, ring.rows(tables, block), leads)

    @cached_property
    def unled(self) -> Matrix:
        """The rows with no lead. The equations are independent just if these are."""
        return self.rows.take([k for k, lead in enumerate(self.leads) if lead is None])

    def _terms(self) -> Iterator[list[tuple[Pair, Scalar]]]:
        """The nonzero terms of each equation, in order."""
        for row, lead in zip(self.rows.rows(), self.leads, strict=True):
            terms = [term for term in zip(self.block, row, strict=True) if term[1]]
            if lead:
                terms.insert(bisect(terms, lead[0], key=lambda term: term[0]), lead)
            yield terms

    def polynomials(self) -> tuple[fmpq_mpoly, ...]:
        g = len(self.ring.names)
        exponents = dict(zip(pairs(g), monomials(g, 2), strict=True))
        return tuple(self.ring.make((exponents[p], c) for p, c in terms) for terms in self._terms())

    def texts(self) -> list[str]:
        """Each equation as `Ring.text` writes it."""
        if self.ring.field != QQ:
            return list(map(self.ring.text, self.polynomials()))
        x = self.ring.names
        names = {(i, j): f"{x[i]}^2" if i == j else f"{x[i]}*{x[j]}" for i, j in pairs(len(x))}
        sums = (" + ".join([f"{c}*{names[p]}" for p, c in terms]) for terms in self._terms())
        return [
            f" {s}".replace("+ -", "- ").replace(" 1*", " ").replace("-1*", "-")[1:] for s in sums
        ]


class ProductTable:
    """The products of all pairs of forms, as rows of terms. Their relations are the quadrics.

    The first rows that are independent modulo a prime are the `basis`. That the others depend on
    them in all columns is left to verification.
    """

    def __init__(self, ring: Ring, rows: Matrix) -> None:
        self.ring, self.rows = ring, rows
        self.basis = rows.transpose().some_pivots()
        self.others = sorted(set(range(rows.height)).difference(self.basis))

    @classmethod
    def of(cls, ring: Ring, ground: Embedding, forms: Sequence[Poly], terms: int) -> ProductTable:
        products = [forms[i].mul_low(forms[j], terms) for i, j in pairs(len(forms))]
        return cls(ring, ground.flatten(products, terms))

    @cached_property
    def square(self) -> tuple[Matrix, Matrix]:
        """The basis and the other rows, on just so many columns that the first is invertible."""
        basis = self.rows.take(self.basis)
        columns = basis.some_pivots()
        if len(columns) < basis.height:
            columns = basis.pivots()
        return basis.take(None, columns), self.rows.take(self.others, columns)

    def over_integers(self) -> tuple[fmpz_mat, fmpz]:
        """Over Q: X and d, such that d times each other product and its row of X add up to zero."""
        basis, others = self.square
        (square, scale), (rest, own_scale) = (m.parts[0].numer_denom() for m in self.square)
        if max(c.bit_length() for c in square.entries()) > _SHORT_BITS:
            X, below = basis.express(others).parts[0].numer_denom()
            return -X, below
        inverse, below = fmpq_mat(square).inv().numer_denom()
        return rest * (inverse * -scale), below * own_scale

    def quadrics(self) -> Quadrics:
        """Each other product, less its expression in the basis."""
        if self.ring.field == QQ:
            X, below = self.over_integers()
            rows = Matrix(QQ, [fmpq_mat(X) / below])
        else:
            rows = -self.square[0].express(self.square[1])
        all_pairs = pairs(len(self.ring.names))
        one = self.ring.field(1)
        leads = [(all_pairs[k], one) for k in self.others]
        block = [all_pairs[k] for k in self.basis]
        return Quadrics(self.ring, block, rows, leads)
