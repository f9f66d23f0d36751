"""Frobenius's recurrence, as an operation.

The term of q^x in a solution is a list of the coefficients of log(q)^k / k!, from k = 0 up.
On such a list theta acts as x plus a shift down.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from typing import TypeAlias

from ..graph import Lazy, Members, Operation, Want
from ..precision import ABSOLUTE, Link, Range, Rule, Rules
from ..rings import ExactField, Poly, Scalar, Truncated
from .exponents import Indicial

Term: TypeAlias = list[Scalar]


class Frobenius(Operation):
    """The coefficients of 1, log q, log(q)^2, ... in one solution, divided by its power of q.

    Operand j is a power series, which multiplies theta - r for the first j `roots` r. The solution
    is at `position` in the basis. The operator of each `idle` operand kills its first monomial.
    """

    symbol = "Frobenius"
    pointwise = False

    def __init__(
        self,
        field: ExactField,
        roots: Sequence[int],
        indicial: Lazy[Indicial],
        position: int,
        idle: Sequence[int],
    ) -> None:
        self.field, self.roots, self.position, self.idle = field, roots, position, idle
        self.indicial, self.scalars = indicial, (indicial,)

    def valuation(self, *operands: Range) -> Range:
        return Range(0)

    def rule(self, rules: Rules, own: Range, *operands: Range) -> Rule:
        # The last term of an operand meets only the first monomial of the solution.
        return Rule(tuple(Link(j, ABSOLUTE, int(j in self.idle)) for j in range(len(operands))))

    def evaluate(self, want: Want, *operands: Members) -> Members:
        field, order = self.field, want.absolute
        terms = self._terms([x for (x,) in operands], order)
        columns = (
            [term[k] / factorial(k) if k < len(term) else 0 for term in terms]
            for k in range(len(self.roots))
        )
        return [Truncated(Poly.of(field, column), 0, order) for column in columns]

    def _terms(self, coefficients: Members, order: int) -> list[Term]:
        indicial, zero = self.indicial.get(), self.field.zero
        exponent, logs = indicial.monomials[self.position]
        resonances = indicial.resonances(exponent)
        later = sorted(
            (t, j, c)
            for j, x in enumerate(coefficients)
            for t, c in enumerate(x.poly.coeffs(), x.start)
            if t and c
        )
        images = [self._images(exponent, [*[zero] * logs, self.field(1)])]
        for n in range(1, order):
            rest: Term = []
            for t, j, c in later:
                if t > n:
                    break
                image = images[n - t][j]
                rest += [zero] * (len(image) - len(rest))
                for k, value in enumerate(image):
                    rest[k] -= c * value
            term = self._solved(exponent + n, resonances.count(n), rest)
            images.append(self._images(exponent + n, term))
        return [image[0] for image in images]

    def _images(self, x: Scalar, term: Term) -> list[Term]:
        """The term of q^x under the operator of each operand."""
        images = [term]
        for root in self.roots:
            factor, last = x - root, images[-1]
            image = [factor * c for c in last]
            for k, c in enumerate(last[1:]):
                image[k] += c
            images.append(image)
        return images

    def _solved(self, x: Scalar, free: int, image: Term) -> Term:
        """The term of q^x with this image under the indicial operator, and `free` zeros first."""
        while image and not image[-1]:
            image = image[:-1]
        if not image:
            return []
        field, size = self.field, len(image) + free
        constants = self.indicial.get().constants
        columns = zip(*self._images(x, [*[field.zero] * (size - 1), field(1)]), strict=True)
        taylor = [field.dot(constants, column) for column in columns][::-1][free:]
        term: Term = []
        for value in reversed(image):
            term.insert(0, (value - field.dot(taylor[1 : len(term) + 1], term)) / taylor[0])
        return [field.zero] * free + term
