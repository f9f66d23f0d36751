"""Forms in any accepted shape, as parsed series or as lists of coefficients."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly, fmpq_series, fmpz, fmpz_poly, fmpz_series

from lazyseries import QQ, Element, ExactField, Truncated

from ... import limits
from ...errors import InputError, excerpt
from ..decoding import Inexact
from ..foreign_rings import refuse_foreign_object
from ..objects import lazy_series, sage_objects
from ..objects.printed import text_of
from ..text.context import Context
from ..text.sums import Parsed
from ..text.syntax import FLOAT_REASON, parse

_FRACTION = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")
Number: TypeAlias = fmpq | fmpz | int


class Listed(NamedTuple):
    """A form given by its coefficients: coordinates, elements, or text still to be interpreted."""

    coefficients: list[list[Number] | Element | Parsed]
    fields: list[ExactField]  # those of the coefficients that know their own
    exact: bool  # a polynomial, which does not say how far it is right
    start: int = 0  # the exponent of the first coefficient, which is negative at a pole


def each_form(forms: Any) -> list[Any]:
    """The forms one by one. A space of modular forms, or a `Family`, is still one entry."""
    alone = lazy_series.is_lazy(forms) or isinstance(forms, Truncated)
    forms = [forms] if alone else sage_objects.listed_forms(forms)
    if not isinstance(forms, Iterable) or isinstance(forms, Mapping | bytes):
        raise InputError(f"forms must be a list of forms, not {excerpt(forms)}")
    refuse_foreign_object(forms, "the input")
    found: list[Any] = []
    for form in forms:
        found.append(form)
        limits.require_within(len(found), limits.GENUS, "the number of forms")
    return found


def parameters_in(forms: Iterable[Any]) -> tuple[tuple[str, ...], str | None]:
    """The parameters of objects that know their field, and its polynomial if it is an extension."""
    found: list[tuple[tuple[str, ...], str | None]] = [((), None)]
    for form in forms:
        for value in form if isinstance(form, list | tuple) else [form]:
            if isinstance(value, Element | Truncated | ExactField):
                K = value if isinstance(value, ExactField) else value.field
                if K.parameters:
                    found.append((K.parameters, K.polynomial_text() if K.degree > 1 else None))
            elif type(value).__module__.startswith("sage."):
                found.append(sage_objects.parameters_of(value, is_form=value is form))
    return max(found, key=lambda pair: (len(pair[0]), pair[1] is not None))


def classify(form: Any, place: str, context: Context, sage_field: Any = None) -> Parsed | Listed:
    """One form as a parsed series, or as a list of coefficients.

    Numbers of Sage are moved into `sage_field`, where Sage knows how.
    """
    refuse_foreign_object(form, place)
    if not context.parameters and (series := sage_objects.read_form(form, place)):
        home = _home(series.field, sage_field)
        numbers = [sage_objects.read_number(c, home) for c in series.coefficients]
        return _listed(
            [c if isinstance(c, Element) else [c] for c in numbers], series.exact, series.start
        )
    if _is_vector(form):
        form = list(form)
    start = 0
    if isinstance(form, Truncated):
        start = min(form.start, 0)
        limits.require_within(form.order - start, limits.EXPONENT, f"the length of {place}")
        form = list(form)
    if isinstance(form, fmpq_series | fmpz_series):
        form = (form.coeffs() + [0] * form.prec)[: form.prec]
    exact = isinstance(form, fmpq_poly | fmpz_poly)
    if exact:
        form = form.coeffs()
    if isinstance(form, list | tuple | range):
        limits.require_within(len(form), limits.EXPONENT, f"the length of {place}")
        places = (f"{place}, term q^{e}" for e in range(start, start + len(form)))
        pairs = zip(form, places, strict=True)
        return _listed([_entry(c, where, context, sage_field) for c, where in pairs], exact, start)
    if form is None or isinstance(form, Rational | fmpz | float | Inexact | Mapping):
        raise InputError(
            f"{place}: expected a list of coefficients or a series, not {excerpt(form)}"
        )
    return parse(text_of(form, place, "a list of coefficients or a series"), place, context)


def as_constant(section: Any, place: str, context: Context, sage_field: Any) -> Listed | None:
    """A section that is given as a number, or None if it is no number."""
    exact = isinstance(section, Rational | fmpz | fmpq | Element) and not isinstance(section, bool)
    if not exact and sage_objects.field_of_number(section) is None:
        return None
    return _listed([_entry(section, place, context, sage_field)], True, 0)


def _is_vector(value: Any) -> bool:
    """Whether it is a vector of Sage, PARI or NumPy."""
    system = type(value).__module__.partition(".")[0]
    if system in ("cypari", "cypari2") and hasattr(value, "type"):
        return value.type() in ("t_VEC", "t_COL")
    return sage_objects.is_vector(value) or (system == "numpy" and getattr(value, "ndim", 0) > 0)


def _listed(entries: list[list[Number] | Element | Parsed], exact: bool, start: int) -> Listed:
    fields = dict.fromkeys(c.field for c in entries if isinstance(c, Element))
    return Listed(entries, list(fields), exact, start)


def _home(own: Any, wanted: Any) -> Any:
    return wanted if wanted is not None and wanted.has_coerce_map_from(own) else own


def _entry(
    value: Any, place: str, context: Context, sage_field: Any
) -> list[Number] | Element | Parsed:
    if not context.parameters and (own := sage_objects.field_of_number(value)) is not None:
        value = sage_objects.read_number(value, _home(own, sage_field))
    refuse_foreign_object(value, place)
    if isinstance(value, Element) and not context.parameters:
        return value
    if _is_vector(value):
        value = list(value)
    if isinstance(value, fmpq_poly | fmpz_poly):
        value = value.coeffs()
    if not isinstance(value, list | tuple):
        number = _number(value, place, context)
        return number if isinstance(number, Parsed) else [number]
    numbers = [c if type(c) is fmpz else _number(c, place, context) for c in value]
    if not context.parameters and any(isinstance(number, Parsed) for number in numbers):
        raise InputError(f"{place}: coordinates in the power basis must be rational numbers")
    return numbers  # type: ignore[return-value]


def _number(value: Any, place: str, context: Context) -> Number | Parsed:
    refuse_foreign_object(value, place)
    if isinstance(value, float | complex | Inexact):
        raise InputError(f"{place}: {excerpt(value)} {FLOAT_REASON}")
    if value is None or isinstance(value, bool | list | tuple | Mapping):
        raise InputError(f"{place}: expected a number, not {excerpt(value)}")
    if isinstance(value, int | fmpz | fmpq):
        return value
    if isinstance(value, Rational):
        return QQ.coordinates(value)[0]
    text = text_of(value, place, "a number")
    if simple := _FRACTION.fullmatch(text):
        return fmpq(fmpz(simple[1]), fmpz(simple[2] or 1))
    parsed = parse(text, place, context)
    if parsed.o_term:
        raise InputError(f"{place}: expected a number, not a series")
    return parsed if any(parsed.terms) or parsed.variables() else parsed.terms.get((), 0)
