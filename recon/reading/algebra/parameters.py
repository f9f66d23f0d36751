"""Parameters, finite extensions of their field, and elements of those, from text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from math import comb
from typing import Any

from lazyseries import QQ, DomainError, ExactField, Extension
from lazyseries.rings import Scalar

from ... import limits
from ...errors import InputError, excerpt
from ...values.parameter_values import function_field, values_for
from ..objects.printed import prints_in_full
from ..text.context import Context, Guess
from ..text.sums import DIVISOR, Monomial, Terms, by_exponents
from ..text.syntax import LETTER, parse


def read_parameters(given: Any) -> tuple[str, ...]:
    """The names of the parameters, from a list or from one text with commas."""
    if given is None:
        return ()
    listed = re.findall(r"[^\s,]+", given) if isinstance(given, str) else given
    if not isinstance(listed, list | tuple):
        listed = [listed]
    names = tuple(excerpt(name, 100)[1:-1] for name in listed)
    limits.require_within(len(names), limits.PARAMETERS, "the number of parameters")
    plain = all(re.fullmatch(rf"{LETTER}\w*+", name) for name in names) and given is not True
    plain = plain and all(map(prints_in_full, listed))
    if not plain or given is False or len(set(names) - {"q", "O", "Mod", "None"}) < len(names):
        raise InputError(f'parameters: expected distinct names such as ["t"], not {excerpt(given)}')
    return names


def read_values(text: str, field: ExactField) -> list[Scalar]:
    """The parameters' values, from a text with a rational number for each, between commas."""
    numbers = [parse(piece, "--at") for piece in text.split(",")]
    if any(number.o_term or number.variables() for number in numbers):
        raise InputError("--at takes rational numbers, as in 2,-1/3")
    return list(values_for(field, [number.terms.get((), 0) for number in numbers]).values())


def ground_field_for(parameters: Sequence[str]) -> ExactField:
    """Q, or the field of so many parameters, under the names that outputs give them."""
    return function_field(len(parameters)) if parameters else QQ


def parametric_field(terms: Terms, place: str, context: Context) -> ExactField:
    """The field that a polynomial in one more variable defines."""
    F = ground_field_for(context.parameters)
    names = {n for m in terms for n, _ in m if n[0] != DIVISOR}.difference(context.parameters)
    variable = min(names, default="")
    by_power = {e: part for (e,), part in by_exponents(terms, [variable]).items()}
    if len(names) != 1 or not all(isinstance(e, int) and e >= 0 for e in by_power):
        raise InputError(f"{place}: expected a polynomial in the parameters and one more variable")
    degree, reader = int(max(by_power)), ParametricCoefficients(F, set(), [], context, [])
    limits.require_within(degree, limits.PARAMETRIC_FIELD_DEGREE, "the degree of a family's field")
    if degree == 1:
        return F
    coefficients = [reader.value(by_power.get(k, {}), place) for k in range(degree + 1)]
    try:
        return Extension(F, coefficients, "z" if variable in F.parameters else variable)
    except DomainError as error:
        raise InputError(f"{place}: {str(error)[:300]}") from None


class ParametricCoefficients:
    """Turns sums in the names that a text uses into elements of a field with parameters."""

    def __init__(
        self,
        field: ExactField,
        names: set[str],
        moduli: Iterable[Terms],
        context: Context,
        notes: list[str],
    ) -> None:
        self.field, self.context = field, context
        self._ground_field = function_field(len(field.parameters))
        self._places = {name: k for k, name in enumerate(context.parameters)}
        self._values: dict[str, Scalar] = dict(
            zip(context.parameters, self._ground_field.generators, strict=True)
        )
        others = sorted(names.difference(context.parameters))
        if field.degree > 1:
            self._values.setdefault(field.variable, field.generator)
            if len(others) == 1 and others[0] not in self._values:
                notes.append(Guess(f"{excerpt(others[0])} was taken as the generator of {field}"))
                self._values[others[0]] = field.generator
        for modulus in moduli:
            if parametric_field(modulus, "Mod", context) != field:
                raise InputError(f"a modulus in Mod(., .) is not the polynomial of {field}")

    def element(self, terms: Terms, place: str) -> list[Any]:
        return self.field.coordinates(self.value(terms, place))

    def value(self, terms: Terms, place: str) -> Scalar:
        """The element that a sum stands for.

        The terms that differ only in powers of the parameters make one polynomial.
        """
        polynomials: dict[Monomial, dict[tuple[int, ...], Any]] = {}
        for monomial, c in terms.items():
            exponents, rest = [0] * len(self._places), []
            for name, e in monomial:
                if not isinstance(e, int):
                    raise InputError(f"{place}: {excerpt(name)} has the fractional exponent {e}")
                if name in self._places and e > 0:
                    exponents[self._places[name]] = e
                else:
                    rest.append((name, e))
            _require_degree(sum(exponents), place)
            polynomials.setdefault(tuple(rest), {})[tuple(exponents)] = c
        total = self.field.zero
        for factors, table in polynomials.items():
            value = self._ground_field(self._ground_field.context.from_dict(table))
            for name, e in factors:
                value = self._checked(value * self._power(name, int(e), place), place)
            total = self._checked(total + value, place)
        return total

    def _power(self, name: str, e: int, place: str) -> Scalar:
        if name not in self._values:
            if name not in self.context.divisors:
                raise InputError(
                    f"{place}: {excerpt(name)} is no parameter, and not the generator of a field "
                    'that --field (in JSON, "field") gives. Only those can stand in a coefficient'
                )
            self._values[name] = self.value(self.context.divisors[name], place)
        if not (base := self._values[name]):
            raise InputError(f"{place}: division by zero")
        base, power = base if e > 0 else self._checked(1 / base, place), self.field(1)
        for bit in bin(abs(e))[2:]:
            power = self._checked(power * power * base if bit == "1" else power * power, place)
        return power

    def _checked(self, value: Scalar, place: str) -> Scalar:
        """The value, once its size is charged, so that a short text cannot ask for much work."""
        n, budget = len(self._places), self.context.budget
        for f in (f for c in self.field.coordinates(value) for f in c.residue.parts):
            _require_degree(degree := int(f.total_degree()), place)
            bits = max((c.height_bits() for c in f.coeffs()), default=0) + 64
            squared = min(len(f) ** 2, comb(2 * max(degree, 0) + n, n))
            if squared * bits > 8 * limits.NUMBER_BITS or not budget.charge(len(f) * bits):
                raise InputError(f"{place}: this is over the limit for the size of powers")
        return value


def _require_degree(degree: int, place: str) -> None:
    limits.require_within(degree, limits.PARAMETER_DEGREE, f"{place}: the degree in the parameters")
