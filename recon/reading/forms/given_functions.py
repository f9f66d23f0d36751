"""The functions that an input carries: Laurent series, stored or lazy, with their degrees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from lazyseries import ExactField, Expression, Truncated
from lazyseries.rings import Poly

from ... import limits
from ...errors import InputError, excerpt
from ...values.expansions import check_count
from ...values.function_series import Function
from ..algebra.given_fields import reader_for, renamed
from ..foreign_rings import refuse_foreign_object
from ..objects.lazy_series import as_far_as_known, as_recon_errors, cut, is_lazy
from ..objects.printed import prints_in_full, text_of
from ..spelling import check_spelling
from ..text.context import Context
from ..text.sums import Terms, by_exponents
from ..text.syntax import parse

_EXPECTED = 'functions: expected {"j": {"series": "q^-1 + 744 + O(q)", "degree": 24}}'


def read_functions(
    given: Any, field: ExactField, unit: fmpq, parameters: Sequence[str] = ()
) -> dict[str, Function]:
    """The functions by name, from their series and degrees.

    `field` has the forms' name for its generator, and q^unit is their uniformizer.
    """
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise InputError(_EXPECTED)
    limits.require_within(len(given), limits.GENUS, "the number of functions")
    return {
        name: _function(
            entry, f"the function {excerpt(name)}", field, unit, parameters or field.parameters
        )
        for name, entry in given.items()
    }


def _function(
    entry: Any, place: str, field: ExactField, unit: fmpq, parameters: Sequence[str]
) -> Function:
    if isinstance(entry, Mapping):
        check_spelling(entry, ("series", "degree"), place=f"{place}: ")
    if not (isinstance(entry, Mapping) and entry.keys() >= {"series", "degree"}):
        raise InputError(_EXPECTED)
    degree, series = check_count(entry["degree"], f"the degree of {place}", 0), entry["series"]
    limits.require_within(degree, limits.MAP_DEGREE, f"the degree of {place}")
    # A series of Sage or PARI can be called too, to substitute.
    stored = not callable(series) or prints_in_full(series) or hasattr(series, "valuation")
    if stored and not is_lazy(series):
        return Function(degree, _series(series, place, field, unit, parameters))

    def compute(order: int) -> Truncated:
        asked = int((order * unit).ceil())
        with as_recon_errors(place):
            found = series if is_lazy(series) else as_far_as_known(series, asked)
        if isinstance(found, Expression) and found.weight != 0:
            raise InputError(f"{place} multiplies a power of dq, so it is no function")
        if is_lazy(found):
            found = cut(found, asked, place)
        return _series(found, place, field, unit, parameters)

    return Function(degree, compute)


def _series(
    given: Any, place: str, field: ExactField, unit: fmpq, parameters: Sequence[str]
) -> Truncated:
    refuse_foreign_object(given, place)
    if isinstance(given, Truncated) and given.weight != 0:
        raise InputError(f"{place} multiplies a power of dq, so it is no function")
    if isinstance(given, Truncated) and given.weight != 0:
        raise InputError(f"{place} multiplies a power of dq, so it is no function")
    K = renamed(field, "z")
    if isinstance(given, Truncated) and field.parameters:
        given = repr(given)  # its parameters have the user's names
    if isinstance(given, Truncated) and given.field.parameters:
        raise InputError(f"{place} has parameters, and the forms have none")
    if isinstance(given, Truncated) and given.field.degree > 1 and given.field != field:
        raise InputError(f"{place} lies over {given.field}, and the forms over {field}")
    if isinstance(given, Truncated) and unit == 1:
        return Truncated(Poly.of(K, map(K.residue, given.poly.coeffs())), given.start, given.order)
    context = Context(parameters)
    parsed = parse(text_of(given, place, "a series"), place, context)
    if not parsed.o_term:
        raise InputError(f"{place} must be a series with an O-term, such as q^-1 + 744 + O(q)")
    variable = parsed.o_term[0] or "q"
    reader = reader_for(field, parsed.variables() - {variable}, parsed.moduli, context, [])
    order, sums = int((parsed.o_term[1] / unit).ceil()), dict[int, Terms]()
    for (written,), terms in by_exponents(parsed.terms, [variable]).items():
        e = written / unit
        if e.q != 1:
            raise InputError(f"{place} is no series in q^({unit}), the uniformizer of the forms")
        if e >= order:
            raise InputError(f"{place} has a term of exponent {e * unit}, past its O-term")
        sums[int(e)] = terms
    start = min(sums, default=order)
    limits.require_within((order - start) * K.degree, limits.EXPONENT, f"the length of {place}")
    vectors = (reader.element(sums.get(e, {}), place) for e in range(start, order))
    return Truncated(Poly.of(K, vectors), start, order)
