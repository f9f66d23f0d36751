"""The ground field of a family of curves, and polynomials over it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, Self

from flint import fmpq, fmpq_mpoly_ctx

from lazyseries import QQ, DomainError, ExactField, FunctionField
from lazyseries.printing import format_power, format_sum
from lazyseries.rings import RationalFunction, Scalar, over_one_denominator

from ..errors import InputError


@cache
def function_field(count: int) -> FunctionField:
    """Q(s1, ...). The names are fixed, so that no name from a file reaches generated code."""
    return FunctionField(*(f"s{k + 1}" for k in range(count)))


def values_for(field: ExactField, values: Sequence[Any]) -> dict[str, Scalar]:
    """Rational numbers for all parameters, by name."""
    if not field.parameters:
        raise InputError("there are no parameters to give values to")
    if len(values) != len(field.parameters):
        raise InputError(f"give one value for each of {', '.join(field.parameters)}")
    try:
        return {name: QQ([c]) for name, c in zip(field.parameters, values, strict=True)}
    except DomainError as error:
        raise InputError(f"the value of a parameter: {error}") from None


def values_text(values: Mapping[str, Scalar]) -> str:
    return ", ".join(f"{name} = {c}" for name, c in values.items())


class ParametricPolynomial(RationalFunction):
    """A polynomial over Q(s1, ...): its `denominator` involves only the parameters.

    They are the last variables of FLINT's context. It stands in for an `fmpq_mpoly`.
    """

    __slots__ = ()

    @classmethod
    def from_terms(
        cls, context: fmpq_mpoly_ctx, terms: Iterable[tuple[tuple[int, ...], Any]], F: ExactField
    ) -> Self:
        listed = [(e, F.residue(c)) for e, c in terms if c]
        if not listed:
            return cls.of(context.constant(0))
        above, below = over_one_denominator([c for _, c in listed])
        pairs = zip(listed, above, strict=True)
        table = {(*e, *k): c for (e, _), f in pairs for k, c in f.terms()}
        return cls(context.from_dict(table), below.project_to_context(context))

    @property
    def _field(self) -> FunctionField:
        names = self.numerator.context().names()
        return function_field(len(names) - names.index("s1"))

    def coefficients(self) -> dict[tuple[int, ...], Scalar]:
        """The nonzero ones, from the leading one down."""
        F, tables = self._field, dict[tuple[int, ...], dict[Any, fmpq]]()
        n, below = len(F.parameters), self.denominator.project_to_context(F.context)
        for e, c in self.numerator.terms():
            tables.setdefault(tuple(map(int, e[:-n])), {})[e[-n:]] = c
        return {e: F(RationalFunction.of(F.context.from_dict(f), below)) for e, f in tables.items()}

    def monoms(self) -> list[tuple[int, ...]]:
        n = len(self._field.parameters)
        return list(dict.fromkeys(tuple(map(int, e[:-n])) for e in self.numerator.monoms()))

    def total_degree(self) -> int:
        return max(map(sum, self.monoms()), default=-1)

    def derivative(self, variable: str) -> Self:
        return self.of(self.numerator.derivative(variable), self.denominator)

    def subs(self, values: dict[Any, Any]) -> Self:
        return self.of(self.numerator.subs(values), self.denominator)

    def resultant(self, other: Self, variable: str) -> Self:
        """The resultant in one variable, up to a nonzero element of the ground field."""
        return self.of(self.numerator.resultant(other.numerator, variable))

    def discriminant(self, variable: str) -> Self:
        return self.of(self.numerator.discriminant(variable))

    def substituted(self, images: Sequence[Self]) -> Self:
        above, below = over_one_denominator(images)
        context, n, top = below.context(), len(images), max(self.total_degree(), 0)
        parameters = context.gens()[-len(self._field.parameters) :]
        homogeneous = self.numerator.context().append_gens("_")
        f = homogeneous.from_dict({(*e, top - sum(e[:n])): c for e, c in self.numerator.terms()})
        denominator = self.denominator.project_to_context(context) * below**top
        return self.of(f.compose(*above, *parameters, below, ctx=context), denominator)

    def __mod__(self, monic: Self) -> Self:
        """The remainder by a monic polynomial, whose denominator each round clears once more."""
        rest, lead = self, monic.monoms()[0]
        while any(all(map(int.__ge__, e, lead)) for e in rest.monoms()):
            above, below = (f * monic.denominator for f in rest.parts)
            rest = type(self)(above % monic.numerator, below)
        return self.of(*rest.parts)

    def text(self, names: Sequence[str]) -> str:
        return format_sum(
            (c, "*".join(filter(None, map(format_power, names, e))))
            for e, c in self.coefficients().items()
        )

    def __repr__(self) -> str:
        return self.text(self.numerator.context().names())
