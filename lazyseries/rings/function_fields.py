"""The field Q(t1, ..., tn) of rational functions."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from math import prod
from random import Random
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import DomainError
from .algorithms.dense import DenseMatrix
from .algorithms.elimination import Reduced, gauss_jordan, modular_pivots, row_reduce
from .algorithms.interpolation import at_a_far_point, interpolated
from .algorithms.low_degrees import low_degree_rows
from .interface import Element, ExactField, Scalar
from .rational_functions import RationalFunction, content, over_one_denominator, unreduced_sum

_LONG = 12  # terms, from which polynomial coefficients are multiplied in one packed product
_FEW_ROWS = 3  # up to which elimination does not swell


class FunctionField(ExactField):
    """The field Q(t1, ..., tn) of rational functions in some named parameters.

    Args:
        parameters: One or more distinct names other than q. Each is an ASCII letter, and then any
            letters, digits and underscores.

    Raises:
        DomainError: If the names are not of that kind.

    Attributes:
        context: python-flint's ring of the numerators and denominators, in lexicographic order.

    >>> from lazyseries import FunctionField
    >>> F = FunctionField("t", "u")
    >>> t, u = F.generators
    >>> F, (t**2 - u**2) / (2 * t * u + 2 * u**2)
    (Q(t, u), (t - u)/(2*u))
    """

    def __init__(self, *parameters: str) -> None:
        plain = all(
            isinstance(n, str) and re.fullmatch(r"[A-Za-z]\w*", n, re.ASCII) for n in parameters
        )
        if not (plain and 0 < len(parameters) == len(set(parameters) - {"q"})):
            raise DomainError(
                'parameters have distinct names other than q, as in FunctionField("t", "u")'
            )
        self.parameters = self._key = parameters
        self.context = fmpq_mpoly_ctx.get(parameters, "lex")
        self._one = self.context.constant(1)

    @property
    def generators(self) -> list[Scalar]:
        """The parameters, as elements."""
        return list(map(self, self.context.gens()))

    @property
    def generator(self) -> Scalar:
        """The first parameter."""
        return self.generators[0]

    def convert(self, value: Any) -> RationalFunction:
        if isinstance(value, int | fmpq):
            return RationalFunction(self.context.constant(value), self._one)
        if isinstance(value, list | tuple) and len(value) == 1:
            return self.residue(value[0])
        if isinstance(value, fmpq_mpoly):
            value = RationalFunction(value, self._one)
        if isinstance(value, RationalFunction) and value.numerator.context() is self.context:
            return value
        raise DomainError(f"a {type(value).__name__} is no element of {self}")

    def residue(self, value: Any) -> RationalFunction:
        return self.convert(value) if isinstance(value, fmpq) else super().residue(value)

    def is_zero(self, residue: RationalFunction) -> bool:
        return residue.numerator.is_zero()

    def dot(self, xs: Sequence[Any], ys: Sequence[Any]) -> Scalar:
        # One reduction to lowest terms, at the end.
        top, bottom = 0 * self._one, self._one
        for x, y in zip(xs, ys, strict=True):
            (a, b), (c, d) = x.residue.parts, y.residue.parts
            if not (a.is_zero() or c.is_zero()):
                top, bottom = unreduced_sum(top, bottom, a * c, b * d)
        return Element(self, RationalFunction.of(top, bottom))

    def multiply(self, a: Sequence[Any], b: Sequence[Any], n: int) -> list[Scalar]:
        short = len(self.parameters) > 1 or sum(map(bool, a)) < _LONG
        if short or not all(c.residue.denominator.is_one() for c in (*a, *b)):
            return super().multiply(a, b, n)
        # Kronecker's substitution q -> t^stride
        left, right = ([c.residue.numerator for c in x] for x in (a, b))
        stride = 1 + sum(max(int(f.total_degree()) for f in x) for x in (left, right))
        q = self.context.gen(0) ** max(stride, 1)
        return list(map(self, _unpacked((_packed(left, q) * _packed(right, q)) % q**n, q, n)))

    def _in_one_more_variable(self, coefficients: Sequence[Scalar]) -> fmpq_mpoly:
        """A polynomial over the field, times its denominator."""
        ring = self.context.append_gens("_")
        numerators = over_one_denominator(list(map(self.residue, [0, *coefficients])))[0][1:]
        terms = (
            c.project_to_context(ring) * ring.gens()[-1] ** k for k, c in enumerate(numerators)
        )
        return sum(terms, ring.constant(0))

    def _monic(self, f: fmpq_mpoly) -> list[Scalar]:
        parts = _unpacked(f, f.context().gens()[-1], int(f.degrees()[-1]) + 1)
        coefficients = [self(c.project_to_context(self.context)) for c in parts]
        return [c / coefficients[-1] for c in coefficients]

    def factor(self, coefficients: Sequence[Scalar]) -> list[list[Scalar]]:
        factors = self._in_one_more_variable(coefficients).factor()[1]
        return [self._monic(f) for f, _ in factors if f.degrees()[-1] > 0]

    def gcd(self, a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar] | None:
        common = self._in_one_more_variable(a).gcd(self._in_one_more_variable(b))
        return None if common.is_zero() else self._monic(common)

    def row_reduce(self, matrix: DenseMatrix) -> Reduced:
        values, shape = [c.residue for c in matrix.entries()], (matrix.nrows(), matrix.width)
        if all(f.is_constant() for c in values for f in c.parts):
            origin = [0] * len(self.parameters)
            pivots, rest = row_reduce(fmpq_mat(*shape, [c.at(origin) for c in values]))
            return Reduced(pivots, self.new_matrix(rest.nrows(), rest.ncols(), rest.entries()))
        found = interpolated(matrix, Random(0)) if min(shape) > _FEW_ROWS else None
        return found or gauss_jordan(matrix)

    def pivots(self, matrix: DenseMatrix) -> list[int]:
        first = list(range(min(matrix.nrows(), matrix.width)))
        if modular_pivots(at_a_far_point(matrix, Random(0))) == first:
            return first
        return super().pivots(matrix)

    def shortened(self, matrix: DenseMatrix) -> DenseMatrix:
        return low_degree_rows(matrix)

    def image(self, value: Scalar, target: ExactField, values: Mapping[str, Scalar]) -> Scalar:
        point = [values[name] for name in self.parameters]

        def evaluated(f: fmpq_mpoly) -> Scalar:
            if all(isinstance(x, fmpq) for x in point):
                return target(f(*point))  # type: ignore[arg-type]
            terms = (
                prod((x ** int(k) for x, k in zip(point, e, strict=True)), start=target(c))
                for e, c in f.terms()
            )
            return sum(terms, target.zero)

        top, bottom = self.residue(value).parts
        scale = content([*top.coeffs(), *bottom.coeffs()])  # so that both are integral
        if not (below := evaluated(bottom / scale)):
            raise DomainError("a coefficient has a pole at these values of the parameters")
        return evaluated(top / scale) / below

    def __reduce__(self) -> tuple[Any, ...]:
        return FunctionField, self.parameters

    def __repr__(self) -> str:
        return f"Q({', '.join(self.parameters)})"


def _packed(parts: Sequence[fmpq_mpoly], x: fmpq_mpoly) -> fmpq_mpoly:
    if (half := len(parts) // 2) == 0:
        return parts[0]
    return _packed(parts[:half], x) + _packed(parts[half:], x) * x**half


def _unpacked(f: fmpq_mpoly, x: fmpq_mpoly, count: int) -> list[fmpq_mpoly]:
    if (half := count // 2) == 0:
        return [f]
    high, low = divmod(f, x**half)
    return _unpacked(low, x, half) + _unpacked(high, x, count - half)
