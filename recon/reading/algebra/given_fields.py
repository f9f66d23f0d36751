"""Fields and their elements, from text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from math import lcm
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from lazyseries import QQ, DomainError, Element, Embedding, ExactField, Field

from ... import limits
from ...algebra.polynomial_rings import GROUND_FIELD_VARIABLE
from ...errors import InputError, excerpt
from ..decoding import plain
from ..foreign_rings import refuse_foreign_name, refuse_foreign_object
from ..objects import sage_objects
from ..objects.printed import text_of
from ..spelling import check_spelling
from ..text.context import Context, Guess
from ..text.sums import Monomial, Parsed, Terms
from ..text.syntax import parse
from .parameters import ParametricCoefficients, ground_field_for, parametric_field

_LEVEL = re.compile(
    r"(?:(?:cyclotomic(?:field)?|polcyclo|(?:q+\()?zeta)[_(: ]*)?([0-9]{1,9})\)*", re.IGNORECASE
)
_A_FIELD = 'a polynomial such as "z^2 + 1", or a cyclotomic level'
_ZETA = re.compile(r"zeta(?:_?|\([0-9]+\)_)([0-9]{1,9})")


def cyclotomic(level: int) -> ExactField:
    if level < 1:
        raise InputError("the level of a cyclotomic field must be positive")
    limits.require_within(int(fmpz(level).euler_phi()), limits.FIELD_DEGREE, "the field's degree")
    return Field.cyclotomic(level)


def read_field(
    given: Any, place: str = "field", context: Context | None = None, numbers: Iterable[Any] = ()
) -> ExactField:
    """The field that a polynomial, a cyclotomic level or a field gives, over any parameters.

    Sage's universal cyclotomic field stands for the least one that holds its `numbers`.
    """
    refuse_foreign_object(given, place)
    if sage_objects.is_universal_field(given):
        levels = [int(c.conductor()) for c in numbers if sage_objects.is_universal_number(c)]
        if not levels:
            raise InputError(
                f"{place}: the universal cyclotomic field is no number field: "
                "give a level, as in field=5"
            )
        given = lcm(*levels)
    elif sage_objects.is_universal_number(given):
        raise InputError(f"{place}: expected {_A_FIELD}, not the number {excerpt(given)}")
    if context and context.parameters:
        return _read_parametric_field(given, place, context)
    if isinstance(given, Field):
        return given
    if sage_objects.is_field(given):
        return sage_objects.read_field(given)
    if isinstance(given, fmpz_poly | fmpq_poly):
        given = str(given).replace("x", "z")
    if isinstance(given, bool):
        raise InputError(f"{place}: expected {_A_FIELD}")
    text = plain(text_of(given, place, _A_FIELD)).strip()
    if text in ("Q", "QQ"):
        return QQ
    if level := _LEVEL.fullmatch(text):
        return cyclotomic(int(level[1]))
    refuse_foreign_name(text, place)
    parsed = parse(text, place)
    if parsed.o_term or parsed.moduli:
        raise InputError(f"{place}: expected a polynomial")
    return _field_of(parsed.terms, place)


def _read_parametric_field(given: Any, place: str, context: Context) -> ExactField:
    """The field that is given, as an extension of the field of the parameters.

    A number field stands for its compositum with the field of the parameters.
    """
    F = ground_field_for(context.parameters)
    if isinstance(given, ExactField) and given.parameters:
        given = given.polynomial_text() if given.degree > 1 else "Q"
    if isinstance(given, str) and set(re.findall(r"\w+", given)) & set(context.parameters):
        if re.fullmatch(r"QQ?\([\w, ]+\)", given.strip()):
            return F
        parsed = parse(given, place, context)
        if parsed.o_term or parsed.moduli:
            raise InputError(f"{place}: expected a polynomial")
        return parametric_field(parsed.terms, place, context)
    K = read_field(given, place)
    if K.degree == 1:
        return F
    terms: Terms = {(("z", k),) if k else (): c for k, c in enumerate(K.modulus.coeffs()) if c}
    return parametric_field(terms, place, Context(F.parameters)).renamed(K.variable)


def _field_of(terms: Terms, place: str) -> ExactField:
    names = {name for monomial in terms for name, _ in monomial}
    powers = {m[0][1] if m else 0: c for m, c in terms.items()}
    if len(names) != 1 or not all(isinstance(e, int) and e >= 0 for e in powers):
        raise InputError(
            f"{place}: expected a polynomial in one variable, over Q. A family needs --parameters"
        )
    degree = int(max(powers))
    limits.require_within(degree, limits.FIELD_DEGREE, "the field's degree")
    try:
        return Field([powers.get(k, 0) for k in range(degree + 1)], names.pop())
    except DomainError as error:
        raise InputError(f"{place}: {str(error)[:300]}") from None


def renamed(field: ExactField, variable: str) -> ExactField:
    """The same field, with this name for its generator.

    Outputs use fixed variable names, so that no name from a file reaches generated code.
    """
    same = field.variable == variable or (field.parameters and field.degree == 1)
    return field if same else field.renamed(variable)


def infer_field(
    names: set[str],
    moduli: Iterable[Terms],
    context: Context,
    notes: list[str],
    *,
    takes_families: bool = True,
) -> ExactField:
    """The field that the coefficients name themselves, by Mod(., .) or by roots of unity."""
    for modulus in moduli:
        field = (
            parametric_field(modulus, "Mod", context)
            if context.parameters
            else _field_of(modulus, "Mod")
        )
        notes.append(f"the field {field} was read from the coefficients")
        return field
    if not names or context.parameters:
        return ground_field_for(context.parameters)
    unknown = sorted(name for name in names if not _ZETA.fullmatch(name))
    if unknown:
        family = '. For a family, name it with --parameters (in JSON, "parameters")'
        raise InputError(
            f"the coefficients involve {excerpt(unknown[0])}, and nothing says what it is: "
            'give its polynomial, or a cyclotomic level, with --field (in JSON, "field")'
            + (family if takes_families else "")
        )
    level = lcm(*(_order(name) for name in names))
    limits.require_within(level, 10**9, "the level of the cyclotomic field")
    notes.append(Guess(f"the field was taken to be cyclotomic of level {level}, from {min(names)}"))
    return cyclotomic(level)


def _order(name: str) -> int:
    match = _ZETA.fullmatch(name)
    return int(match[1]) if match else 0


def _level(field: ExactField) -> int:
    """The order of the generator, if that is a root of unity, and otherwise 0."""
    return int(field.modulus.numer().is_cyclotomic()) if field.modulus.denom() == 1 else 0


def names_root_of_unity(field: ExactField) -> bool:
    """Whether the generator is called zetaN, and is one."""
    return _order(field.variable) == _level(field) > 0


class Coefficients:
    """Turns monomials in the names that a text uses into elements of the field."""

    def __init__(
        self,
        field: ExactField,
        names: set[str],
        moduli: Iterable[Terms],
        context: Context,
        notes: list[str],
    ) -> None:
        self.field, self.context = field, context
        self._level = _level(field)
        self._values = {name: self._value(name, names, notes) for name in sorted(names)}
        self._known: dict[Monomial, list[tuple[int, fmpq]]] = {}
        for modulus in moduli:
            if _field_of(modulus, "Mod").modulus != field.modulus:
                raise InputError(f"a modulus in Mod(., .) is not the polynomial of {field}")

    def _value(self, name: str, names: set[str], notes: list[str]) -> Any:
        field, z, order = self.field, self.field.generator, _order(name)
        if name == field.variable and z:
            return z
        if order:
            level = max(self._level, 1)
            if level % 2:  # the field also has the roots of unity of twice its level
                z, level = -((z if level > 1 else fmpq(1)) ** ((level + 1) // 2)), 2 * level
            if level % order == 0:
                return z ** (level // order)
            raise InputError(f"{name} is no power of the generator of {field}")
        if len(names) > 1 or field.degree == 1:
            raise InputError(f"the coefficients involve {excerpt(name)}, which is not in {field}")
        notes.append(Guess(f"{excerpt(name)} was taken as the generator of {field}"))
        return z

    def coordinates(self, monomial: Monomial, place: str) -> list[tuple[int, fmpq]]:
        """The nonzero coordinates of a monomial in the power basis."""
        if monomial not in self._known:
            value = self.field(1)
            for name, e in monomial:
                if not isinstance(e, int):
                    raise InputError(f"{place}: {excerpt(name)} has the fractional exponent {e}")
                height = self.field.modulus.numer().height_bits() + 1
                e = e % (2 * self._level) if self._level else e
                if not self.context.budget.charge(
                    abs(e) * height * (self.field.degree * (not self._level) + 1)
                ):
                    raise InputError(f"{place}: this is over the limit for the size of powers")
                value = value * self._values[name] ** e
            self._known[monomial] = [
                (j, c) for j, c in enumerate(self.field.coordinates(value)) if c
            ]
        return self._known[monomial]

    def element(self, terms: Terms, place: str) -> list[fmpq]:
        total = [fmpq()] * self.field.degree
        for monomial, c in terms.items():
            for j, x in self.coordinates(monomial, place):
                total[j] += c * x
        return total

    def placed(self, value: Element, place: str) -> list[Any]:
        """The coordinates of an element of the field, or of a cyclotomic field inside it."""
        known: list[Any] = value.residue.coeffs()
        if value.field == self.field:
            return known
        name = value.field.variable
        return self.element({((name, j),) if j else (): c for j, c in enumerate(known)}, place)


Reader: TypeAlias = Coefficients | ParametricCoefficients


def reader_for(
    field: ExactField, names: set[str], moduli: Iterable[Terms], context: Context, notes: list[str]
) -> Reader:
    kind = ParametricCoefficients if field.parameters else Coefficients
    return kind(field, names, moduli, context, notes)


def read_element(
    text: object, field: ExactField, place: str, context: Context | None = None
) -> Any:
    refuse_foreign_object(text, place)
    if (own := sage_objects.field_of_number(text)) is not None:
        text = sage_objects.read_number(text, own)
    if isinstance(text, Element) and text.field == field:
        return field(text.residue)
    if (
        isinstance(text, Element)
        and text.field.is_number_field
        and text.residue.degree() > 0
        and not names_root_of_unity(text.field)
    ):
        raise InputError(f"{place} lies in {text.field}, and not in {field}")
    context = context or Context(field.parameters)
    parsed: Parsed = parse(text_of(text, place, "a number"), place, context)
    if parsed.o_term:
        raise InputError(f"{place}: expected a number, not a series")
    try:
        reader = reader_for(field, parsed.variables(), parsed.moduli, context, [])
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return field(reader.element(parsed.terms, place))


def read_ground(given: Any, field: ExactField) -> Embedding:
    """The embedding in `field` that {"polynomial": ..., "generator": ...} gives. None is Q."""
    K = renamed(field, "z")
    if given is None:
        return Embedding.rational(K)
    if K.parameters:
        raise InputError("a family is over Q and its parameters, so it excludes a ground field")
    if sage_objects.is_field(given):
        given = {"polynomial": given}
    if isinstance(given, Mapping):
        check_spelling(given, ("polynomial", "generator"), place="ground_field: ")
    if not isinstance(given, Mapping) or "polynomial" not in given:
        raise InputError('ground_field: expected {"polynomial": "t^2 + 1", "generator": "z^2"}')
    ground_field = renamed(
        read_field(given["polynomial"], "ground_field polynomial"), GROUND_FIELD_VARIABLE
    )
    if ground_field.degree == 1:
        return Embedding.rational(K)
    if given.get("generator") is None and ground_field != K:
        raise InputError(f"ground_field: give as its generator a root of its polynomial in {field}")
    image = given.get("generator")
    root = K.generator if image is None else read_element(image, field, "ground_field generator")
    try:
        return Embedding(ground_field, K, root)
    except DomainError as error:
        raise InputError(f"ground_field: {str(error)[:300]}") from None
